"""The Patient screen."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ..store import Patient, Store
from .choice import Choice


class PatientScreen(QWidget):
    changed = Signal()
    visit_opened = Signal(int)
    records_removed = Signal()

    def __init__(self, store: Store, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._store = store
        self._patient: Patient | None = None
        self._choice = Choice()

    def patient(self) -> Patient | None:
        return self._patient

    def choice(self) -> Choice:
        return self._choice

    def select(self, patient_id: int) -> None:
        self._patient = self._store.patient(patient_id)
        self.changed.emit()

    def set_choice(self, choice: Choice, *, locked: bool = False) -> None:
        self._choice = choice
        self.changed.emit()

    def refresh(self) -> None:
        """Read the store again."""
