"""CSV files. Those of `analyze` are plain, for programs; the exports open by double-click in a spreadsheet."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ...core.angles import ANGLES
from ...core.gait.result import Gait
from ...core.outcome import Outcome
from ...core.rom import RangeOfMotion
from ...core.samples import Frames
from ...core.text import tr
from .numbers import format_rows
from .output import whole_file

_EVENTS_HEADER = "time_s,side,event"
_DECIMALS = 3


def write_angles(path: Path, frames: Frames, *, decimal_comma: bool = False) -> None:
    """`time_s`, then a column per angle; unknown values are empty. All is ASCII."""
    separator, point = ";," if decimal_comma else ",."
    columns = list(frames.angles_deg.values())
    with path.open("wb") as file:
        file.write(separator.join(["time_s", *frames.angles_deg]).encode() + b"\n")
        file.writelines(format_rows(frames.time_s, columns, decimals=_DECIMALS, separators=separator, point=point))


def write_events(path: Path, gait: Gait) -> None:
    lines = [_EVENTS_HEADER, *(f"{event.time_s:.3f},{event.side},{event.kind}" for event in gait.events)]
    path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="")


def holds_results(path: Path) -> bool:
    """Whether a file is empty, or headed as `write_angles` or `write_events` would."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        header = file.readline(10_000).strip()
    return header in ("", _EVENTS_HEADER) or set(header.split(",")) <= {"time_s", *ANGLES}


def export_angles_csv(path: Path, frames: Frames, *, decimal_comma: bool = False) -> None:
    """One trial's angles. Spreadsheets set to a decimal comma need that, with semicolons. Raises `InputError`."""
    with whole_file(path) as draft:
        write_angles(draft, frames, decimal_comma=decimal_comma)


def export_ranges_csv(path: Path, outcome: Outcome, *, decimal_comma: bool = False) -> None:
    """A row per trial and angle, then one per repetition. Raises `InputError`."""
    header = ["trial", "angle", "repetition", "min_deg", "max_deg", "range_deg", "peak_speed_deg_s", "uncertainty_deg"]
    with whole_file(path) as draft:
        _write_sheet(draft, [[*header, "note"], *_range_rows(outcome)], decimal_comma)


def _range_rows(outcome: Outcome) -> Iterator[list[str | float | None]]:
    for trial in outcome.trials:
        for column, whole in trial.ranges.items():
            parts = [("", whole, _note(whole))]
            parts += [(str(k), one, tr("partly unknown") * one.partial) for k, one in enumerate(whole.repetitions, 1)]
            uncertainty_deg = outcome.calibration.uncertainty_deg.get(column)
            for number, part, note in parts:
                figures = [part.min_deg, part.max_deg, part.range_deg, part.peak_speed_deg_s, uncertainty_deg]
                yield [trial.trial.name, ANGLES[column].label, number, *figures, note]


def _note(found: RangeOfMotion) -> str:
    notes = {
        tr("overhead part left out"): found.overhead,
        tr("lowest reached in the other plane"): found.min_off_plane,
        tr("highest reached in the other plane"): found.max_off_plane,
    }
    return " / ".join(note for note, applies in notes.items() if applies)


def _write_sheet(path: Path, rows: Iterable[Sequence[str | float | None]], decimal_comma: bool) -> None:
    separator, point = ";," if decimal_comma else ",."

    def cell(value: str | float | None) -> str:
        if isinstance(value, str):
            # A spreadsheet would run such text as a formula.
            return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
        return "" if value is None else f"{value:z.1f}".replace(".", point)

    # Without the byte-order mark, Excel reads the file in the computer's old code page.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(map(cell, row) for row in rows)
