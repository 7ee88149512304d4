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
from ...core.rom import RangeOfMotion, SidePair, clinical, left_against_right, sideless
from ...core.text import capitalised, degrees_text, number_text, tr, uncertainty_text, whole_range_deg
from .blocks import FIGURE, STRONG, Cell, heading, note, paragraph, row, table_head
from .charts import PAPER
from .document import WIDTH, Block
from .wording import joint_title, reference_text

_WIDTHS = (165, 350, 115, 115, 125, 180, 130, 135)  # up to the peak speed
_DIFFERENCE_WIDTH = 110
_REFERENCE_WIDTHS = (220, 175)


def range_section(outcome: Outcome, references: References) -> Iterator[Block]:
    yield heading(tr("Range of motion"))
    ranges = clinical(outcome.ranges)
    if not ranges:
        yield paragraph(tr("No movement was measured."))
        return
    pairs = left_against_right(ranges)
    doubtful = _doubtful_columns(outcome)
    compared = any(map(references.range_for, ranges))
    titles = [tr("Joint"), tr("Movement"), tr("Side"), tr("Lowest"), tr("Highest"), tr("Uncertainty"), tr("Range")]
    titles += [tr("Peak speed"), *[tr("Right − left")] * bool(pairs), *[tr("Reference"), ""] * compared]
    widths = [*_WIDTHS, *[_DIFFERENCE_WIDTH] * bool(pairs), *_REFERENCE_WIDTHS * compared]
    widths = [width * WIDTH / sum(widths) for width in widths]
    yield table_head(titles, widths, texts=3)
    order = list(dict.fromkeys(map(sideless, ANGLES)))
    joint = ""
    for name, group in groupby(sorted(ranges, key=lambda column: order.index(sideless(column))), sideless):
        for index, column in enumerate(group):
            lead = [Cell(), Cell()] if index else [Cell(joint_title(column), STRONG), Cell(_movement(column))]
            if joint == (joint := joint_title(column)):
                lead[0] = Cell()
            side = Cell(capitalised(ANGLES[column].joint.side.label) + " ‡" * (column in doubtful))
            figures = _figures(ranges[column], outcome.calibration.uncertainty_deg.get(column))
            cells = [*lead, side, *figures]
            if pairs:
                cells.append(_difference(None if index else pairs.get(name)))
            if compared:
                cells += _reference(ranges[column], references, not index)
            yield replace(row(cells, widths, rule=not index, padding=1), with_next=not index and name in pairs)
    yield note(" ".join(_notes(outcome, ranges, references, doubtful)))


def _doubtful_columns(outcome: Outcome) -> set[str]:
    poor = {segment for segment, fit in outcome.calibration.segments.items() if fit.grade is Grade.POOR}
    askew = {name for trial in outcome.trials if trial.gait for name in trial.gait.doubtful_joints}
    return {c for c, a in ANGLES.items() if a.joint.name in askew or poor & {a.joint.parent, a.joint.child}}


def _movement(column: str) -> str:
    if ANGLES[column].kind == "rotation":
        return tr("internal / external rot.")
    if ANGLES[column].kind == "ulnar_deviation":
        return tr("ulnar / radial deviation")
    if ANGLES[column].kind == "dorsiflexion":
        return tr("dorsi- / plantarflexion")
    return " / ".join(filter(None, ANGLES[column].directions))


def _figures(found: RangeOfMotion, uncertainty_deg: float | None) -> list[Cell]:
    return [
        Cell(degrees_text(found.min_deg), FIGURE),
        Cell(degrees_text(found.max_deg), FIGURE),
        Cell(uncertainty_text(uncertainty_deg), FIGURE),
        Cell(
            "† " * found.overhead + degrees_text(whole_range_deg(found.min_deg, found.max_deg)),
            replace(FIGURE, bold=True),
        ),
        Cell(number_text(found.peak_speed_deg_s, unit="°/s"), FIGURE),
    ]


def _difference(pair: SidePair | None) -> Cell:
    if pair is None:
        return Cell()
    left_deg, right_deg = (whole_range_deg(side.min_deg, side.max_deg) for side in (pair.left, pair.right))
    return Cell(degrees_text(right_deg - left_deg), FIGURE)


def _reference(found: RangeOfMotion, references: References, with_text: bool) -> list[Cell]:
    reference = references.range_for(found.column)
    if reference is None:
        return [Cell(), Cell()]
    return [
        Cell(reference_text(reference) if with_text else "", FIGURE),
        Cell(picture=partial(_paint_bar, found, reference)),
    ]


def _paint_bar(found: RangeOfMotion, reference: ReferenceRange, painter: QPainter, place: QRectF) -> None:
    """The measured span over the reference's. Both sides share a scale, with room for 15 % beyond each end."""
    low_deg, high_deg = sorted((reference.min_deg or 0.0, reference.max_deg or 0.0))
    span_deg = max(high_deg - low_deg, 1.0)

    def bar(from_deg: float, to_deg: float, height: float, colour: str) -> None:
        left, right = (min(1, max(0, (0.15 + (deg - low_deg) / span_deg) / 1.3)) for deg in (from_deg, to_deg))
        x, width = place.left() + place.width() * left, max(3.0, place.width() * (right - left))
        painter.fillRect(QRectF(x, place.center().y() - height / 2, width, height), QColor(colour))

    bar(low_deg, high_deg, 26, PAPER.grid)
    bar(found.min_deg, found.max_deg, 10, PAPER.curves[list(Side).index(ANGLES[found.column].joint.side)])


def _notes(
    outcome: Outcome, ranges: Mapping[str, RangeOfMotion], references: References, doubtful: set[str]
) -> Iterator[str]:
    yield tr("The extremes of all trials, which need not be the joint's limits.")
    yield tr("Of two movements, the second is negative.")
    if outcome.calibration.uncertainty_deg.keys() & ranges.keys():
        yield tr("The uncertainty is the calibration's 95 % band for each end.")
    else:
        yield tr("This calibration method gives no estimate of the uncertainty.")
    if any(found.overhead for found in ranges.values()):
        text = tr("† Movement above {limit:.0f}° of elevation is left out; read the overhead range from the elevation.")
        yield text.format(limit=OVERHEAD_DEG)
    if doubtful & ranges.keys():
        yield tr("‡ Doubtful: see the calibration and the warnings.")
    sources = dict.fromkeys(found.source for column in ranges if (found := references.range_for(column)))
    if sources:
        yield tr("Reference ranges (grey bars): {sources}.").format(sources="; ".join(sources))
    else:
        yield tr("There are no reference ranges for these joints.")
