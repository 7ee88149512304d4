"""The space bar, which is also what a foot pedal sends."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget


def on_space(window: QWidget, act: Callable[[], object]) -> None:
    """Act on Space anywhere in a window but in a text field, which claims the key for itself."""
    shortcut = QShortcut(QKeySequence(Qt.Key.Key_Space), window)
    shortcut.setAutoRepeat(False)  # a foot rests on a pedal
    shortcut.activated.connect(act)
