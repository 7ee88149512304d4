"""The Patient and Review screens, as pages of the window."""

from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ...core.text import tr
from ..patients.screen import PatientScreen
from ..session.clinic import Clinic
from .screen import Action, Offer, Page, Screen


def _fill(screen: Screen, content: QWidget) -> None:
    column = QVBoxLayout(screen)
    column.setContentsMargins(0, 0, 0, 0)
    column.addWidget(content)


class PatientPage(Screen):
    def __init__(self, clinic: Clinic) -> None:
        super().__init__()
        self.content = PatientScreen(clinic.store)
        self._clinic = clinic
        _fill(self, self.content)

    def offer(self) -> Offer:
        patient, seen = self.content.patient(), self._clinic.patient
        hint = "" if patient else tr("Pick a patient, or add one.")
        if patient and seen and not self._clinic.is_seeing(patient):
            hint = tr("Continuing ends the visit of {patient}. What was recorded is saved.").format(patient=seen.code)
        elif patient and seen and self._clinic.choice != self.content.choice():
            hint = tr("With other choices, the sensors are calibrated again. What was recorded stays in this visit.")
        return Offer(Action("continue", tr("Continue"), "mdi6.arrow-right", self._continue, bool(patient)), hint=hint)

    def _continue(self) -> None:
        patient, choice = self.content.patient(), self.content.choice()
        if patient and not (self._clinic.is_seeing(patient) and self._clinic.choice == choice):
            self._clinic.begin(patient, choice)
        self.page_wanted.emit(Page.SENSORS)


class ReviewPage(Screen):
    def __init__(self, clinic: Clinic) -> None:
        from ..review.screen import ReviewScreen

        super().__init__()
        self.content = ReviewScreen(clinic.store)
        self.visit_id: int | None = None
        self._clinic = clinic
        _fill(self, self.content)

    def show_visit(self, visit_id: int | None) -> None:
        self.visit_id = visit_id
        self.content.show_visit(visit_id)

    def offer(self) -> Offer:
        """Beside the player, and while it loads, Space must not end the visit."""
        offer, content = self._way_out(), self.content
        if content.preview.showing:
            return replace(offer, hint=tr("Space plays and pauses"), on_space=content.preview.player.play.click)
        if content.results is None:
            return offer if content.problem else replace(offer, on_space=lambda: None)
        if content.tabs.currentWidget() is content.player:
            return replace(offer, hint=tr("Space plays and pauses"), on_space=content.player.play.click)
        return offer

    def _way_out(self) -> Offer:
        session = self._clinic.session
        if session is None or session.visit_id != self.visit_id:
            return Offer(Action("patients", tr("Back to patients"), "mdi6.arrow-left", self.go(Page.PATIENT)))
        calibrated = bool(session.recording and session.recording.calibration)
        more = Action("measure", tr("Measure more"), "mdi6.arrow-left", self.go(Page.MEASURE), calibrated)
        return Offer(Action("finish", tr("Finish visit"), "mdi6.check", self._finish), (more,))

    def _finish(self) -> None:
        self._clinic.finish()
        self.page_wanted.emit(Page.PATIENT)
