"""Axes of rotation from a single-axis movement, and whether the movement was really made."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import rotations as rot
from ..body import Segment
from ..rotations import Array, Z
from ..samples import Motion
from ..steps import Step
from ..text import InputError, tr

MOVING_RAD_S = 0.25
"""Slower than this is sway and sensor noise."""

MIN_TRAVEL_DEG = 40.0
"""One swing of 20° and back: the least that can show an axis."""


@dataclass(frozen=True)
class Axis:
    """A direction of either sign. `spread_deg` is how far the movement strayed from it, `travel_deg` its length."""

    direction: Array
    spread_deg: float
    travel_deg: float


def interval_s(motion: Motion) -> float:
    return float(np.median(np.diff(motion.time_s)))


def travel_deg(speed_rad_s: Array, step_s: float) -> float:
    """The angle covered while moving, to and fro."""
    speed_rad_s = np.abs(speed_rad_s)
    return float(np.degrees(speed_rad_s[speed_rad_s > MOVING_RAD_S].sum() * step_s))


def smoothed(values: Array, step_s: float) -> Array:
    """Average (n, 3) values over a tenth of a second, so that noise and tremor do not count as movement."""
    width = min(len(values), max(1, round(0.1 / step_s)))
    return np.column_stack([np.convolve(column, np.full(width, 1 / width), "same") for column in values.T])


def principal_axis(gyr_rad_s: Array, step_s: float) -> Axis:
    gyr_rad_s = smoothed(gyr_rad_s, step_s)
    power, directions = np.linalg.eigh(gyr_rad_s.T @ gyr_rad_s)
    spread_rad = np.arctan2(np.sqrt(max(power[0] + power[1], 0)), np.sqrt(max(power[2], 0)))
    return Axis(directions[:, 2], float(np.degrees(spread_rad)), travel_deg(gyr_rad_s @ directions[:, 2], step_s))


def joint_velocity_rad_s(motion: Motion, parent: Segment, child: Segment) -> Array:
    """The child's angular velocity relative to its parent, in the frame of the parent's sensor."""
    child_in_parent = rot.relative(motion.quat[parent], motion.quat[child])
    return rot.rotate(child_in_parent, motion.gyr_rad_s[child]) - motion.gyr_rad_s[parent]


def own_axis(steps: Sequence[Step], segment: Segment) -> Axis:
    """The axis that a sensor turned about, in its own frame."""
    gyr_rad_s = np.concatenate([step.motion.gyr_rad_s[segment] for step in steps])
    return principal_axis(gyr_rad_s, interval_s(steps[0].motion))


def joint_axis(steps: Sequence[Step], parent: Segment, child: Segment) -> Axis:
    """The axis that a joint turned about, in the frame of the parent's sensor."""
    velocity_rad_s = np.concatenate([joint_velocity_rad_s(step.motion, parent, child) for step in steps])
    return principal_axis(velocity_rad_s, interval_s(steps[0].motion))


def thinned(motion: Motion, segment: Segment, count: int) -> Motion:
    """Instants evenly spaced along a segment's path: a rest, which holds only sway and noise, counts for nothing."""
    path = np.cumsum(rot.norm(motion.gyr_rad_s[segment]))
    return motion[np.searchsorted(path, (np.arange(count) + 0.5) / count * path[-1])]


def turned(motion: Motion, headings_rad: dict[Segment, Array] | dict[Segment, float]) -> Motion:
    """The same motion with some sensors turned about the vertical."""
    quat = {
        segment: rot.multiply(rot.about(Z, headings_rad[segment]), quat) if segment in headings_rad else quat
        for segment, quat in motion.quat.items()
    }
    return Motion(motion.time_s, quat, motion.gyr_rad_s, motion.unanchored)


def signed_like(direction: Array, reference: Array) -> Array:
    return direction if direction @ reference >= 0 else -direction


def swapped_error(step: str, moved: Segment, asked: Segment) -> InputError:
    message = tr(
        "In the {step} step the {moved} sensor moved instead of the {asked} sensor. The two are probably swapped."
    )
    return InputError(message.format(step=step, moved=moved.label, asked=asked.label))


def movement_fault(name: str, steps: Sequence[Step], mover: Segment) -> str | None:
    """Why recorded steps cannot show an axis of the segment that should have moved, if they cannot."""
    if not steps:
        return tr("The {segment} sensor sent no data during the {step} step.").format(segment=mover.label, step=name)
    own_deg = own_axis(steps, mover).travel_deg
    # A sensor nearer the trunk, or on the idle side, never moves much more than the one that was asked to.
    for other in steps[0].motion.quat:
        upstream = other in (mover.parent, mover.trunk) and other is not mover
        idle_twin = other.part == mover.part and other is not mover and steps[0].side is not None
        if (upstream or idle_twin) and all(other in step.motion.quat for step in steps):
            known = np.nan_to_num(np.concatenate([step.motion.gyr_rad_s[other] for step in steps]))
            if principal_axis(known, interval_s(steps[0].motion)).travel_deg > 2 * own_deg + MIN_TRAVEL_DEG:
                raise swapped_error(name, other, mover)
    if own_deg < MIN_TRAVEL_DEG:
        message = tr("The {segment} hardly moved during the {step} step ({deg:.0f}° in all).")
        return message.format(segment=mover.label, step=name, deg=own_deg)
    return None


def require_movement(name: str, steps: Sequence[Step], mover: Segment) -> None:
    if fault := movement_fault(name, steps, mover):
        raise InputError(fault + " " + tr("Repeat the step with a clear movement."))
