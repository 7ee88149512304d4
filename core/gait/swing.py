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

_FASTEST_DEG_S = 2000.0  # no leg walks faster; a sensor that resets its heading does
_TRUST_IN_CALIBRATION = 0.4  # counts as this much skewness when the sign is chosen; shank and foot give about 1 each


@dataclass(frozen=True)
class Swing:
    """`rate_deg_s` is between each frame and the next, positive as the segment's far end moves forwards or up.

    `askew_deg` is how far the axis lies from the calibrated left-right axis.
    """

    rate_deg_s: Array
    askew_deg: float


def leg_swings(frames: Frames, side: Side) -> dict[str, Swing]:
    """By part, for those of thigh, shank and foot that have data."""
    axes: dict[str, Array] = {}
    rates_deg_s: dict[str, Array] = {}
    for part in ("thigh", "shank", "foot"):
        quat = frames.segment_quat.get(Segment.of(side, part))
        if quat is None:
            continue
        gyr_deg_s = np.degrees(rot.velocity_rad_s(quat, frames.time_s))
        gyr_deg_s[rot.norm(gyr_deg_s) > _FASTEST_DEG_S] = np.nan
        if np.isfinite(gyr_deg_s).any():
            axis = _main_level_axis(gyr_deg_s)
            if part == "foot" and "shank" in axes:  # the two swing together
                axis *= np.copysign(1, _mean_product(gyr_deg_s @ axis, rates_deg_s["shank"]))
            axes[part], rates_deg_s[part] = axis, gyr_deg_s @ axis

    forwards = _TRUST_IN_CALIBRATION * axes.get("shank", axes.get("foot", rot.Z))[2]
    if "shank" in axes:  # the swing is shorter, and so faster, than the stance
        forwards += _skewness(rates_deg_s["shank"])
    if "foot" in axes:  # the heel rises further than the toes do
        toes = rot.rotate(frames.segment_quat[Segment.of(side, "foot")], np.cross(rot.Y, axes["foot"]))
        forwards -= _skewness(toes[:, 2])
    # The thigh runs a quarter of a cycle ahead of them, so they say nothing of its sign: it keeps the calibration's.
    signs = {part: -1 if forwards < 0 and part != "thigh" else 1 for part in axes}
    return {
        part: Swing(sign * rates_deg_s[part], float(np.degrees(rot.angle_between_rad(sign * axes[part], rot.Z))))
        for part, sign in signs.items()
    }


def _main_level_axis(gyr_deg_s: Array) -> Array:
    """The long axis is left out, or turning round would pull the answer towards it."""
    x, z = rot.main_direction(np.nan_to_num(gyr_deg_s[:, ::2]))
    return np.copysign(1, z) * np.array([x, 0.0, z])


def _standardized(values: Array) -> Array:
    centred = np.nan_to_num(values - np.nanmean(values))
    return centred / max(float(centred.std()), 1e-9)


def _mean_product(a: Array, b: Array) -> float:
    return float(np.mean(_standardized(a) * _standardized(b)))


def _skewness(values: Array) -> float:
    scores = _standardized(values)
    return float(np.mean(scores * scores * scores))
