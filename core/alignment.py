"""Join sensors by timestamp onto one even clock, block by block."""

from collections.abc import Mapping, Sequence
from math import floor

import numpy as np

from . import rotations as rot
from .body import Segment
from .fusion import LiveFusion, needs_fusion, without_north
from .rotations import Array
from .samples import Motion, Samples, is_unit

MAX_GAP_S = 0.15
"""Longer gaps stay empty. Bridging this much of a brisk movement is already wrong by a few degrees."""

_SAME_INSTANT = 0.01  # of one interval: timestamps are rounded in files
_TIME, _QUAT, _GYR = 0, slice(1, 5), slice(5, 8)


def max_gap_s(slowest_hz: float) -> float:
    """The longest gap that is bridged: never less than the slowest sensor's own interval."""
    return max(MAX_GAP_S, 1.5 / slowest_hz)


class Aligner:
    """Takes each sensor's samples as they come, and returns the instants that all of them have passed.

    The clock ticks at `start_s + k / rate_hz`. A sensor that falls silent holds up the others for one short gap and is
    then left empty. A sensor without orientation is fused; one without a gyroscope has its orientation differenced.
    The result does not depend on how time is cut into blocks.
    """

    def __init__(
        self,
        segments: Sequence[Segment],
        rate_hz: float,
        start_s: float,
        *,
        use_magnetometer: bool = True,
        slowest_hz: float | None = None,
    ) -> None:
        self._rate_hz = rate_hz
        self._start_s = start_s
        self._use_magnetometer = use_magnetometer
        self._max_gap_s = max_gap_s(slowest_hz or rate_hz)
        self._tolerance_s = _SAME_INSTANT / rate_hz
        self._next_tick = 0
        self._newest_s = start_s - 1 / rate_hz
        self._fusion: dict[Segment, LiveFusion] = {}
        self._unanchored: set[Segment] = set()
        # Rows of time, orientation and angular velocity; the first lies before the next tick.
        self._rows = {segment: np.array([[start_s - 1e6, *[np.nan] * 7]]) for segment in segments}

    def push(self, samples: Mapping[Segment, Samples]) -> Motion:
        for segment, block in samples.items():
            if segment in self._rows and len(block):
                self._newest_s = max(self._newest_s, float(block.time_s[-1]))
                self._add(segment, block)
        reached_s = (max(rows[-1, _TIME], self._start_s - 1 / self._rate_hz) for rows in self._rows.values())
        awaited_s = [time_s for time_s in reached_s if self._newest_s - time_s <= self._max_gap_s]
        return self._emit(min(awaited_s, default=self._newest_s - 1 / self._rate_hz))

    def flush(self, until_s: float | None = None) -> Motion:
        """The instants still held back at the end of a recording: up to its last sample, or to a given time."""
        return self._emit(self._newest_s if until_s is None else until_s)

    def _add(self, segment: Segment, block: Samples) -> None:
        quat = block.quat
        if needs_fusion(block, self._use_magnetometer):
            if segment not in self._fusion:
                self._fusion[segment] = LiveFusion(self._rate_hz, self._use_magnetometer)
            if without_north(block, self._use_magnetometer):
                self._unanchored.add(segment)
            quat = self._fusion[segment].push(block)
        if quat is None:
            return
        held = self._rows[segment]
        rows = np.empty((len(block), 8))
        rows[:, _TIME], rows[:, _QUAT] = block.time_s, quat
        rows[:, _GYR] = np.nan if block.gyr_rad_s is None else block.gyr_rad_s
        usable = is_unit(quat) & (block.time_s > held[-1, _TIME])
        rows = np.concatenate([held, rows if usable.all() else rows[usable]])
        if np.isnan(rows[len(held) :, _GYR]).any():
            self._difference(rows[len(held) - 1 :])
        self._rows[segment] = rows

    def _difference(self, rows: Array) -> None:
        """Fill the missing angular velocities of all rows but the first."""
        step_s = np.diff(rows[:, _TIME])[:, None]
        step_s[(step_s > self._max_gap_s) | (step_s <= 0)] = np.nan
        derived = rot.to_rotvec(rot.relative(rows[:-1, _QUAT], rows[1:, _QUAT])) / step_s
        np.copyto(rows[1:, _GYR], derived, where=np.isnan(rows[1:, _GYR]))

    def _emit(self, until_s: float) -> Motion:
        stop = max(self._next_tick, floor((until_s + self._tolerance_s - self._start_s) * self._rate_hz) + 1)
        time_s = self._start_s + np.arange(self._next_tick, stop) / self._rate_hz
        self._next_tick = stop
        before, after = np.empty((2, len(self._rows), len(time_s), 8))
        if len(time_s):
            lookup_s = time_s + self._tolerance_s
            for k, (segment, rows) in enumerate(self._rows.items()):
                following = rows[:, _TIME].searchsorted(lookup_s, side="right")
                rows.take(following - 1, axis=0, out=before[k], mode="clip")
                rows.take(following, axis=0, out=after[k], mode="clip")
                self._rows[segment] = rows[following[-1] - 1 :]
        values = self._interpolate(time_s, before, after)
        return Motion(
            time_s,
            dict(zip(self._rows, rot.unit(values[..., _QUAT]), strict=True)),
            dict(zip(self._rows, values[..., _GYR].copy(), strict=True)),
            frozenset(self._unanchored),
        )

    def _interpolate(self, time_s: Array, before: Array, after: Array) -> Array:
        since_s = time_s - before[..., _TIME]
        off_tick = since_s > self._tolerance_s
        if off_tick.any():
            start, end = before[off_tick], after[off_tick]
            gap_s = end[:, _TIME] - start[:, _TIME]
            gap_s[(gap_s <= 0) | (gap_s > self._max_gap_s)] = np.nan
            end[:, _QUAT] *= np.copysign(1, rot.dot(start[:, _QUAT], end[:, _QUAT]))[:, None]
            before[off_tick] = start + (end - start) * (since_s[off_tick] / gap_s)[:, None]
        return before
