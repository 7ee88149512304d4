"""A whole study through the pipeline."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from . import rotations as rot
from .calibration import calibrate
from .calibration.result import Calibration
from .recording import Recording
from .samples import Frames
from .steps import NEUTRAL_STEPS, Step
from .study import Study, Trial
from .text import InputError, Notice, tr
from .trial_run import TrialResult, TrialRun, trial_limits_s

WALK_FOR_CALIBRATION_S = 60.0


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
    so_far: Callable[[Trial, Frames], None] | None = None,
) -> Analysis:
    """Calibrate, unless a calibration is given, and compute every trial. Raises `InputError`.

    `progress` is told the fraction done, and may raise to cancel. Just before that, `so_far` is shown each trial of the
    present recording that has begun, with its frames up to there.
    """
    recordings = open_recordings(study)
    steps = _steps(study, recordings)
    calibration = calibration or calibrate(method or study.method, steps + _walks(study, recordings), study.mounting)
    results: dict[int, TrialResult] = {}
    for done, recording in enumerate(recordings.values()):
        if trials := {k: trial for k, trial in enumerate(study.trials) if trial.span.recording == recording.name}:
            run = TrialRun(recording, calibration, list(trials.values()), study.rezeros)
            ends_s = [float(step.motion.time_s[-1]) for step in steps if step.recording == recording.name]
            for fraction in run.advance(max(ends_s, default=None)):
                if so_far:
                    for trial, frames in run.so_far():
                        so_far(trial, frames)
                if progress:
                    progress((done + fraction) / len(recordings))
            results.update(zip(trials, run.results(), strict=True))
    warnings = (
        *study.warnings,
        *_overrides(study),
        *(notice for own in recordings.values() for notice in own.warnings),
    )
    return Analysis(calibration, tuple(results[k] for k in sorted(results)), tuple(dict.fromkeys(warnings)))


def _overrides(study: Study) -> list[Notice]:
    cause = tr("The {step} step was accepted although its check failed: {fault}")
    overridden = (entry for entry in study.steps if entry.accepted_despite)
    return [Notice("accepted-anyway", cause.format(step=e.name, fault=e.accepted_despite)) for e in overridden]


def open_recordings(study: Study) -> dict[str, Recording]:
    """The recordings that the steps and trials use, by name."""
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
    from_s, to_s = trial_limits_s(recording, trial)
    calibrated = {segment for entry in study.steps for segment in recordings[entry.span.recording].segments}
    motion = recording.motion(from_s, min(to_s, from_s + WALK_FOR_CALIBRATION_S))
    return [Step("walk", motion.of(*(s for s in recording.segments if s in calibrated)), recording=recording.name)]
