"""The figures behind a calibration's grades: what each kind means, and its table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ....core.body import Segment
from ....core.calibration.result import Figure
from ....core.text import capitalised, tr
from ....widgets.icons import icon
from ....widgets.theme import Tone
from ...flow.titles import step_title


@dataclass(frozen=True)
class Kind:
    """`heading` stands in for the step's title where the figure does not belong to a step."""

    title: str
    meaning: str
    heading: str = ""


def kinds(method: str) -> dict[str, Kind]:
    """The same kind of figure means different things under different methods."""
    alignment = tr(
        "How far each sensor was turned from the posture asked for, by the skin and by inexact posing. The part "
        "that is listed under Skin is corrected."
    )
    if method == "manual":
        alignment = tr(
            "The angle by which each sensor leaned from the pose. It is the limb's own bend, or else a slant of the "
            "sensor, which stays in the angles."
        )
    dispersion = {
        "automatic": tr("How far the elbow's movement strayed from pure bending and turning of the palm."),
        "child": tr(
            "How much the direction of each pose or movement differed from round to round. The limits are what most "
            "children manage."
        ),
    }.get(method, tr("How far each movement strayed from a single axis."))
    north = Kind(
        tr("North"),
        tr(
            "How far each part seemed turned against the one above it in the first pose. That is the limb's natural "
            "turn plus any disagreement about north, so it may be more than “Check north” found."
        ),
        tr("Apparent turn"),
    )
    if method == "guided":
        meaning = tr(
            "How far each sensor's north was corrected, as worn, to agree with the one on the chest or pelvis."
        )
        north = Kind(tr("North"), meaning)
    driver = tr("How far each sensor turns with the skin for 90° of a joint angle. The calibration corrects for this.")
    cross_talk = tr("How much the elbow seemed to move sideways as it bent. If much, its angles leak into each other.")
    stillness = tr("How far each part moved while a pose was held. Later poses are listed only if above the limit.")
    return {
        "alignment": Kind(tr("Alignment"), alignment),
        "driver": Kind(tr("Skin"), driver),
        "dispersion": Kind(tr("Dispersion"), dispersion),
        "cross_talk": Kind(tr("Cross-talk"), cross_talk, tr("Change in carrying angle")),
        "heading": north,
        "movement": Kind(tr("Stillness"), stillness),
    }


def over_limit(figure: Figure) -> bool:
    return figure.limit_deg is not None and figure.value_deg > figure.limit_deg


def _limits_deg(figures: Sequence[Figure]) -> set[float]:
    return {round(figure.limit_deg, 1) for figure in figures if figure.limit_deg is not None}


def caption(kind: Kind, figures: Sequence[Figure]) -> str:
    """The meaning, and on a line of its own the yardstick."""
    limits_deg = _limits_deg(figures)
    if not limits_deg:
        return kind.meaning
    limit = tr("The limit is {deg:g}°.") if len(limits_deg) == 1 else tr("Each value's limit is in brackets.")
    above = tr("A marked value is above it.") if any(map(over_limit, figures)) else tr("None is above it.")
    return f"{kind.meaning}\n{limit.format(deg=max(limits_deg))} {above}"


def figure_table(figures: Sequence[Figure], step_titles: Mapping[str, str], heading: str = "") -> QTableWidget:
    """Steps or angles against segments, with the longer of the two lists downwards. Of a repeated step, the worst."""
    labels = dict.fromkeys(figure.label for figure in figures)
    names = list(dict.fromkeys([*(name for name in step_titles if name in labels), *labels]))
    segments = [segment for segment in Segment if any(figure.segment is segment for figure in figures)]
    titles = [[heading or step_title(name, step_titles) for name in names], [capitalised(s.label) for s in segments]]
    order = -1 if len(segments) > len(names) else 1
    rows, columns = titles[::order]
    table = QTableWidget(len(rows), len(columns))
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    table.setVerticalHeaderLabels(rows)
    table.setHorizontalHeaderLabels([title.replace(" ", "\n", int(len(columns) > 3)) for title in columns])
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
    limits_differ = len(_limits_deg(figures)) > 1
    for figure in sorted(figures, key=lambda figure: figure.value_deg):
        text = f"{figure.value_deg:.1f}°"
        if limits_differ and figure.limit_deg is not None:
            text += f" ({round(figure.limit_deg, 1):g}°)"
        item = QTableWidgetItem(text)
        item.setToolTip(text)
        if over_limit(figure):
            item.setIcon(icon(Tone.FAIR.icon_name, Tone.FAIR))
        row, col = [names.index(figure.label), segments.index(figure.segment)][::order]
        table.setItem(row, col, item)
    return table
