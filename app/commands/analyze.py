"""`limbwise analyze`: studies in, angles, events, summary and report out. Either all of it is written, or none."""

import argparse
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic

from ...core.analysis import analyze
from ...core.outcome import Outcome, evaluate
from ...core.references import References
from ...core.text import InputError, tr
from ...devices.files.refusals import naming
from ...devices.study_file import read_study
from ..export.output import distinct_names, whole_folder
from ..export.summary import summarize, write_json
from ..export.tables import holds_results, write_angles, write_events
from ..report import needing_qt
from ..report.details import ReportDetails
from ..report.references import load_references

_ENDINGS = (".csv", ".events.csv")
_REPORT, _SUMMARY = "report.pdf", "summary.json"
_QUIET_S = 1.0  # a job that is over by then needs no progress
_READ, _COMPUTED = 0.4, 0.8  # rough shares of one study's time


def run(args: argparse.Namespace) -> int:
    references = load_references(args.ranges)
    several = len(args.studies) > 1
    names = _study_names(args.studies)
    warnings = []
    with whole_folder(args.out) as stage, _progress_line(len(names)) as show:
        for index, (path, name) in enumerate(zip(args.studies, names, strict=True)):
            draft, folder = (stage / name, args.out / name) if several else (stage, args.out)
            draft.mkdir(exist_ok=True)
            outcome = _compute(path, args.method, lambda done, index=index: show(index + done))
            _write_tables(draft, outcome, references)
            _protect_recordings(draft, folder)
            warnings += [f"{path}: {text}" for text in _warnings(outcome)]
            if not args.no_report:
                with needing_qt("--no-report"):
                    from ..report.pdf import write_report

                write_report(draft / _REPORT, outcome, ReportDetails(study=name), references)
            warnings += [tr("{path} is left from an earlier run.").format(path=old) for old in _stale(draft, folder)]
    for warning in warnings:
        print(tr("limbwise: warning: {text}").format(text=warning), file=sys.stderr)
    return 0


def _study_names(paths: Sequence[Path]) -> list[str]:
    """Each study's own name, or its folder's for `study.toml`, with as many folders above as tell them apart."""
    places = [Path(os.path.normpath(path.absolute())) for path in paths]
    trails = [
        (place.parent if place.stem.lower() == "study" else place.with_name(place.stem or "_")).parts[1:]
        for place in places
    ]
    names = []
    for trail in trails:
        depth = 1
        while depth < len(trail) and any(other != trail and other[-depth:] == trail[-depth:] for other in trails):
            depth += 1
        names.append("-".join(trail[-depth:]) or "study")
    return distinct_names(names)


def _compute(path: Path, method: str | None, progress: Callable[[float], None]) -> Outcome:
    progress(0)
    study = read_study(path)
    with naming(path):
        analysis = analyze(study, method, progress=lambda done: progress(_READ + (_COMPUTED - _READ) * done))
    del study  # an hour of raw samples is the largest thing in memory
    progress(_COMPUTED)
    return evaluate(analysis)


def _write_tables(folder: Path, outcome: Outcome, references: References) -> None:
    names = distinct_names([trial.trial.name for trial in outcome.trials], _ENDINGS)
    for name, trial in zip(names, outcome.trials, strict=True):
        write_angles(folder / f"{name}.csv", trial.frames)
        if trial.gait:
            write_events(folder / f"{name}.events.csv", trial.gait)
    write_json(folder / _SUMMARY, summarize(outcome, references, [f"{name}.csv" for name in names]))


def _protect_recordings(draft: Path, folder: Path) -> None:
    """A trial is often named after its sensor file or its reference, and their folders are natural places for results.

    A reference is laid out like a result, but has no summary beside it.
    """
    for table in draft.glob("*.csv"):
        target = folder / table.name
        if target.is_file() and not (holds_results(target) and (folder / _SUMMARY).exists()):
            message = tr("{path} is not an earlier result, and would be overwritten. Choose another folder.")
            raise InputError(message.format(path=target))


def _stale(draft: Path, folder: Path) -> list[Path]:
    """Earlier results that this run does not replace, and that a script would take for its own."""
    tables = sorted(folder.glob("*.csv")) if (folder / _SUMMARY).exists() else []
    left = [path for path in (*tables, folder / _REPORT) if path.is_file() and not (draft / path.name).exists()]
    return [path for path in left if path.name == _REPORT or holds_results(path)]


def _warnings(outcome: Outcome) -> Iterator[str]:
    yield from map(str, outcome.warnings)
    for trial in outcome.trials:
        for notice in trial.warnings:
            yield tr("trial '{name}': {text}").format(name=trial.trial.name, text=notice)


@contextmanager
def _progress_line(studies: int) -> Iterator[Callable[[float], None]]:
    """Yields a function of the number of studies done. It keeps one line up to date, on a terminal only."""
    start_s = monotonic()
    line = ""

    def show(done: float) -> None:
        nonlocal line
        if sys.stderr.isatty() and monotonic() - start_s >= _QUIET_S:
            line = tr("Analysing: {percent:3.0f} %").format(percent=100 * done / studies)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if line:
            print("\r" + " " * len(line), end="\r", file=sys.stderr, flush=True)
