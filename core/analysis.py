"""A whole study through the pipeline."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from . import rotations as rot
from .angles import columns_for
from .body import Segment, list_labels
from .calibration import calibrate
from .calibration.result import Calibration
from .pipeline import Pipeline
from .recording import Recording
from .samples import Frames
from .steps import NEUTRAL_STEPS, Step
from .study import Study, Trial
from .text import InputError, Notice, tr

_WALK_FOR_CALIBRATION_S = 60.0
_RAGGED_END_S = 1.0  # sensors are never stopped at quite the same moment


@dataclass(frozen=True)
class TrialResult:
    trial: Trial
    frames: Frames
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Analysis:
    """`warnings` concern the data as a whole; the calibration and each trial carry their own."""

    calibration: Calibration
    trials: tuple[TrialResult, ...]
    warnings: tuple[Notice, ...] = ()


def analyze(
    study: Study,
    method: str | None = None,
    *,
    calibration: Calibration | None = None,
    progress: Callable[[float], None] | None = None,
) -> Analysis:
    """Calibrate, unless a calibration is given, and compute every trial. Raises `InputError`.

    `progress` is told the fraction done, and may raise to cancel.
    """
    recordings = _open_recordings(study)
    steps = _steps(study, recordings)
    calibration = calibration or calibrate(method or study.method, steps + _walks(study, recordings), study.mounting)
    results: dict[int, TrialResult] = {}
    for done, recording in enumerate(recordings.values()):
        trials = {k: trial for k, trial in enumerate(study.trials) if trial.span.recording == recording.name}
        if trials:
            run = _Run(study, recording, calibration, list(trials.values()))
            for fraction in run.advance(
                max((s.motion.time_s[-1] for s in steps if s.recording == recording.name), default=None)
            ):
                if progress:
                    progress((done + fraction) / len(recordings))
            results.update(zip(trials, run.results(), strict=True))
    overrides = [
        Notice(
            "accepted-anyway",
            tr("The {step} step was accepted although its check failed: {fault}").format(
                step=e.name, fault=e.accepted_despite
            ),
        )
        for e in study.steps
        if e.accepted_despite
    ]
    warnings = (*study.warnings, *overrides, *(notice for own in recordings.values() for notice in own.warnings))
    return Analysis(calibration, tuple(results[k] for k in sorted(results)), tuple(dict.fromkeys(warnings)))


def _open_recordings(study: Study) -> dict[str, Recording]:
    names = dict.fromkeys(entry.span.recording for entry in (*study.steps, *study.trials))
    if unknown := [name for name in names if name not in study.recordings]:
        raise InputError(tr("There is no recording named '{name}'.").format(name=unknown[0]))
    recordings = {name: Recording(name, study.recordings[name], study.use_magnetometer) for name in names}
    neutral = next((entry.span for entry in study.steps if entry.name in NEUTRAL_STEPS), None)
    if neutral and any(recording.unanchored for recording in recordings.values()):
        home = recordings[neutral.recording]
        held = home.motion(*home.limits_s(neutral, tr("The step {name}").format(name="n-pose")))
        for recording in recordings.values():
            if recording is not home:
                recording.share_north({segment: rot.mean(quat) for segment, quat in held.quat.items()})
    return recordings


def _steps(study: Study, recordings: Mapping[str, Recording]) -> list[Step]:
    steps = []
    for entry in study.steps:
        recording = recordings[entry.span.recording]
        motion = recording.motion(*recording.limits_s(entry.span, tr("The step {name}").format(name=entry.name)))
        steps.append(Step(entry.name, motion, entry.side, entry.held_deg, recording.name))
    return steps


def _walks(study: Study, recordings: Mapping[str, Recording]) -> list[Step]:
    """The start of the first gait trial, as evidence for a calibration that had no walk of its own."""
    trial = next((trial for trial in study.trials if trial.kind == "gait"), None)
    if trial is None or not study.steps or any(entry.name == "walk" for entry in study.steps):
        return []
    recording = recordings[trial.span.recording]
    from_s, to_s = _trial_limits_s(recording, trial)
    calibrated = {segment for entry in study.steps for segment in recordings[entry.span.recording].segments}
    motion = recording.motion(from_s, min(to_s, from_s + _WALK_FOR_CALIBRATION_S))
    return [Step("walk", motion.of(*(s for s in recording.segments if s in calibrated)), recording=recording.name)]


def _trial_limits_s(recording: Recording, trial: Trial) -> tuple[float, float]:
    return recording.limits_s(trial.span, tr("The trial '{name}'").format(name=trial.name))


class _Run:
    """One pass through a recording, so that headings are tracked between its trials just as they were live."""

    def __init__(self, study: Study, recording: Recording, calibration: Calibration, trials: Sequence[Trial]) -> None:
        self._recording = recording
        self._calibration = calibration
        self._trials = trials
        self._limits_s = [_trial_limits_s(recording, trial) for trial in trials]
        rezeros = (span for span in study.rezeros if span.recording == recording.name)
        self._rezeros_s = [recording.limits_s(span, tr("A re-zero")) for span in rezeros]
        self._blocks: list[list[Frames]] = [[] for _ in trials]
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
                    self._blocks[k].append(frames)
                yield float((motion.time_s[-1] - cuts_s[0]) / (last_s - cuts_s[0]))
            for k in (k for k in inside if self._limits_s[k][1] == to_s):
                self._warnings[k] += pipeline.warnings()

    def _rezero(self, pipeline: Pipeline, limits_s: tuple[float, float], inside: Sequence[int]) -> None:
        before = pipeline.warnings()
        try:
            pipeline.rezero(self._recording.motion(*limits_s))
        except InputError as error:
            cause = tr("The re-zero at {time:.0f} s was not used.").format(time=limits_s[0])
            self._recording.warnings.append(Notice("rezero-refused", f"{cause} {error}"))
        else:
            for k in (k for k in inside if self._blocks[k]):
                self._warnings[k] += before

    def results(self) -> Iterator[TrialResult]:
        present = [segment for segment in self._recording.segments if segment in self._calibration.segments]
        for trial, blocks, warnings in zip(self._trials, self._blocks, self._warnings, strict=True):
            if not blocks or not columns_for(present):
                message = tr("The trial '{name}' holds no joint with both of its sensors calibrated and recording.")
                raise InputError(message.format(name=trial.name))
            frames = _joined(blocks, present)
            if extra := [segment for segment in self._recording.segments if segment not in present]:
                cause = tr("Sensors that were not calibrated are left out: {segments}.").format(
                    segments=list_labels(extra)
                )
                warnings.append(Notice("not-calibrated", cause))
            yield TrialResult(trial, frames, tuple(dict.fromkeys([*_gap_warnings(frames), *warnings])))


def _joined(blocks: list[Frames], segments: Sequence[Segment]) -> Frames:
    """Join and empty a list of blocks, freeing each as it is copied: an hour of frames is too large to hold twice."""
    time_s = np.concatenate([block.time_s for block in blocks])
    pose = {segment: np.empty((len(time_s), 4)) for segment in segments}
    angles_deg = {column: np.empty(len(time_s)) for column in columns_for(segments)}
    stop = len(time_s)
    while blocks:
        block = blocks.pop()
        rows = slice(stop - len(block), stop)
        for segment, quat in pose.items():
            quat[rows] = block.segment_quat[segment]
        for column, values in angles_deg.items():
            values[rows] = block.angles_deg[column]
        stop = rows.start
    return Frames(time_s, pose, angles_deg)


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
