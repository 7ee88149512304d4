"""The Review screen."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ..store import Store


class ReviewScreen(QWidget):
    loaded = Signal()

    def __init__(self, store: Store, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._store = store

    def show_visit(self, visit_id: int | None) -> None:
        self.loaded.emit()
