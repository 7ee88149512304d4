"""One angle from visit to visit, with how far the measurement can be trusted."""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot

import numpy as np
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from ...core.agreement.statistics import reliability
from ...core.angles import ANGLES
from ...core.references import References
from ...core.rom import is_clinical
from ...core.text import degrees_text, tr, uncertainty_text
from ...widgets.parts import Role, button, label, named
from ..dates import day_text
from ..dialogs import inform
from ..jobs import run_with_dialog
from ..report.charts import Chart, Guide
from ..report.plots import progress_chart
from ..report.range_wording import end_texts, movement_title, no_uncertainty_note, off_plane_note, range_text
from ..report.wording import with_interval
from ..store import Store
from .chart import ChartView
from .history import RETEST_DAYS, History, Reading, repetition_table, retest_table
from .table import FigureTable, change_text
from .wording import overhead_note

_MIN_ICC_ROWS = 3


def change_sentence(readings: Sequence[Reading]) -> str:
    """The end of the range that changed more since the first visit, against both visits' uncertainty.

    An end that was reached in the other plane gives way to one that was not.
    """
    if len(readings) < 2:
        return tr("Progress appears here from the second visit on.")
    first, last = readings[0].point, readings[-1].point
    changes_deg = {tr("highest"): last.max_deg - first.max_deg, tr("lowest"): last.min_deg - first.min_deg}
    off_plane = {
        tr("highest"): first.max_off_plane or last.max_off_plane,
        tr("lowest"): first.min_off_plane or last.min_off_plane,
    }
    end = max(changes_deg, key=lambda name: abs(changes_deg[name]) - 360 * off_plane[name])
    change = tr("Since {day} the {end} angle has changed by {change}.").format(
        day=day_text(first.day), end=end, change=change_text(changes_deg[end])
    )
    if first.overhead or last.overhead:
        return f"{change} {tr('The arm went overhead: judge by its elevation instead.')}"
    if off_plane[end]:
        return f"{change} {tr('The arm was mainly in the other plane: judge by its elevation instead.')}"
    if not any(map(round, changes_deg.values())):
        return tr("Since {day} the range has not changed.").format(day=day_text(first.day))
    if first.uncertainty_deg is None or last.uncertainty_deg is None:
        return f"{change} {tr('The calibration method gives no uncertainty to judge that by.')}"
    limit_deg = hypot(first.uncertainty_deg, last.uncertainty_deg)
    if abs(changes_deg[end]) > limit_deg:
        verdict = tr("That is more than the uncertainty of the two visits ({limit}).")
    else:
        verdict = tr("That is within the uncertainty of the two visits ({limit}), so it may not be real.")
    return f"{change} {verdict.format(limit=uncertainty_text(limit_deg))}"


def _icc_text(table: Sequence[Sequence[float]]) -> str:
    """Empty if the table is too small or too uniform to have one."""
    found = reliability(np.array(table)) if len(table) >= _MIN_ICC_ROWS else None
    if found is None or found.icc is None:
        return ""
    text = tr("ICC(2,1) {icc}, smallest detectable change {change}")
    return text.format(icc=with_interval(found.icc, 2), change=degrees_text(found.mdc))


def _chart(column: str, readings: Sequence[Reading], references: References) -> Chart:
    reference = references.range_for(column)
    ends_deg = (reference.min_deg, reference.max_deg) if reference else ()
    guides = [Guide(deg, tr("Ref."), upright=False) for deg in ends_deg if deg is not None]
    chart = progress_chart(column, [reading.point for reading in readings], day_text)
    return replace(chart, guides=guides, subtitle="")


class ProgressTab(QWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._history = History({}, 0)
        self._references = References()
        self.angle = named(QComboBox(maxVisibleItems=16), tr("Angle"))
        self.angle.currentIndexChanged.connect(self._fill)
        self.chart = ChartView(15)
        self.table = FigureTable(tr("Visits"))
        self.table.setMinimumWidth(450)
        self.verdict = label(role=Role.STRONG, wrap=True)
        self.note = label(role=Role.HINT, wrap=True)
        self.reliability = label(role=Role.HINT, wrap=True)
        self.retest = button(tr("Test-retest over all patients…"), on_click=self._retest)
        left, right, layout = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        left.addWidget(self.chart, 1)
        left.addWidget(self.verdict)
        left.addWidget(self.note)
        for widget in (self.angle, self.table, self.reliability, self.retest):
            right.addWidget(widget)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.setSpacing(12)
        layout.addLayout(left, 3)
        layout.addLayout(right, 2)

    def show_history(self, history: History, references: References, preferred: Sequence[str]) -> None:
        self._history, self._references = history, references
        self.angle.clear()
        for column in filter(is_clinical, history.readings):
            self.angle.addItem(movement_title(column), column)
        self.angle.setCurrentIndex(max(0, self.angle.findData(preferred[0]) if preferred else 0))

    def show_message(self, text: str) -> None:
        self.angle.clear()
        self.verdict.setText(text)

    def _fill(self) -> None:
        column = self.angle.currentData()
        readings = self._history.readings.get(column, [])
        self.retest.setEnabled(bool(readings))
        self.chart.set_chart(_chart(column, readings, self._references) if readings else None)
        estimated = any(one.point.uncertainty_deg is not None for one in readings)
        self.table.set_rows(
            [tr("Visit"), tr("Lowest"), tr("Highest"), *[tr("Uncertainty")] * estimated, tr("Range")],
            [
                [
                    day_text(one.point.day) + " †" * one.point.overhead,
                    *end_texts(one.point),
                    *[uncertainty_text(one.point.uncertainty_deg)] * estimated,
                    range_text(one.point),
                ]
                for one in reversed(readings)
            ],
        )
        self.verdict.setText(change_sentence(readings))
        self.note.setText(" ".join(self._notes(column, readings)) if readings else "")
        repeats = repetition_table(readings)
        icc = _icc_text(repeats)
        text = tr("Repeatability of the range within one calibration ({repeats} repetitions, {visits} visits): {icc}.")
        self.reliability.setText(icc and text.format(repeats=len(repeats[0]), visits=len(repeats), icc=icc))
        self.reliability.setVisible(bool(icc))

    def _notes(self, column: str, readings: Sequence[Reading]) -> list[str]:
        notes = []
        if any(reading.point.uncertainty_deg is not None for reading in readings):
            notes.append(tr("Bars: the 95 % uncertainty of each visit's calibration."))
        else:
            notes.append(no_uncertainty_note())
        if reference := self._references.range_for(column):
            notes.append(tr("Reference: {source}.").format(source=reference.source))
        if len({reading.point.method for reading in readings}) > 1:
            notes.append(tr("The visits used different calibration methods, which alone can shift an angle."))
        if any(reading.point.overhead for reading in readings):
            notes.append(overhead_note())
        if note := off_plane_note(reading.point for reading in readings):
            notes.append(note)
        if self._history.left_out:
            notes.append(tr("Visits that could not be computed in full: {count}.").format(count=self._history.left_out))
        return notes

    def _retest(self) -> None:
        column, title = self.angle.currentData(), tr("Test-retest reliability")

        def tell(table: list[list[float]]) -> None:
            icc = _icc_text(table)
            if icc:
                text = tr(
                    "{angle}, range: {icc}.\n\nFrom {count} patients, each measured twice within {days} days. "
                    "Any real change between their visits lowers the figure."
                )
            else:
                text = tr(
                    "This needs at least three patients, differing in range, in whom '{angle}' was measured twice "
                    "within {days} days. So far there are {count}."
                )
            inform(self, title, text.format(angle=ANGLES[column].label, icc=icc, count=len(table), days=RETEST_DAYS))

        run_with_dialog(self, title, lambda progress: retest_table(self._store, column, progress), tell)
