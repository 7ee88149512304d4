"""Showing a view to the patient."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

_LEAVE = "leave-full-screen"


def show_on_best_screen(widget: QWidget) -> None:
    """Fill a screen that the operator is not using, or else the only one. Esc closes the window."""
    operator = QGuiApplication.focusWindow()
    busy = operator.screen() if operator else QGuiApplication.primaryScreen()
    screen = next((each for each in QGuiApplication.screens() if each is not busy), busy)
    if not widget.findChild(QShortcut, _LEAVE):
        QShortcut(QKeySequence(Qt.Key.Key_Escape), widget, widget.close).setObjectName(_LEAVE)
    widget.setWindowFlag(Qt.WindowType.Window)
    # The operator's keys and pedal must go on reaching the operator's window.
    widget.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating, screen is not busy)
    widget.setScreen(screen)
    widget.setGeometry(screen.geometry())
    widget.showFullScreen()
