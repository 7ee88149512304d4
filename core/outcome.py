"""The figures of an analysed study: what Review shows, the report prints and the summary holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from .analysis import Analysis, TrialResult
from .calibration.result import Calibration
from .gait import analyze_gait
from .gait.result import Gait
from .rom import RangeOfMotion, ranges_of_motion, widest
from .samples import Frames
from .study import Trial
from .text import Notice


@dataclass(frozen=True)
class TrialOutcome:
    """Only a gait trial has `gait`; its strides take the place of repetitions. `warnings` include the gait's."""

    trial: Trial
    frames: Frames
    ranges: Mapping[str, RangeOfMotion]
    gait: Gait | None
    warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class ProgressPoint:
    """One angle's extremes at one visit. `uncertainty_deg` is None if the method gives no estimate."""

    day: date
    min_deg: float
    max_deg: float
    uncertainty_deg: float | None
    method: str
    overhead: bool = False
    min_off_plane: bool = False
    max_off_plane: bool = False


@dataclass(frozen=True)
class Outcome:
    """`warnings` are those about the data and the calibration; each trial carries its own."""

    calibration: Calibration
    trials: tuple[TrialOutcome, ...]
    warnings: tuple[Notice, ...]

    @property
    def ranges(self) -> dict[str, RangeOfMotion]:
        """The extremes over all trials."""
        return widest(trial.ranges for trial in self.trials)

    def progress_points(self, day: date) -> dict[str, ProgressPoint]:
        """What to remember of this visit, by column."""
        fit = self.calibration
        return {
            column: ProgressPoint(
                day,
                found.min_deg,
                found.max_deg,
                fit.uncertainty_deg.get(column),
                fit.method,
                found.overhead,
                found.min_off_plane,
                found.max_off_plane,
            )
            for column, found in self.ranges.items()
        }


def _evaluate_trial(result: TrialResult) -> TrialOutcome:
    gait = analyze_gait(result.frames) if result.trial.kind == "gait" else None
    warnings = (*result.warnings, *(gait.warnings if gait else ()))
    ranges = ranges_of_motion(result.frames, repetitions=gait is None)
    return TrialOutcome(result.trial, result.frames, ranges, gait, warnings)


def evaluate(analysis: Analysis) -> Outcome:
    warnings = tuple(dict.fromkeys((*analysis.warnings, *analysis.calibration.warnings)))
    return Outcome(analysis.calibration, tuple(map(_evaluate_trial, analysis.trials)), warnings)
