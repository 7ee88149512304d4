"""The PDF of `compare`: for each angle both curves, the Bland-Altman plot and the statistics."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...core.agreement import AngleComparison, Comparison
from ...core.angles import ANGLES
from ...core.rotations import Array
from ...core.text import Notice, number_text, tr
from .blocks import (
    GUTTER,
    HEAD,
    SMALL,
    Cell,
    beside,
    bullet,
    chart_row,
    footer,
    heading,
    masthead,
    paragraph,
    row,
    stack,
)
from .charts import Chart, Guide, Series
from .document import WIDTH, Block, fonts_available, paginate, write_pages
from .wording import agreement_preface, agreement_rows

_TABLE_WIDTHS = (220, 360)


def write_agreement(
    path: Path, comparison: Comparison, result: Path, reference: Path, warnings: Sequence[Notice]
) -> None:
    """Raises `InputError`."""
    with fonts_available():
        blocks = [masthead(tr("Agreement"))]
        for label, file in ((tr("Result"), result), (tr("Reference"), reference)):
            blocks.append(row([Cell(label, HEAD), Cell(str(file), lines=2)], [180, WIDTH - 180]))
        blocks += [paragraph(agreement_preface(comparison.shift_s)), *(bullet(str(notice)) for notice in warnings)]
        for column, angle in comparison.angles.items():
            blocks += [heading(ANGLES[column].label), _angle_block(comparison.time_s, angle)]
        pages = paginate(blocks)
        write_pages(path, tr("Agreement"), pages, lambda page: footer(result.name, page, len(pages)))


def _angle_block(time_s: Array, angle: AngleComparison) -> Block:
    curves = [
        Series(tr("Result"), time_s, angle.result_deg),
        Series(tr("Reference"), time_s, angle.reference_deg, style=1),
    ]
    width = WIDTH - sum(_TABLE_WIDTHS)
    charts = chart_row([Chart("", tr("Time (s)"), curves), _bland_altman(angle)], 2, 450, width - GUTTER / 2)
    return beside(charts, stack(list(_table(angle))), width)


def _bland_altman(angle: AngleComparison) -> Chart:
    figures = angle.agreement
    mean_deg, difference_deg = (angle.reference_deg + angle.result_deg) / 2, angle.reference_deg - angle.result_deg
    lines = ((figures.offset_deg, None), (figures.lower_limit_deg, 1), (figures.upper_limit_deg, 1))
    guides = [Guide(at.value, f"{number_text(at.value, 1)}°", upright=False, style=style) for at, style in lines]
    points = Series("", mean_deg, difference_deg, dots=True, line=False)
    subtitle = tr("Bland-Altman: reference − result")
    return Chart("", tr("Mean of both (°)"), [points], guides, subtitle, least_span_deg=2)


def _table(angle: AngleComparison) -> Iterator[Block]:
    for label, text in agreement_rows(angle.agreement):
        yield row([Cell(label, HEAD), Cell(text, SMALL, 2)], _TABLE_WIDTHS, rule=True, padding=5)
