"""A study file and its sensor files into a `Study`."""

import os
import unicodedata
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.body import Segment
from ...core.mounting import Mounting
from ...core.samples import Samples
from ...core.study import Mark, Span, StepEntry, Study, Trial, duration_s
from ...core.text import InputError, Notice, tr
from ..files import read_sensor_file
from ..files.recording import FileSensor, join_recording
from ..files.refusals import naming
from ..postures import posture_deg
from .parsing import parse
from .spans import check_spans

if TYPE_CHECKING:
    from .schema import SpanTable, StepTable, StudyTable

_MAX_READERS = 4


def read_study(path: Path | str) -> Study:
    """Read a study file, or the `study.toml` in a folder. Raises `InputError` naming the file and the cause."""
    from .schema import validate

    path = Path(path)
    with naming(path):
        if (path / "study.toml").is_file():
            path /= "study.toml"
        document, text_notices = parse(path)
        table = validate(document)
        mounting, steps, trials = _mounting(table), _steps(table), _trials(table)
        rezeros = tuple(
            _span(span, table, f"calibration.rezeros[{k}]") for k, span in enumerate(table.calibration.rezeros, 1)
        )
        recordings, notices = _recordings(table, path.parent)
        stated = [Notice(warning.code, warning.cause, warning.remedy) for warning in table.warnings]
        warnings = tuple(dict.fromkeys(stated + text_notices + notices))
        method = table.calibration.method
        study = Study(recordings, mounting, steps, trials, method, rezeros, table.use_magnetometer, warnings)
        check_spans(study, {name: duration_s(recording) for name, recording in recordings.items()})
        return study


def _mounting(table: "StudyTable") -> dict[Segment, Mounting]:
    mounting = {}
    for segment, axes in table.mounting.items():
        with naming(f"mounting.{segment}"):
            mounting[segment] = axes.to_mounting()
    return mounting


def _span(span: "SpanTable", table: "StudyTable", place: str) -> Span:
    from .schema import choose

    with naming(place):
        return Span(choose(span.recording, table.recordings, tr("Unknown recording '{word}'.")), span.from_s, span.to_s)


def _steps(table: "StudyTable") -> tuple[StepEntry, ...]:
    def entry(step: "StepTable", place: str) -> StepEntry:
        held_deg = posture_deg(step.step) | step.held
        return StepEntry(step.step, _span(step, table, place), step.side, held_deg, step.accepted_despite)

    return tuple(entry(step, f"calibration.steps[{k}]") for k, step in enumerate(table.calibration.steps, 1))


def _trials(table: "StudyTable") -> tuple[Trial, ...]:
    trials: dict[str, Trial] = {}
    for k, trial in enumerate(table.trials, 1):
        name = trial.name.strip()
        if not name:
            raise InputError(f"trials[{k}]: " + tr("The name is empty."))
        if name.casefold() in trials:  # results are files, and Windows ignores case
            raise InputError(tr("Two trials are named '{name}'. Give each its own name.").format(name=name))
        marks = tuple(Mark(mark.time_s, mark.text) for mark in trial.marks)
        trials[name.casefold()] = Trial(name, _span(trial, table, f"trials[{k}]"), trial.kind, marks)
    return tuple(trials.values())


def _recordings(table: "StudyTable", folder: Path) -> tuple[dict[str, Mapping[Segment, Samples]], list[Notice]]:
    places = {
        name: {segment: _locate(reference, folder) for segment, reference in references.items()}
        for name, references in table.recordings.items()
    }
    paths = list(dict.fromkeys(path for recording in places.values() for path, _ in recording.values()))
    # The parser lets go of the interpreter's lock, so files are read side by side.
    with ThreadPoolExecutor(min(_MAX_READERS, os.cpu_count() or 1)) as pool:
        files = dict(zip(paths, pool.map(lambda path: read_sensor_file(path, table.rate_hz), paths), strict=True))
    recordings, notices = {}, []
    for name, recording in places.items():
        with naming(f"recordings.{name}"):
            sensors = {}
            for segment, (path, sensor) in recording.items():
                with naming(path):
                    sensors[segment] = FileSensor(files[path], files[path].find(sensor))
            recordings[name], own_notices = join_recording(sensors, table.world_up)
            notices += own_notices
    return recordings, notices


def _locate(reference: str, folder: Path) -> tuple[Path, str | None]:
    """The file and sensor that `file` or `file#sensor` means. Either name may itself have a # in it."""
    if not reference.replace("\xa0", " ").isprintable():
        message = tr("The path {path!r} has a control character in it. Write paths with / instead of \\.")
        raise InputError(message.format(path=reference))
    cuts = [len(reference), *reversed([k for k, character in enumerate(reference) if character == "#"])]
    for cut in cuts:
        if path := _existing(folder, reference[:cut].strip()):
            return path, reference[cut + 1 :].strip() or None
    missing = folder / (reference.rpartition("#")[0] or reference)
    raise InputError(f"{missing}: " + tr("The file does not exist."))


def _existing(folder: Path, relative: str) -> Path | None:
    """Find a path as Windows and macOS would: with either slash, in any letter case, accents composed or not."""

    def folded(name: str) -> str:
        return unicodedata.normalize("NFC", name).casefold()

    path = folder
    for part in Path(relative.replace("\\", "/")).parts:
        if (path / part).exists():
            path /= part
            continue
        alike = [child for child in path.iterdir() if folded(child.name) == folded(part)] if path.is_dir() else []
        if len(alike) != 1:
            return None
        path = alike[0]
    return path if relative else None
