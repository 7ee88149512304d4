"""How fast a part of the leg swings forwards.

The axis is taken from the walk, not from the calibration: near a steel floor or a treadmill's motor, a foot sensor's
north can be wrong by 90°, and a pose calibration folds that into the segment's frame.
"""

from dataclasses import dataclass

import numpy as np

from .. import rotations as rot
from ..body import Segment, Side
from ..rotations import Array
from ..samples import Frames

_TRUST_IN_CALIBRATION = 0.3  # counts as this much skewness when the sign is chosen; walking itself gives about 1


@dataclass(frozen=True)
class Swing:
    """`rate_deg_s` is between each frame and the next, positive as the segment's far end moves forwards or up.

    `askew_deg` is how far the axis lies from the calibrated left-right axis.
    """

    rate_deg_s: Array
    askew_deg: float


def leg_swings(frames: Frames, side: Side) -> dict[str, Swing]:
    """By part, for those of shank, foot and thigh that have data."""
    swings: dict[str, Swing] = {}
    for part in ("shank", "foot", "thigh"):
        quat = frames.segment_quat.get(Segment.of(side, part))
        if quat is None:
            continue
        gyr_deg_s = np.degrees(rot.to_rotvec(rot.relative(quat[:-1], quat[1:]))) / np.diff(frames.time_s)[:, None]
        if not np.isfinite(gyr_deg_s).any():
            continue
        axis = _main_level_axis(gyr_deg_s)
        rate_deg_s = gyr_deg_s @ axis
        if part != "shank" and "shank" in swings:
            evidence = _mean_product(rate_deg_s, swings["shank"].rate_deg_s)  # the whole leg swings together
        elif part == "foot":
            evidence = -_skewness(rot.rotate(quat, np.cross(rot.Y, axis))[:, 2])  # the heel rises more than the toes
        else:
            evidence = _skewness(rate_deg_s)  # the swing is shorter, and so faster, than the stance
        sign = np.copysign(1, evidence + _TRUST_IN_CALIBRATION * axis[2])
        swings[part] = Swing(sign * rate_deg_s, float(np.degrees(rot.angle_between_rad(sign * axis, rot.Z))))
    return swings


def _main_level_axis(gyr_deg_s: Array) -> Array:
    """The long axis is left out, or turning round would pull the answer towards it."""
    level = np.nan_to_num(gyr_deg_s[:, ::2])
    x, z = np.linalg.eigh(level.T @ level)[1][:, -1]
    return np.array([x, 0.0, z])


def _standardized(values: Array) -> Array:
    centred = np.nan_to_num(values - np.nanmean(values))
    return centred / max(float(centred.std()), 1e-9)


def _mean_product(a: Array, b: Array) -> float:
    return float(np.mean(_standardized(a) * _standardized(b)))


def _skewness(values: Array) -> float:
    scores = _standardized(values)
    return float(np.mean(scores * scores * scores))
