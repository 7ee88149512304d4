"""Starting Qt, and running the window."""

import gc
import os
import signal
import sys
from importlib import import_module

from PySide6.QtCore import QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from ...core.text import InputError, tr
from ...widgets.theme import Mode, apply_theme
from .errors import errors_shown
from .main import MainWindow

SIZE_PX = (1366, 768)
_SHOWN_MS = 300


def start_qt(*, needs_display: bool) -> None:
    """Without a display, either raises `InputError` or carries on off-screen."""
    if QApplication.instance():
        return
    arguments = ["limbwise"]
    probing = sys.platform == "linux" and not os.environ.get("QT_QPA_PLATFORM")
    if probing:
        # Qt aborts the process when no platform starts, so the list ends in one that always does.
        platforms = [name for name, key in (("wayland", "WAYLAND_DISPLAY"), ("xcb", "DISPLAY")) if os.environ.get(key)]
        arguments += ["-platform", ";".join([*platforms, "offscreen"])]
        qInstallMessageHandler(lambda *_: None)
    QApplication(arguments).setApplicationName("Limbwise")
    QApplication.setDesktopFileName("limbwise")
    gc.freeze()  # the modules stay for good, and each full collection would stop the window to look through them
    if probing:
        offscreen = QApplication.platformName() == "offscreen"
        qInstallMessageHandler(_print_offscreen if offscreen else None)
        if needs_display and offscreen:
            raise InputError(tr("The display cannot be opened. Run 'limbwise doctor' to see why."))


def _print_offscreen(_kind: object, _context: object, message: str) -> None:
    """Qt's messages, but for its remarks that there is no window manager to talk to."""
    if not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)


def run_window(window: MainWindow) -> None:
    """Show the window until it is closed."""
    available = window.screen().availableSize()
    window.resize(min(SIZE_PX[0], available.width()), min(SIZE_PX[1], available.height()))
    if available.width() <= SIZE_PX[0] or available.height() <= SIZE_PX[1]:
        window.showMaximized()
    else:
        window.show()
    QTimer.singleShot(_SHOWN_MS, prepare_screens)
    for asked_to_end in (signal.SIGINT, signal.SIGTERM):
        signal.signal(asked_to_end, lambda *_: QTimer.singleShot(0, window.close))
    with errors_shown(window):
        QApplication.exec()


def prepare_screens() -> None:
    """While the operator picks a patient, find out whether OpenGL works, and import Review, which is slow."""
    from ...widgets.avatar import start_probe

    start_probe()
    import_module("..review.screen", __package__)


def choose_theme(name: str | None) -> None:
    apply_theme(Mode(name) if name in tuple(Mode) else Mode.SYSTEM)
