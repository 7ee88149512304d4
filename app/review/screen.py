"""The Review screen."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLocale, QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QMenu,
    QStackedLayout,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...core.calibration.result import Grade
from ...core.references import References
from ...core.text import InputError, Notice, tr
from ...widgets.notices import GRADE_TONES, Badge, NoticeBanner
from ...widgets.parts import ElidedLabel, Role, button, named
from ...widgets.theme import Tone
from ..dates import day_text
from ..dialogs import ask_path, ask_text, attempt, confirm, tell_saved
from ..jobs import Job, run_to_the_end, run_with_dialog
from ..progress import Progress
from ..store import Store
from . import outputs
from .clinic_table import clinic_references, has_clinic_table, set_clinic_table
from .gait_tab import GaitTab
from .history import patient_history
from .methods_tab import MethodsTab
from .play_tab import PlayTab
from .preview import Preview
from .progress_tab import ProgressTab
from .quality_tab import QualityTab
from .ranges_tab import RangesTab, SidesTab
from .results import Chore, Measured, VisitResults, visit_results
from .waiting import Waiting
from .wording import main_columns, trial_title


class ReviewScreen(QWidget):
    """`loaded` follows `show_visit` and every edit. `ready` then says if there are figures, and `problem` why not."""

    loaded = Signal()

    def __init__(self, store: Store, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._store = store
        self._visit_id: int | None = None
        self._trial_id: int | None = None
        self._references = References()
        self._jobs: list[Job] = []
        self.results: VisitResults | None = None
        self.problem = ""
        self.waiting = Waiting()
        self.waiting.action.clicked.connect(self._stop_or_retry)
        self.preview = Preview(store)
        self.preview.cancel.clicked.connect(self._stop_or_retry)
        self._content = QWidget()
        self.banner = NoticeBanner()
        self.banner.action_clicked.connect(lambda: self.tabs.setCurrentWidget(self.quality))
        layout = QVBoxLayout(self._content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self._build_bar())
        layout.addWidget(self.banner)
        layout.addWidget(self._build_tabs(), 1)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.waiting)
        self._pages.addWidget(self.preview)
        self._pages.addWidget(self._content)
        self.show_visit(None)

    def _build_bar(self) -> QHBoxLayout:
        self.heading = ElidedLabel(Role.STRONG)
        self.trial = named(QComboBox(maxVisibleItems=16), tr("Trial"))
        self.trial.setFixedWidth(290)
        self.trial.currentIndexChanged.connect(self._show_trial)
        self.rename = button("", Role.QUIET, "mdi6.pencil", self._rename)
        self.delete = button("", Role.QUIET, "mdi6.delete-outline", self._delete)
        for tool, name in ((self.rename, tr("Rename this trial")), (self.delete, tr("Delete this trial"))):
            tool.setToolTip(name)
            tool.setAccessibleName(name)
        self.export = button(tr("Export"), icon_name="mdi6.export-variant")
        self.export.setMenu(QMenu(self.export))
        self.export.menu().aboutToShow.connect(self._list_exports)
        self.report = button(tr("Report…"), None, "mdi6.file-pdf-box", lambda: self._save(self._report()))
        bar = QHBoxLayout()
        for widget in (self.trial, self.rename, self.delete):
            bar.addWidget(widget)
        bar.addSpacing(12)
        bar.addWidget(self.heading, 1)
        bar.addWidget(self.export)
        bar.addWidget(self.report)
        return bar

    def _build_tabs(self) -> QTabWidget:
        self.player = PlayTab(self._store)
        self.player.edited.connect(self._load)
        self.ranges = RangesTab()
        self.ranges.sought.connect(self._show_moment)
        self.ranges.load_table.triggered.connect(self._load_table)
        self.ranges.drop_table.triggered.connect(lambda: attempt(self, "Limbwise", lambda: self._use_table(None)))
        self.sides, self.gait, self.quality = SidesTab(), GaitTab(), QualityTab()
        self.progress = ProgressTab(self._store)
        self.methods = MethodsTab(self._store)
        self.methods.adopted.connect(self._load)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.player, tr("Play"))
        self.tabs.addTab(self.ranges, tr("Range of motion"))
        self.tabs.addTab(self.sides, tr("Left and right"))
        self.tabs.addTab(self.gait, tr("Gait"))
        self.tabs.addTab(self.progress, tr("Progress"))
        self.tabs.addTab(self.quality, tr("Quality"))
        self.tabs.addTab(self.methods, tr("Other methods"))
        self.grade = Badge()
        self.tabs.setCornerWidget(self.grade)
        return self.tabs

    @property
    def ready(self) -> bool:
        return self.results is not None and self.results.outcome is not None

    def show_visit(self, visit_id: int | None) -> None:
        self._visit_id, self._trial_id = visit_id, None
        self.tabs.setCurrentWidget(self.player)
        self._load()

    def seek(self, fraction: float) -> None:
        """Show the trial at a share of its length."""
        self.player.slider.setValue(round(fraction * self.player.slider.maximum()))

    def write_report(self, path: Path) -> None:
        """At once, with no dialog. Raises `InputError`."""
        self._report().write(path, lambda _: None)

    # Loading

    def _load(self) -> None:
        visit_id, store = self._visit_id, self._store
        self._release()
        if visit_id is None:
            self._fail(tr("Nothing to review yet. Record a trial, or open an earlier visit from the Patient screen."))
            return

        begun = self.preview.begun

        def work(progress: Progress) -> tuple[VisitResults, References, list[Chore]]:
            chores: list[Chore] = []
            begun.seated = bool(store.visit(visit_id).choice.get("seated"))
            return visit_results(store, visit_id, progress, chores.append, begun.take), clinic_references(store), chores

        self.waiting.say(tr("Computing the angles…"), tr("Cancel"), working=True)
        job = Job(work, self)
        job.progressed.connect(self._advance)
        job.done.connect(lambda result: self._show_results(*result))
        job.refused.connect(lambda message: self._fail(message, tr("Try again")))
        self._jobs.append(job.start())

    def _advance(self, done: float) -> None:
        self.waiting.advance(done)
        self.preview.advance(done)
        if self.preview.showing:
            self._pages.setCurrentWidget(self.preview)

    def _release(self) -> None:
        """Two long visits must never be in memory at once."""
        for job in self._jobs:
            job.cancel()
        self._jobs, self.results, self.problem = [], None, ""
        self.trial.clear()
        self.export.menu().clear()
        self.player.release()
        self.ranges.release()
        self.methods.show_trial(None)
        self._wait()

    def _wait(self) -> None:
        self.preview.reset(self._trial_id)
        self._pages.setCurrentWidget(self.waiting)

    def _fail(self, problem: str, action: str = "") -> None:
        self.problem = problem
        self._wait()
        self.waiting.say(problem, action)
        self.loaded.emit()

    def _stop_or_retry(self) -> None:
        if self.problem:
            self._load()
        else:
            self._release()
            self._fail(tr("Stopped. The visit is saved, but has not been computed."), tr("Compute it"))

    def _show_results(self, results: VisitResults, references: References, chores: list[Chore]) -> None:
        if not results.trials:
            self._fail(tr("This visit has no trials. Record one under Measure."))
            return
        self.results, self._references = results, references
        self.problem = "" if results.outcome else results.trials[0].problem
        self.heading.setText(f"{day_text(results.visit.started)} · {results.patient.label}")
        self.report.setEnabled(self.ready)
        self.ranges.drop_table.setEnabled(has_clinic_table(self._store))
        if results.outcome:
            self.sides.show_figures(results.outcome)
        ids = [measured.stored.id for measured in results.trials]
        with QSignalBlocker(self.trial):
            self.trial.addItems([trial_title(one.stored) for one in results.trials])
            self.trial.setCurrentIndex(ids.index(self._trial_id) if self._trial_id in ids else 0)
        self._show_trial()
        if (sought_s := self.preview.sought_s(self._trial_id)) is not None:
            self.player.seek(sought_s)
        self._pages.setCurrentWidget(self._content)
        self.preview.reset()
        self._load_history(results)
        Job(lambda _: [chore() for chore in chores]).start()
        self.loaded.emit()

    def _load_history(self, results: VisitResults) -> None:
        store = self._store
        preferred = main_columns(results.outcome.ranges) if results.outcome else []
        self.progress.show_message(tr("Reading the earlier visits…"))
        job = Job(lambda progress: patient_history(store, results.patient.id, progress, results), self)
        job.done.connect(lambda history: self.progress.show_history(history, self._references, preferred))
        job.refused.connect(self.progress.show_message)
        self._jobs.append(job.start())

    # The chosen trial

    def _measured(self) -> Measured | None:
        return self.results.trials[self.trial.currentIndex()] if self.results else None

    def _show_trial(self) -> None:
        results, measured = self.results, self._measured()
        if results is None or measured is None:
            return
        self._trial_id, whole, own = measured.stored.id, measured.whole, measured.outcome
        if whole and own and results.outcome:
            warnings = tuple(dict.fromkeys((*own.warnings, *whole.warnings)))
            self.player.show_trial(measured.stored, own, bool(results.visit.choice.get("seated")))
            dates = results.patient.birth_date, results.visit.started.date()
            self.ranges.show_figures(replace(whole, trials=(own,)), results.outcome, self._references, *dates)
            if own.gait:
                self.gait.show_gait(own.gait, self._references)
        else:
            warnings = (Notice("not-computed", measured.problem, tr("The samples are safe. Try another method.")),)
        grade = whole.calibration.grade if whole else Grade.POOR
        self.grade.set_state(tr("Calibration: {grade}").format(grade=grade.label) if whole else "", GRADE_TONES[grade])
        self.quality.show_trial(measured, warnings)
        self.methods.show_trial(measured)
        self.banner.set_notices(
            [replace(notice, remedy="") for notice in warnings[:1]], Tone.FAIR if own else Tone.POOR
        )
        self.banner.set_action(
            tr("All {count} warnings").format(count=len(warnings)) if warnings[1:] else tr("Details")
        )
        shown = {
            self.player: own,
            self.ranges: own,
            self.sides: own and self.sides.table.rows,
            self.gait: own and own.gait,
        }
        for tab, wanted in shown.items():
            # A call that changes nothing makes Qt forget to close the gap that the one before it left.
            if self.tabs.isTabVisible(index := self.tabs.indexOf(tab)) != bool(wanted):
                self.tabs.setTabVisible(index, bool(wanted))
        if own is None:
            self.tabs.setCurrentWidget(self.methods)

    def _show_moment(self, time_s: float) -> None:
        self.tabs.setCurrentWidget(self.player)
        self.player.seek(time_s)

    def _rename(self) -> None:
        def save(name: str) -> None:
            self._store.rename_trial(stored.id, name)
            self._load()

        if measured := self._measured():
            stored = measured.stored
            ask_text(self, tr("Rename this trial"), tr("The name is printed on the report."), stored.trial.name, save)

    def _delete(self) -> None:
        def delete() -> None:
            run_to_the_end(self, title, lambda: self._store.delete_trial(stored.id), lambda _: self._load())

        if measured := self._measured():
            stored, title = measured.stored, tr("Delete trial")
            text = tr("Delete the trial '{name}'? This cannot be undone.").format(name=stored.trial.name)
            confirm(self, text, title, delete)

    # Files in and out

    def _load_table(self) -> None:
        ask_path(self, tr("Load reference ranges"), tr("CSV (*.csv);;All files (*)"), self._use_table)

    def _use_table(self, path: Path | None) -> None:
        set_clinic_table(self._store, path)
        self._load()

    def _report(self) -> outputs.Output:
        if self.results is None or self.results.outcome is None:
            raise InputError(self.problem or tr("The visit is still being computed."))
        return outputs.report(self._store, self.results, self.results.outcome, self._references)

    def _list_exports(self) -> None:
        results, measured, menu = self.results, self._measured(), self.export.menu()
        menu.clear()
        if results is None or measured is None:
            return
        comma = QLocale().decimalPoint() == ","
        for group in (
            outputs.trial_exports(results, measured.outcome, comma) if measured.outcome else [],
            outputs.visit_exports(results, results.outcome, self._references, comma) if results.outcome else [],
            [outputs.study_export(self._store, results.visit.id)],
        ):
            menu.addSeparator()
            for output in group:
                menu.addAction(f"{output.title}…", lambda output=output: self._save(output))

    def _save(self, output: outputs.Output) -> None:
        def start(path: Path) -> None:
            run_with_dialog(
                self,
                output.title,
                lambda tell: output.write(path, tell),
                lambda _: tell_saved(self, output.title, path),
            )

        ask_path(self, output.title, output.kinds, start, save_as=output.name)
