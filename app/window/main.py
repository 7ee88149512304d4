"""The window: the rail of steps, one screen at a time, and the actions at its foot."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QHBoxLayout,
    QMainWindow,
    QStackedWidget,
    QVBoxLayout,
)

from ...core.text import InputError, tr
from ...widgets.notices import Badge, NoticeBanner
from ...widgets.parts import ElidedLabel, Role, button, label
from ...widgets.rail import StepRail
from ...widgets.theme import Mode, Tone, apply_theme, colours
from ..dialogs import confirm, show_message
from ..jobs import Job
from ..session.clinic import Clinic
from ..session.recording import Recording
from ..session.session import Session
from ..store import StoreError
from .about import show_about
from .action_bar import ActionBar
from .keys import on_space
from .parts import holder
from .progress import visit_progress
from .records import PatientPage, ReviewPage
from .screen import Page, Screen


def _session_screen(page: Page, session: Session) -> Screen:
    """Imported when first shown, so that the window appears at once."""
    if page is Page.SENSORS or session.recording is None:
        from .sensors.screen import SensorsScreen

        return SensorsScreen(session)
    if page is Page.CALIBRATE:
        from .calibrate.screen import CalibrateScreen

        return CalibrateScreen(session, session.recording)
    from .measure.screen import MeasureScreen

    return MeasureScreen(session, session.recording)


class MainWindow(QMainWindow):
    """`note` stays in the heading, to tell a demonstration or a replay from a real visit."""

    def __init__(self, clinic: Clinic, note: str = "") -> None:
        super().__init__()
        self.clinic = clinic
        self.page = Page.PATIENT
        self.patients = PatientPage(clinic)
        self.rail = StepRail([(page.title, page.icon_name) for page in Page])
        self.banner = NoticeBanner()
        self.bar = ActionBar()
        self._screens: dict[Page, Screen] = {}
        self._session: Session | None = None
        self._recording: Recording | None = None
        self._may_lose_data = False
        self._title = label(role=Role.TITLE)
        self._subject = ElidedLabel(Role.HINT)
        self._stack = QStackedWidget()
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._lay_out(note)
        self._connect()
        self._add(Page.PATIENT, self.patients)
        self._show(Page.PATIENT)
        self._timer.start()

    def _lay_out(self, note: str) -> None:
        self.setWindowTitle("Limbwise")
        self.rail.add_footer(button(tr("Light or dark"), Role.QUIET, "mdi6.theme-light-dark", self._switch_theme))
        self.rail.add_footer(button(tr("About and keys"), Role.QUIET, "mdi6.information-outline", self._about))
        heading = QHBoxLayout()
        heading.setSpacing(16)
        heading.addWidget(self._title)
        heading.addWidget(self._subject, 1)
        if note:
            heading.addWidget(Badge(note, Tone.INFO))
        column = QVBoxLayout()
        column.setContentsMargins(16, 8, 16, 12)
        column.setSpacing(8)
        column.addLayout(heading)
        column.addWidget(self.banner)
        column.addWidget(self._stack, 1)
        column.addWidget(self.bar)
        row = QHBoxLayout()
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.rail)
        row.addLayout(column, 1)
        self.setCentralWidget(holder(row))

    def _connect(self) -> None:
        self._timer.timeout.connect(self.refresh)
        self.bar.performed.connect(self.refresh)
        self.rail.step_clicked.connect(lambda index: index != self.page and self.go(Page(index)))
        self.patients.content.changed.connect(self.refresh)
        self.patients.content.visit_opened.connect(self._open_visit)
        self.patients.content.records_replaced.connect(self.clinic.finish)
        self.patients.content.records_removed.connect(self._drop_removed)
        on_space(self, self._press_space)
        QShortcut(QKeySequence("F1"), self).activated.connect(self._about)
        for page in Page:
            QShortcut(QKeySequence(f"Ctrl+{page + 1}"), self).activated.connect(self.rail.buttons[page].click)

    # Pages

    @property
    def current(self) -> Screen:
        return self._screens[self.page]

    def go(self, page: Page) -> None:
        """Turn to a page. Review shows the visit in progress, if that has trials."""
        self.current.leave()
        self._follow_session()
        if page is Page.REVIEW and self._session and self._has_trials():
            self._flush()
            self._review().show_visit(self._session.visit_id)
        self._show(page)

    def _has_trials(self) -> bool:
        return self.clinic.is_seeing(self.patients.content.patient()) and self.clinic.trial_count > 0

    def _flush(self) -> None:
        try:
            self.clinic.flush()
        except StoreError as error:
            show_message(self, tr("Not everything is saved yet"), str(error))

    def _open_visit(self, visit_id: int) -> None:
        self._review().show_visit(visit_id)
        self._show(Page.REVIEW)

    def _drop_removed(self) -> None:
        if not self.clinic.visit_exists():
            self.clinic.finish()
        if Page.REVIEW in self._screens:
            self._review().show_visit(None)
        self._follow_session()

    def _review(self) -> ReviewPage:
        review = self._screens.get(Page.REVIEW)
        if not isinstance(review, ReviewPage):
            self._add(Page.REVIEW, review := ReviewPage(self.clinic))
        return review

    def _follow_session(self) -> None:
        """Each session and recording has screens of its own, so that nothing of one shows for the next."""
        session = self.clinic.session
        recording = session.recording if session else None
        outdated = [Page.SENSORS] if session is not self._session else []
        if recording is not self._recording:
            outdated += [Page.CALIBRATE, Page.MEASURE]
        if session is not self._session and Page.REVIEW in self._screens:
            self._review().show_visit(None)
        self._session, self._recording = session, recording
        for screen in [self._screens.pop(page) for page in outdated if page in self._screens]:
            self._stack.removeWidget(screen)
            screen.deleteLater()

    def _add(self, page: Page, screen: Screen) -> None:
        self._screens[page] = screen
        self._stack.addWidget(screen)
        screen.page_wanted.connect(self.go)
        screen.main_wanted.connect(self.bar.main.click)

    def _show(self, page: Page) -> None:
        if page not in self._screens and self._session:
            self._add(page, _session_screen(page, self._session))
        self.page = page
        self._stack.setCurrentWidget(self.current)
        self._title.setText(page.title)
        self.rail.set_current(page)
        self._timer.setInterval(self.current.interval_ms)
        self.current.setFocus()  # not in a text field, where the space bar would type
        self.current.enter()
        self.refresh()

    def refresh(self) -> None:
        """Show the present state. A timer calls this."""
        if self.clinic.session:
            self.clinic.session.end_if_unattended()
        self.current.refresh()
        self.bar.set_offer(self.current.offer())
        self.banner.set_notices(self.clinic.save_problems(), Tone.POOR)
        review = self._screens.get(Page.REVIEW)
        reviewing = isinstance(review, ReviewPage) and review.visit_id is not None
        for page, step in visit_progress(self.clinic, self.patients.content.patient(), reviewing).items():
            self.rail.set_step(page, step.enabled, step.done, step.detail, step.tone)
        self._subject.setText(self._subject_text())

    def _subject_text(self) -> str:
        """Patient and Review name their own patient, who may be another."""
        patient, session = self.clinic.patient, self.clinic.session
        if patient is None or session is None or self.page in (Page.PATIENT, Page.REVIEW):
            return ""
        return f"{patient.label} · {session.protocol.scope.label} · {session.protocol.title}"

    # The rest

    def _press_space(self) -> None:
        if self.page is Page.REVIEW:
            self.refresh()  # its tab may have changed since the last tick, and with it what Space does
        self.bar.press_space()

    def _about(self) -> None:
        show_about(self)

    def _switch_theme(self) -> None:
        mode = Mode.LIGHT if colours().dark else Mode.DARK
        apply_theme(mode)
        try:
            self.clinic.store.set_setting("theme", mode)
        except InputError as error:
            show_message(self, tr("Light or dark"), str(error))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Space belongs to the main action, so Enter works the control that has the focus."""
        focused = self.focusWidget()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focused, QAbstractButton):
            focused.click()
        elif isinstance(focused, QComboBox) and not focused.isEditable():
            focused.showPopup()

    def closeEvent(self, event: QCloseEvent) -> None:
        try:
            self.clinic.flush()
        except StoreError as error:
            if not self._may_lose_data:
                question = tr("{cause}\n\nPart of the recording is not saved yet. If you quit now, that part is lost.")
                confirm(self, question.format(cause=error), tr("Quit and lose it"), self._quit_anyway)
                event.ignore()
                return
        self._timer.stop()
        self.current.leave()
        self.clinic.close()
        Job.stop_all()
        super().closeEvent(event)

    def _quit_anyway(self) -> None:
        self._may_lose_data = True
        self.close()
