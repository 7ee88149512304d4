"""Step 4: what came of trying the calibration."""

from PySide6.QtWidgets import QAbstractItemView, QVBoxLayout

from ...core.analysis import Analysis
from ...core.text import capitalised, tr
from ...widgets.notices import GradeBadge
from ...widgets.parts import Role, label
from ..flow.titles import titled
from .draft import Draft
from .page import Page, fill_row, make_table, wrap_rows


class CheckPage(Page):
    def __init__(self, draft: Draft) -> None:
        instruction = tr("Look over the grades and warnings. Then import the visit, or go back to improve it.")
        super().__init__(draft, tr("Result"), instruction)
        self.grades = make_table([tr("Sensor on"), tr("Grade"), tr("How it was found")], [190, 130, 0])
        self.warnings = make_table([tr("Warnings")], [0])
        self._summary = label(role=Role.HINT)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for table, stretch in ((self.grades, 3), (self.warnings, 2)):
            table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
            wrap_rows(table)
            layout.addWidget(table, stretch)
        layout.addWidget(self._summary)

    def show_analysis(self, analysis: Analysis) -> None:
        fits = analysis.calibration.segments
        self.grades.setRowCount(len(fits))
        for row, (segment, fit) in enumerate(fits.items()):
            fill_row(self.grades, row, [capitalised(segment.label), GradeBadge(fit.grade), fit.basis])
        texts = [str(titled(notice)) for notice in (*analysis.calibration.warnings, *analysis.warnings)]
        texts += [f"{result.trial.name}: {notice}" for result in analysis.trials for notice in result.warnings]
        self.warnings.setRowCount(len(texts))
        for row, text in enumerate(texts):
            fill_row(self.warnings, row, [text])
        self.warnings.setVisible(bool(texts))
        summary = tr("Trials: {trials}. Warnings: {warnings}.")
        self._summary.setText(summary.format(trials=len(analysis.trials), warnings=len(texts)))
