"""What the Patient and Review screens ask and tell the operator. Nothing here blocks its caller."""

from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QDate, QLocale, QStandardPaths, Qt
from PySide6.QtWidgets import (
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QMessageBox,
    QProgressDialog,
    QWidget,
)
from shiboken6 import isValid

from ..core.text import InputError, Notice, tr
from ..widgets.notices import NoticeBanner
from ..widgets.theme import Tone
from .window.dialogs import FormDialog
from .window.jobs import Job, show_message

_LAST_FOLDER = "last_folder"
_BUSY_DELAY_MS = 400
_Widget = TypeVar("_Widget", bound=QWidget)


def named(widget: _Widget, name: str) -> _Widget:
    """For screen readers, where no label stands beside a control."""
    widget.setAccessibleName(name)
    return widget


def day_text(day: date | datetime) -> str:
    """With the month in letters, which no country misreads."""
    return QLocale().toString(QDate(day.year, day.month, day.day), "d MMM yyyy")


def attempt(parent: QWidget, title: str, action: Callable[[], object]) -> bool:
    """Whether the action went through. If not, the operator is told why."""
    try:
        action()
    except InputError as error:
        show_message(parent, title, str(error))
        return False
    return True


def inform(parent: QWidget, title: str, text: str) -> None:
    show_message(parent, title, text).setIcon(QMessageBox.Icon.Information)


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


def run_to_the_end(parent: QWidget, title: str, work: Callable[[], Any], then: Callable[[Any], object]) -> None:
    """Background work that cannot be cancelled, during which the window takes no input."""
    window = parent.window()
    job = Job(lambda _progress: work(), parent)
    busy = QProgressDialog(title, "", 0, 0, parent)
    busy.setWindowTitle(title)
    busy.setCancelButton(None)
    busy.setMinimumDuration(_BUSY_DELAY_MS)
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
