"""The dialogs that edit a patient's details and a visit's date."""

from collections.abc import Callable
from datetime import date, datetime

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QLineEdit, QPlainTextEdit, QWidget

from ...core.text import InputError, tr
from ..dialogs import SavingDialog
from ..store import Patient, Store, Visit

_EARLIEST_YEAR = 1900


def _parse_birth_date(text: str) -> date | None:
    """Year first, because 03/04 is a different day in different countries."""
    if not text.strip():
        return None
    for pattern in ("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d"):
        try:
            day = datetime.strptime(text.strip(), pattern).date()
        except ValueError:
            continue
        if day.year >= _EARLIEST_YEAR:
            return day
    raise InputError(tr("Write the birth date as year-month-day, such as 1984-03-27, or leave it empty."))


class PatientDialog(SavingDialog):
    """Adds a patient, or edits `patient`. `saved` is given the patient's id."""

    def __init__(
        self, parent: QWidget, store: Store, patient: Patient | None, saved: Callable[[int], object], code: str = ""
    ) -> None:
        title = tr("Edit patient") if patient else tr("Add patient")
        super().__init__(parent, title, tr("An ID is enough. The rest is printed on reports."), self._write)
        self._store, self._patient, self._saved = store, patient, saved
        shown = patient or Patient(0, code)
        self.code = QLineEdit(shown.code, maxLength=60)
        self.name = QLineEdit(shown.name, maxLength=120, placeholderText=tr("Optional"))
        self.birth_date = QLineEdit(str(shown.birth_date or ""), placeholderText=tr("Optional: year-month-day"))
        self.notes = QPlainTextEdit(tabChangesFocus=True, placeholderText=tr("Optional"))
        self.notes.setPlainText(shown.notes)
        self.notes.setFixedHeight(100)
        self.form.addRow(tr("Patient ID"), self.code)
        self.form.addRow(tr("Name"), self.name)
        self.form.addRow(tr("Birth date"), self.birth_date)
        self.form.addRow(tr("Notes"), self.notes)
        self.code.setFocus()

    def _write(self) -> None:
        details = (
            self.code.text(),
            self.name.text(),
            _parse_birth_date(self.birth_date.text()),
            self.notes.toPlainText(),
        )
        if self._patient:
            self._store.update_patient(Patient(self._patient.id, *details))
        self._saved((self._patient or self._store.add_patient(*details)).id)


def edit_visit_date(parent: QWidget, store: Store, visit: Visit, saved: Callable[[], object]) -> None:
    """Imported files are dated the day of their import, which would misplace them in the patient's progress."""
    started = visit.started
    field = QDateEdit(QDate(started.year, started.month, started.day))
    field.setDisplayFormat("yyyy-MM-dd")
    field.setCalendarPopup(True)
    field.setMaximumDate(QDate.currentDate())

    def save() -> None:
        day = field.date()
        store.set_visit_date(visit.id, started.replace(day.year(), day.month(), day.day()))
        saved()

    dialog = SavingDialog(parent, tr("Change the date"), tr("Progress is drawn by this date."), save)
    dialog.form.addRow(tr("Day of the visit"), field)
    dialog.open()
