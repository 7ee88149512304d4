"""Range of motion: per angle, per repetition, against the reference, and left against right."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QHBoxLayout, QMenu, QVBoxLayout, QWidget

from ...core.angles import ANGLES
from ...core.outcome import Outcome
from ...core.references import ReferenceRange, References
from ...core.rom import RangeOfMotion, Repetition, clinical
from ...core.text import degrees_text, number_text, tr, uncertainty_text
from ...widgets.parts import Role, button, label
from ..report.range_wording import (
    compared_sides,
    difference_text,
    end_texts,
    hardly_moved,
    hardly_moved_text,
    is_child,
    movement_title,
    no_ratio_note,
    no_uncertainty_note,
    off_plane_note,
    range_text,
    ratio_text,
    reference_heading,
    reference_shares,
    shown_range_deg,
)
from ..report.wording import reference_text
from .table import FigureTable
from .wording import angle_name, main_columns, overhead_note

_SIDE_BY_SIDE_PX = 1120  # any narrower, and the repetitions go under the table


def _extremes(found: RangeOfMotion | Repetition) -> list[str]:
    return [degrees_text(deg) for deg in (found.min_deg, found.max_deg, shown_range_deg(found))]


def _shares(found: RangeOfMotion, reference: ReferenceRange | None) -> list[str]:
    shares = ", ".join(reference_shares(found, reference)) if reference else ""
    return [tr("Of the reference: {shares}.").format(shares=shares)] if shares else []


def _overhead(ranges: Iterable[RangeOfMotion]) -> str:
    return overhead_note() if any(found.overhead for found in ranges) else ""


def _notes(ranges: Mapping[str, RangeOfMotion], estimated: bool) -> Iterator[str]:
    yield tr("Uncertainty: the 95 % band of each end.") if estimated else no_uncertainty_note()
    yield from filter(None, (_overhead(ranges.values()), off_plane_note(ranges.values())))


class RangesTab(QWidget):
    """`sought` carries the time of a repetition that the operator wants to see."""

    sought = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Outcome, Outcome, References] | None = None
        self._ranges: list[RangeOfMotion] = []
        self._chosen: RangeOfMotion | None = None
        self._child = False
        self.table = FigureTable(tr("Range of motion"))
        self.table.row_chosen.connect(self._show_repetitions)
        self.repetitions = FigureTable(tr("Repetitions"))
        self.repetitions.activated.connect(self._seek)
        self._title = label(role=Role.STRONG, wrap=True)
        self._directions = label(role=Role.HINT, wrap=True)
        self.whole_visit = QCheckBox(tr("All trials together"))
        self.whole_visit.toggled.connect(self._fill)
        self.note = label(role=Role.HINT, wrap=True)
        tables = button(tr("Reference table"), None, "mdi6.table-cog")
        menu = QMenu(tables)
        self.load_table = menu.addAction(tr("Load the clinic's own…"))
        self.drop_table = menu.addAction(tr("Return to the built-in ranges"))
        tables.setMenu(menu)
        words, bottom, layout = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        self._top = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._side = QBoxLayout(QBoxLayout.Direction.LeftToRight)
        words.addWidget(self._title)
        words.addWidget(self._directions)
        words.addStretch()
        self._side.addLayout(words)
        self._side.addWidget(self.repetitions, 1)
        self._top.setSpacing(10)
        self._top.addWidget(self.table, 18)
        self._top.addLayout(self._side, 7)
        bottom.addWidget(self.note, 1)
        bottom.addWidget(self.whole_visit)
        bottom.addWidget(tables)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.addLayout(self._top, 1)
        layout.addLayout(bottom)

    def resizeEvent(self, event: QResizeEvent) -> None:
        across, down = QBoxLayout.Direction.LeftToRight, QBoxLayout.Direction.TopToBottom
        wide = self.width() >= _SIDE_BY_SIDE_PX
        self._top.setDirection(across if wide else down)
        self._side.setDirection(down if wide else across)
        self._side.setStretch(0, 0 if wide else 1)
        super().resizeEvent(event)

    def show_figures(
        self,
        trial: Outcome,
        visit: Outcome,
        references: References,
        birth_date: date | None = None,
        day: date | None = None,
    ) -> None:
        """`trial` is the outcome of the chosen trial alone. The dates tell whether the patient was a child."""
        self._child = is_child(trial, birth_date, day)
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
        outcome = visit if pooled else trial
        uncertainty_deg = outcome.calibration.uncertainty_deg
        estimated = bool(uncertainty_deg.keys() & ranges.keys())
        sources = dict.fromkeys(found.source for column in ranges if (found := references.range_for(column)))
        self._ranges = list(ranges.values())
        rows, still = [], [k for k, found in enumerate(self._ranges) if hardly_moved(found, outcome)]
        for index, (column, found) in enumerate(ranges.items()):
            band = [uncertainty_text(uncertainty_deg.get(column))] * estimated
            rest = [
                number_text(found.peak_speed_deg_s),
                *[reference_text(references.range_for(column))] * bool(sources),
            ]
            rest = [hardly_moved_text()] if index in still else rest
            rows.append([angle_name(found), *end_texts(found), *band, range_text(found), *rest])
        headers = [tr("Angle"), tr("Lowest"), tr("Highest"), *[tr("Uncertainty")] * estimated, tr("Range")]
        headers += [tr("Peak °/s"), *[reference_heading(ranges, references, self._child)] * bool(sources)]
        self.table.set_rows(headers, rows, still)
        source = tr("Reference: {sources}.").format(sources="; ".join(sources)) if sources else ""
        source = source or tr("No reference ranges are loaded for these angles.")
        self.note.setText(" ".join([*_notes(ranges, estimated), source]))
        self.repetitions.set_rows([], [])
        for column in main_columns(ranges)[:1]:
            self.table.selectRow(list(ranges).index(column))

    def _show_repetitions(self, row: int) -> None:
        column = self._ranges[row].column
        self._chosen = self._shown[0].trials[0].ranges.get(column) if self._shown else None
        repetitions = self._chosen.repetitions if self._chosen else ()
        positive, negative = ANGLES[column].directions
        lines = [tr("Positive is {one}, negative {other}.").format(one=positive, other=negative)] if negative else []
        if self._shown and not (self._child and self._shown[2].is_adult(column)):
            lines += _shares(self._ranges[row], self._shown[2].range_for(column))
        if self._shown and self._shown[0].trials[0].gait:
            lines.append(tr("A walk's strides are under Gait."))
        else:
            lines.append(tr("Repetitions in this trial: {count}.").format(count=len(repetitions)))
        if any(one.partial for one in repetitions):
            lines.append(tr("* partly unknown."))
        self._title.setText(movement_title(column))
        self._directions.setText("\n".join(lines))
        self.repetitions.setVisible(bool(repetitions))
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
        pairs = compared_sides(ranges).values()
        shown = {side.column: side for pair in pairs for side in (pair.right, pair.left)}
        estimated = bool(uncertainty_deg.keys() & shown.keys())
        rows, still = [], []
        for index, pair in enumerate(pairs):
            sides = (pair.right, pair.left)
            name = movement_title(pair.right.column, side=False) + " †" * any(side.overhead for side in sides)
            spans = [tr("{low} to {high}").format(low=low, high=high) for low, high in map(end_texts, sides)]
            band_deg = max((uncertainty_deg[s.column] for s in sides if s.column in uncertainty_deg), default=None)
            rest = [difference_text(pair), ratio_text(pair)]
            if all(hardly_moved(side, visit) for side in sides):
                still.append(index)
                rest = [hardly_moved_text()]
            widths = [range_text(side) for side in sides]
            rows.append([name, *spans, *[uncertainty_text(band_deg)] * estimated, *widths, *rest])
        headers = [tr("Angle"), tr("Right"), tr("Left"), *[tr("Uncertainty")] * estimated]
        headers += [tr("Right range"), tr("Left range"), tr("Right − left"), tr("Smaller ÷ larger")]
        self.table.set_rows(headers, rows, still)
        first, *marks = _notes(shown, estimated)
        doubt = [tr("A difference within it may not be real.")] * estimated
        self._note.setText(
            " ".join([tr("The extremes over all trials of the visit."), first, *doubt, no_ratio_note(), *marks])
        )
