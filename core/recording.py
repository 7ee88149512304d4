"""One recording of a study, made ready for the pipeline: checked, fused where need be, and on its own clock."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from math import ceil

import numpy as np

from . import rotations as rot
from .alignment import Aligner, max_gap_s
from .body import Segment, list_labels
from .fusion import fuse, needs_fusion, without_north
from .rotations import Array, Z
from .samples import Motion, Samples, between, is_unit
from .study import Span, duration_s, time_zero_s
from .text import InputError, Notice, tr

_BLOCK_ROWS = 4096  # bounds the memory, and stays in the processor's cache
_SLOW_HZ = 15.0
_SAME_POSE_DEG = 35.0


def _pieces(ticks: range) -> Iterator[range]:
    return (ticks[start : start + _BLOCK_ROWS] for start in range(0, len(ticks), _BLOCK_ROWS))


class _OnDemand(Mapping[Segment, Array]):
    """Arrays that are computed when the first is asked for."""

    def __init__(self, segments: Sequence[Segment], compute: Callable[[], Mapping[Segment, Array]]) -> None:
        self._segments = segments
        self._arrays = cache(compute)

    def __getitem__(self, segment: Segment) -> Array:
        return self._arrays()[segment]

    def __iter__(self) -> Iterator[Segment]:
        return iter(self._segments)

    def __len__(self) -> int:
        return len(self._segments)


class Recording:
    """Times are counted from the first instant that all sensors have reached."""

    def __init__(self, name: str, sensors: Mapping[Segment, Samples], use_magnetometer: bool) -> None:
        self.name = name
        self.warnings: list[Notice] = []
        self.segments = [segment for segment in Segment if segment in sensors]
        present = {segment: sensors[segment] for segment in self.segments if len(sensors[segment]) > 1}
        if not present:
            raise InputError(tr("The recording '{name}' holds no samples.").format(name=name))
        self.unanchored = frozenset(s for s, samples in present.items() if without_north(samples, use_magnetometer))
        self._samples = {s: self._oriented(s, samples, use_magnetometer) for s, samples in present.items()}
        self._zero_s = time_zero_s(present)
        rates_hz = {segment: samples.rate_hz() for segment, samples in present.items()}
        self._rate_hz, self._slowest_hz = max(rates_hz.values()), min(rates_hz.values())
        if slow := [segment for segment, rate_hz in rates_hz.items() if rate_hz < _SLOW_HZ]:
            cause = tr("Sensors sample at only {rate:.2g} Hz ({segments}), so the peaks of quick movements are missed.")
            cause = cause.format(rate=self._slowest_hz, segments=list_labels(slow))
            self.warnings.append(Notice("slow-sensor", cause, tr("Set them to 50 Hz or more.")))
        self.duration_s = duration_s(present) + 1 / self._rate_hz
        for segment, samples in present.items():
            if samples.time_s[-1] < self._zero_s:
                message = tr("In the recording '{name}', the {segment} sensor ends before the others have all begun.")
                raise InputError(message.format(name=name, segment=segment.label))

    def _oriented(self, segment: Segment, samples: Samples, use_magnetometer: bool) -> Samples:
        place = {"name": self.name, "segment": segment.label}
        if needs_fusion(samples, use_magnetometer):
            samples = fuse(samples, use_magnetometer)
        elif not use_magnetometer:
            cause = tr("The {segment} sensor has no raw data, so its magnetometer could not be ignored.")
            self.warnings.append(Notice("magnetometer-kept", cause.format(**place)))
        if samples.quat is None:
            message = tr(
                "In the recording '{name}', the {segment} sensor has neither an orientation nor raw data for one."
            )
            raise InputError(message.format(**place))
        invalid_percent = 100 * (1 - is_unit(samples.quat).mean())
        if invalid_percent > 50:
            message = tr(
                "In the recording '{name}', {percent:.0f} % of the {segment} sensor's orientations are invalid."
            )
            raise InputError(message.format(percent=invalid_percent, **place))
        if invalid_percent:
            cause = tr(
                "In the recording '{name}', {percent:.2g} % of the {segment} sensor's orientations are invalid and "
                "count as gaps."
            )
            remedy = tr("Check the sensor and the export.")
            self.warnings.append(Notice("invalid-samples", cause.format(percent=invalid_percent, **place), remedy))
        return Samples(samples.time_s, samples.quat, samples.gyr_rad_s)

    def limits_s(self, span: Span, what: str) -> tuple[float, float]:
        """A span's start and end. It may overrun the recording a little, as a rounded figure does."""
        from_s = 0.0 if span.from_s is None else span.from_s
        to_s = self.duration_s if span.to_s is None else span.to_s
        if not -0.5 <= from_s < min(to_s, self.duration_s) or to_s > self.duration_s + 0.5:
            message = tr(
                "{what} runs from {start:g} s to {end:g} s, outside the {length:.1f} s of the recording '{name}'."
            )
            raise InputError(message.format(what=what, start=from_s, end=to_s, length=self.duration_s, name=self.name))
        return max(from_s, 0.0), min(to_s, self.duration_s)

    def ticks(self, from_s: float, to_s: float) -> range:
        """The numbers of the clock's ticks between two times."""
        return range(*(ceil(time_s * self._rate_hz - 0.01) for time_s in (from_s, to_s)))

    def blocks(self, from_s: float, to_s: float) -> Iterator[Motion]:
        """The motion between two times, in pieces of bounded size.

        The pipeline looks at angular velocities only where an orientation jumps, so they are aligned on demand.
        """
        for ticks in _pieces(self.ticks(from_s, to_s)):
            later = _OnDemand(self.segments, lambda ticks=ticks: self._aligned(ticks).gyr_rad_s)
            yield replace(self._aligned(ticks, with_gyr=False), gyr_rad_s=later)

    def motion(self, from_s: float, to_s: float) -> Motion:
        ticks = self.ticks(from_s, max(to_s, from_s + 1.5 / self._rate_hz))
        return Motion.join([self._aligned(piece) for piece in _pieces(ticks)])

    def _aligned(self, ticks: range, with_gyr: bool = True) -> Motion:
        margin_s = 2 * max_gap_s(self._slowest_hz)
        start_s = self._zero_s + ticks.start / self._rate_hz
        end_s = start_s + len(ticks) / self._rate_hz
        aligner = Aligner(self.segments, self._rate_hz, start_s, slowest_hz=self._slowest_hz, with_gyr=with_gyr)
        aligner.take(
            {s: own[between(own.time_s, start_s - margin_s, end_s + margin_s)] for s, own in self._samples.items()}
        )
        block = aligner.flush(end_s - 0.5 / self._rate_hz)
        return replace(block, time_s=np.arange(ticks.start, ticks.stop) / self._rate_hz, unanchored=self.unanchored)

    def share_north(self, n_pose: Mapping[Segment, Array]) -> None:
        """Tie headings that have no north to another recording's, by taking this one to start in that one's N-pose."""
        start = self.motion(0.0, min(0.3, self.duration_s))
        for segment in self.unanchored.intersection(n_pose):
            to_pose = rot.multiply(n_pose[segment], rot.inverse(rot.mean(start.quat[segment])))
            if not np.degrees(rot.tilt_rad(to_pose)) <= _SAME_POSE_DEG:
                message = tr(
                    "Without a magnetometer, every recording must start in the N-pose, or its headings are unknown. "
                    "In '{name}', the {segment} does not."
                )
                raise InputError(message.format(name=self.name, segment=segment.label))
            samples = self._samples[segment]
            assert samples.quat is not None
            turn = rot.about(Z, rot.twist_rad(to_pose, Z))
            self._samples[segment] = replace(samples, quat=rot.multiply(turn, samples.quat))
            cause = tr("Without a magnetometer, each recording is taken to start in the N-pose of the calibration.")
            remedy = tr("Record the calibration and the trials in one go.")
            self.warnings.append(Notice("heading-assumed", cause, remedy))
