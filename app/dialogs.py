"""What the screens ask and tell the operator. Nothing here blocks its caller, so the recording carries on behind."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLayout,
    QLineEdit,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from ..core.text import InputError, Notice, tr
from ..widgets.notices import NoticeBanner
from ..widgets.parts import Role, label, named, set_role
from ..widgets.theme import Tone

_LAST_FOLDER = "last_folder"


def show_message(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    """Tell the operator something, as plain text, without blocking the caller."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
    return box


def inform(parent: QWidget, title: str, text: str) -> None:
    show_message(parent, title, text).setIcon(QMessageBox.Icon.Information)


def tell_saved(parent: QWidget, title: str, path: Path) -> None:
    """Say where a file went, and offer to open it: a report is mostly saved in order to be printed."""

    def open_it() -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            show_message(parent, title, tr("No program on this computer opens {path}.").format(path=path))

    box = show_message(parent, title, tr("Saved as {path}.").format(path=path))
    box.setIcon(QMessageBox.Icon.Information)
    box.addButton(tr("Open"), QMessageBox.ButtonRole.ActionRole).clicked.connect(open_it)
    box.setDefaultButton(QMessageBox.StandardButton.Ok)
    box.setEscapeButton(QMessageBox.StandardButton.Ok)


def confirm(parent: QWidget, question: str, yes: str, on_yes: Callable[[], object]) -> None:
    """Ask before something that cannot be undone. Enter, Space and Esc all say no."""
    box = QMessageBox(QMessageBox.Icon.Warning, yes, question, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setDefaultButton(QMessageBox.StandardButton.Cancel)
    box.addButton(yes, QMessageBox.ButtonRole.AcceptRole)
    box.accepted.connect(on_yes)
    box.open()


def attempt(parent: QWidget, title: str, action: Callable[[], object]) -> bool:
    """Whether the action went through. If not, the operator is told why."""
    try:
        action()
    except InputError as error:
        show_message(parent, title, str(error))
        return False
    return True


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


class SavingDialog(FormDialog):
    """Stays open, and says why, while `save` raises `InputError`."""

    def __init__(self, parent: QWidget, title: str, explanation: str, save: Callable[[], object]) -> None:
        form = QFormLayout()
        form.setSpacing(10)
        super().__init__(parent, title, explanation, form)
        self.form, self.refusal, self._save = form, NoticeBanner(), save
        self.ok.setText(tr("Save"))

    def accept(self) -> None:
        try:
            self._save()
        except InputError as error:
            if not self.refusal.notices:
                self.form.addRow(self.refusal)
            self.refusal.set_notices([Notice("refused", str(error))], Tone.POOR)
            self.resize(self.width(), self.heightForWidth(self.width()))
        else:
            super().accept()


def ask_text(parent: QWidget, title: str, explanation: str, text: str, then: Callable[[str], object]) -> None:
    field = named(QLineEdit(text, maxLength=100), title)
    field.selectAll()
    dialog = SavingDialog(parent, title, explanation, lambda: then(field.text()))
    dialog.form.addRow(field)
    field.setFocus()
    dialog.open()


def ask_path(parent: QWidget, title: str, kinds: str, then: Callable[[Path], object], save_as: str = "") -> None:
    """An existing file, or one to write if `save_as` suggests its name. `kinds` is a Qt name filter."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, title, parent.window().property(_LAST_FOLDER) or documents, kinds)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if not save_as:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    else:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix)
        dialog.selectFile(save_as)

    def chosen() -> None:
        path = Path(dialog.selectedFiles()[0])
        parent.window().setProperty(_LAST_FOLDER, str(path.parent))
        attempt(parent, title, lambda: then(path))

    dialog.accepted.connect(chosen)
    dialog.open()
