"""Which strides are steady, straight walking."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .. import rotations as rot
from ..body import Segment
from ..rotations import Array
from ..samples import Frames
from .result import GaitEvent, Stride

_TURN_DEG = 20.0  # per stride; on a straight path the heading wanders by a few degrees
_STRIDE_S = (0.4, 5.0)
_PAUSE = 1.5  # times the usual stride; a missed step gives 2
_NEIGHBOURS = 3  # on each side, to say what is usual: the pace may change within a trial


def all_strides(events: Sequence[GaitEvent]) -> list[Stride]:
    """Of one leg's events in order."""
    return [
        Stride(first.time_s, second.time_s, third.time_s)
        for first, second, third in zip(events, events[1:], events[2:], strict=False)
        if (first.kind, second.kind, third.kind) == ("heel_strike", "toe_off", "heel_strike")
        and first.time_s < second.time_s < third.time_s
    ]


def steady_strides(strides: Sequence[Stride], frames: Frames, segment: Segment) -> list[Stride]:
    """Without turns, pauses, the strides that start and end each walk, and those in which `segment` had a gap."""
    if not strides:
        return []
    times_s = np.array([(stride.from_s, stride.to_s) for stride in strides])
    first, last = np.searchsorted(frames.time_s, times_s).T
    walking = _regular(times_s[:, 1] - times_s[:, 0])
    padded = np.r_[False, walking, False]
    steady = walking & padded[:-2] & padded[2:]

    gaps = np.cumsum(np.isnan(frames.segment_quat[segment][:, 0]))
    steady &= gaps[last] == gaps[np.maximum(first - 1, 0)]
    # The pelvis is further from the steel in floors, which turns a foot sensor's north.
    turn_deg = _turn_deg(frames.segment_quat[segment], first, last)
    if Segment.PELVIS in frames.segment_quat:
        by_pelvis_deg = _turn_deg(frames.segment_quat[Segment.PELVIS], first, last)
        turn_deg = np.where(np.isnan(by_pelvis_deg), turn_deg, by_pelvis_deg)
    steady &= turn_deg <= _TURN_DEG
    return [stride for stride, keep in zip(strides, steady, strict=True) if keep]


def _turn_deg(quat: Array, first: np.ndarray, last: np.ndarray) -> Array:
    """Both rows are the same point of the cycle, so what is left between them is the change of direction."""
    return np.abs(np.degrees(rot.heading_rad(quat[first], quat[last])))


def _regular(duration_s: Array) -> np.ndarray:
    around_s = sliding_window_view(np.pad(duration_s, _NEIGHBOURS, constant_values=np.nan), 2 * _NEIGHBOURS + 1)
    usual_s = np.nanmedian(around_s, axis=1)
    shortest_s, longest_s = np.maximum(_STRIDE_S[0], usual_s / _PAUSE), np.minimum(_STRIDE_S[1], usual_s * _PAUSE)
    return (duration_s >= shortest_s) & (duration_s <= longest_s)
