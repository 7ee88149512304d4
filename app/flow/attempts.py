"""One try at one step: what the person is doing, how far they have got, and when there is enough."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...core import rotations as rot
from ...core.body import Segment, Side
from ...core.calibration.coverage import coverage
from ...core.checks.corrections import keep_still
from ...core.checks.movement import MovementCheck, MovementRule
from ...core.checks.posture import PostureCheck, SegmentState
from ...core.checks.rough_body import RoughBody
from ...core.checks.stillness import movement_deg, newest_quat
from ...core.rotations import Y
from ...core.samples import Motion
from ...core.text import tr
from ...devices.movements import posed
from .protocol import ProtocolStep
from .view import Meter

_SETTLE_S = 0.5
_SETTLED_SHARE = 0.4  # of the movement that a whole hold may have
_PATIENCE_S = 2.5
_FORCED_HOLD_S = 2.0
_LEAST_MOVEMENT_S = 2.0
_COVERAGE_EVERY_S = 0.5
_LONGEST_MOVEMENT_S = 60.0


@dataclass(frozen=True)
class Progress:
    """`span_s` is set when the step is done. Until the next check, the ring fills by `ring_per_s`."""

    states: Mapping[Segment, SegmentState] = field(default_factory=dict)
    correction: str = ""
    under_way: bool = False
    ring: float = 0.0
    ring_per_s: float = 0.0
    repetitions: int | None = None
    quality: float | None = None
    meters: tuple[Meter, ...] = ()
    span_s: tuple[float, float] | None = None


class Attempt(ABC):
    """Each call gets the motion since the step began, or the last `memory_s` of it."""

    memory_s = _LONGEST_MOVEMENT_S

    def __init__(self, step: ProtocolStep, segments: Sequence[Segment], from_s: float) -> None:
        self.segments = [s for s in segments if step.side is None or s.side in (None, step.side)]
        self._step = step
        self._from_s = from_s + step.lead_in_s
        self._forced = False

    @abstractmethod
    def check(self, motion: Motion, now_s: float) -> Progress:
        """Judge the present."""

    @abstractmethod
    def fault(self, motion: Motion) -> str:
        """What is wrong with this motion taken as the whole step; empty if nothing is."""

    def force(self) -> None:
        """Finish as soon as there is data enough, whatever the checks say."""
        self._forced = True

    def interrupt(self) -> None:
        """A sensor has fallen silent."""

    def _forced_span_s(self, now_s: float) -> tuple[float, float] | None:
        enough = self._forced and now_s - self._from_s >= _LEAST_MOVEMENT_S
        return (max(self._from_s, now_s - self.memory_s), now_s) if enough else None


class HoldAttempt(Attempt):
    """The ring fills while the pose is right and still, and starts again when it is not."""

    def __init__(
        self, step: ProtocolStep, segments: Sequence[Segment], from_s: float, body: RoughBody, seated: bool
    ) -> None:
        super().__init__(step, segments, from_s)
        self.memory_s = step.hold_s + 2 * _SETTLE_S
        angles_deg = {column: float(deg) for column, deg in posed(step.held_deg, step.side, seated).items()}
        self._posture = PostureCheck(angles_deg, step.limits, body, step.at_rest)
        self._held_from_s: float | None = None
        self._patient_until_s = self._from_s + _PATIENCE_S

    def force(self) -> None:
        super().force()
        self._held_from_s = None

    def interrupt(self) -> None:
        self._held_from_s = None

    def check(self, motion: Motion, now_s: float) -> Progress:
        recent = motion.window(now_s - _SETTLE_S, None).of(*self.segments)
        verdict = self._posture.judge(newest_quat(recent))
        moving = self._moving(recent, _SETTLED_SHARE)
        if self._held_from_s is not None and not moving:
            moving = self._moving(motion.window(self._held_from_s, None).of(*self.segments), 1.0)
        states = dict.fromkeys(self.segments, SegmentState.RIGHT) | dict.fromkeys(moving, SegmentState.MOVING)
        states |= dict.fromkeys(verdict.wrong, SegmentState.WRONG)  # as in the correction, the posture comes first
        if not self._forced and (verdict.wrong or moving or now_s < self._from_s):
            self._held_from_s = None
            return Progress(states, self._correction(verdict.correction, moving, now_s))
        if self._held_from_s is None:
            self._held_from_s = self._patient_until_s = now_s
        hold_s = min(self._step.hold_s, _FORCED_HOLD_S) if self._forced else self._step.hold_s
        ring = (now_s - self._held_from_s) / hold_s
        span_s = (self._held_from_s, now_s) if ring > 1 - 1e-6 else None
        return Progress(states, under_way=True, ring=min(ring, 1.0), ring_per_s=1 / hold_s, span_s=span_s)

    def fault(self, motion: Motion) -> str:
        motion = motion.of(*self.segments)
        held = {segment: rot.mean(motion.quat[segment]) for segment in newest_quat(motion)}
        if correction := self._posture.judge(held).correction:
            return correction
        if moving := self._moving(motion, 1.0):
            text = tr("The {segment} moved by {deg:.0f}°.")
            return text.format(segment=moving[0].label, deg=movement_deg(motion)[moving[0]])
        return ""

    def _moving(self, motion: Motion, share: float) -> list[Segment]:
        """The segments that moved too much, the worst first."""
        moved_deg = movement_deg(motion)
        moving = [segment for segment, deg in moved_deg.items() if deg > share * self._step.limits.still_deg]
        return sorted(moving, key=lambda segment: -moved_deg[segment])

    def _correction(self, of_posture: str, moving: list[Segment], now_s: float) -> str:
        """Someone on their way into the pose is left alone."""
        if now_s < self._from_s:
            return ""
        if of_posture:
            self._patient_until_s = now_s + _PATIENCE_S
            return of_posture
        return keep_still(moving[0]) if moving and now_s > self._patient_until_s else ""


class RepetitionAttempt(Attempt):
    """Done when every side has made enough good repetitions."""

    def __init__(
        self, step: ProtocolStep, segments: Sequence[Segment], from_s: float, body: RoughBody, rule: MovementRule
    ) -> None:
        super().__init__(step, segments, from_s)
        self._checks = [MovementCheck(s, rule, body) for s in self.segments if s.part == rule.part]

    def check(self, motion: Motion, now_s: float) -> Progress:
        sides = [check.follow(motion.window(self._from_s, None).of(*self.segments)) for check in self._checks]
        swings = min((side.swings for side in sides), default=0)
        spans_s = [side.span_s for side in sides if side.span_s]
        span_s = self._forced_span_s(now_s)
        if swings >= 2 * self._step.repetitions:
            span_s = min(start_s for start_s, _ in spans_s), max(end_s for _, end_s in spans_s)
        states = dict.fromkeys(self.segments, SegmentState.RIGHT)
        states |= {side.culprit: SegmentState.WRONG for side in sides if side.culprit}
        corrections = [side.correction for side in sides if side.correction]
        idle = [check.segment for check, side in zip(self._checks, sides, strict=True) if side.quality is None]
        if idle and any(side.swings >= 2 and side.quality is not None for side in sides):
            corrections.append(tr("Move the {segment} too.").format(segment=idle[0].label))
        return Progress(
            states,
            (self._step.advice or corrections[0]) if corrections else "",
            under_way=swings > 0 and not idle,
            ring=min(1.0, swings / (2 * self._step.repetitions)),
            repetitions=swings // 2,
            quality=min((side.quality for side in sides if side.quality is not None), default=None),
            span_s=span_s,
        )

    def fault(self, motion: Motion) -> str:
        faults = (check.fault(motion.of(*self.segments)) for check in self._checks)
        return next(filter(None, faults), "")


class FreeAttempt(Attempt):
    """Done when the movement holds all that the automatic method needs."""

    def __init__(self, step: ProtocolStep, segments: Sequence[Segment], from_s: float, body: RoughBody) -> None:
        super().__init__(step, segments, from_s)
        arms = [side for side in Side if all(Segment.of(side, p) in self.segments for p in ("upper_arm", "forearm"))]
        to_sensor = {side: body.to_sensor.get(Segment.of(side, "forearm")) for side in arms}
        self._forearm_axis = {side: None if own is None else rot.rotate(own, Y) for side, own in to_sensor.items()}
        self._measured_s = self._from_s
        self._progress = Progress(dict.fromkeys(self.segments, SegmentState.RIGHT), meters=self._meters(None)[0])

    def check(self, motion: Motion, now_s: float) -> Progress:
        moved_s = now_s - self._from_s
        if now_s - self._measured_s >= _COVERAGE_EVERY_S:
            self._measured_s = now_s
            meters, request = self._meters(motion.window(self._from_s, None))
            ring = min(moved_s / self._step.hold_s, sum(meter.fraction for meter in meters) / len(meters))
            request = request if moved_s > self._step.hold_s / 2 else ""
            self._progress = replace(self._progress, correction=request, under_way=ring > 0.1, ring=ring, meters=meters)
        whole_s = (max(self._from_s, now_s - self.memory_s), now_s)
        return replace(self._progress, span_s=whole_s if self._progress.ring >= 1 else self._forced_span_s(now_s))

    def fault(self, motion: Motion) -> str:
        return self._meters(motion)[1]

    def _meters(self, motion: Motion | None) -> tuple[tuple[Meter, ...], str]:
        """The meters of the side that lags, and a request for the movement most lacking."""
        sides = [coverage(motion, side, axis) for side, axis in self._forearm_axis.items()] if motion else []
        kinds = (
            (tr("Bending the elbow"), tr("Bend and straighten the elbow more."), [own.flexion for own in sides]),
            (tr("Turning the palm"), tr("Turn the palm up and down more."), [own.pronation for own in sides]),
            (tr("Raising the arm"), tr("Raise the whole arm in different directions."), [o.upper_arm for o in sides]),
        )
        meters = tuple(Meter(label, min(fractions, default=0.0)) for label, _, fractions in kinds)
        least, request = min((meter.fraction, kind[1]) for meter, kind in zip(meters, kinds, strict=True))
        return meters, request if least < 1 else ""


def begin_attempt(
    step: ProtocolStep, segments: Sequence[Segment], from_s: float, body: RoughBody, seated: bool
) -> Attempt:
    if step.held:
        return HoldAttempt(step, segments, from_s, body, seated)
    if step.rule:
        return RepetitionAttempt(step, segments, from_s, body, step.rule)
    return FreeAttempt(step, segments, from_s, body)
