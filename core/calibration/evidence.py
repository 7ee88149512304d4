"""The recorded steps and declared mountings, sorted into what the methods ask for."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .. import rotations as rot
from ..angles import pose_from_angles
from ..body import Segment, Side
from ..mounting import Mounting
from ..rotations import Array, Z
from ..steps import HELD_STEPS, NEUTRAL_STEPS, Step
from ..text import InputError, Notice, tr
from .result import Figure, Grade

MIN_HOLD_S = 0.5
STILL_DEG = 5.0
"""A standing adult sways by a degree or two; more than this is a movement."""


@dataclass(frozen=True)
class Hold:
    """A held step: each sensor's mean orientation, and how far it strayed from that."""

    step: Step
    quat: dict[Segment, Array]
    movement_deg: Mapping[Segment, float]

    @staticmethod
    def of(step: Step) -> "Hold":
        motion = step.motion
        if motion.duration_s < MIN_HOLD_S * 0.95:
            message = tr("The {step} step lasts {held:.2f} s. Hold it for at least {needed} s.")
            raise InputError(message.format(step=step.name, held=motion.duration_s, needed=MIN_HOLD_S))
        quat, movement_deg = {}, {}
        for segment, quats in motion.quat.items():
            known = quats[np.isfinite(quats[:, 0])]
            if step.covers(segment.side) and len(known) / len(quats) * motion.duration_s >= MIN_HOLD_S / 2:
                quat[segment] = rot.mean(known)
                stray_rad = rot.angle_rad(rot.relative(quat[segment], known))
                movement_deg[segment] = float(np.degrees(np.percentile(stray_rad, 98)))
        return Hold(step, quat, movement_deg)

    def target(self) -> dict[Segment, Array]:
        """The asked-for orientation of each segment in the trunk's frame."""
        return pose_from_angles(self.step.columns_deg(), rot.IDENTITY, rot.IDENTITY)

    def up(self, segment: Segment) -> Array:
        """The vertical in a sensor's frame."""
        return rot.up_in(self.quat[segment])


@dataclass
class Findings:
    """What a method notices on its way. A grade set here caps the segment's final grade."""

    warnings: list[Notice] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    grades: dict[Segment, Grade] = field(default_factory=dict)

    def warn(self, notice: Notice, segments: Collection[Segment] = (), grade: Grade = Grade.FAIR) -> None:
        if notice not in self.warnings:
            self.warnings.append(notice)
        for segment in segments:
            self.cap(segment, grade)

    def cap(self, segment: Segment, grade: Grade) -> None:
        self.grades[segment] = Grade.worst(grade, self.grades.get(segment, Grade.GOOD))


class Evidence:
    """A method's view of the input. Steps that it never asks for are never judged."""

    def __init__(self, method: str, steps: Sequence[Step], mounting: Mapping[Segment, Mounting]) -> None:
        self.method = method
        self.findings = Findings()
        self.neutral_steps: tuple[str, ...] = NEUTRAL_STEPS
        self.movement_shows_forward = False
        self._steps = steps
        self._holds: dict[int, Hold] = {}
        self._moved: set[str] = set()
        self.segments = tuple(s for s in Segment if any(s in step.motion.quat for step in steps))
        self.segments = self.segments or tuple(segment for segment in Segment if segment in mounting)
        self.mounting = {segment: mounting[segment] for segment in self.segments if segment in mounting}
        self.unanchored = frozenset().union(*(step.motion.unanchored for step in steps))

    def holds(self, names: Collection[str] = HELD_STEPS) -> list[Hold]:
        for k, step in enumerate(self._steps):
            if step.name in names and k not in self._holds:
                self._holds[k] = Hold.of(step)
                self._note_movement(self._holds[k])
        return [self._holds[k] for k, step in enumerate(self._steps) if step.name in names]

    def neutral(self, segment: Segment) -> list[Hold]:
        """The N-poses in which a sensor had data; there must be one."""
        self.require(["n-pose"], segment.side)
        holds = [hold for hold in self.holds(self.neutral_steps) if segment in hold.quat]
        if not holds:
            message = tr("The {segment} sensor sent no data during the n-pose step. Check the sensor and repeat it.")
            raise InputError(message.format(segment=segment.label))
        return holds

    def has(self, name: str, side: Side | None = None) -> bool:
        names = self.neutral_steps if name in NEUTRAL_STEPS else [name]
        return any(step.name in names and step.covers(side) for step in self._steps)

    def require(self, names: Sequence[str], side: Side | None = None) -> None:
        if missing := [name for name in names if not self.has(name, side)]:
            steps = ", ".join(missing)
            if side and any(self.has(name) for name in missing):
                steps = tr("{steps} ({side} side)").format(steps=steps, side=side.label)
            message = tr("The {method} method needs steps that were not recorded: {steps}.")
            raise InputError(message.format(method=self.method, steps=steps))

    def movements(self, names: Collection[str], *segments: Segment) -> list[Step]:
        """The steps of these names that have all the segments, cut to the instants when all of them had data."""
        found = (
            replace(step, motion=step.motion.complete(*segments))
            for step in self._steps
            if step.name in names and all(s in step.motion.quat and step.covers(s.side) for s in segments)
        )
        usable = [step for step in found if len(step.motion) >= 10]
        self._moved.update(step.name for step in usable)
        return usable

    def movements_used(self) -> list[Step]:
        return [step for step in self._steps if step.name in self._moved]

    def turn_hold(self, hold: Hold, segment: Segment, heading_rad: float) -> None:
        """Take a known drift of heading out of a hold."""
        if segment in hold.quat:
            hold.quat[segment] = rot.multiply(rot.about(Z, heading_rad), hold.quat[segment])

    def north_is_arbitrary(self, segment: Segment) -> bool:
        """Whether a sensor has no reason to agree with its trunk about north."""
        return segment in self.unanchored or segment.trunk in self.unanchored

    def sides_with(self, *parts: str) -> list[Side]:
        return [side for side in Side if all(Segment.of(side, part) in self.segments for part in parts)]

    def _note_movement(self, hold: Hold) -> None:
        for segment, moved_deg in hold.movement_deg.items():
            if moved_deg > STILL_DEG or hold.step.name in self.neutral_steps:
                self.findings.figures.append(Figure("movement", segment, hold.step.name, moved_deg, STILL_DEG))
        if moved := {segment: deg for segment, deg in hold.movement_deg.items() if deg > STILL_DEG}:
            worst = max(moved, key=lambda segment: moved[segment])
            cause = tr("The {segment} moved by {deg:.0f}° during the {step} step.")
            cause = cause.format(segment=worst.label, deg=moved[worst], step=hold.step.name)
            self.findings.warn(Notice("moved-in-pose", cause, tr("Repeat the step, holding still.")))
            if hold.step.name in self.neutral_steps:
                for segment, moved_deg in moved.items():
                    self.findings.cap(segment, Grade.of(moved_deg, STILL_DEG, 3 * STILL_DEG))
