"""The evidence as clues: each says by how many standard deviations a candidate calibration contradicts it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ... import rotations as rot
from ...angles import cardan_zxy_rad
from ...body import Segment, Side, joint_into, upright_facing
from ...rotations import Array, X, Y, Z
from ...samples import Motion
from ...steps import NEUTRAL_STEPS, Step, step_label
from ...text import tr
from ..axes import MIN_TRAVEL_DEG, interval_s, own_axis, principal_axis, thinned, travel_deg
from ..evidence import Evidence, Hold
from . import trust
from .unknowns import Candidates

_PLAIN_POSES = (*NEUTRAL_STEPS, "elbow-90-pose")
_HINGE_SAMPLES = 60
_INDEPENDENT_HINGE_SAMPLES = 12  # errors repeat with each swing, so more samples teach little more


@dataclass(frozen=True)
class Clue:
    """`misfit` gives (batch, values). `about` names the clue for the operator; None is never worth a warning."""

    segment: Segment
    about: str | None
    misfit: Callable[[Candidates], Array]


def _off_axis_rad(direction: Array, axis: Array) -> Array:
    """The small turn about X, Y and Z between a line and an anatomical axis."""
    across = np.cross(axis, direction) * np.sign(direction @ axis)[..., None]
    return rot.unit(across) * np.arcsin(np.minimum(rot.norm(across), 1))[..., None]


def case_clue(evidence: Evidence, segment: Segment) -> Clue:
    case, sd_rad = evidence.mounting[segment].to_sensor, np.radians(trust.CASE_DEG[segment.part])
    forward = evidence.mounting[segment].axis("forward")

    def misfit(candidates: Candidates) -> Array:
        if segment.side is None:  # however the case leans, its forward axis lies in the body's middle plane
            return candidates.in_segment(segment, forward)[:, 2:] / sd_rad[1]
        return rot.to_rotvec(rot.relative(case, candidates.to_sensor[segment])) / sd_rad

    return Clue(segment, tr("the sensor's placement"), misfit)


def facing_clue(segment: Segment, first_guess: Array, *, witnessed: bool) -> Clue:
    """For the top of a chain with no declared mounting: it faces roughly as the rest of the body did in the N-pose."""
    sd_rad = np.radians(2 * trust.POSE_DEG["shoulder"][1] if witnessed else 180)
    return Clue(
        segment, None, lambda c: rot.twist_rad(rot.relative(first_guess, c.to_sensor[segment]), Y)[:, None] / sd_rad
    )


def pose_clues(holds: Sequence[Hold], segments: Sequence[Segment]) -> Iterator[Clue]:
    """One clue per joint and hold. People repeat their habits, so holds that ask the same of a joint share a vote."""
    targets = [hold.target() for hold in holds]
    for segment in segments:
        own = [(hold, target) for hold, target in zip(holds, targets, strict=True) if segment in hold.quat]
        parent = segment.parent
        if parent is None or parent not in segments:
            plain = [(hold, target) for hold, target in own if hold.step.name in _PLAIN_POSES]
            sd_deg = 2 * trust.POSE_DEG[joint_into(segment).kind][0] if segment.side else trust.UPRIGHT_DEG
            sd_rad = np.radians(sd_deg) * np.sqrt(len(plain))
            yield from (_upright_clue(hold, segment, target[segment], sd_rad) for hold, target in plain)
            continue
        own = [(hold, rot.relative(target[parent], target[segment])) for hold, target in own if parent in hold.quat]
        for hold, asked in own:
            alike = sum(rot.angle_rad(rot.relative(asked, other)) < 0.1 for _, other in own)
            skin_deg = 0 if hold.step.name in _PLAIN_POSES else trust.SKIN_DEG
            sd_deg = np.hypot(
                trust.POSE_DEG[joint_into(segment).kind], np.hypot(skin_deg, hold.movement_deg[segment] / 2)
            )
            yield _joint_clue(hold, parent, segment, asked, np.radians(sd_deg) * np.sqrt(alike))


def _joint_clue(hold: Hold, parent: Segment, child: Segment, asked: Array, sd_rad: Array) -> Clue:
    is_elbow = child.part == "forearm"
    asked_rad = np.array(cardan_zxy_rad(asked))
    relaxed_rad = np.radians(trust.RELAXED_DEG.get(joint_into(child).kind, (0, 0, 0)))
    relaxed_rad *= (-1, -1, 1) if child.side is Side.LEFT else 1
    # A bent elbow points the forearm at a target, so the shoulder's turn is no longer left to habit.
    relaxed_rad *= {"n-pose": 1, "posture-1": 1, "elbow-90-pose": (1, 0, 1)}.get(hold.step.name, 0)

    def misfit(candidates: Candidates) -> Array:
        base = candidates.frame(parent, hold.quat[parent])
        if parent.side is None:  # a limb hangs by gravity, however the trunk leans
            base = upright_facing(rot.rotate(base, X))
        held = rot.relative(base, candidates.frame(child, hold.quat[child]))
        if is_elbow:
            off_rad = rot.wrap_rad(np.column_stack(cardan_zxy_rad(held)) - asked_rad)[:, [1, 2, 0]]
        else:
            off_rad = rot.to_rotvec(rot.relative(asked, held))
        return (off_rad - candidates.relaxed * relaxed_rad) / sd_rad

    return Clue(child, step_label(hold.step.name), misfit)


def _upright_clue(hold: Hold, segment: Segment, target: Array, sd_rad: float) -> Clue:
    up, expected = hold.up(segment), rot.rotate(rot.inverse(target), Y)
    about = step_label(hold.step.name)
    return Clue(segment, about, lambda candidates: (candidates.in_segment(segment, up) - expected) / sd_rad)


def swing_clues(
    swing: trust.Swing, steps: Sequence[Step], mover: Segment, against: Segment | None, along: Array
) -> Iterator[Clue]:
    """The axis of a movement in the mover's own sensor needs no north; seen from another sensor, it reveals north.

    `along` is roughly the mover's Y in its sensor. A limb that swings also turns about that, by no rule, so only the
    swing itself is used, and only for the turn about Y.
    """
    gyr_rad_s = np.concatenate([step.motion.gyr_rad_s[mover] for step in steps])
    counted = 1 - Y if swing.axis @ Y else Y
    if not swing.axis @ Y:
        gyr_rad_s = gyr_rad_s - np.outer(gyr_rad_s @ along, along)
    axis = principal_axis(gyr_rad_s, interval_s(steps[0].motion))
    if axis.travel_deg < MIN_TRAVEL_DEG:
        return
    about = step_label(steps[0].name)
    own = counted / np.radians(np.hypot(swing.own_deg, axis.spread_deg / 4))
    yield Clue(mover, about, lambda c: _off_axis_rad(c.in_segment(mover, axis.direction), swing.axis) * own)
    if against is None:
        return
    motion = Motion.join([step.motion.of(mover, against) for step in steps])
    weight = np.square(motion.gyr_rad_s[mover] @ axis.direction)[:, None]
    in_world = rot.rotate(motion.quat[mover], axis.direction)
    # The axis as the other sensor sees it is linear in the cosine and sine of the heading between them.
    parts = in_world * [1, 1, 0], np.cross(Z, in_world), in_world * Z
    level, sideways, vertical = ((weight * rot.rotate(rot.inverse(motion.quat[against]), p)).sum(axis=0) for p in parts)
    against_rad = np.radians(np.hypot(swing.against_deg, axis.spread_deg / 4))

    def misfit(candidates: Candidates) -> Array:
        between_rad = (candidates.heading_rad[mover] - candidates.heading_rad[against])[:, None]
        seen = rot.unit(level * np.cos(between_rad) + sideways * np.sin(between_rad) + vertical)
        return _off_axis_rad(candidates.in_segment(against, seen), swing.axis) * counted / against_rad

    yield Clue(mover, about, misfit)


def working_axis_clue(segment: Segment) -> Clue:
    """A joint's working axes lie near the anatomical ones."""
    axis, sd_rad = Y if segment.part == "forearm" else Z, np.radians(trust.WORKING_AXIS_DEG[segment.part])
    return Clue(segment, None, lambda c: _off_axis_rad(c.in_segment(segment, c.joint_axis[segment]), axis) / sd_rad)


def pronation_clue(steps: Sequence[Step], fore: Segment, repeats: int) -> Clue:
    axis = own_axis(steps, fore)
    sd_rad = np.radians(1 + axis.spread_deg / 4) * np.sqrt(repeats)
    about = step_label("pronation")
    return Clue(fore, about, lambda candidates: np.cross(candidates.joint_axis[fore], axis.direction) / sd_rad)


def hinge_clue(step: Step, parent: Segment, child: Segment) -> Clue:
    """The angle between an elbow's or knee's two axes stays the same throughout a movement (Laidig)."""
    motion = thinned(step.motion, child, _HINGE_SAMPLES)
    matrix_rows = {s: rot.to_matrix(motion.quat[s]).transpose(1, 2, 0).copy() for s in (parent, child)}
    sd_rad = np.radians(trust.HINGE_DEG) * np.sqrt(_HINGE_SAMPLES / _INDEPENDENT_HINGE_SAMPLES)

    def misfit(candidates: Candidates) -> Array:
        (ux, uy, uz), (vx, vy, vz) = (candidates.joint_axis[s] @ rows for s, rows in matrix_rows.items())
        between_rad = (candidates.heading_rad[child] - candidates.heading_rad[parent])[:, None]
        cosine = (ux * vx + uy * vy) * np.cos(between_rad) + (uy * vx - ux * vy) * np.sin(between_rad) + uz * vz
        off_square_rad = np.arcsin(cosine.clip(-1, 1))
        return (off_square_rad - off_square_rad.mean(axis=1, keepdims=True)) / sd_rad

    return Clue(child, None, misfit)


def together_clues(steps: Sequence[Step], parent: Segment, child: Segment, rule: trust.Together) -> Iterator[Clue]:
    """Two segments that move as one have the same angular velocity, whatever their mountings: only north can differ."""
    for step in steps:
        motion = step.motion
        first, second = (rot.rotate(motion.quat[s], motion.gyr_rad_s[s]) @ [1, 1j, 0] for s in (parent, child))
        agreement = (first * second.conjugate()).sum() / (np.linalg.norm(first) * np.linalg.norm(second) + 1e-9)
        if abs(agreement) > rule.least_correlation and travel_deg(np.abs(first), interval_s(motion)) > MIN_TRAVEL_DEG:
            yield _between_clue(step, parent, child, np.angle(agreement), np.radians(rule.sd_deg) * len(steps) ** 0.25)


def _between_clue(step: Step, parent: Segment, child: Segment, between_rad: float, sd_rad: float) -> Clue:
    def misfit(candidates: Candidates) -> Array:
        return (
            rot.wrap_rad(candidates.heading_rad[child] - candidates.heading_rad[parent] - between_rad)[:, None] / sd_rad
        )

    return Clue(child, step_label(step.name), misfit)


def bends_forward_clue(steps: Sequence[Step], parent: Segment, child: Segment) -> Clue:
    """An elbow or knee bends one way. An axis alone cannot tell a limb from one that is turned right round."""
    motion = thinned(Motion.join([step.motion.of(parent, child) for step in steps]), child, 16)
    sign = 1 if child.part == "forearm" else -1

    def misfit(candidates: Candidates) -> Array:
        frames = (candidates.frame(segment, motion.quat[segment][:, None]) for segment in (parent, child))
        flexion = -sign * rot.rotate(rot.relative(*frames), Y)[..., 0]
        backwards = np.minimum(flexion + np.sin(np.radians(trust.HYPEREXTENSION_DEG)), 0)
        return backwards.T / np.radians(trust.HINGE_DEG)

    return Clue(child, None, misfit)


def thigh_leads_clue(walk: Step, thigh: Segment, shank: Segment) -> Clue:
    """In walking, the shank swings forwards while the thigh is ahead. That tells the thigh's front from its back."""
    up = rot.up_in(walk.motion.quat[thigh])
    gyr_rad_s = walk.motion.gyr_rad_s[shank]
    up = up - up.mean(axis=0)
    correlation = up.T @ gyr_rad_s / (np.linalg.norm(up) * np.linalg.norm(gyr_rad_s) + 1e-9)

    def misfit(candidates: Candidates) -> Array:
        forward, right = rot.rotate(candidates.to_sensor[thigh], X), rot.rotate(candidates.to_sensor[shank], Z)
        return np.minimum(rot.dot(forward @ correlation, right), 0)[:, None] / trust.CHANCE_CORRELATION

    return Clue(thigh, None, misfit)
