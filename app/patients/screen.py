"""The Patient screen."""

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ...core.text import Notice, tr
from ...widgets.notices import NoticeBanner
from ...widgets.parts import ElidedLabel, Role, button, card, label, named, plain_tooltip
from ...widgets.theme import Tone
from ..dates import day_text
from ..dialogs import attempt, confirm
from ..jobs import run_to_the_end
from ..store import Patient, RecoveredTrial, Store
from ..store.health import low_space
from . import upkeep
from .choice import Choice
from .choice_panel import ChoicePanel
from .details import PatientDialog
from .visits import VisitsPanel


def _titled(title: str, content: QWidget) -> QFrame:
    layout = QVBoxLayout()
    layout.addWidget(label(title, Role.HEADING))
    layout.addWidget(content, 1)
    return card(layout)


class PatientScreen(QWidget):
    """Nobody is selected until the operator picks them: a visit must never land in the wrong record by default.

    `changed` follows the patient and the choice. `records_removed` follows a deletion or a restored backup.
    A restore first emits `records_replaced`: from then on, any id held from before may be somebody else's.
    """

    changed = Signal()
    visit_opened = Signal(int)
    records_removed = Signal()
    records_replaced = Signal()

    def __init__(self, store: Store, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._store = store
        self._patient: Patient | None = None
        self._listed: list[Patient] = []
        self._recovered: RecoveredTrial | None = None
        self._first_choice = Choice()
        self.recovery = NoticeBanner()
        self.recovery.set_action(tr("Review it"))
        self.recovery.action_clicked.connect(self._open_recovered)
        self._space = NoticeBanner()
        self._pages = QStackedWidget()
        columns = QHBoxLayout()
        columns.setSpacing(14)
        columns.addWidget(self._build_list())
        columns.addWidget(self._pages, 1)
        self._pages.addWidget(self._build_welcome())
        self._pages.addWidget(self._build_record())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.recovery)
        layout.addWidget(self._space)
        layout.addLayout(columns, 1)
        self.setFocusProxy(self.search)
        self.refresh()

    def _build_list(self) -> QWidget:
        self.search = QLineEdit(placeholderText=tr("Search by ID or name"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search patients"))
        self.search.textChanged.connect(self._list_patients)
        self.search.returnPressed.connect(self._take_search)
        self.list = named(QListWidget(), tr("Patients"))
        self.list.setUniformItemSizes(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemSelectionChanged.connect(self._take_selection)
        self.add = button(tr("Add patient…"), icon_name="mdi6.account-plus", on_click=self._add)
        self.back_up = button(
            tr("Back up…"), Role.QUIET, "mdi6.content-save", lambda: upkeep.back_up(self, self._store)
        )
        self.restore = button(
            tr("Restore…"), Role.QUIET, "mdi6.backup-restore", lambda: upkeep.restore(self, self._store, self._restored)
        )
        row, layout = QHBoxLayout(), QVBoxLayout()
        row.addWidget(self.back_up)
        row.addWidget(self.restore)
        layout.addWidget(self.search)
        layout.addWidget(self.list, 1)
        layout.addWidget(self.add)
        layout.addLayout(row)
        panel = card(layout)
        panel.setFixedWidth(320)
        return panel

    def _build_welcome(self) -> QWidget:
        self.welcome, self._advice = label(role=Role.TITLE), label(role=Role.HINT)
        layout = QVBoxLayout()
        layout.setSpacing(12)
        layout.addStretch(2)
        for widget in (self.welcome, self._advice, button(tr("Add patient…"), None, "mdi6.account-plus", self._add)):
            layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
        return card(layout)

    def _build_record(self) -> QWidget:
        self.heading, self.details = ElidedLabel(Role.HEADING), ElidedLabel(Role.HINT)
        self.edit = button(tr("Edit…"), Role.QUIET, "mdi6.pencil", self._edit)
        self.delete = button(tr("Delete…"), Role.QUIET, "mdi6.delete-outline", self._delete)
        self.choices = ChoicePanel()
        self.choices.changed.connect(self.changed)
        self.visits = VisitsPanel(self._store)
        self.visits.opened.connect(self.visit_opened)
        self.visits.removed.connect(self._removed)
        self._choices_card = _titled(tr("What to measure"), self.choices)
        words, top, panels = QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        words.setSpacing(0)
        words.addWidget(self.heading)
        words.addWidget(self.details)
        top.addLayout(words, 1)
        top.addWidget(self.edit)
        top.addWidget(self.delete)
        panels.addWidget(self._choices_card, 3)
        panels.addWidget(_titled(tr("Earlier visits"), self.visits), 2)
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(14)
        layout.addWidget(card(top))
        layout.addLayout(panels, 1)
        return page

    def patient(self) -> Patient | None:
        return self._patient

    def choice(self) -> Choice:
        return self.choices.choice

    def select(self, patient_id: int) -> None:
        self._show_patient(self._store.patient(patient_id))
        with QSignalBlocker(self.search):
            self.search.clear()
        self._list_patients()

    def set_choice(self, choice: Choice, *, locked: bool = False) -> None:
        """Also the choice for patients who have had no visit. `locked` hides the choices: a replay has made them."""
        self._first_choice = choice
        self.choices.set_choice(choice)
        self._choices_card.setHidden(locked)
        self.changed.emit()

    def refresh(self) -> None:
        """Read the store again."""
        shown = self._patient
        self._show_patient(next((p for p in self._store.patients() if shown and p.id == shown.id), None))
        self._list_patients()
        self._offer_recovered()
        self._space.set_notices(filter(None, [low_space(self._store.folder)]))

    def showEvent(self, event: QEvent) -> None:
        self.refresh()

    def _list_patients(self) -> None:
        self._listed = self._store.patients(self.search.text())
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems([patient.label for patient in self._listed])
            if self._patient in self._listed:
                self.list.setCurrentRow(self._listed.index(self._patient))
        if self._patient not in self._listed:
            self._show_patient(None)
        if self._listed:
            words = tr("Who is being measured?"), tr("Pick a patient from the list, or add a new one.")
        elif self.search.text().strip():
            words = tr("Nobody matches"), tr("Try fewer letters, or add the patient.")
        else:
            words = tr("Add your first patient"), tr("An ID is enough. Records stay on this computer.")
        self.welcome.setText(words[0])
        self._advice.setText(words[1])

    def _take_selection(self) -> None:
        rows = [index.row() for index in self.list.selectedIndexes()]
        self._show_patient(self._listed[rows[0]] if rows else None)

    def _take_search(self) -> None:
        if len(self._listed) == 1:
            self.list.setCurrentRow(0)
        if self._listed:
            self.list.setFocus()
        else:
            self._add()

    def _show_patient(self, patient: Patient | None) -> None:
        before, self._patient = self._patient, patient
        self._pages.setCurrentIndex(patient is not None)
        self.visits.show_patient(patient)
        if patient:
            born = tr("Born {day}").format(day=day_text(patient.birth_date)) if patient.birth_date else ""
            self.heading.setText(patient.label)
            self.details.setText(" · ".join(filter(None, (born, " ".join(patient.notes.split())))))
            self.details.setToolTip(plain_tooltip(patient.notes))
            self.details.setVisible(bool(self.details.text()))
            if before is None or before.id != patient.id:
                last = self._store.last_choice(patient.id)
                self.choices.set_choice(Choice.from_dict(last) if last else self._first_choice)
        if patient != before:
            self.changed.emit()

    def _add(self) -> None:
        code = "" if self._listed else self.search.text()
        PatientDialog(self, self._store, None, self.select, code).open()

    def _edit(self) -> None:
        PatientDialog(self, self._store, self._patient, self.select).open()

    def _delete(self) -> None:
        patient, title = self._patient, tr("Delete patient")
        if patient is None:
            return
        text = tr("Delete {patient}, with every visit ({count}) and recording? This cannot be undone.")
        confirm(
            self,
            text.format(patient=patient.label, count=len(self._store.visits(patient.id))),
            title,
            lambda: run_to_the_end(
                self, title, lambda: self._store.delete_patient(patient.id), lambda _: self._removed()
            ),
        )

    def _removed(self) -> None:
        self.refresh()
        self.records_removed.emit()

    def _restored(self) -> None:
        self.records_replaced.emit()
        self._show_patient(None)
        self._removed()

    def _offer_recovered(self) -> None:
        self._recovered = found = next(iter(self._store.recovered()), None)
        notices = []
        if found:
            cause = tr("Limbwise stopped while recording '{trial}' for {patient} on {day}.").format(
                trial=found.name, patient=found.patient.label, day=day_text(found.visit.started)
            )
            remedy = tr("{seconds:.0f} s of it were recovered.").format(seconds=found.duration_s)
            notices.append(Notice("recovered", cause, remedy))
        self.recovery.set_notices(notices, Tone.INFO)

    def _open_recovered(self) -> None:
        found = self._recovered
        if found:
            attempt(self, tr("Recovered trial"), lambda: self._store.acknowledge_recovered(found.trial_id))
            self.select(found.patient.id)
            self._offer_recovered()
            self.visit_opened.emit(found.visit.id)
