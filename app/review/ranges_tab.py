"""Range of motion: per angle, per repetition, against the reference, and left against right."""

from collections.abc import Iterable

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QMenu, QVBoxLayout, QWidget

from ...core.angles import ANGLES
from ...core.outcome import Outcome
from ...core.references import ReferenceRange, References
from ...core.rom import MOVED_DEG, RangeOfMotion, Repetition, clinical, left_against_right
from ...core.text import UNKNOWN, degrees_text, number_text, span_text, tr, uncertainty_text, whole_range_deg
from ...widgets.parts import Role, button, label
from ..report.wording import angle_title, reference_text
from .table import FigureTable, change_text
from .wording import angle_name, main_columns, overhead_note


def _extremes(found: RangeOfMotion | Repetition) -> list[str]:
    return [degrees_text(deg) for deg in (found.min_deg, found.max_deg, whole_range_deg(found.min_deg, found.max_deg))]


def _shares(found: RangeOfMotion, reference: ReferenceRange | None) -> list[str]:
    """How much of the reference was reached in each direction."""
    if reference is None or found.overhead:
        return []
    ends = zip(
        ANGLES[found.column].directions,
        (found.max_deg, found.min_deg),
        (reference.max_deg, reference.min_deg),
        strict=True,
    )
    shares = [f"{name} {max(0, 100 * deg / end_deg):.0f} %" for name, deg, end_deg in ends if name and end_deg]
    return [tr("Of the reference: {shares}.").format(shares=", ".join(shares))] if shares else []


def _overhead(ranges: Iterable[RangeOfMotion]) -> str:
    return overhead_note() if any(found.overhead for found in ranges) else ""


class RangesTab(QWidget):
    """`sought` carries the time of a repetition that the operator wants to see."""

    sought = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Outcome, Outcome, References] | None = None
        self._ranges: list[RangeOfMotion] = []
        self._chosen: RangeOfMotion | None = None
        self.table = FigureTable(tr("Range of motion"))
        self.table.row_chosen.connect(self._show_repetitions)
        self.repetitions = FigureTable(tr("Repetitions"))
        self.repetitions.activated.connect(self._seek)
        self._title = label(role=Role.STRONG)
        self._directions = label(role=Role.HINT, wrap=True)
        self.whole_visit = QCheckBox(tr("All trials together"))
        self.whole_visit.toggled.connect(self._fill)
        self.note = label(role=Role.HINT, wrap=True)
        tables = button(tr("Reference table"), Role.QUIET, "mdi6.table-cog")
        menu = QMenu(tables)
        self.load_table = menu.addAction(tr("Load the clinic's own…"))
        self.drop_table = menu.addAction(tr("Return to the built-in ranges"))
        tables.setMenu(menu)
        side, top, bottom, layout = QVBoxLayout(), QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        side.addWidget(self._title)
        side.addWidget(self._directions)
        side.addWidget(self.repetitions, 1)
        top.setSpacing(10)
        top.addWidget(self.table, 9)
        top.addLayout(side, 4)
        bottom.addWidget(self.note, 1)
        bottom.addWidget(self.whole_visit)
        bottom.addWidget(tables)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.addLayout(top, 1)
        layout.addLayout(bottom)

    def show_figures(self, trial: Outcome, visit: Outcome, references: References) -> None:
        """`trial` is the outcome of the chosen trial alone."""
        self._shown = (trial, visit, references)
        self.whole_visit.setVisible(len(visit.trials) > 1)
        self._fill()

    def release(self) -> None:
        self._shown = None

    def _fill(self) -> None:
        if self._shown is None:
            return
        trial, visit, references = self._shown
        pooled = self.whole_visit.isChecked() and len(visit.trials) > 1
        ranges = clinical(visit.ranges if pooled else trial.trials[0].ranges)
        uncertainty_deg = (visit if pooled else trial).calibration.uncertainty_deg
        self._ranges = list(ranges.values())
        self.table.set_rows(
            [
                tr("Angle"),
                tr("Lowest"),
                tr("Highest"),
                tr("Range"),
                tr("± 95 %"),
                tr("Peak °/s"),
                tr("Reference"),
            ],
            [
                [
                    angle_name(found),
                    *_extremes(found),
                    uncertainty_text(uncertainty_deg.get(column)),
                    number_text(found.peak_speed_deg_s),
                    reference_text(references.range_for(column)),
                ]
                for column, found in ranges.items()
            ],
        )
        sources = dict.fromkeys(found.source for column in ranges if (found := references.range_for(column)))
        source = tr("Reference: {sources}.").format(sources="; ".join(sources)) if sources else ""
        self.note.setText(
            f"{source or tr('No reference ranges are loaded for these angles.')} {_overhead(self._ranges)}"
        )
        self.repetitions.set_rows([], [])
        for column in main_columns(ranges)[:1]:
            self.table.selectRow(list(ranges).index(column))

    def _show_repetitions(self, row: int) -> None:
        column = self._ranges[row].column
        self._chosen = self._shown[0].trials[0].ranges.get(column) if self._shown else None
        repetitions = self._chosen.repetitions if self._chosen else ()
        positive, negative = ANGLES[column].directions
        lines = [tr("Positive is {one}, negative {other}.").format(one=positive, other=negative)] if negative else []
        lines += _shares(self._ranges[row], self._shown[2].range_for(column)) if self._shown else []
        if self._shown and self._shown[0].trials[0].gait:
            lines.append(tr("A walk's strides are under Gait."))
        else:
            lines.append(tr("Repetitions in this trial: {count}.").format(count=len(repetitions)))
        if any(one.partial for one in repetitions):
            lines.append(tr("* partly unknown."))
        self._title.setText(ANGLES[column].label)
        self._directions.setText("\n".join(lines))
        self.repetitions.set_rows(
            ["#", tr("Lowest"), tr("Highest"), tr("Range"), tr("Peak °/s")],
            [
                [f"{count}{' *' * one.partial}", *_extremes(one), number_text(one.peak_speed_deg_s)]
                for count, one in enumerate(repetitions, 1)
            ],
        )

    def _seek(self, index: QModelIndex) -> None:
        if self._chosen:
            self.sought.emit(self._chosen.repetitions[index.row()].peak_s)


class SidesTab(QWidget):
    """Over the whole visit, because the two sides are often measured in separate trials."""

    def __init__(self) -> None:
        super().__init__()
        self.table = FigureTable(tr("Left against right"))
        self._note = label(role=Role.HINT, wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.addWidget(self.table, 1)
        layout.addWidget(self._note)

    def show_figures(self, visit: Outcome) -> None:
        ranges, uncertainty_deg = clinical(visit.ranges), visit.calibration.uncertainty_deg
        rows = []
        for pair in left_against_right(ranges).values():
            sides = (pair.right, pair.left)
            right_deg, left_deg = (whole_range_deg(side.min_deg, side.max_deg) for side in sides)
            rows.append(
                [
                    angle_title(pair.right.column) + " †" * any(side.overhead for side in sides),
                    *(span_text(side.min_deg, side.max_deg) for side in sides),
                    *map(degrees_text, (right_deg, left_deg)),
                    change_text(right_deg - left_deg),
                    f"{pair.ratio_percent:.0f} %" if max(left_deg, right_deg) >= MOVED_DEG else UNKNOWN,
                    " / ".join(uncertainty_text(uncertainty_deg.get(side.column)) for side in sides),
                ]
            )
        headers = [tr("Angle"), tr("Right"), tr("Left"), tr("Right range"), tr("Left range"), tr("Right − left")]
        self.table.set_rows([*headers, tr("Smaller ÷ larger"), tr("± 95 %, R / L")], rows)
        note = tr("The extremes over all trials of the visit. A difference within the uncertainty may not be real.")
        self._note.setText(f"{note} {_overhead(ranges.values())}")
