"""The files that Review writes. Each is a function of a path and a progress report, to run in the background."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ...core.outcome import Outcome, TrialOutcome
from ...core.references import References
from ...core.text import tr
from ..export.opensim import export_mot, export_sto
from ..export.output import safe_name, whole_file
from ..export.summary import export_json
from ..export.tables import export_angles_csv, export_ranges_csv
from ..progress import Progress, share
from ..report.details import ReportDetails
from ..store import Store
from ..store.sharing import export_visit
from .history import patient_history
from .results import VisitResults
from .wording import override_lines


@dataclass(frozen=True)
class Output:
    """`name` is the file name to suggest, and `kinds` a Qt name filter."""

    title: str
    name: str
    kinds: str
    write: Callable[[Path, Progress], None]


def _stem(results: VisitResults, part: str = "") -> str:
    return safe_name(f"{results.patient.code} {results.visit.started.date()} {part}".strip())


def report(store: Store, results: VisitResults, outcome: Outcome, references: References) -> Output:
    def write(path: Path, progress: Progress) -> None:
        from ..report.pdf import write_report

        patient = results.patient
        details = ReportDetails(
            patient_id=patient.code,
            name=patient.name,
            birth_date=patient.birth_date,
            day=results.visit.started.date(),
            notes=patient.notes,
            history=patient_history(store, patient.id, share(progress, 0, 0.6), results).points(),
            overrides=override_lines([trial.setup for trial in results.trials]),
            simulated=store.setting("simulated", False),
        )
        write_report(path, outcome, details, references, share(progress, 0.6, 1))

    return Output(tr("Save the report"), f"{_stem(results)}.pdf", tr("PDF (*.pdf)"), write)


def _cancellable(write: Callable[[Path], None]) -> Callable[[Path, Progress], None]:
    """A writer that reports no progress cannot be stopped, but its file can still be withheld."""

    def run(path: Path, progress: Progress) -> None:
        with whole_file(path) as draft:
            progress(0.1)
            write(draft)
            progress(1.0)

    return run


def trial_exports(results: VisitResults, trial: TrialOutcome, decimal_comma: bool) -> list[Output]:
    stem, frames = _stem(results, trial.trial.name), trial.frames
    return [
        Output(
            tr("This trial's angles (CSV)"),
            f"{stem}.csv",
            tr("CSV (*.csv)"),
            _cancellable(lambda path: export_angles_csv(path, frames, decimal_comma=decimal_comma)),
        ),
        Output(
            tr("This trial's angles for OpenSim (.mot)"),
            f"{stem}.mot",
            tr("OpenSim motion (*.mot)"),
            _cancellable(lambda path: export_mot(path, frames)),
        ),
        Output(
            tr("This trial's orientations for OpenSim (.sto)"),
            f"{stem}.sto",
            tr("OpenSim storage (*.sto)"),
            _cancellable(lambda path: export_sto(path, frames)),
        ),
    ]


def visit_exports(results: VisitResults, outcome: Outcome, references: References, decimal_comma: bool) -> list[Output]:
    return [
        Output(
            tr("The visit's ranges (CSV)"),
            f"{_stem(results, tr('ranges'))}.csv",
            tr("CSV (*.csv)"),
            _cancellable(lambda path: export_ranges_csv(path, outcome, decimal_comma=decimal_comma)),
        ),
        Output(
            tr("The visit's figures (JSON)"),
            f"{_stem(results)}.json",
            tr("JSON (*.json)"),
            _cancellable(lambda path: export_json(path, outcome, references)),
        ),
    ]


def study_export(store: Store, visit_id: int) -> Output:
    return Output(
        tr("Raw data without the patient's details (study folder)"),
        f"study-{visit_id}",
        tr("New folder (*)"),
        lambda path, progress: export_visit(store, visit_id, path, progress),
    )
