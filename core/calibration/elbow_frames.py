"""Upper-arm and forearm frames from the elbow's two axes. Shared by the functional and the automatic method."""

from collections.abc import Callable, Sequence

import numpy as np

from .. import rotations as rot
from ..body import Segment, Side
from ..rotations import Array, Y, Z
from ..samples import Motion
from ..text import InputError, tr
from .audit import check_cross_talk, check_mountings, check_north, set_mounting_aside
from .axes import signed_like
from .evidence import Evidence, Hold
from .pose import complete_from_pose, trunk_fits
from .result import Draft, Grade, Hinge

_MAX_AXIS_OFF_DEG = 45.0


def fit_elbows(evidence: Evidence, sides: Sequence[Side], fit_arm: Callable[[Evidence, Side, Draft], None]) -> Draft:
    """Level the trunk, let a method add each arm to the draft, and take the other segments from the pose."""
    draft = Draft(trunk_fits(evidence))
    check_mountings(evidence)
    for side in sides:
        fit_arm(evidence, side, draft)
    check_north(evidence, draft.fits)
    draft.fits = complete_from_pose(evidence, draft.fits)
    return draft


def long_axis(evidence: Evidence, segment: Segment) -> Array:
    """Roughly along the bone towards the trunk, in the sensor's frame: by the mounting, or else by the N-pose."""
    if segment in evidence.mounting:
        return evidence.mounting[segment].axis("up")
    return rot.unit(np.mean([hold.up(segment) for hold in evidence.neutral(segment)], axis=0))


def off_axis_deg(a: Array, b: Array) -> float:
    """The angle between two lines, from 0° to 90°."""
    return float(np.degrees(np.arccos(min(1.0, abs(a @ b)))))


def elbow_frames(
    evidence: Evidence,
    side: Side,
    flexion_axis: Array,
    pronation_axis: Array,
    motion: Motion,
    heading_in_hold_rad: Callable[[Hold], float] = lambda _: 0.0,
) -> tuple[Array, Array]:
    """Segment-to-sensor rotations of upper arm and forearm.

    The axes, of either sign, are in the upper arm's and the forearm's sensor. `motion` bends the elbow, with the two
    headings agreeing; `heading_in_hold_rad` turns the forearm's sensor to agree likewise during a hold.
    """
    upper, fore = Segment.of(side, "upper_arm"), Segment.of(side, "forearm")
    upper_up, fore_up = long_axis(evidence, upper), long_axis(evidence, fore)
    if max(off_axis_deg(pronation_axis, fore_up), 90 - off_axis_deg(flexion_axis, upper_up)) > _MAX_AXIS_OFF_DEG:
        message = tr(
            "The {side} elbow's axes came out nearly parallel, or across the bone. Bending the elbow and turning the "
            "palm must be two different movements: repeat them."
        )
        raise InputError(message.format(side=side.label))
    pronation_axis = signed_like(pronation_axis, fore_up)
    flexion_axis = signed_like(flexion_axis, rough_flexion_axis(evidence, motion, upper, fore))
    check_sideways(evidence, upper, flexion_axis)

    if upper in evidence.mounting:
        upper_to_sensor = rot.from_axes(Y, upper_up, Z, flexion_axis)
    else:
        upper_to_sensor = rot.from_axes(Z, flexion_axis, Y, long_axis(evidence, upper))
    if fore in evidence.mounting:
        fore_right = evidence.mounting[fore].axis("right")
    else:
        rights = []
        for hold in (hold for hold in evidence.neutral(fore) if upper in hold.quat):
            fore_quat = rot.multiply(rot.about(Z, heading_in_hold_rad(hold)), hold.quat[fore])
            rights.append(rot.rotate(rot.relative(fore_quat, hold.quat[upper]), flexion_axis))
        fore_right = np.sum(rights, axis=0)
    fore_to_sensor = rot.from_axes(Y, pronation_axis, Z, fore_right)
    check_cross_talk(
        evidence,
        side,
        rot.multiply(motion.quat[upper], upper_to_sensor),
        rot.multiply(motion.quat[fore], fore_to_sensor),
    )
    return upper_to_sensor, fore_to_sensor


def rough_flexion_axis(evidence: Evidence, motion: Motion, upper: Segment, fore: Segment) -> Array:
    """The flexion axis in the upper arm's sensor, with its true sign whatever was declared: an elbow bends one way."""
    forearm_in_upper = rot.rotate(rot.relative(motion.quat[upper], motion.quat[fore]), long_axis(evidence, fore))
    return np.cross(long_axis(evidence, upper), forearm_in_upper).mean(axis=0)


def check_sideways(evidence: Evidence, segment: Segment, flexion_axis: Array) -> None:
    """Set aside a declared mounting whose right-hand axis is nowhere near the signed axis of flexion."""
    if segment in evidence.mounting and flexion_axis @ evidence.mounting[segment].axis("right") < 0:
        cause = tr("The limb bends backwards by the declared mounting of the {segment} sensor.")
        remedy = tr("Check that left and right are not swapped, and which side of the limb the sensor is on.")
        set_mounting_aside(evidence, segment, cause.format(segment=segment.label), remedy, Grade.POOR)


def hinge(motion: Motion, child: Segment, parent_axis: Array, child_axis: Array, drift_rad_s: float = 0.0) -> Hinge:
    """Measure the angle between a joint's two axes over a movement in which the headings agree."""
    assert child.parent is not None
    between_rad = rot.angle_between_rad(
        rot.rotate(motion.quat[child.parent], parent_axis), rot.rotate(motion.quat[child], child_axis)
    )
    angle_deg, spread_deg, drift_deg_s = np.degrees([between_rad.mean(), between_rad.std(), drift_rad_s]).tolist()
    return Hinge(child, tuple(parent_axis.tolist()), tuple(child_axis.tolist()), angle_deg, spread_deg, drift_deg_s)


def frame_basis(evidence: Evidence, segment: Segment, axis: str) -> str:
    zero = tr("the sensor's placement") if segment in evidence.mounting else tr("the still pose")
    return tr("{axis} and {zero}").format(axis=axis, zero=zero)
