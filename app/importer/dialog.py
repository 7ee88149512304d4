"""The dialog that leads through the import."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ...core.analysis import Analysis, analyze
from ...core.study import Study
from ...core.text import InputError, Notice, tr
from ...widgets.notices import NoticeBanner
from ...widgets.parts import Role, button, label
from ...widgets.theme import Tone
from ..dialogs import confirm
from ..flow.titles import with_titles
from ..jobs import Job
from ..progress import Progress
from .activity import Activity
from .check_page import CheckPage
from .draft import Draft
from .files_page import FilesPage
from .loading import Loaded, load
from .marks_page import MarksPage
from .page import Page
from .placement_page import PlacementPage

_SIZE = QSize(1240, 680)
_MOST_REFUSALS = 6


class ImportDialog(QDialog):
    """Turns sensor files, or a study file, into a study. It can be accepted only once the calibration has worked."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._draft = Draft()
        self._job: Job | None = None
        self.files = FilesPage(self._draft)
        self.placement = PlacementPage(self._draft)
        self.marks = MarksPage(self._draft)
        self.outcome = CheckPage(self._draft)
        self._pages: list[Page] = [self.files, self.placement, self.marks, self.outcome]
        self.page: Page = self.files
        self.banner = NoticeBanner()
        self.cancel_button = button(tr("Cancel"), on_click=self.reject)
        self.back_button = button(tr("Back"), on_click=self._back)
        self.next_button = button("", Role.PRIMARY, on_click=self._next)
        self._title, self._count, self._instruction = label(role=Role.TITLE), label(role=Role.HINT), label(wrap=True)
        self._stack = QStackedWidget()
        self._progress = QProgressBar(textVisible=False)
        self._lay_out()
        self.files.read_wanted.connect(self.add_files)
        self.marks.complained.connect(self._complain)
        self.setWindowTitle(tr("Import recordings"))
        self.setAcceptDrops(True)
        self.resize(self.screen().availableSize().boundedTo(_SIZE))
        self._show(self.files)

    def _lay_out(self) -> None:
        heading = QHBoxLayout()
        heading.addWidget(self._title, 1)
        heading.addWidget(self._count)
        actions = QHBoxLayout()
        actions.addWidget(self.cancel_button)
        actions.addStretch()
        actions.addWidget(self._progress)
        actions.addStretch()
        actions.addWidget(self.back_button)
        actions.addWidget(self.next_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(20, 14, 20, 14)
        layout.setSpacing(10)
        layout.addLayout(heading)
        layout.addWidget(self._instruction)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.banner)
        layout.addLayout(actions)
        for page in self._pages:
            self._stack.addWidget(page)
        for own in self.findChildren(QPushButton):
            own.setAutoDefault(False)  # Enter confirms a typed time or name, and must not press Cancel

    def study(self) -> Study:
        """What was imported, once the dialog is accepted."""
        return self._draft.finished()

    @property
    def busy(self) -> bool:
        return self._job is not None

    def add_files(self, paths: Sequence[Path], rate_hz: float | None = None) -> None:
        """Read files or folders in the background, as when they are dropped."""
        self._run(lambda progress: load(paths, rate_hz, progress), self._loaded)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.page is self.files and not self.busy and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.add_files([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def reject(self) -> None:
        """Marking takes minutes, so a stray Esc must not discard it."""
        if self._draft.study.steps or self._draft.study.trials:
            question = tr("Leave without importing? The steps and trials that you marked will be lost.")
            confirm(self, question, tr("Leave"), self._leave)
        else:
            self._leave()

    def _leave(self) -> None:
        if self._job:
            self._job.cancel()
        super().reject()

    def _show(self, page: Page) -> None:
        self.page = page
        page.refresh()
        self._complain()
        self._stack.setCurrentWidget(page)
        self._title.setText(page.title)
        self._instruction.setText(page.instruction)
        number = self._pages.index(page) + 1
        self._count.setText(tr("Step {number} of {count}").format(number=number, count=len(self._pages)))
        actions: dict[Page, str] = {self.marks: tr("Try the calibration"), self.outcome: tr("Import")}
        self.next_button.setText(actions.get(page, tr("Next")))
        self._job_finished()

    def _back(self) -> None:
        with suppress(InputError):  # going back needs no complete answer, but keeps what there is
            self.page.check()
        self._show(self._pages[self._pages.index(self.page) - 1])

    def _next(self) -> None:
        try:
            self.page.check()
        except InputError as error:
            self._complain(str(error))
            return
        if self.page is self.files:
            self._run(lambda _: self._join(), self._joined)
        elif self.page is self.placement:
            self._show(self.marks)
        elif self.page is self.marks:
            study = self.study()
            self._run(lambda progress: analyze(study, progress=progress), self._analysed)
        else:
            self.accept()

    def _loaded(self, loaded: Loaded) -> None:
        self.files.take(loaded)
        refusals = loaded.refusals[:_MOST_REFUSALS]
        if more := len(loaded.refusals) - len(refusals):
            refusals.append(tr("More files could not be read: {count}.").format(count=more))
        self._complain(*refusals)

    def _join(self) -> tuple[Study, dict[str, Activity]]:
        study = self._draft.joined()
        return study, {name: Activity.of(recording) for name, recording in study.recordings.items()}

    def _joined(self, result: tuple[Study, dict[str, Activity]]) -> None:
        self._draft.study, self.marks.activities = result
        self._show(self.placement)
        self.banner.set_notices(self._draft.study.warnings)

    def _analysed(self, analysis: Analysis) -> None:
        self.outcome.show_analysis(analysis)
        self._show(self.outcome)

    def _complain(self, *messages: str) -> None:
        self.banner.set_notices([Notice("refused", message) for message in messages if message], Tone.POOR)

    def _run(self, work: Callable[[Progress], Any], on_done: Callable[[Any], None]) -> None:
        job = Job(work, self)
        job.done.connect(on_done)
        job.refused.connect(lambda message: self._complain(with_titles(message)))
        job.progressed.connect(self._show_progress)
        job.finished.connect(self._job_finished)
        self._complain()
        self._set_job(job.start())

    def _show_progress(self, fraction: float) -> None:
        self._progress.setRange(0, 100)
        self._progress.setValue(round(100 * fraction))

    def _job_finished(self) -> None:
        self._set_job(None)
        self.next_button.setFocus()  # Space means "go on" everywhere else, and must not press Cancel

    def _set_job(self, job: Job | None) -> None:
        self._job = job
        self._progress.setRange(0, 0)
        self._progress.setVisible(self.busy)
        self._stack.setEnabled(not self.busy)
        self.next_button.setEnabled(not self.busy)
        self.back_button.setEnabled(not self.busy and self.page is not self.files)
