"""A patient's earlier visits."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QMenu, QVBoxLayout, QWidget

from ...core.study import Study
from ...core.text import tr
from ...widgets.parts import Role, button, label, named
from ..dates import day_text
from ..dialogs import confirm
from ..jobs import run_to_the_end, run_with_dialog
from ..store import Patient, Store, Visit
from .choice import Choice
from .details import edit_visit_date


def _what(visit: Visit) -> str:
    return Choice.from_dict(visit.choice).scope.label if visit.choice else tr("Imported")


def _describe(visit: Visit) -> str:
    trials = tr("1 trial") if visit.trial_count == 1 else tr("{count} trials").format(count=visit.trial_count)
    return f"{day_text(visit.started)}, {visit.started:%H:%M}\n{_what(visit)} · {trials}"


class VisitsPanel(QWidget):
    opened = Signal(int)
    removed = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._patient: Patient | None = None
        self._visits: list[Visit] = []
        self.list = named(QListWidget(), tr("Earlier visits"))
        self.list.itemActivated.connect(self._open)
        self._none = label(tr("None yet. Measure now, or import files that your sensors recorded."), Role.HINT, True)
        self._none.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.open = button(tr("Review"), icon_name="mdi6.chart-line", on_click=self._open)
        self.more = button(tr("More"), icon_name="mdi6.dots-horizontal")
        menu = QMenu(self.more)
        self.change_date = menu.addAction(tr("Change the date…"), self._change_date)
        self.delete = menu.addAction(tr("Delete this visit…"), self._delete)
        self.more.setMenu(menu)
        self.import_files = button(tr("Import files…"), icon_name="mdi6.file-import-outline", on_click=self._import)
        row = QHBoxLayout()
        row.addWidget(self.open, 1)
        row.addWidget(self.more)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.list, 1)
        layout.addWidget(self._none, 1)
        layout.addLayout(row)
        layout.addWidget(self.import_files)

    def show_patient(self, patient: Patient | None) -> None:
        self._patient = patient
        self._visits = self._store.visits(patient.id) if patient else []
        self.list.clear()
        self.list.addItems([_describe(visit) for visit in self._visits])
        self.list.setCurrentRow(0)
        self._none.setVisible(not self._visits)
        for widget in (self.list, self.open, self.more):
            widget.setVisible(bool(self._visits))

    def _visit(self) -> Visit:
        return self._visits[self.list.currentRow()]

    def _reload(self) -> None:
        self.show_patient(self._patient)

    def _open(self) -> None:
        self.opened.emit(self._visit().id)

    def _change_date(self) -> None:
        edit_visit_date(self, self._store, self._visit(), self._reload)

    def _delete(self) -> None:
        visit, title = self._visit(), tr("Delete visit")

        def deleted(_: None) -> None:
            self._reload()
            self.removed.emit()

        text = tr("Delete the visit of {day} with all its recordings? This cannot be undone.")
        confirm(
            self,
            text.format(day=day_text(visit.started)),
            title,
            lambda: run_to_the_end(self, title, lambda: self._store.delete_visit(visit.id), deleted),
        )

    def _import(self) -> None:
        from ..importer import ImportDialog

        dialog = ImportDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self.save_import(dialog.study()))
        dialog.open()

    def save_import(self, study: Study) -> None:
        """Keep a study as a visit of the patient shown, and open it."""
        patient = self._patient

        def saved(visit: Visit) -> None:
            self._reload()
            self.opened.emit(visit.id)

        if patient:
            run_with_dialog(
                self,
                tr("Saving the visit"),
                lambda progress: self._store.import_study(patient.id, study, progress=progress),
                saved,
            )
