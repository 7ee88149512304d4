"""A calibration's grades and the evidence behind them."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QLayout,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from ....core.angles import ANGLES
from ....core.body import Joint, Segment
from ....core.calibration.result import Calibration, Figure
from ....core.text import Notice, capitalised, tr, uncertainty_text
from ....widgets.icons import icon
from ....widgets.notices import GradeBadge, Symbol
from ....widgets.parts import Role, label
from ....widgets.theme import Tone
from ...flow.titles import step_title
from ..parts import column, holder, scrolling

_ROOMY_ROWS = 5
_TOP = Qt.AlignmentFlag.AlignTop


def _kinds() -> dict[str, tuple[str, str]]:
    """Each kind of figure's title and meaning."""
    return {
        "alignment": (tr("Alignment"), tr("How far each sensor lay from its segment in each posture.")),
        "driver": (tr("Skin"), tr("How far each sensor moves with the skin for 90° of a joint angle.")),
        "dispersion": (tr("Dispersion"), tr("How far each movement or pose strayed from a single axis.")),
        "cross_talk": (tr("Cross-talk"), tr("How much the carrying angle changed as the elbow bent.")),
        "heading": (tr("North"), tr("How far each sensor disagreed with the others about north.")),
        "movement": (tr("Stillness"), tr("How far each segment moved while a pose was held.")),
    }


class ResultTabs(QTabWidget):
    """`step_titles` gives the words for each step's name."""

    def __init__(self, calibration: Calibration, warnings: Sequence[Notice], step_titles: Mapping[str, str]) -> None:
        super().__init__()
        self.addTab(_summary(calibration, warnings), tr("Grades"))
        for kind, (title, meaning) in _kinds().items():
            if figures := [figure for figure in calibration.figures if figure.kind == kind]:
                if any(map(_over_limit, figures)):
                    meaning = tr("{meaning} A marked value is above its limit.").format(meaning=meaning)
                self.addTab(_page(meaning, _figure_table(figures, step_titles)), title)


def _page(meaning: str, content: QWidget) -> QWidget:
    layout = column(label(meaning, Role.HINT, wrap=True), content, stretch=content)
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
    if calibration.uncertainty_deg:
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
    for row, (joint, angles) in enumerate(by_joint.items()):
        grid.addWidget(label(capitalised(joint.label), Role.STRONG), row, 0, _TOP)
        grid.addWidget(label(", ".join(text.replace(" ", "\N{NO-BREAK SPACE}") for text in angles), wrap=True), row, 1)
    meaning = tr("The true angle is expected within this much of the reading, 19 times in 20.")
    return column(label(tr("Uncertainty"), Role.HEADING), label(meaning, Role.HINT, wrap=True), grid, spacing=4)


def _over_limit(figure: Figure) -> bool:
    return figure.limit_deg is not None and figure.value_deg > figure.limit_deg


def _figure_table(figures: Sequence[Figure], step_titles: Mapping[str, str]) -> QTableWidget:
    """Steps or angles against segments, with the longer of the two lists downwards. Of a repeated step, the worst."""
    names = list(dict.fromkeys(figure.label for figure in figures))
    segments = [segment for segment in Segment if any(figure.segment is segment for figure in figures)]
    titles = [[step_title(name, step_titles) for name in names], [capitalised(segment.label) for segment in segments]]
    order = -1 if len(segments) > len(names) else 1
    rows, columns = titles[::order]
    table = QTableWidget(len(rows), len(columns))
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    table.setVerticalHeaderLabels(rows)
    table.setHorizontalHeaderLabels([title.replace(" ", "\n", int(len(columns) > 3)) for title in columns])
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
    for figure in sorted(figures, key=lambda figure: figure.value_deg):
        item = QTableWidgetItem(f"{figure.value_deg:.1f}°")
        if figure.limit_deg is not None:
            item.setToolTip(tr("Limit: {deg:.0f}°").format(deg=figure.limit_deg))
        if _over_limit(figure):
            item.setIcon(icon(Tone.FAIR.icon_name, Tone.FAIR))
        row, col = [names.index(figure.label), segments.index(figure.segment)][::order]
        table.setItem(row, col, item)
    return table
