"""The same samples under another calibration method, beside the present one."""

from collections.abc import Collection

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from ...core.angles import ANGLES
from ...core.calibration import METHODS
from ...core.outcome import Outcome, TrialOutcome
from ...core.rom import clinical, trusted_deg
from ...core.steps import HELD_STEPS, NEUTRAL_STEPS
from ...core.text import UNKNOWN, degrees_text, tr
from ...widgets.parts import Role, button, label, named
from ...widgets.plots import Curve, ReviewPlot
from ..dialogs import attempt
from ..flow.protocol_file import method_title
from ..jobs import Job, run_with_dialog
from ..report.range_wording import shown_range_deg
from ..store import Store
from .results import Measured, recomputed
from .table import FigureTable, change_text
from .wording import main_columns

_SHOWN_WARNINGS = 2
# The least that a method needs: one step of each group. This only orders the list; the fit has the last word.
_NEEDS = {
    "guided": [NEUTRAL_STEPS],
    "n-pose": [NEUTRAL_STEPS],
    "functional": [["elbow-flexion"], ["pronation"]],
    "automatic": [["free-movement", "elbow-flexion", "pronation"]],
    "multi-posture": [NEUTRAL_STEPS, [name for name in HELD_STEPS if name not in NEUTRAL_STEPS]],
    "child": [["shoulder-flexion"], ["shoulder-abduction"], ["elbow-flexion"], ["pronation"]],
}


def _lacks_steps(method: str, recorded: Collection[str]) -> bool:
    return not all(any(name in recorded for name in group) for group in _NEEDS.get(method, ()))


def _range_text(outcome: TrialOutcome, column: str) -> str:
    return degrees_text(shown_range_deg(outcome.ranges[column]))


def _difference_row(column: str, present: TrialOutcome | None, other: TrialOutcome) -> list[str]:
    if present is None or column not in present.ranges:
        return [ANGLES[column].label, UNKNOWN, _range_text(other, column), UNKNOWN, UNKNOWN]
    apart_deg = (trusted_deg(other.frames, column) - trusted_deg(present.frames, column) + 180) % 360 - 180
    apart_deg = apart_deg[np.isfinite(apart_deg)]
    ranges = (_range_text(outcome, column) for outcome in (present, other))
    if not len(apart_deg):
        return [ANGLES[column].label, *ranges, UNKNOWN, UNKNOWN]
    rms_deg = float(np.sqrt(np.mean(apart_deg**2)))
    return [ANGLES[column].label, *ranges, change_text(float(apart_deg.mean())), degrees_text(rms_deg)]


class MethodsTab(QWidget):
    """Recomputes with another method. Nothing changes until the operator adopts it, which emits `adopted`."""

    adopted = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._measured: Measured | None = None
        self._other: Outcome | None = None
        self._job: Job | None = None
        self._columns: list[str] = []
        self.method = named(QComboBox(), tr("Method to compare with"))
        self.method.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.compare = button(tr("Recompute and compare"), icon_name="mdi6.compare-horizontal", on_click=self._compare)
        self.adopt = button("", on_click=self._adopt)
        self.note = label(role=Role.HINT, wrap=True)
        self.table = FigureTable(tr("The two methods"))
        self.table.row_chosen.connect(self._plot_row)
        self.plot = ReviewPlot()
        top, middle, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(label(tr("Compare with")))
        top.addWidget(self.method)
        top.addWidget(self.compare)
        top.addStretch()
        top.addWidget(self.adopt)
        middle.addWidget(self.table, 1)
        middle.addWidget(self.plot, 1)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.note)
        layout.addLayout(middle, 1)
        layout.addStretch()

    def show_trial(self, measured: Measured | None) -> None:
        before, self._measured = self._measured, measured
        if measured is None or before is None or before.setup != measured.setup:
            self._other = None
            if self._job:
                self._job.cancel()
            self.method.clear()
            recorded = {step.name for step in measured.setup.outline.steps} if measured else set()
            lacking = {m: _lacks_steps(m, recorded) for m in METHODS if measured and m != measured.setup.outline.method}
            for method in sorted(lacking, key=lacking.__getitem__):
                text = tr("{method} (lacks steps)") if lacking[method] else "{method}"
                self.method.addItem(text.format(method=method_title(method)), method)
        self._fill()

    def _compare(self) -> None:
        if self._measured is None:
            return
        setup, method = self._measured.setup, self.method.currentData()

        def done(outcome: Outcome) -> None:
            self._other = outcome
            self._fill()

        title = tr("Recomputing with {method}").format(method=method_title(method))
        self._job = run_with_dialog(self, title, lambda tell: recomputed(self._store, setup, method, tell), done)
        self.compare.setEnabled(False)
        self._job.finished.connect(self._allow_comparing)

    def _allow_comparing(self) -> None:
        self.compare.setEnabled(True)

    def _pair(self) -> tuple[TrialOutcome | None, TrialOutcome] | None:
        if self._measured is None or self._other is None:
            return None
        return self._measured.outcome, self._other.trials[self._measured.setup.trials.index(self._measured.stored)]

    def _fill(self) -> None:
        pair = self._pair()
        for widget in (self.table, self.plot, self.adopt):
            widget.setVisible(pair is not None)
        if pair is None or self._other is None:
            self.table.set_rows([], [])
            self.plot.set_data(np.empty(0), {})
            self.note.setText(
                tr(
                    "The raw samples are kept, so the visit can be computed with another calibration method, "
                    "if the steps that it needs were recorded. Comparing changes nothing."
                )
            )
            return
        fit, (present, other) = self._other.calibration, pair
        title = method_title(fit.method)
        self._columns = list(clinical(other.ranges))
        self.table.set_rows(
            [tr("Angle"), tr("Range now"), tr("Other"), tr("Offset"), tr("RMS")],
            [_difference_row(column, present, other) for column in self._columns],
        )
        for column in main_columns(other.ranges)[:1]:
            self.table.selectRow(self._columns.index(column))
        self.adopt.setText(tr("Use {method} for this visit").format(method=title))
        verdict = tr("{method}: calibration {grade}.").format(method=title, grade=fit.grade.label)
        meaning = tr("Offset and RMS (other less present) show how far the two disagree, not which is right.")
        causes = [notice.cause for notice in fit.warnings]
        self.note.setText(
            " ".join([meaning, verdict, *causes[:_SHOWN_WARNINGS], *["…"] * (len(causes) > _SHOWN_WARNINGS)])
        )

    def _plot_row(self, row: int) -> None:
        pair, column = self._pair(), self._columns[row]
        if pair is None or self._measured is None or self._other is None:
            return
        methods = (self._measured.setup.outline.method, self._other.calibration.method)
        values = {
            method: trusted_deg(outcome.frames, column)
            for method, outcome in zip(methods, pair, strict=True)
            if outcome and column in outcome.ranges
        }
        self.plot.set_curves([Curve(method, method_title(method), ANGLES[column].label) for method in values])
        self.plot.set_data(pair[1].frames.time_s, values)

    def _adopt(self) -> None:
        if self._measured and self._other:
            setup_id, method = self._measured.setup.id, self._other.calibration.method
            if attempt(self, tr("Change the method"), lambda: self._store.set_method(setup_id, method)):
                self.adopted.emit()
