"""Small dialogs. None blocks its caller, so the screen and the recording carry on behind them."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout, QMessageBox, QVBoxLayout, QWidget

from ...core.text import tr
from ...widgets.parts import Role, label, set_role
from ...widgets.theme import app_icon
from ..version import VERSION
from .jobs import show_message


def confirm(parent: QWidget, question: str, yes: str, on_yes: Callable[[], object]) -> None:
    """Ask before something that cannot be undone. Enter, Space and Esc all say no."""
    box = QMessageBox(QMessageBox.Icon.Warning, yes, question, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setDefaultButton(QMessageBox.StandardButton.Cancel)
    box.addButton(yes, QMessageBox.ButtonRole.AcceptRole)
    box.accepted.connect(on_yes)
    box.open()


def show_about(parent: QWidget) -> None:
    paragraphs = (
        tr("Limbwise {version}").format(version=VERSION),
        tr("Measures joint angles with wearable inertial sensors."),
        tr("Limbwise is not a certified medical device. Check its figures against your own examination."),
        tr(
            "Keys: Space or a foot pedal does the main action. Tab moves on and Enter presses. "
            "Ctrl+1 to Ctrl+5 go to the steps."
        ),
    )
    show_message(parent, tr("About Limbwise"), "\n\n".join(paragraphs)).setIconPixmap(app_icon().pixmap(64, 64))


class FormDialog(QDialog):
    """An explanation over a form, with OK and Cancel."""

    def __init__(self, parent: QWidget, title: str, explanation: str, form: QLayout) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        set_role(self.ok, Role.PRIMARY)
        column = QVBoxLayout(self)
        column.setContentsMargins(20, 16, 20, 16)
        column.setSpacing(12)
        column.addWidget(label(title, Role.HEADING))
        column.addWidget(label(explanation, Role.HINT, wrap=True))
        column.addLayout(form)
        column.addWidget(buttons)
