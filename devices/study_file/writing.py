"""A `Study` into a folder that `read_study` reads: the study file, and a plain CSV for each sensor."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ...core.body import Segment
from ...core.samples import Samples
from ...core.study import Span, StepEntry, Study, Trial, duration_s, time_zero_s
from ...core.text import InputError, tr
from ..files.plain import SUFFIXES
from ..files.refusals import naming
from ..postures import posture_deg
from .spans import SLACK_S

_STUDY, _RECORDINGS = "study.toml", "recordings"
_BLOCK_ROWS = 10_000


def write_study(study: Study, folder: Path | str) -> Path:
    """Write a study into a folder, and return its study file. Never overwrites one, and never leaves half of one.

    Times count from each recording's time zero, so the files do not tell the date.
    """
    import tomli_w

    folder = Path(folder)
    with naming(folder):
        if (folder / _STUDY).exists() or (folder / _RECORDINGS).exists():
            raise InputError(tr("The folder already holds a study. Choose another folder."))
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".writing-") as scratch:
            draft = Path(scratch)
            (draft / _RECORDINGS).mkdir()
            files = {
                name: _write_recording(recording, draft, f"{number}-{re.sub(r'[^A-Za-z0-9]+', '-', name)[:40]}")
                for number, (name, recording) in enumerate(study.recordings.items(), 1)
            }
            (draft / _STUDY).write_text(tomli_w.dumps(_document(study, files)), encoding="utf-8", errors="replace")
            for name in (_RECORDINGS, _STUDY):
                (draft / name).rename(folder / name)
    return folder / _STUDY


def _write_recording(recording: Mapping[Segment, Samples], folder: Path, stem: str) -> dict[str, str]:
    """One file per sensor, because each has its own timestamps."""
    heard = {segment: samples for segment, samples in recording.items() if len(samples) > 1}
    if not heard:
        raise InputError(tr("A recording has no samples."))
    files = {segment.value: f"{_RECORDINGS}/{stem}-{segment}.csv" for segment in heard}
    for segment, samples in heard.items():
        _write_samples(samples.shifted(-time_zero_s(heard)), segment, folder / files[segment])
    return files


def _write_samples(samples: Samples, name: str, path: Path) -> None:
    columns = [f"{name}_{suffix}" for channel in samples.channels() for suffix in SUFFIXES[channel]]
    row_format = "%.9f" + ",%.9g" * len(columns) + "\n"
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(["time_s", *columns]) + "\n")
        for start in range(0, len(samples), _BLOCK_ROWS):
            block = samples[start : start + _BLOCK_ROWS]
            values = np.column_stack([block.time_s, *block.channels().values()])
            file.write((row_format * len(block) % tuple(values.ravel().tolist())).replace("nan", ""))


def _document(study: Study, files: Mapping[str, Mapping[str, str]]) -> dict[str, Any]:
    from .schema import FORMAT

    calibration = {
        "method": study.method,
        "steps": [_step(step, study) for step in study.steps],
        "rezeros": [_span(span, study) for span in study.rezeros],
    }
    names = _distinct(trial.name.strip() or "trial" for trial in study.trials)
    return {"format": FORMAT, "use_magnetometer": study.use_magnetometer} | _filled(
        recordings=files,
        mounting={segment.value: mounting.to_dict() for segment, mounting in study.mounting.items()},
        calibration=_filled(**calibration),
        trials=[_trial(trial, name, study) for trial, name in zip(study.trials, names, strict=True)],
        warnings=[_filled(**asdict(notice)) for notice in study.warnings],
    )


def _filled(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _span(span: Span, study: Study) -> dict[str, Any]:
    """A span that outlasts the samples, as a recovered trial's may, is left open at that end."""
    table: dict[str, Any] = {"recording": span.recording}
    if span.from_s is not None and span.from_s >= 0:
        table["from_s"] = float(span.from_s)
    if span.to_s is not None and span.to_s < duration_s(study.recordings[span.recording]) + SLACK_S:
        table["to_s"] = float(span.to_s)
    return table


def _step(step: StepEntry, study: Study) -> dict[str, Any]:
    asked_deg = posture_deg(step.name)
    held_deg = dict.fromkeys(asked_deg, 0.0) | {name: float(deg) for name, deg in step.held_deg.items()}
    changed_deg = {name: deg for name, deg in held_deg.items() if deg != asked_deg.get(name)}
    extras = _filled(side=step.side and step.side.value, held=changed_deg, accepted_despite=step.accepted_despite)
    return {"step": step.name} | _span(step.span, study) | extras


def _trial(trial: Trial, name: str, study: Study) -> dict[str, Any]:
    marks = [{"time_s": float(mark.time_s), "text": mark.text} for mark in trial.marks]
    return {"name": name} | _span(trial.span, study) | _filled(kind=trial.kind, marks=marks)


def _distinct(names: Iterable[str]) -> list[str]:
    """Number the repeats: a visit may have two trials of one name, a study file may not."""
    taken: dict[str, str] = {}
    for name in names:
        free, number = name, 1
        while free.casefold() in taken:
            number += 1
            free = f"{name} ({number})"
        taken[free.casefold()] = free
    return list(taken.values())
