"""A calibration's grades and the evidence behind them."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLayout, QTabWidget, QWidget

from ....core.angles import ANGLES
from ....core.body import Joint, Segment
from ....core.calibration.result import Calibration
from ....core.text import Notice, capitalised, tr, uncertainty_text
from ....widgets.notices import GradeBadge, Symbol
from ....widgets.parts import Role, label
from ....widgets.theme import Tone
from ..parts import column, holder, scrolling
from .evidence import caption, figure_table, kinds

_ROOMY_ROWS = 5
_TOP = Qt.AlignmentFlag.AlignTop


class ResultTabs(QTabWidget):
    """`step_titles` gives the words for each step's name."""

    def __init__(self, calibration: Calibration, warnings: Sequence[Notice], step_titles: Mapping[str, str]) -> None:
        super().__init__()
        self.addTab(_summary(calibration, warnings), tr("Grades"))
        for name, kind in kinds(calibration.method).items():
            if figures := [figure for figure in calibration.figures if figure.kind == name]:
                self.addTab(_page(caption(kind, figures), figure_table(figures, step_titles, kind.heading)), kind.title)


def _page(meaning: str, content: QWidget) -> QWidget:
    layout = column(label(meaning, wrap=True), content, stretch=content)
    layout.setContentsMargins(0, 10, 0, 0)
    return holder(layout)


def _summary(calibration: Calibration, warnings: Sequence[Notice]) -> QWidget:
    grid = QGridLayout()
    grid.setHorizontalSpacing(16)
    grid.setColumnStretch(2, 1)
    segments = [segment for segment in Segment if segment in calibration.segments]
    grid.setVerticalSpacing(12 if len(segments) <= _ROOMY_ROWS else 4)
    for row, segment in enumerate(segments):
        fit = calibration.segments[segment]
        grid.addWidget(label(capitalised(segment.label), Role.STRONG), row, 0)
        grid.addWidget(GradeBadge(fit.grade), row, 1)
        grid.addWidget(label(fit.basis, Role.HINT, wrap=True), row, 2)
    layout = column(spacing=12)
    for notice in warnings:
        line = QHBoxLayout()
        line.addWidget(Symbol(Tone.FAIR), 0, _TOP)
        remedy = [label(notice.remedy, Role.HINT, wrap=True)] if notice.remedy else []
        line.addLayout(column(label(notice.cause, wrap=True), *remedy, spacing=0), 1)
        layout.addLayout(line)
    layout.addLayout(grid)
    layout.addLayout(_uncertainties(calibration.uncertainty_deg))
    layout.setContentsMargins(0, 12, 8, 0)
    return scrolling(layout)


def _uncertainties(uncertainty_deg: Mapping[str, float]) -> QLayout:
    """One line for each joint."""
    by_joint: dict[Joint, list[str]] = {}
    for name, angle in ANGLES.items():
        if name in uncertainty_deg:
            by_joint.setdefault(angle.joint, []).append(
                f"{angle.directions[0]} {uncertainty_text(uncertainty_deg[name])}"
            )
    grid = QGridLayout()
    grid.setHorizontalSpacing(16)
    grid.setColumnStretch(1, 1)
    grid.setVerticalSpacing(4 if len(by_joint) <= _ROOMY_ROWS else 0)
    for row, (joint, angles) in enumerate(by_joint.items()):
        grid.addWidget(label(capitalised(joint.label), Role.STRONG), row, 0, _TOP)
        grid.addWidget(label(", ".join(text.replace(" ", "\N{NO-BREAK SPACE}") for text in angles), wrap=True), row, 1)
    grade = tr("“Good” means that the steps went well, not that the angles are exact.")
    band = tr("Each ± is the calibration's own 95 % band; real errors exceed it somewhat more often.")
    no_band = tr("This method gives no estimate of how far off they may be.")
    meaning = f"{grade}\n{band if by_joint else no_band}"
    return column(label(tr("Uncertainty"), Role.HEADING), label(meaning, Role.HINT, wrap=True), grid, spacing=4)
