"""The trials of one recording through the pipeline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .angles import columns_for
from .body import Segment, Side, list_labels
from .calibration.audit import CROSS_TALK_DEG
from .calibration.result import Calibration
from .pipeline import Pipeline
from .recording import Recording
from .samples import Frames
from .study import Span, Trial
from .text import InputError, Notice, tr

_MOST_CARRYING_DEG = 2 * CROSS_TALK_DEG
_RAGGED_END_S = 1.0  # sensors are never stopped at quite the same moment


@dataclass(frozen=True)
class TrialResult:
    trial: Trial
    frames: Frames
    warnings: tuple[Notice, ...] = ()


def trial_limits_s(recording: Recording, trial: Trial) -> tuple[float, float]:
    return recording.limits_s(trial.span, tr("The trial '{name}'").format(name=trial.name))


class _Sheet:
    """A trial's frames, made whole at the start and filled block by block: an hour is too large to hold twice."""

    def __init__(self, rows: int, segments: Sequence[Segment]) -> None:
        columns = columns_for(segments)
        pose = dict(zip(segments, np.empty((len(segments), rows, 4)), strict=True))
        self.frames = Frames(np.empty(rows), pose, dict(zip(columns, np.empty((len(columns), rows)), strict=True)))
        self.filled = 0

    def append(self, block: Frames) -> None:
        rows = slice(self.filled, self.filled + len(block))
        self.frames.time_s[rows] = block.time_s
        for segment, quat in self.frames.segment_quat.items():
            quat[rows] = block.segment_quat[segment]
        for column, values in self.frames.angles_deg.items():
            values[rows] = block.angles_deg[column]
        self.filled = rows.stop


class TrialRun:
    """One pass through a recording, so that headings are tracked between its trials just as they were live."""

    def __init__(
        self, recording: Recording, calibration: Calibration, trials: Sequence[Trial], rezeros: Sequence[Span]
    ) -> None:
        self._recording = recording
        self._calibration = calibration
        self._trials = trials
        self._limits_s = [trial_limits_s(recording, trial) for trial in trials]
        self._rezeros_s = [
            recording.limits_s(span, tr("A re-zero")) for span in rezeros if span.recording == recording.name
        ]
        self._present = [segment for segment in recording.segments if segment in calibration.segments]
        self._frames = [_Sheet(len(recording.ticks(*limits_s)), self._present) for limits_s in self._limits_s]
        self._warnings: list[list[Notice]] = [[] for _ in trials]

    def advance(self, calibrated_s: float | None) -> Iterator[float]:
        """Compute, yielding the fraction done. `calibrated_s` is when the calibration ended, if in this recording."""
        last_s = max(to_s for _, to_s in self._limits_s)
        cuts_s = {time_s for limits_s in self._limits_s for time_s in limits_s} | {to_s for _, to_s in self._rezeros_s}
        if calibrated_s is not None:
            cuts_s.add(calibrated_s)
        cuts_s = sorted(time_s for time_s in cuts_s if time_s <= last_s)
        pipeline = Pipeline(self._calibration, 0.0 if calibrated_s is None else cuts_s[0] - calibrated_s)
        for from_s, to_s in pairwise(cuts_s):
            inside = [k for k, (start_s, end_s) in enumerate(self._limits_s) if start_s <= from_s and to_s <= end_s]
            for limits_s in (limits_s for limits_s in self._rezeros_s if limits_s[1] == from_s):
                self._rezero(pipeline, limits_s, inside)
            for motion in self._recording.blocks(from_s, to_s):
                frames = pipeline.process(motion)
                for k in inside:
                    self._frames[k].append(frames)
                yield float((motion.time_s[-1] - cuts_s[0]) / (last_s - cuts_s[0]))
            for k in (k for k in inside if self._limits_s[k][1] == to_s):
                self._warnings[k] += pipeline.warnings()

    def so_far(self) -> Iterator[tuple[Trial, Frames]]:
        """The trials that have begun, with the frames that are computed."""
        for trial, sheet in zip(self._trials, self._frames, strict=True):
            if sheet.filled:
                yield trial, sheet.frames[: sheet.filled]

    def _rezero(self, pipeline: Pipeline, limits_s: tuple[float, float], inside: Sequence[int]) -> None:
        before = pipeline.warnings()
        try:
            pipeline.rezero(self._recording.motion(*limits_s))
        except InputError as error:
            cause = tr("The re-zero at {time:.0f} s was not used.").format(time=limits_s[0])
            self._recording.warnings.append(Notice("rezero-refused", f"{cause} {error}"))
        else:
            for k in (k for k in inside if self._frames[k].filled):
                self._warnings[k] += before

    def results(self) -> Iterator[TrialResult]:
        present = self._present
        for trial, sheet, warnings in zip(self._trials, self._frames, self._warnings, strict=True):
            if not sheet.filled:
                raise InputError(tr("The trial '{name}' is too short to hold a sample.").format(name=trial.name))
            if not columns_for(present):
                message = tr("The trial '{name}' holds no joint with both of its sensors calibrated and recording.")
                raise InputError(message.format(name=trial.name))
            frames = sheet.frames
            if extra := [segment for segment in self._recording.segments if segment not in present]:
                cause = tr("Sensors that were not calibrated are left out: {segments}.").format(
                    segments=list_labels(extra)
                )
                warnings.append(Notice("not-calibrated", cause))
            yield TrialResult(
                trial, frames, tuple(dict.fromkeys([*_gap_warnings(frames), *_skin_warnings(frames), *warnings]))
            )


def _gap_warnings(frames: Frames) -> Iterator[Notice]:
    step_s = float(np.ptp(frames.time_s)) / max(len(frames) - 1, 1)
    for segment, quat in frames.segment_quat.items():
        unknown = np.isnan(quat[:, 0])
        if (unknown & (frames.time_s < frames.time_s[-1] - _RAGGED_END_S)).any():
            cause = tr(
                "The {segment} has no data for {seconds:.1f} s. Its angles are empty there and count in no range."
            )
            remedy = tr("Keep the sensor charged and in sight of the computer.")
            yield Notice("gap", cause.format(segment=segment.label, seconds=unknown.sum() * step_s), remedy)


def _skin_warnings(frames: Frames) -> Iterator[Notice]:
    """What the upper arm's sensor misses of the shoulder's rotation turns up as a carrying angle that no elbow has."""
    for side in Side:
        carrying_deg = frames.angles_deg.get(f"{side}_elbow_carrying_deg", np.empty(0))
        carrying_deg = carrying_deg[np.isfinite(carrying_deg)]
        if len(carrying_deg) and (varies_deg := np.ptp(np.percentile(carrying_deg, [2, 98]))) > _MOST_CARRYING_DEG:
            cause = tr(
                "The {side} carrying angle varies by {deg:.0f}°, more than an elbow's can. The upper-arm sensor "
                "probably lags behind the bone, so shoulder rotation may be under-read by as much."
            )
            remedy = tr("Strap it firmly, close to the elbow, or use the multi-posture calibration.")
            yield Notice("skin-movement", cause.format(side=side.label, deg=varies_deg), remedy)
