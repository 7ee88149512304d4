"""Turns between two samples that no limb can make: a corrupt sample, or a heading that was reset."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core import rotations as rot
from ...core.alignment import MAX_GAP_S
from ...core.samples import Samples, is_unit
from ...core.text import Notice, tr

_JUMP_RAD, _JUMP_RAD_S = np.radians(45), np.radians(3000)


def without_spikes(samples: Samples, notices: list[Notice]) -> Samples:
    """The samples with gaps where the orientation jumps and at once jumps back. A jump that lasts is only noticed."""
    assert samples.quat is not None
    if not len(rows := _jumps(samples)):
        return samples
    time_s, quat = samples.time_s, samples.quat.copy()
    spike = np.zeros(len(samples), dtype=bool)
    if time_s[rows[0]] - time_s[0] < MAX_GAP_S:  # a placeholder, from before the sensor's filter started
        spike[: rows[0] + 1] = True
    for away, back in pairwise(rows):
        brief = time_s[back] - time_s[away] < MAX_GAP_S
        if brief and not spike[away] and _turn_rad(samples, away, back + 1) < _JUMP_RAD:
            spike[away + 1 : back + 1] = True
    if spike.any():
        quat[spike] = np.nan
        cause = tr("Orientations far from their neighbours were left out: {count}, the first {time:.1f} s in.")
        at_s = time_s[spike.argmax()] - time_s[0]
        notices.append(Notice("orientation-spike", cause.format(count=spike.sum(), time=at_s)))
    if (row := next((row for row in rows if not spike[row : row + 2].any()), None)) is not None:
        cause = tr("The orientation jumps by {size:.0f}° at {time:.1f} s into the file, as after a heading reset.")
        cause = cause.format(size=np.degrees(_turn_rad(samples, row, row + 1)), time=time_s[row + 1] - time_s[0])
        notices.append(Notice("orientation-jump", cause, tr("Calibrate and measure on the same side of that moment.")))
    return replace(samples, quat=quat)


def _turn_rad(samples: Samples, start: int | np.ndarray, end: int | np.ndarray) -> np.ndarray:
    assert samples.quat is not None
    return rot.angle_rad(rot.relative(samples.quat[start], samples.quat[end]))


def _jumps(samples: Samples) -> np.ndarray:
    """The row before each jump."""
    assert samples.quat is not None
    quat, time_s = samples.quat, samples.time_s
    rows = np.flatnonzero(np.abs(rot.dot(quat[:-1], quat[1:])) < np.cos(_JUMP_RAD / 2))
    too_fast = _turn_rad(samples, rows, rows + 1) > _JUMP_RAD_S * (time_s[rows + 1] - time_s[rows])
    return rows[is_unit(quat[rows]) & is_unit(quat[rows + 1]) & too_fast]
