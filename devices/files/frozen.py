"""A logger that loses a sensor often goes on writing its last orientation. That is a gap, not a limb at rest.

A coarse or simulated sensor at rest repeats itself too, so a repeat counts only if it begins in mid-movement and
something else belies it: the gyroscope, or a leap at its end.
"""

from dataclasses import replace

import numpy as np

from ...core import rotations as rot
from ...core.alignment import MAX_GAP_S
from ...core.rotations import Array
from ...core.samples import Samples
from ...core.text import Notice, tr

_MOVING_RAD_S = 0.2
_LEAP_RAD = np.radians(5)
_LEAD_IN = 3  # samples
_UNTIL_END_S = 1.0


def without_frozen(samples: Samples, notices: list[Notice]) -> Samples:
    """The samples with gaps where the orientation is stuck."""
    assert samples.quat is not None
    time_s, quat = samples.time_s, samples.quat
    same = (quat[1:] == quat[:-1]).all(axis=1)
    runs = np.flatnonzero(np.diff(np.r_[False, same, False])).reshape(-1, 2)  # first and last row of each
    long = (time_s[runs[:, 1]] - time_s[runs[:, 0]] > MAX_GAP_S) & (runs[:, 1] - runs[:, 0] >= _LEAD_IN)
    frozen = []
    for first, last in runs[long & (runs[:, 0] >= _LEAD_IN)]:
        lead_in = slice(first - _LEAD_IN, first + 1)
        steps_rad = _steps_rad(quat[lead_in])
        if not (steps_rad > _MOVING_RAD_S * np.diff(time_s[lead_in])).all():
            continue
        leaps = (_steps_rad(quat[last : last + 2]) > max(_LEAP_RAD, 3 * steps_rad.max())).any()
        gyr = samples.gyr_rad_s
        if leaps or (gyr is not None and np.median(rot.norm(gyr[first : last + 1])) > _MOVING_RAD_S):
            frozen.append((first, last))
        elif last == len(samples) - 1 and len(runs) == 1 and time_s[last] - time_s[first] > _UNTIL_END_S:
            cause = tr("The orientation stops in mid-movement {time:.1f} s into the file, and never changes again.")
            remedy = tr("If the sensor dropped out, end the trial there.")
            notices.append(Notice("frozen-sensor", cause.format(time=time_s[first] - time_s[0]), remedy))
    if not frozen:
        return samples
    quat = quat.copy()
    for first, last in frozen:
        quat[first + 1 : last + 1] = np.nan
    cause = tr("The orientation is stuck for {length:.1f} s in all, first {time:.1f} s into the file. That is a gap.")
    length_s = sum(time_s[last] - time_s[first] for first, last in frozen)
    cause = cause.format(length=length_s, time=time_s[frozen[0][0]] - time_s[0])
    notices.append(Notice("frozen-sensor", cause, tr("Check the sensor's battery and radio link.")))
    return replace(samples, quat=quat)


def _steps_rad(quat: Array) -> Array:
    return rot.angle_rad(rot.relative(quat[:-1], quat[1:]))
