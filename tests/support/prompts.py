"""Answering dialogs as the operator would."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLineEdit, QMessageBox

from limbwise.app.jobs import Job


def settle(qtbot):
    qtbot.waitUntil(lambda: not Job.busy(), timeout=120_000)


def click(qtbot, button):
    assert button.isVisible() and button.isEnabled()
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    settle(qtbot)


def dialog(kind=QDialog):
    """The one dialog that is open."""
    (found,) = (widget for widget in QApplication.topLevelWidgets() if isinstance(widget, kind) and widget.isVisible())
    return found


def answer(qtbot, text):
    """Press a button of the open message, and return what the message said."""
    box = dialog(QMessageBox)
    said = box.text()
    click(qtbot, next(one for one in box.findChildren(QAbstractButton) if one.text().replace("&", "") == text))
    return said


def type_text(qtbot, text):
    field = dialog().findChild(QLineEdit)
    field.setText(text)
    qtbot.keyClick(field, Qt.Key.Key_Return)
    settle(qtbot)


def pick_file(qtbot, path):
    picker = dialog(QFileDialog)
    picker.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    picker.accept()
    settle(qtbot)


def choose(qtbot, menu, *words):
    """Walk down a menu, by part of each entry's text."""
    menu.aboutToShow.emit()
    action = next(action for action in menu.actions() if words[0] in action.text())
    if words[1:]:
        choose(qtbot, action.menu(), *words[1:])
    else:
        action.trigger()
        settle(qtbot)
