"""Opening the records at start-up, before there is a window."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from ...core.text import tr
from ..store import DamagedStoreError, Store, StoreError, data_folder
from ..store.store import replace_damaged
from .upkeep import backup_kinds


def open_store(folder: Path | None = None) -> Store | None:
    """None if the records cannot be opened; the operator has then been told why."""
    folder = folder or data_folder()
    while True:
        try:
            return Store(folder)
        except DamagedStoreError as error:
            if not _mend(folder, str(error)):
                return None
        except StoreError as error:
            _box(str(error)).exec()
            return None


def _box(text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "Limbwise", text, QMessageBox.StandardButton.Close)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _mend(folder: Path, cause: str) -> bool:
    """Whether to try opening again."""
    advice = tr("You can restore a backup, or start with no patients. Either way the damaged file is kept.")
    box = _box(f"{cause}\n\n{advice}")
    restore = box.addButton(tr("Restore a backup…"), QMessageBox.ButtonRole.AcceptRole)
    afresh = box.addButton(tr("Start with no patients"), QMessageBox.ButtonRole.DestructiveRole)
    box.exec()
    try:
        if box.clickedButton() is afresh:
            replace_damaged(folder, None)
        elif box.clickedButton() is not restore:
            return False
        elif source := QFileDialog.getOpenFileName(None, tr("Restore a backup"), "", backup_kinds())[0]:
            replace_damaged(folder, Path(source))
    except StoreError as error:
        _box(str(error)).exec()
    return True
