"""Errors that nobody expected: logged without patient details, and shown without ending the visit."""

import logging
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox

from ...core.text import InputError, tr
from ..dialogs import show_message
from ..store import StoreError, data_folder
from ..version import VERSION
from .main import MainWindow

_LOG_BYTES = 1_000_000
_REPEAT_AFTER_S = 30.0
_log = logging.getLogger("limbwise")


def describe(error: BaseException) -> str:
    """Where an error arose, and its causes. Messages are left out: they may quote a name or a note."""
    lines, seen = [], set()
    cause: BaseException | None = error
    while cause is not None and id(cause) not in seen:
        seen.add(id(cause))
        lines += [f"{type(cause).__module__}.{type(cause).__qualname__}\n", *traceback.format_tb(cause.__traceback__)]
        cause = cause.__cause__ or cause.__context__
    return "".join(lines)


class _LogFile(RotatingFileHandler):
    """Made only when there is something to write."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, maxBytes=_LOG_BYTES, backupCount=1, encoding="utf-8", delay=True)
        self.setFormatter(logging.Formatter(f"%(asctime)s Limbwise {VERSION} %(name)s: %(message)s"))

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):
            Path(self.baseFilename).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            super().emit(record)


class _Reporter(QObject):
    _raised = Signal(object)

    def __init__(self, window: MainWindow, log_path: Path) -> None:
        super().__init__()
        self._window = window
        self._log_path = log_path
        self._reported_s: dict[str, float] = {}
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
        """From any thread. An error that returns with every frame is reported only now and then."""
        # By where it arose, not by who called: the window and a thread take turns at reading the sensors.
        origin, now_s = f"{type(error)}{traceback.format_tb(error.__traceback__, -1)}", time.monotonic()
        if isinstance(error, InputError):
            self._raised.emit(error)
        elif now_s - self._reported_s.get(origin, -_REPEAT_AFTER_S) >= _REPEAT_AFTER_S:
            self._reported_s[origin] = now_s
            _log.error("Unexpected error: %s", describe(error))
            self._raised.emit(error)

    def _show(self, error: BaseException) -> None:
        if self._window.findChild(QMessageBox, "error"):
            return
        if isinstance(error, InputError):
            show_message(self._window, "Limbwise", str(error)).setObjectName("error")
            return
        try:
            self._window.clinic.flush()
            kept = tr("Everything recorded so far is saved.")
        except StoreError as refusal:
            kept = tr("The recording is kept in memory, but cannot be saved yet: {cause}").format(cause=refusal)
        paragraphs = (
            tr("Limbwise ran into an unexpected error. {kept}").format(kept=kept),
            tr("You can carry on. If the error returns, restart Limbwise."),
            tr("The log holds the details, and nothing about patients:\n{path}").format(path=self._log_path),
        )
        box = show_message(self._window, tr("Unexpected error"), "\n\n".join(paragraphs))
        box.setObjectName("error")
        box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)


@contextmanager
def errors_shown(window: MainWindow) -> Iterator[None]:
    """Meanwhile, an uncaught error on any thread goes to the log and to a dialog."""
    log_path = data_folder() / "limbwise.log"
    reporter, handler = _Reporter(window, log_path), _LogFile(log_path)
    hooks = sys.excepthook, threading.excepthook
    sys.excepthook = reporter.report
    threading.excepthook = lambda args: args.exc_value and reporter.report(args.exc_type, args.exc_value, None)
    _log.addHandler(handler)
    try:
        yield
    finally:
        sys.excepthook, threading.excepthook = hooks
        _log.removeHandler(handler)
        handler.close()
