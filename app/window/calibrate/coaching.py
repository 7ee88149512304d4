"""One step as it happens: the sentence, the figure with its ghost, and how far the step has come."""

from math import copysign

from PySide6.QtWidgets import QHBoxLayout, QWidget

from ....core.checks.posture import SegmentState
from ....core.text import tr
from ....widgets.avatar import Status, View, ViewBar
from ....widgets.meters import HoldRing, Meter, MeterList, RepetitionCounter
from ....widgets.parts import Role, card, label
from ....widgets.theme import Tone
from ...flow.protocol import Protocol, ProtocolStep
from ...flow.view import Phase, WizardView
from ..figure import avatar_for, ghost_of, orbit_for, without
from ..parts import Paragraph, Sentence, column, holder

PHASE_TONES = {Phase.CORRECTING: Tone.FAIR, Phase.PAUSED: Tone.POOR, Phase.CAPTURED: Tone.GOOD}
_STATUSES = {SegmentState.RIGHT: Status.RIGHT, SegmentState.WRONG: Status.WRONG, SegmentState.MOVING: Status.MOVING}
_GOOD_QUALITY = 0.7
_FRONTAL_DEG, _SAGITTAL_DEG = 22.0, 68.0  # the camera's bearing from straight ahead


def _is_frontal(step: ProtocolStep) -> bool:
    sideways = any(step.held_deg.get(name) for name in ("shoulder_abduction_deg", "shoulder_rotation_deg"))
    return sideways or step.name in ("thorax-side-bend", "shoulder-abduction", "shoulder-rotation")


class Coaching(QWidget):
    def __init__(self, protocol: Protocol) -> None:
        super().__init__()
        self.avatar = avatar_for(protocol)
        self._directing, self._oblique_deg = True, (self.avatar.view or View.OBLIQUE_RIGHT).orbit_deg
        self.avatar.view_changed.connect(self._stop_directing)
        self.sentence = Sentence(92)
        self.title, self.instruction = label(role=Role.HEADING, wrap=True), Paragraph(60)
        self.ring, self.repetitions = HoldRing(), RepetitionCounter(compact=True)
        self.note = label(role=Role.HINT, wrap=True)
        self.quality, self.meters = Meter(tr("In one plane")), MeterList()
        self.ring.setMaximumHeight(200)
        progress = column(
            self.title, self.ring, self.repetitions, self.quality, self.meters, self.instruction, self.note
        )
        progress.setStretchFactor(self.ring, 4)
        progress.setStretchFactor(self.instruction, 3)
        side = card(progress)
        side.setFixedWidth(290)
        row = QHBoxLayout()
        row.setSpacing(12)
        row.addWidget(holder(column(self.avatar, ViewBar(self.avatar), stretch=self.avatar, spacing=4)), 1)
        row.addWidget(side)
        self.setLayout(column(self.sentence, row, stretch=row, spacing=4))

    def _stop_directing(self) -> None:
        self._directing = False

    def _direct_camera(self, step: ProtocolStep | None) -> None:
        """Look across the plane of the step, until the operator picks a view."""
        if self._directing:
            bearing_deg, height_deg = self._oblique_deg
            bearing_deg = copysign(_FRONTAL_DEG if step and _is_frontal(step) else _SAGITTAL_DEG, bearing_deg)
            self.avatar.look_from(orbit_for(step, (bearing_deg, height_deg)), mirrored=self.avatar.mirrored)
            self._directing = True

    def show_view(self, view: WizardView, step: ProtocolStep | None) -> None:
        """Without a `step`, it is the check movement."""
        self._direct_camera(step)
        lost = [segment for segment, state in view.states.items() if state is SegmentState.LOST]
        self.avatar.set_pose(without(view.live, lost))
        self.avatar.set_target(ghost_of(view))
        # Someone on their way into a pose is not doing anything wrong, and the check judges only at its end.
        judged = {} if view.phase is Phase.PREPARING or step is None else view.states
        self.avatar.set_status({s: _STATUSES[state] for s, state in judged.items() if state in _STATUSES})
        self.sentence.set_text(view.headline)
        self.title.setText(view.title)
        self.instruction.set_text(view.aside)
        self.note.setText((step and step.note) or tr("Purple appears where a limb should move to."))
        self._show_progress(view, step)

    def _show_progress(self, view: WizardView, step: ProtocolStep | None) -> None:
        count = "" if view.repetitions is None or view.phase in PHASE_TONES else str(view.repetitions)
        symbol = "" if step and step.held else "mdi6.swap-vertical"
        self.ring.set_progress(view.ring, PHASE_TONES.get(view.phase, Tone.INFO), count, symbol)
        self.repetitions.setVisible(view.repetitions is not None)
        self.repetitions.set_count(view.repetitions or 0, view.repetitions_needed, step.unit if step else "")
        self.quality.setVisible(view.repetitions is not None)
        if view.quality is None:
            self.quality.set_value(0.0)
        else:
            good = view.quality >= _GOOD_QUALITY
            self.quality.set_value(view.quality, f"{100 * view.quality:.0f} %", Tone.GOOD if good else Tone.FAIR)
        self.meters.set_meters({meter.label: meter.fraction for meter in view.meters})
