"""One step as it happens: the sentence, the figure with its ghost, and how far the step has come."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from ....core.checks.posture import SegmentState
from ....core.text import tr
from ....widgets.avatar import Status, ViewBar
from ....widgets.meters import HoldRing, Meter, MeterList, RepetitionCounter
from ....widgets.parts import Role, card, label
from ....widgets.theme import Tone
from ...flow.protocol import Protocol
from ...flow.view import Phase, WizardView
from ..figure import avatar_for, without
from ..parts import column, holder

PHASE_TONES = {Phase.CORRECTING: Tone.FAIR, Phase.PAUSED: Tone.POOR, Phase.CAPTURED: Tone.GOOD}
_STATUSES = {SegmentState.RIGHT: Status.RIGHT, SegmentState.WRONG: Status.WRONG, SegmentState.MOVING: Status.MOVING}
_GOOD_QUALITY = 0.7


class Coaching(QWidget):
    def __init__(self, protocol: Protocol) -> None:
        super().__init__()
        self.avatar = avatar_for(protocol)
        self.sentence = label(role=Role.INSTRUCTION, wrap=True)
        self.sentence.setFixedHeight(2 * 43)  # two lines, so that the figure keeps its size
        self.title, self.instruction = label(role=Role.HEADING, wrap=True), label(wrap=True)
        self.ring, self.repetitions = HoldRing(), RepetitionCounter()
        self.quality, self.meters = Meter(tr("In one plane")), MeterList()
        self.instruction.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.ring.setMaximumHeight(190)
        self.ring.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        progress = column(self.title, self.instruction)
        progress.addStretch(1)
        progress.addLayout(column(self.ring, self.repetitions, self.quality, self.meters), 20)
        progress.addStretch(1)
        progress.addWidget(label(tr("The see-through figure shows what to do."), Role.HINT, wrap=True))
        side = card(progress)
        side.setFixedWidth(290)
        row = QHBoxLayout()
        row.setSpacing(12)
        row.addWidget(holder(column(self.avatar, ViewBar(self.avatar), stretch=self.avatar, spacing=4)), 1)
        row.addWidget(side)
        self.setLayout(column(self.sentence, row, stretch=row, spacing=4))

    def show_view(self, view: WizardView) -> None:
        lost = [segment for segment, state in view.states.items() if state is SegmentState.LOST]
        self.avatar.set_pose(without(view.live, lost))
        self.avatar.set_target(view.ghost)
        self.avatar.set_status({s: _STATUSES[state] for s, state in view.states.items() if state in _STATUSES})
        self.sentence.setText(view.sentence)
        self.title.setText(view.title)
        self.instruction.setText(view.instruction)
        self.ring.set_progress(view.ring, PHASE_TONES.get(view.phase, Tone.INFO))
        self.repetitions.setVisible(view.repetitions is not None)
        self.repetitions.set_count(view.repetitions or 0, view.repetitions_needed)
        self.quality.setVisible(view.repetitions is not None)
        if view.quality is None:
            self.quality.set_value(0.0)
        else:
            good = view.quality >= _GOOD_QUALITY
            self.quality.set_value(view.quality, f"{100 * view.quality:.0f} %", Tone.GOOD if good else Tone.FAIR)
        self.meters.set_meters({meter.label: meter.fraction for meter in view.meters})
