"""A chart as a plain value, and how to paint one on paper or on screen. Sizes follow the painter's font."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from ...core.rotations import Array
from ...core.samples import runs
from ...core.text import number_text
from ...widgets.ticks import tick_step
from .wording import one_line

_MAX_POINTS = 1200
_DOT = 0.2  # its radius, in lines of text
_DASHES = ((), (4.0, 2.0), (1.0, 1.8), (6.0, 2.0, 1.0, 2.0))  # so that a grey copy can be read too
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignAbsolute | Qt.AlignmentFlag.AlignVCenter
_CENTRE = Qt.AlignmentFlag.AlignCenter


@dataclass(frozen=True)
class Ink:
    text: str = "#16222f"
    muted: str = "#556477"
    grid: str = "#dde3eb"
    curves: Sequence[str] = ("#0f6fc6", "#d95f02", "#00896c", "#a8449b")


PAPER = Ink()


@dataclass(frozen=True)
class Series:
    """A line through `y`, a band from `low` to `high`, or both. NaN breaks the line.

    `style` counts through the ink's colours and the dashes; None is grey. With `dots` the points are marked and the
    band becomes whiskers; `line` False leaves them unconnected.
    """

    label: str
    x: Array
    y: Array | None = None
    low: Array | None = None
    high: Array | None = None
    style: int | None = 0
    dots: bool = False
    line: bool = True


@dataclass(frozen=True)
class Guide:
    """A thin labelled line across the chart, at an x (`upright`) or a y."""

    at: float
    label: str = ""
    upright: bool = True
    style: int | None = None


@dataclass(frozen=True)
class Chart:
    """Values are degrees. `x_labels` replace the numbers on the x axis, at 0, 1, 2 and so on."""

    title: str
    x_title: str
    series: Sequence[Series]
    guides: Sequence[Guide] = ()
    subtitle: str = ""
    x_labels: Sequence[str] = ()
    least_span_deg: float = 20.0


def draw_chart(painter: QPainter, rect: QRectF, chart: Chart, ink: Ink = PAPER) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _Drawing(painter, rect, chart, ink).draw()
    painter.restore()


class _Drawing:
    def __init__(self, painter: QPainter, rect: QRectF, chart: Chart, ink: Ink) -> None:
        self._painter, self._rect, self._chart, self._ink = painter, rect, chart, ink
        self._metrics = QFontMetricsF(painter.font(), painter.device())
        self._line = self._metrics.height()
        self._x_limits = _limits([series.x for series in chart.series], 1e-3)
        if chart.x_labels:
            self._x_limits = (-0.5, len(chart.x_labels) - 0.5)
        levels = [np.array([guide.at for guide in chart.guides if not guide.upright])]
        values = [part for s in chart.series for part in (s.y, s.low, s.high) if part is not None]
        low, high = _limits(values + levels, chart.least_span_deg)
        headroom = 0.25 if any(guide.label and guide.upright for guide in chart.guides) else 0.08
        self._y_limits = (low - 0.08 * (high - low), high + headroom * (high - low))
        right = 2.4 if any(not guide.upright for guide in chart.guides) else 0.6
        self._area = rect.adjusted(
            2.1 * self._line, 0, -right * self._line, -(2.1 if chart.x_title else 1.2) * self._line
        )

    def draw(self) -> None:
        self._area.setTop(self._heading())
        self._axes()
        for series in self._chart.series:
            self._band(series)
        for series in self._chart.series:
            self._curve(series)
        self._guides()

    def _heading(self) -> float:
        """Title, subtitle and legend. Returns where they end."""
        plain = self._painter.font()
        bold = QFont(plain)
        bold.setBold(True)
        left, top, width = self._rect.left(), self._rect.top(), self._rect.width()
        for text, font, colour in ((self._chart.title, bold, self._ink.text), (self._chart.subtitle, plain, None)):
            self._painter.setFont(font)
            if text:
                self._text(text, left, top, width, _LEFT, colour)
                top += self._line
        x = left
        for series in (series for series in self._chart.series if series.label):
            needed = self._metrics.horizontalAdvance(series.label) + 2.3 * self._line
            if x > left and x + needed > left + width:
                x, top = left, top + self._line
            self._key(series, QLineF(x, top + self._line / 2, x + 1.3 * self._line, top + self._line / 2))
            self._text(series.label, x + 1.6 * self._line, top, width - 1.6 * self._line, _LEFT)
            x += needed
        return top + self._line * (1.25 if x > left else 0.25)

    def _key(self, series: Series, place: QLineF) -> None:
        """A sample of how the series is drawn. A single point has no line."""
        if not series.dots or (series.line and len(series.x) > 1):
            self._painter.setPen(self._pen(series.style, 0.1) if series.y is not None else self._swatch(series.style))
            self._painter.drawLine(place)
        if series.dots:
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(self._colour(series.style))
            self._painter.drawEllipse(place.center(), _DOT * self._line, _DOT * self._line)

    def _axes(self) -> None:
        area, line = self._area, self._line
        for value, label in _ticks(*self._y_limits, area.height() / (1.3 * line)):
            y = float(self._y(value))
            self._painter.setPen(QPen(QColor(self._ink.grid if value else self._ink.muted), line * 0.025))
            self._painter.drawLine(QLineF(area.left(), y, area.right(), y))
            self._text(f"{label}°", area.left() - 3.2 * line, y - line / 2, 3 * line, _RIGHT)
        self._painter.setPen(QPen(QColor(self._ink.grid), line * 0.04))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        self._painter.drawRect(area)
        ticks = _ticks(*self._x_limits, area.width() / (2.4 * line))
        if labels := self._chart.x_labels:
            every = ceil(len(labels) * (max(map(self._metrics.horizontalAdvance, labels)) + line / 2) / area.width())
            last = len(labels) - 1
            ticks = [(k, labels[k]) for k in {0, *range(0, last - every + 1, every), last}]
        for value, label in ticks:
            self._text(label, float(self._x(value)) - 4 * line, area.bottom() + 0.1 * line, 8 * line, _CENTRE)
        self._text(self._chart.x_title, area.left(), area.bottom() + line, area.width(), _CENTRE)

    def _band(self, series: Series) -> None:
        if series.low is None or series.high is None:
            return
        if series.dots:
            self._painter.setPen(QPen(self._colour(series.style), self._line * 0.06))
            cap = self._line * 0.25
            for x, low, high in zip(self._x(series.x), self._y(series.low), self._y(series.high), strict=True):
                if np.isfinite(low):
                    caps = [QLineF(x - cap, y, x + cap, y) for y in (low, high)]
                    self._painter.drawLines([QLineF(x, low, x, high), *caps])
        else:
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(self._swatch(series.style).color())
            outline = self._polygon(np.r_[series.x, series.x[::-1]], np.r_[series.low, series.high[::-1]])
            self._painter.drawPolygon(outline)

    def _curve(self, series: Series) -> None:
        if series.y is None:
            return
        if series.line:
            self._painter.setPen(self._pen(series.style, 0.085))
            x, y = _thinned(series.x, series.y)
            for start, stop in runs(np.isfinite(y)):
                self._painter.drawPolyline(self._polygon(x[start:stop], y[start:stop]))
        if series.dots:
            colour = self._colour(series.style)
            colour.setAlphaF(1 if series.line else 0.35)
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(colour)
            radius = self._line * (_DOT if series.line else 0.08)
            known = np.flatnonzero(np.isfinite(series.y))
            shown = known[:: max(1, ceil(len(known) / _MAX_POINTS))]
            for point in self._polygon(series.x[shown], series.y[shown]).toList():
                self._painter.drawEllipse(point, radius, radius)

    def _guides(self) -> None:
        area, line = self._area, self._line
        labelled_from = area.right()  # labels are placed from the right, each in the room that the next one leaves
        for guide in sorted(self._chart.guides, key=lambda guide: -guide.at):
            self._painter.setPen(self._pen(guide.style, 0.04))
            if not guide.upright:
                y = float(self._y(guide.at))
                self._painter.drawLine(QLineF(area.left(), y, area.right(), y))
                self._text(guide.label, area.right() + line / 6, y - line / 2, 3 * line, _LEFT, self._ink.text)
            elif self._x_limits[0] <= guide.at <= self._x_limits[1]:
                x = float(self._x(guide.at))
                self._painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
                self._text(guide.label, x + line / 6, area.top(), labelled_from - x - line / 3, _LEFT, self._ink.text)
                labelled_from = x

    def _text(self, text: str, x: float, y: float, width: float, align: int, colour: str | None = None) -> None:
        metrics = QFontMetricsF(self._painter.font(), self._painter.device())
        self._painter.setPen(QColor(colour or self._ink.muted))
        shown = metrics.elidedText(one_line(text), Qt.TextElideMode.ElideRight, max(0.0, width))
        self._painter.drawText(QRectF(x, y, width, self._line), align | Qt.TextFlag.TextDontClip, shown)

    def _colour(self, style: int | None) -> QColor:
        return QColor(self._ink.muted if style is None else self._ink.curves[style % len(self._ink.curves)])

    def _pen(self, style: int | None, width_lines: float) -> QPen:
        pen = QPen(self._colour(style), self._line * width_lines, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
        if dashes := _DASHES[(style or 0) % len(_DASHES)]:
            pen.setDashPattern(dashes)
        return pen

    def _swatch(self, style: int | None) -> QPen:
        colour = self._colour(style)
        colour.setAlphaF(0.2)
        return QPen(colour, self._line * 0.55, c=Qt.PenCapStyle.FlatCap)

    def _x(self, value: Array | float) -> Array:
        return np.interp(np.asarray(value), self._x_limits, (self._area.left(), self._area.right()))

    def _y(self, value: Array | float) -> Array:
        return np.interp(np.asarray(value), self._y_limits, (self._area.bottom(), self._area.top()))

    def _polygon(self, x: Array, y: Array) -> QPolygonF:
        return QPolygonF(list(map(QPointF, self._x(x).tolist(), self._y(y).tolist())))


def _limits(parts: Sequence[Array], least_span: float) -> tuple[float, float]:
    low = float(np.fmin.reduce([np.nan, *(np.fmin.reduce(part, initial=np.nan) for part in parts)]))
    high = float(np.fmax.reduce([np.nan, *(np.fmax.reduce(part, initial=np.nan) for part in parts)]))
    if np.isnan(low):
        low = high = 0.0
    missing = max(0.0, least_span - (high - low))
    return low - missing / 2, high + missing / 2


def _ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    step = tick_step(high - low, max(2.0, most))
    decimals = max(0, -floor(log10(step)))
    return [(k * step, number_text(k * step, decimals)) for k in range(ceil(low / step), floor(high / step) + 1)]


def _thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """A long curve as the lowest and highest value of each short stretch, so that no peak is lost."""
    if len(x) <= 2 * _MAX_POINTS:
        return x, y
    starts = np.linspace(0, len(x), _MAX_POINTS // 2, endpoint=False).astype(int)
    low, high = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
    ends = np.r_[starts[1:], len(x)] - 1
    rising = y[ends] >= y[starts]
    pairs = np.column_stack([np.where(rising, low, high), np.where(rising, high, low)])
    return np.column_stack([x[starts], x[ends]]).ravel(), pairs.ravel()
