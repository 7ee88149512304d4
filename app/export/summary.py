"""An outcome as strict JSON: what is unknown is null, never NaN."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...core.outcome import Outcome, TrialOutcome
from ...core.references import References
from ...core.rom import RangeOfMotion, left_against_right
from ..version import VERSION
from .output import whole_file

_encode = json.JSONEncoder(allow_nan=False).encode


def summarize(outcome: Outcome, references: References, files: Sequence[str] = ()) -> dict[str, Any]:
    """`files` name each trial's CSV, where there are such."""
    trials = [_trial(trial, outcome.calibration.uncertainty_deg) for trial in outcome.trials]
    for trial, file in zip(trials, files, strict=False):
        trial["file"] = file
    ranges = outcome.ranges
    return {
        "software": {"name": "Limbwise", "version": VERSION},
        "calibration": outcome.calibration.to_dict(),
        "warnings": outcome.warnings,
        "reference_ranges": {column: found for column in ranges if (found := references.range_for(column))},
        "left_against_right": _sides(ranges),
        "trials": trials,
    }


def to_json(data: Any) -> str:
    """In ASCII, which any terminal or pipe can carry. Dataclasses and arrays are welcome."""
    return _laid_out(_plain(data), "") + "\n"


def write_json(path: Path, data: Any) -> None:
    path.write_text(to_json(data), encoding="ascii")


def export_json(path: Path, outcome: Outcome, references: References) -> None:
    """The calibration and every trial's figures, without patient details. Raises `InputError`."""
    with whole_file(path) as draft:
        write_json(draft, summarize(outcome, references))


def _trial(trial: TrialOutcome, uncertainty_deg: Mapping[str, float]) -> dict[str, Any]:
    time_s = trial.frames.time_s
    summary = {
        "name": trial.trial.name,
        "kind": trial.trial.kind,
        "recording": trial.trial.span.recording,
        "from_s": time_s[0] if len(time_s) else None,
        "to_s": time_s[-1] if len(time_s) else None,
        "frames": len(time_s),
        "marks": trial.trial.marks,
        "warnings": trial.warnings,
        "angles": {
            column: _angle(trial.ranges.get(column), values_deg, uncertainty_deg.get(column))
            for column, values_deg in trial.frames.angles_deg.items()
        },
        "left_against_right": _sides(trial.ranges),
    }
    if trial.gait:
        # The events have a file of their own and follow from the strides; the warnings are among the trial's.
        summary["gait"] = {key: value for key, value in vars(trial.gait).items() if key not in ("events", "warnings")}
    return summary


def _angle(found: RangeOfMotion | None, values_deg: np.ndarray, uncertainty_deg: float | None) -> dict[str, Any]:
    names = ("min_deg", "max_deg", "range_deg", "peak_speed_deg_s", "overhead", "min_off_plane", "max_off_plane")
    return {
        **{name: getattr(found, name) if found else None for name in names},
        "uncertainty_deg": uncertainty_deg,
        "unknown_percent": 100 * np.isnan(values_deg).mean() if len(values_deg) else None,
        "repetitions": found.repetitions if found else (),
    }


def _sides(ranges: Mapping[str, RangeOfMotion]) -> dict[str, Any]:
    return {
        name: {"right_minus_left_deg": pair.difference_deg, "smaller_of_larger_percent": pair.ratio_percent}
        for name, pair in left_against_right(ranges).items()
    }


def _laid_out(value: Any, margin: str) -> str:
    """Indented, but with a curve or a repetition on one line: easier to read than `json`'s own way, and faster."""
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(item, dict | list) for item in items):
        return _encode(value)
    inner = margin + "  "
    keys = [f"{_encode(key)}: " for key in value] if isinstance(value, dict) else [""] * len(value)
    lines = ",\n".join(inner + key + _laid_out(item, inner) for key, item in zip(keys, items, strict=True))
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}\n{lines}\n{margin}{closing}"


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return round(float(value), 6) if math.isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if is_dataclass(value):
        value = vars(value)
    return {str(key): _plain(item) for key, item in value.items()} if isinstance(value, Mapping) else value
