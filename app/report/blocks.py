"""The pieces that pages are made of: headings, paragraphs, table rows and rows of charts.

Text is painted as it is, never read as markup.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from ...core.text import tr
from ..version import VERSION
from .charts import PAPER, Chart, draw_chart
from .document import DOTS_PER_INCH, WIDTH, Block
from .wording import one_line

_ACCENT, _ALERT = "#1463c7", "#bb3611"
GUTTER = 60
_FAMILIES = ["Noto Sans", "Segoe UI", "Helvetica Neue", "DejaVu Sans"]  # Qt finds other scripts in other fonts
_PADDING = 12


@dataclass(frozen=True)
class Style:
    points: float = 8.5
    bold: bool = False
    colour: str = PAPER.text
    right: bool = False

    def font(self) -> QFont:
        font = QFont(_FAMILIES)
        font.setPixelSize(round(self.points * DOTS_PER_INCH / 72))
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font


BODY = Style()
STRONG = Style(bold=True)
FIGURE = Style(right=True)
SMALL = Style(7.3, colour=PAPER.muted)
HEAD = replace(SMALL, bold=True)
_HEAD_RIGHT = replace(HEAD, right=True)


@dataclass(frozen=True)
class Cell:
    """Text that wraps up to `lines` lines and is then cut short, or a `picture` that is given its place."""

    text: str = ""
    style: Style = BODY
    lines: int = 1
    picture: Callable[[QPainter, QRectF], None] | None = None


def row(cells: Sequence[Cell], widths: Sequence[float], *, rule: bool = False, padding: float = 2) -> Block:
    """Cells side by side, on one baseline, under a thin line if `rule`."""
    fitted = [_fit(cell, width - _PADDING) for cell, width in zip(cells, widths, strict=True)]
    ascents = [QFontMetricsF(cell.style.font()).ascent() if cell.text else None for cell in cells]
    drops = [max(filter(None, ascents)) - ascent if ascent else 0.0 for ascent in ascents]
    height = max(drop + height for drop, (_, height) in zip(drops, fitted, strict=True)) + 2 * padding

    def paint(painter: QPainter) -> None:
        if rule:
            painter.setPen(QPen(QColor(PAPER.grid), 2))
            painter.drawLine(QLineF(0, 0, sum(widths), 0))
        left = 0.0
        for cell, width, drop, (text, _) in zip(cells, widths, drops, fitted, strict=True):
            place = QRectF(left, padding + drop, width - _PADDING, height - 2 * padding - drop)
            if cell.picture:
                cell.picture(painter, place)
            painter.setFont(cell.style.font())
            painter.setPen(QColor(cell.style.colour))
            painter.drawText(place, _flags(cell), text)
            left += width

    return Block(height, paint)


def table_head(titles: Sequence[str], widths: Sequence[float], texts: int = 1) -> Block:
    """The first `texts` columns hold text, the others figures."""
    cells = [Cell(title, HEAD if k < texts else _HEAD_RIGHT, 2) for k, title in enumerate(titles)]
    return replace(row(cells, widths, padding=4), with_next=True)


def paragraph(text: str, style: Style = BODY, lines: int = 8) -> Block:
    return row([Cell(text, style, lines)], [WIDTH])


def note(text: str) -> Block:
    return replace(paragraph(text, SMALL), space_before=8)


def bullet(text: str, style: Style = BODY, lines: int = 5) -> Block:
    return row([Cell("•", style), Cell(text, style, lines)], [36, WIDTH - 36])


def heading(text: str) -> Block:
    block = paragraph(text, Style(11, bold=True, colour=_ACCENT), 1)
    return replace(block, height=block.height + 6, with_next=True, space_before=36)


def masthead(title: str) -> Block:
    block = row(
        [Cell(title, Style(18, bold=True)), Cell("Limbwise", Style(12, True, _ACCENT, True))], [WIDTH - 400, 412]
    )

    def paint(painter: QPainter) -> None:
        block.paint(painter)
        painter.fillRect(QRectF(0, block.height + 4, WIDTH, 5), QColor(_ACCENT))

    return Block(block.height + 28, paint)


def simulated_stamp() -> Block:
    return paragraph(tr("Demonstration: simulated data, not from a patient"), Style(10, True, _ALERT), 1)


def signature_line() -> Block:
    widths = (WIDTH * 0.36, WIDTH * 0.36, WIDTH * 0.28 - 2 * GUTTER)
    fields = [
        row([Cell(title, SMALL)], [width], padding=6)
        for title, width in zip((tr("Examiner"), tr("Signature"), tr("Date")), widths, strict=True)
    ]

    def paint(painter: QPainter) -> None:
        for field, width in zip(fields, widths, strict=True):
            painter.fillRect(QRectF(0, 0, width, 2), QColor(PAPER.muted))
            field.paint(painter)
            painter.translate(width + GUTTER, 0)

    return Block(fields[0].height, paint, space_before=110)


def footer(subject: str, page: int, pages: int) -> Block:
    software = tr("Limbwise {version}. Not a certified medical device.").format(version=VERSION)
    count = tr("Page {page} of {pages}").format(page=page, pages=pages)
    cells = [Cell(software, SMALL), Cell(subject, SMALL), Cell(count, replace(SMALL, right=True))]
    return row(cells, [760, WIDTH - 1000, 240], rule=True, padding=10)


def stack(blocks: Sequence[Block]) -> Block:
    """Blocks under each other, kept on one page."""

    def paint(painter: QPainter) -> None:
        for block in blocks:
            painter.translate(0, block.space_before)
            _paint_apart(painter, block)
            painter.translate(0, block.height)

    return Block(sum(block.space_before + block.height for block in blocks), paint)


def beside(left: Block, right: Block, right_from: float) -> Block:
    def paint(painter: QPainter) -> None:
        _paint_apart(painter, left)
        painter.translate(right_from, 0)
        right.paint(painter)

    return Block(max(left.height, right.height), paint)


def chart_row(charts: Sequence[Chart], across: int, height: float, width: float = WIDTH) -> Block:
    """Charts from the left, each as wide as `across` of them can be."""
    each = (width - GUTTER * (across - 1)) / across

    def paint(painter: QPainter) -> None:
        painter.setFont(SMALL.font())
        for index, chart in enumerate(charts):
            draw_chart(painter, QRectF(index * (each + GUTTER), 0, each, height), chart)

    return Block(height, paint, space_before=14)


def chart_grid(charts: Sequence[Chart], across: int, height: float) -> list[Block]:
    return [chart_row(charts[k : k + across], across, height) for k in range(0, len(charts), across)]


def _paint_apart(painter: QPainter, block: Block) -> None:
    painter.save()
    block.paint(painter)
    painter.restore()


def _flags(cell: Cell) -> int:
    side = Qt.AlignmentFlag.AlignRight if cell.style.right else Qt.AlignmentFlag.AlignLeft
    wrap = Qt.TextFlag.TextWordWrap if cell.lines > 1 else Qt.TextFlag.TextSingleLine
    return side | Qt.AlignmentFlag.AlignAbsolute | Qt.TextFlag.TextDontClip | wrap


def _fit(cell: Cell, width: float) -> tuple[str, float]:
    """The text that fits, and its height."""
    metrics = QFontMetricsF(cell.style.font())
    text = one_line(cell.text)
    if cell.lines == 1:
        return metrics.elidedText(text, Qt.TextElideMode.ElideRight, width), metrics.height()
    # A word that is wider than the cell, such as a path, may break anywhere.
    text = " ".join(
        "\u200b".join(word) if metrics.horizontalAdvance(word) > width else word for word in text.split(" ")
    )
    tallest = 1.3 * cell.lines * metrics.height()  # some scripts have taller lines
    while (height := metrics.boundingRect(QRectF(0, 0, width, 0), _flags(cell), text).height()) > tallest:
        if len(text) < 10:
            break
        text = text[: int(len(text) * min(0.95, 1.2 * tallest / height))] + "…"
    return text, min(height, tallest)
