"""Slow work off the GUI thread, with progress and cancel."""

import threading
from collections.abc import Callable
from typing import Any, ClassVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget
from shiboken6 import isValid

from ..core.text import InputError, tr
from .dialogs import show_message
from .progress import Progress

_DIALOG_DELAY_MS = 400
_DIALOG_STEPS = 1000


class _Cancelled(BaseException):
    """Not an `Exception`, so that no handler inside the work swallows it."""


class Job(QObject):
    """Runs `work(progress)` on its own thread. Every signal arrives on the GUI thread.

    A job ends in `done` with the result, in `refused` with the message of an `InputError`, or, when cancelled or when
    its owner has gone, in neither. `finished` always follows. Any other error is raised again on the GUI thread.
    """

    progressed = Signal(float)
    done = Signal(object)
    refused = Signal(str)
    finished = Signal()
    _ended = Signal()

    _active: ClassVar[set["Job"]] = set()

    def __init__(self, work: Callable[[Progress], Any], owner: QObject | None = None) -> None:
        # No Qt parent: the thread may outlive the owner, and must still find this object.
        super().__init__()
        self._work = work
        self._owner = owner
        self._cancelled = threading.Event()
        self._result: Any = None
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, name="job", daemon=True)
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> bool:
        """True until `finished`."""
        return self in Job._active

    def start(self) -> "Job":
        Job._active.add(self)
        self._thread.start()
        return self

    def cancel(self) -> None:
        """Drop the result, and stop the work at its next report of progress."""
        self._cancelled.set()

    @staticmethod
    def busy() -> bool:
        """Whether any job is running."""
        return bool(Job._active)

    @staticmethod
    def stop_all() -> None:
        """Cancel every job and wait for its thread, before closing what the jobs use."""
        jobs = list(Job._active)
        for job in jobs:
            job.cancel()
        for job in jobs:
            job._thread.join()
            QCoreApplication.sendPostedEvents(job)

    def _progress(self, fraction: float) -> None:
        if self._cancelled.is_set():
            raise _Cancelled
        self.progressed.emit(fraction)

    def _run(self) -> None:
        try:
            self._result = self._work(self._progress)
        except BaseException as error:  # noqa: BLE001 - handed to the GUI thread, which raises it
            self._error = error
        self._ended.emit()

    def _deliver(self) -> None:
        Job._active.discard(self)
        wanted = not self._cancelled.is_set() and (self._owner is None or isValid(self._owner))
        try:
            if self._error is not None and not isinstance(self._error, InputError | _Cancelled):
                raise self._error
            if wanted and self._error is None:
                self.done.emit(self._result)
            elif wanted:
                self.refused.emit(str(self._error))
        finally:
            self.finished.emit()


def run_with_dialog(parent: QWidget, title: str, work: Callable[[Progress], Any], on_done: Callable[[Any], Any]) -> Job:
    """Start a job behind a progress dialog with Cancel, which appears only if it takes a while. Refusals are shown."""
    job = Job(work, parent)
    dialog = QProgressDialog(title, tr("Cancel"), 0, _DIALOG_STEPS, parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumDuration(_DIALOG_DELAY_MS)
    dialog.setAutoReset(False)
    dialog.setValue(0)
    dialog.canceled.connect(job.cancel)
    job.progressed.connect(lambda fraction: isValid(dialog) and dialog.setValue(round(fraction * _DIALOG_STEPS)))
    job.finished.connect(dialog.deleteLater)
    job.done.connect(on_done)
    job.refused.connect(lambda message: show_message(parent, title, message))
    return job.start()


def run_to_the_end(parent: QWidget, title: str, work: Callable[[], Any], then: Callable[[Any], object]) -> None:
    """Background work that cannot be cancelled, during which the window takes no input."""
    window = parent.window()
    job = Job(lambda _progress: work(), parent)
    busy = QProgressDialog(title, "", 0, 0, parent)
    busy.setWindowTitle(title)
    busy.setCancelButton(None)
    busy.setMinimumDuration(_DIALOG_DELAY_MS)
    busy.setValue(0)
    job.finished.connect(busy.deleteLater)
    window.setEnabled(False)

    def release() -> None:
        if isValid(busy):
            busy.reset()
            window.setEnabled(True)

    # Before `then`, which may open a dialog of its own.
    for ending in (job.done, job.refused, job.finished):
        ending.connect(release)
    job.done.connect(then)
    job.refused.connect(lambda message: show_message(parent, title, message))
    job.start()
