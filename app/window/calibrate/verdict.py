"""What came of the steps: the wait for the fit, its refusal, or its grades and the check movement's findings."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from ....core.calibration.result import Calibration, Grade
from ....core.text import Notice, tr
from ....widgets.notices import GradeBadge, NoticeBanner
from ....widgets.parts import Role, card, label
from ....widgets.theme import Tone
from ...flow.advice import approximate_joints, fair_reasons
from ...flow.titles import titled
from ...session.recording import Recording, Stage
from ..parts import column
from .result import ResultTabs


def _headline(calibration: Calibration) -> str:
    return {
        Grade.GOOD: tr("The calibration is good"),
        Grade.FAIR: tr("Usable, but approximate: {joints}").format(joints=approximate_joints(calibration)),
        Grade.POOR: tr("The calibration is poor: best do it again"),
    }[calibration.grade]


class Verdict(QWidget):
    def __init__(self, recording: Recording) -> None:
        super().__init__()
        self.headline, self.grade, self.banner = label(role=Role.INSTRUCTION, wrap=True), GradeBadge(), NoticeBanner()
        self.tabs: ResultTabs | None = None
        self._recording = recording
        self._titles = {step.name: step.title for step in recording.protocol.steps}
        self._calibration: Calibration | None = None
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._evidence = column()
        self._card, self._advice = card(self._evidence), label(role=Role.HINT, wrap=True)
        self._advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        top = QHBoxLayout()
        top.addWidget(self.headline, 1)
        top.addWidget(self.grade)
        layout = column(top, self.banner, self._busy)
        layout.addWidget(self._card, 1)
        layout.addWidget(self._advice, 1)
        self.setLayout(layout)

    def refresh(self) -> None:
        recording = self._recording
        calibration = recording.calibration
        if calibration is not self._calibration:
            self._show_evidence(calibration)
        self._busy.setVisible(recording.stage is Stage.FITTING)
        for widget in (self._card, self.grade):
            widget.setVisible(calibration is not None)
        self._advice.setVisible(calibration is None)
        if calibration:
            self._show_check(calibration)
        elif recording.stage is Stage.REFUSED:
            self._advice.setText(
                tr(
                    "The steps already recorded are kept. Redo only the one at fault, or go back to Sensors if a "
                    "sensor is in the wrong place."
                )
            )
            self.headline.setText(tr("These steps give no calibration"))
            self.banner.set_notices([titled(Notice("refused", recording.refusal), self._titles)], Tone.POOR)
        else:
            self.headline.setText(tr("Calculating the calibration…"))
            self.banner.set_notices([])
            self._advice.setText(tr("The patient may relax."))

    def _show_check(self, calibration: Calibration) -> None:
        check = self._recording.check
        if check and self._recording.faults:
            self.headline.setText(tr("The check movement found a fault"))
            self.banner.set_notices(check.findings, Tone.POOR)
            self.grade.set_grade(Grade.POOR)
        elif check and check.findings:
            self.headline.setText(tr("The check movement is incomplete"))
            self.banner.set_notices(check.findings, Tone.FAIR)
            self.grade.set_grade(calibration.grade)
        else:
            passed = Notice("check-passed", tr("Check movement passed: every sensor is in its place."))
            self.headline.setText(_headline(calibration))
            self.banner.set_notices([passed] if check else [], Tone.GOOD)
            self.grade.set_grade(calibration.grade)

    def _show_evidence(self, calibration: Calibration | None) -> None:
        if self.tabs:
            self.tabs.hide()
            self.tabs.deleteLater()
        self._calibration, self.tabs = calibration, None
        if calibration:
            warnings = [titled(notice, self._titles) for notice in calibration.warnings]
            warnings += [*self._recording.step_warnings(), *fair_reasons(calibration)]
            self.tabs = ResultTabs(calibration, warnings, self._titles)
            self._evidence.addWidget(self.tabs)
