"""From the state of a step to what the screen shows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...core import rotations as rot
from ...core.body import Segment, Side, list_labels
from ...core.checks.posture import SegmentState
from ...core.checks.rough_body import Pose, RoughBody
from ...core.text import tr
from ...devices.movements import Angles, body_pose, demonstration, posed
from ...devices.source import Source
from .attempts import Progress
from .protocol import ProtocolStep
from .readiness import is_fresh
from .view import Phase, StepOutcome, WizardView

_STEADY_S = 0.4  # a correction must last this long to be worth reading
_GHOST_HZ = 60
_GHOST_BATCH = 200


def all_silent(source: Source) -> bool:
    return not any(map(is_fresh, source.sensors()))


def lost_sentence(lost: Sequence[Segment]) -> str:
    if len(lost) == 1:
        return tr("Paused: no data from the {segment} sensor. Waiting for it to return.").format(segment=lost[0].label)
    if len(lost) == 2:
        return tr("Paused: no data from two sensors ({segments}).").format(segments=list_labels(lost))
    return tr("Paused: no data from {count} sensors. Waiting for them to return.").format(count=len(lost))


def whole_body(known: Pose, target: Pose) -> dict[Segment, rot.Array]:
    """A hand or foot without a sensor goes with its limb; anything else without one is where the target has it."""
    pose = {**target, **known}
    for segment in Segment:
        if segment not in known and (parent := segment.parent) in known and parent and parent.side:
            pose[segment] = pose[parent]
    return pose


class Demonstration:
    """A movement's poses, worked out a few seconds at a time: one costs almost as much as two hundred.

    `from_deg` are the angles to start from, where those are not the movement's own, and `size` scales the swing.
    """

    def __init__(
        self,
        action: str,
        side: Side | None,
        seated: bool,
        from_deg: Mapping[str, float] | None = None,
        size: float = 1.0,
    ) -> None:
        self._usual_deg = lambda time_s: demonstration(action, time_s, side, seated)
        self._from_deg, self._size = from_deg or {}, size
        self._batch = -1
        self._poses: Pose = {}

    def _angles_deg(self, time_s: rot.Array) -> Angles:
        start_deg = self._usual_deg(0.0)
        moved_deg = {
            column: self._from_deg.get(column, start_deg[column]) + self._size * (deg - start_deg[column])
            for column, deg in self._usual_deg(time_s).items()
        }
        return {**self._from_deg, **moved_deg}

    def at(self, time_s: float) -> dict[Segment, rot.Array]:
        batch, row = divmod(round(max(0.0, time_s) * _GHOST_HZ), _GHOST_BATCH)
        if batch != self._batch:
            self._batch = batch
            self._poses = body_pose(self._angles_deg((batch * _GHOST_BATCH + np.arange(_GHOST_BATCH)) / _GHOST_HZ))
        return {segment: quat[row] for segment, quat in self._poses.items()}


class Presenter:
    """Shows one step. `counts` is whether the person is asked for a set number of repetitions."""

    def __init__(self, step: ProtocolStep, body: RoughBody, seated: bool, from_s: float, counts: bool) -> None:
        self.correction = ""
        self._step = step
        self._body = body
        self._seated = seated
        self._from_s = self._updated_s = from_s
        self._needed = step.repetitions if counts and step.rule else None
        self._progress = Progress(repetitions=0 if step.rule else None)
        self._candidate = ("", from_s)
        self._resting = body_pose(posed(step.held_deg, step.side, seated))
        self._demonstration = Demonstration(step.name, step.side, seated)

    def update(self, progress: Progress, now_s: float) -> None:
        self._progress, self._updated_s = progress, now_s
        if progress.correction != self._candidate[0]:
            self._candidate = progress.correction, now_s
        if not progress.correction or now_s - self._candidate[1] >= _STEADY_S - 1e-6:
            self.correction = progress.correction

    def interrupt(self) -> None:
        """Repetitions made are kept, but a hold starts again."""
        self.correction = ""
        if self._step.held:
            self._progress = replace(self._progress, under_way=False, ring=0.0, ring_per_s=0.0)

    def view(
        self,
        index: int,
        outcomes: tuple[StepOutcome, ...],
        now_s: float,
        sensor_quat: Mapping[Segment, rot.Array],
        lost: Sequence[Segment],
        finished: bool,
    ) -> WizardView:
        step, progress = self._step, self._progress
        ghost = self._resting if step.held else self._demonstration.at(now_s - self._from_s)
        phase, sentence = self._say(outcomes[index], lost, finished)
        ring = min(1.0, progress.ring + progress.ring_per_s * max(0.0, now_s - self._updated_s))
        states = dict.fromkeys(sensor_quat, SegmentState.RIGHT if progress.states else SegmentState.MOVING)
        return WizardView(
            index,
            outcomes,
            phase,
            step.title,
            step.instruction,
            sentence,
            ghost,
            whole_body(self._body.pose(sensor_quat, self._resting), self._resting),
            {**states, **progress.states, **dict.fromkeys(lost, SegmentState.LOST)},
            1.0 if phase in (Phase.CAPTURED, Phase.FINISHED) else ring,
            progress.repetitions,
            self._needed,
            progress.quality,
            progress.meters,
        )

    def _say(self, outcome: StepOutcome, lost: Sequence[Segment], finished: bool) -> tuple[Phase, str]:
        if finished:
            return Phase.FINISHED, tr("All done. Relax.")
        if outcome is not StepOutcome.PENDING:
            return Phase.CAPTURED, tr("Well done.") if outcome is StepOutcome.PASSED else tr(
                "Recorded, with a warning."
            )
        if lost:
            return Phase.PAUSED, lost_sentence(lost)
        if self.correction:
            return Phase.CORRECTING, self.correction
        if self._progress.under_way:
            return Phase.RECORDING, self._step.steady
        return Phase.PREPARING, self._step.instruction
