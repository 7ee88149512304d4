"""The clinical report as a PDF of one to three pages."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from ...core.outcome import Outcome
from ...core.references import References
from ...core.text import tr
from . import sections
from .blocks import footer, note, signature_line, simulated_stamp
from .details import ReportDetails
from .document import Block, fonts_available, paginate, write_pages
from .gait_section import gait_section
from .range_table import range_section
from .range_wording import is_child

_MAX_PAGES = 3


@dataclass(frozen=True)
class _Room:
    """The most that is shown of what can grow without end."""

    plots: int = 12
    progress: int = 6
    walks: int = 4
    warnings: int = 30


# What gives way when three pages are not enough, in this order. The report says what it leaves out.
_CUTS = (
    *(("plots", 10), ("plots", 8), ("walks", 3), ("progress", 3), ("plots", 6), ("walks", 2), ("plots", 4)),
    *(("warnings", 16), ("walks", 1), ("plots", 2), ("warnings", 10), ("plots", 0), ("warnings", 6)),
    *(("progress", 0), ("warnings", 3), ("walks", 0)),
)


def write_report(
    path: Path,
    outcome: Outcome,
    details: ReportDetails,
    references: References,
    progress: Callable[[float], None] | None = None,
) -> None:
    """Callable from any thread. `progress` is told the fraction done, and may raise to cancel. Raises `InputError`."""
    progress = progress or (lambda _: None)
    with fonts_available():
        room = _Room()
        pages = paginate(list(_blocks(outcome, details, references, room)))
        for done, (what, most) in enumerate(_CUTS):
            progress(done / len(_CUTS) / 2)
            if len(pages) <= _MAX_PAGES:
                break
            room = replace(room, **{what: most})
            pages = paginate(list(_blocks(outcome, details, references, room)))
        if len(paginate([*pages[-1], signature := signature_line()])) == 1:
            pages[-1].append(signature)
        subject = details.patient_id or details.name or details.study

        def end_page(number: int) -> Block:
            progress((1 + number / len(pages)) / 2)
            return footer(subject, number, len(pages))

        write_pages(path, tr("Movement report"), pages, end_page, simulated_stamp() if details.simulated else None)


def _blocks(outcome: Outcome, details: ReportDetails, references: References, room: _Room) -> Iterator[Block]:
    trials = [trial.trial for trial in outcome.trials]
    yield from sections.identity_section(details, outcome.calibration, date.today(), trials)
    yield from sections.warning_section(outcome, details.overrides, room.warnings)
    walks = [(trial.trial.name, trial.gait) for trial in outcome.trials if trial.gait]
    for name, gait in walks[: room.walks]:
        yield from gait_section(name, gait, references)
    if len(walks) > room.walks:
        yield note(tr("{count} more walks are in the JSON summary.").format(count=len(walks) - room.walks))
    yield from range_section(outcome, references, is_child(outcome, details.birth_date, details.day))
    yield from sections.plot_section(outcome, room.plots)
    yield from sections.progress_section(outcome, details, room.progress)
    yield from sections.calibration_section(outcome.calibration)
    yield from sections.limits_section(outcome)
