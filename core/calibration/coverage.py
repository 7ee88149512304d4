"""How much of each movement that the automatic method needs a recording holds."""

from dataclasses import dataclass

import numpy as np

from .. import rotations as rot
from ..body import Segment, Side
from ..rotations import Array
from ..samples import Motion
from .axes import interval_s, joint_velocity_rad_s, smoothed, travel_deg

_ENOUGH_TRAVEL_DEG = 360.0
_ENOUGH_TILT_DEG = 15.0


@dataclass(frozen=True)
class Coverage:
    """Each from 0 to 1, where 1 is enough."""

    flexion: float = 0.0
    pronation: float = 0.0
    upper_arm: float = 0.0


def coverage(motion: Motion, side: Side, forearm_axis: Array | None = None) -> Coverage:
    """`forearm_axis` is the forearm's rough long axis in its sensor; without it, the arm must hang at the start."""
    upper, fore = Segment.of(side, "upper_arm"), Segment.of(side, "forearm")
    motion = motion.complete(upper, fore)
    if len(motion) < 10:
        return Coverage()
    step_s = interval_s(motion)
    if forearm_axis is None:
        forearm_axis = rot.up_in(motion.quat[fore][0])
    velocity_rad_s = smoothed(joint_velocity_rad_s(motion, fore, upper), step_s)
    turning = (velocity_rad_s @ forearm_axis)[:, None]
    bending = velocity_rad_s - turning * forearm_axis
    # The axis is rough, so one movement leaks into the other. The lesser counts only as far as it is independent.
    if np.square(turning).sum() < np.square(bending).sum():
        main = bending @ np.linalg.eigh(bending.T @ bending)[1][:, 2:]
        turning = _unexplained(turning, main)
    else:
        bending = _unexplained(bending, turning)

    # Only tilting shows the heading: turning about the vertical looks the same from any north.
    up = rot.up_in(motion.quat[upper])
    tilt_deg = np.degrees(np.sqrt(np.square(rot.angle_between_rad(up, up.mean(axis=0))).mean()))
    return Coverage(
        min(1.0, travel_deg(rot.norm(bending), step_s) / _ENOUGH_TRAVEL_DEG),
        min(1.0, travel_deg(rot.norm(turning), step_s) / _ENOUGH_TRAVEL_DEG),
        min(1.0, float(tilt_deg) / _ENOUGH_TILT_DEG),
    )


def _unexplained(values: Array, by: Array) -> Array:
    return values - by @ np.linalg.lstsq(by, values)[0]
