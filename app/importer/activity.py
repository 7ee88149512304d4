"""How fast each sensor turns, which shows poses and movements before there is any calibration."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core import rotations as rot
from ...core.body import Segment
from ...core.rotations import Array
from ...core.samples import Samples, is_unit, runs
from ...core.study import duration_s, time_zero_s

_STEP_S = 0.1
_STILL_DEG_S = 12.0
_MIN_STILL_STEPS = 8


@dataclass(frozen=True)
class Activity:
    """Speeds at even times from the recording's time zero to its end. NaN is a gap."""

    time_s: Array
    speed_deg_s: Mapping[Segment, Array]

    @staticmethod
    def of(recording: Mapping[Segment, Samples]) -> "Activity":
        length_s, zero_s = duration_s(recording), time_zero_s(recording)
        time_s = np.linspace(0, length_s, round(length_s / _STEP_S) + 2)
        return Activity(time_s, {segment: _speed_deg_s(own, zero_s + time_s) for segment, own in recording.items()})

    def still_spans_s(self) -> list[tuple[float, float]]:
        """The stretches, long enough for a pose, in which no sensor moves."""
        still = np.fmax.reduce(list(self.speed_deg_s.values())) < _STILL_DEG_S
        long_runs = [(start, stop) for start, stop in runs(still) if stop - start >= _MIN_STILL_STEPS]
        return [(float(self.time_s[start]), float(self.time_s[stop - 1])) for start, stop in long_runs]


def _speed_deg_s(samples: Samples, time_s: Array) -> Array:
    before = np.searchsorted(samples.time_s, time_s - _STEP_S / 2).clip(1, len(samples) - 1) - 1
    after = np.searchsorted(samples.time_s, time_s + _STEP_S / 2).clip(1, len(samples) - 1)
    span_s = samples.time_s[after] - samples.time_s[before]
    if samples.quat is not None:
        start, end = samples.quat[before], samples.quat[after]
        speed_rad_s = np.where(is_unit(start) & is_unit(end), rot.angle_rad(rot.relative(start, end)) / span_s, np.nan)
    else:
        assert samples.gyr_rad_s is not None
        speed_rad_s = rot.norm(samples.gyr_rad_s[after] + samples.gyr_rad_s[before]) / 2
    gap = (span_s > 5 * _STEP_S) | (time_s > samples.time_s[-1] + _STEP_S)
    return np.where(gap, np.nan, np.degrees(speed_rad_s))
