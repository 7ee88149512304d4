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
    The result does not depend on how time is cut into blocks. Without `with_gyr`, it has no angular velocities.
    """

    def __init__(
        self,
        segments: Sequence[Segment],
        rate_hz: float,
        start_s: float,
        *,
        use_magnetometer: bool = True,
        slowest_hz: float | None = None,
        with_gyr: bool = True,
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
        # A column for each sample: time, orientation and angular velocity. The first lies before the next tick.
        # NumPy works several times faster along such long rows than along rows of four.
        self._height = _GYR.stop if with_gyr else _QUAT.stop
        self._held = {segment: np.array([[start_s - 1e6, *[np.nan] * (self._height - 1)]]).T for segment in segments}

    def push(self, samples: Mapping[Segment, Samples]) -> Motion:
        self.take(samples)
        reached_s = (max(held[_TIME, -1], self._start_s - 1 / self._rate_hz) for held in self._held.values())
        awaited_s = [time_s for time_s in reached_s if self._newest_s - time_s <= self._max_gap_s]
        return self._emit(min(awaited_s, default=self._newest_s - 1 / self._rate_hz))

    def take(self, samples: Mapping[Segment, Samples]) -> None:
        """Hold samples for the next `push` or `flush`."""
        for segment, block in samples.items():
            if segment in self._held and len(block):
                self._newest_s = max(self._newest_s, float(block.time_s[-1]))
                self._add(segment, block)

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
        old = self._held[segment].shape[1]
        held = np.empty((self._height, old + len(block)))
        held[:, :old], held[_TIME, old:], held[_QUAT, old:] = self._held[segment], block.time_s, quat.T
        if self._height == _GYR.stop:
            held[_GYR, old:] = np.nan if block.gyr_rad_s is None else block.gyr_rad_s.T
        usable = is_unit(held[_QUAT, old:].T) & (block.time_s > held[_TIME, old - 1])
        if not usable.all():
            held = held.compress(np.concatenate([np.ones(old, dtype=bool), usable]), axis=1)
        if np.isnan(held[_GYR, old:]).any():
            self._difference(held[:, old - 1 :].T)
        self._held[segment] = held

    def _difference(self, rows: Array) -> None:
        """Fill the missing angular velocities of all samples but the first."""
        step_s = np.diff(rows[:, _TIME])[:, None]
        step_s[(step_s > self._max_gap_s) | (step_s <= 0)] = np.nan
        derived = rot.to_rotvec(rot.relative(rows[:-1, _QUAT], rows[1:, _QUAT])) / step_s
        np.copyto(rows[1:, _GYR], derived, where=np.isnan(rows[1:, _GYR]))

    def _emit(self, until_s: float) -> Motion:
        stop = max(self._next_tick, floor((until_s + self._tolerance_s - self._start_s) * self._rate_hz) + 1)
        time_s = self._start_s + np.arange(self._next_tick, stop) / self._rate_hz
        self._next_tick = stop
        values, after = (np.empty((len(self._held), self._height, len(time_s))) for _ in range(2))
        if len(time_s):
            lookup_s = time_s + self._tolerance_s
            for k, (segment, held) in enumerate(self._held.items()):
                following = held[_TIME].searchsorted(lookup_s, side="right")
                held.take(following - 1, axis=1, out=values[k], mode="clip")
                held.take(following, axis=1, out=after[k], mode="clip")
                self._held[segment] = held[:, following[-1] - 1 :]
        self._interpolate(time_s, values, after)
        quat, gyr_rad_s = values[:, _QUAT].swapaxes(1, 2), values[:, _GYR].swapaxes(1, 2)
        quat /= rot.norm(quat)[..., None]
        return Motion(
            time_s,
            dict(zip(self._held, quat, strict=True)),
            dict(zip(self._held, gyr_rad_s, strict=True)) if self._height == _GYR.stop else {},
            frozenset(self._unanchored),
        )

    def _interpolate(self, time_s: Array, before: Array, after: Array) -> None:
        """Move `before` on to the ticks, using up `after`. Both are (sensors, channels, ticks)."""
        since_s = time_s - before[:, _TIME]
        off_tick = since_s > self._tolerance_s
        if off_tick.any():
            gap_s = after[:, _TIME] - before[:, _TIME]
            gap_s[(gap_s <= 0) | (gap_s > self._max_gap_s)] = np.nan
            alike = rot.dot(before[:, _QUAT].swapaxes(1, 2), after[:, _QUAT].swapaxes(1, 2))
            after[:, _QUAT] *= np.copysign(1, alike)[:, None]
            after -= before
            after *= (since_s / gap_s)[:, None]
            np.add(before, after, out=before, where=off_tick[:, None])
