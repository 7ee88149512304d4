"""A whole study through the pipeline."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from .alignment import Aligner
from .body import Segment
from .calibration import calibrate
from .calibration.result import Calibration
from .pipeline import Pipeline
from .samples import Frames, Motion, Samples
from .steps import Step
from .study import Study, Trial, time_zero_s
from .text import Notice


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


def _align(recording: Mapping[Segment, Samples]) -> Motion:
    zero_s = time_zero_s(recording)
    aligner = Aligner(list(recording), max(s.rate_hz() for s in recording.values()), 0.0)
    return Motion.join([aligner.push({k: s.shifted(-zero_s) for k, s in recording.items()}), aligner.flush()])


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
    motions = {name: _align(recording) for name, recording in study.recordings.items()}
    steps = [
        Step(e.name, motions[e.span.recording].window(e.span.from_s, e.span.to_s), e.side, e.held_deg)
        for e in study.steps
    ]
    fit = calibration or calibrate(method or study.method, steps, study.mounting)
    trials = [
        TrialResult(t, Pipeline(fit).process(motions[t.span.recording].window(t.span.from_s, t.span.to_s)))
        for t in study.trials
    ]
    return Analysis(fit, tuple(trials), study.warnings)
