"""The report's range-of-motion table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import groupby

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from ...core.angles import ANGLES, OVERHEAD_DEG
from ...core.body import Side
from ...core.calibration.result import Grade
from ...core.outcome import Outcome
from ...core.references import ReferenceRange, References
from ...core.rom import MOVED_DEG, RangeOfMotion, clinical, sideless
from ...core.text import capitalised, number_text, tr, uncertainty_text
from .blocks import FIGURE, SMALL, STRONG, Cell, heading, note, paragraph, row, table_head
from .charts import PAPER
from .document import WIDTH, Block
from .range_wording import (
    compared_sides,
    difference_text,
    end_texts,
    hardly_moved,
    hardly_moved_text,
    movement_name,
    no_uncertainty_note,
    off_plane_note,
    range_text,
    reference_heading,
)
from .wording import joint_title, reference_text

_WIDTHS = {
    "joint": 165,
    "movement": 350,
    "side": 115,
    "lowest": 130,
    "highest": 130,
    "uncertainty": 180,
    "range": 145,
    "difference": 110,
    "speed": 115,
    "reference": 220,
    "bar": 160,
}
_REMARK_WIDTH = 300


def range_section(outcome: Outcome, references: References, child: bool = False) -> Iterator[Block]:
    yield heading(tr("Range of motion"))
    ranges = clinical(outcome.ranges)
    if not ranges:
        yield paragraph(tr("No movement was measured."))
        return
    pairs, doubtful = compared_sides(ranges), _doubtful_columns(outcome)
    still = {column for column, found in ranges.items() if hardly_moved(found, outcome)}
    uncertainty_deg = outcome.calibration.uncertainty_deg
    titles = {"joint": tr("Joint"), "movement": tr("Movement"), "side": tr("Side")}
    titles |= {"lowest": tr("Lowest"), "highest": tr("Highest")}
    titles |= {"uncertainty": tr("Uncertainty")} if uncertainty_deg.keys() & ranges.keys() else {}
    titles |= {"range": tr("Range")} | ({"difference": tr("R − L")} if pairs else {})
    titles |= {"speed": tr("Peak °/s")}
    if any(map(references.range_for, ranges)):
        titles |= {"reference": reference_heading(ranges, references, child), "bar": ""}
    widths = [_WIDTHS[key] for key in titles]
    if still and "bar" not in titles:
        titles, widths = titles | {"reference": ""}, [*widths, _REMARK_WIDTH]
    widths = [width * WIDTH / sum(widths) for width in widths]
    yield table_head(list(titles.values()), widths, texts=3)
    order = list(dict.fromkeys(map(sideless, ANGLES)))
    joint = ""
    for name, group in groupby(sorted(ranges, key=lambda column: order.index(sideless(column))), sideless):
        columns, referred = list(group), False
        for index, column in enumerate(columns):
            found, reference = ranges[column], references.range_for(column)
            cells = _figures(found, uncertainty_deg.get(column))
            cells["side"] = Cell(capitalised(ANGLES[column].joint.side.label) + " ‡" * (column in doubtful))
            if column in still:
                cells = _greyed(cells)
            elif reference:
                cells["reference"] = Cell("" if referred else reference_text(reference), FIGURE)
                cells["bar"], referred = Cell(picture=partial(_paint_bar, found, reference)), True
            if not index:
                both = {"movement": Cell(movement_name(column))}
                both["difference"] = Cell(difference_text(pairs[name]) if name in pairs else "", FIGURE)
                cells |= _greyed(both) if still.issuperset(columns) else both
            if joint != (joint := joint_title(column)):
                cells["joint"] = Cell(joint, STRONG)
            line, spans = [cells.get(key, Cell()) for key in titles], widths
            if column in still:
                at = list(titles).index("reference")
                line[at:] = [Cell(hardly_moved_text(), replace(SMALL, right=True))]
                spans = [*widths[:at], sum(widths[at:])]
            yield replace(row(line, spans, rule=not index, padding=1), with_next=not index and name in pairs)
    yield note(" ".join(filter(None, _notes(outcome, ranges, references, doubtful))))


def _doubtful_columns(outcome: Outcome) -> set[str]:
    poor = {segment for segment, fit in outcome.calibration.segments.items() if fit.grade is Grade.POOR}
    askew = {name for trial in outcome.trials if trial.gait for name in trial.gait.doubtful_joints}
    return {c for c, a in ANGLES.items() if a.joint.name in askew or poor & {a.joint.parent, a.joint.child}}


def _figures(found: RangeOfMotion, uncertainty_deg: float | None) -> dict[str, Cell]:
    lowest, highest = end_texts(found)
    return {
        "lowest": Cell(lowest, FIGURE),
        "highest": Cell(highest, FIGURE),
        "uncertainty": Cell(uncertainty_text(uncertainty_deg), FIGURE),
        "range": Cell("† " * found.overhead + range_text(found), replace(FIGURE, bold=True)),
        "speed": Cell(number_text(found.peak_speed_deg_s), FIGURE),
    }


def _greyed(cells: Mapping[str, Cell]) -> dict[str, Cell]:
    return {key: replace(one, style=replace(one.style, bold=False, colour=PAPER.muted)) for key, one in cells.items()}


def _paint_bar(found: RangeOfMotion, reference: ReferenceRange, painter: QPainter, place: QRectF) -> None:
    """The measured span over the reference's. Both sides share a scale, with room for 15 % beyond each end.

    An end that was reached in the other plane is no share of the reference, so the bar stops at neutral there.
    """
    from_deg = max(found.min_deg, 0.0) if found.min_off_plane else found.min_deg
    to_deg = min(found.max_deg, 0.0) if found.max_off_plane else found.max_deg
    if round(to_deg) - round(from_deg) < MOVED_DEG:
        return
    low_deg, high_deg = sorted((reference.min_deg or 0.0, reference.max_deg or 0.0))
    span_deg = max(high_deg - low_deg, 1.0)

    def bar(from_deg: float, to_deg: float, height: float, colour: str) -> None:
        left, right = (min(1, max(0, (0.15 + (deg - low_deg) / span_deg) / 1.3)) for deg in (from_deg, to_deg))
        x, width = place.left() + place.width() * left, max(3.0, place.width() * (right - left))
        painter.fillRect(QRectF(x, place.center().y() - height / 2, width, height), QColor(colour))

    bar(low_deg, high_deg, 26, PAPER.grid)
    bar(from_deg, to_deg, 10, PAPER.curves[list(Side).index(ANGLES[found.column].joint.side)])


def _notes(
    outcome: Outcome, ranges: Mapping[str, RangeOfMotion], references: References, doubtful: set[str]
) -> Iterator[str]:
    yield tr("The extremes of all trials, which need not be the joint's limits.")
    yield tr("A minus sign means the second movement named: flexion / extension of −20° is 20° of extension.")
    if outcome.calibration.uncertainty_deg.keys() & ranges.keys():
        yield tr("The uncertainty is the calibration's 95 % band for each end.")
    else:
        yield no_uncertainty_note()
    if any(found.overhead for found in ranges.values()):
        text = tr("† Movement above {limit:.0f}° of elevation is left out; read the overhead range from the elevation.")
        yield text.format(limit=OVERHEAD_DEG)
    yield off_plane_note(ranges.values())
    if doubtful & ranges.keys():
        yield tr("‡ Doubtful: see the calibration and the warnings.")
    sources = dict.fromkeys(found.source for column in ranges if (found := references.range_for(column)))
    if sources:
        yield tr("Reference ranges (grey bars): {sources}.").format(sources="; ".join(sources))
    else:
        yield tr("There are no reference ranges for these joints.")
