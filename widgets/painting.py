"""Small strokes shared by the widgets that paint themselves."""

import math
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QLinearGradient, QPainter, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import QWidget
from shiboken6 import Shiboken

from ..core.rotations import Array
from .theme import DARK, LIGHT, colours, faded, font

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
_ONE_LINE = int(Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip)
_MARKER_PX = 18


class Canvas(QWidget):
    """A widget that draws itself, smoothly, in `draw`."""

    def paintEvent(self, event: object) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw(painter)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError


class Backdrop:
    """The part of a widget that seldom changes, painted once and kept."""

    def __init__(self) -> None:
        self._pixmap, self._key = QPixmap(), None

    def discard(self) -> None:
        self._key = None

    def paint(self, painter: QPainter, widget: QWidget, draw: Callable[[QPainter], None], *state: object) -> None:
        """Calls `draw` only if the widget's size, the theme or the `state` has changed."""
        ratio = widget.devicePixelRatioF()
        key = (widget.size(), ratio, colours().dark, state)
        if key != self._key:
            self._pixmap, self._key = _picture(widget.size(), ratio, draw), key
        painter.drawPixmap(0, 0, self._pixmap)


def _picture(size: QSize, pixel_ratio: float, draw: Callable[[QPainter], None]) -> QPixmap:
    pixmap = QPixmap(size * pixel_ratio)
    pixmap.setDevicePixelRatio(pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw(painter)
    return pixmap


def pen(colour: QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def text_width(text: str, size_px: float, bold: bool = False) -> float:
    return QFontMetricsF(font(size_px, bold)).horizontalAdvance(text)


def draw_text(
    painter: QPainter,
    rect: QRectF,
    text: str,
    size_px: float,
    colour: QColor,
    align: Qt.AlignmentFlag = CENTRE,
    bold: bool = False,
) -> None:
    """One line of plain text. If it is too long it shrinks a little, and is then cut with an ellipsis."""
    if not text or rect.width() <= 0:
        return
    painter.setFont(font(size_px, bold))
    width = painter.fontMetrics().horizontalAdvance(text)
    if width > rect.width() + 1:
        painter.setFont(font(math.floor(size_px * max(0.8, rect.width() / width)), bold))
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, math.ceil(rect.width()) + 2)
    painter.setPen(colour)
    painter.drawText(rect, int(align) | _ONE_LINE, text)


def draw_box(
    painter: QPainter, rect: QRectF, radius: float, fill: QColor | QBrush, outline: QPen | None = None
) -> None:
    painter.setPen(outline or Qt.PenStyle.NoPen)
    painter.setBrush(fill)
    painter.drawRoundedRect(rect, radius, radius)


def draw_card(painter: QPainter, widget: QWidget, fill: QColor | QBrush | None = None) -> None:
    """The widget's ground, as the style sheet draws a card."""
    rect = QRectF(widget.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
    draw_box(painter, rect, 12, colours().surface if fill is None else fill, pen(colours().border))


def draw_fade(painter: QPainter, rect: QRectF) -> None:
    """Let a figure that is cut off vanish into the card, downwards."""
    fade = QLinearGradient(rect.topLeft(), rect.bottomLeft())
    fade.setStops([(0, faded(colours().surface, 0)), (0.9, colours().surface)])
    painter.fillRect(rect.toRect(), fade)


def draw_focus(painter: QPainter, widget: QWidget) -> None:
    if widget.hasFocus():
        rect = QRectF(widget.rect()).adjusted(1, 1, -1, -1)
        draw_box(painter, rect, 11, QBrush(), pen(colours().accent, 2))


def square(centre: QPointF, side: float) -> QRectF:
    return QRectF(centre.x() - side / 2, centre.y() - side / 2, side, side)


def polygon(points: Array) -> QPolygonF:
    """From an (n, 2) array, without a Python object for each point."""
    result = QPolygonF()
    if len(points):
        result.resize(len(points))
        memory = Shiboken.VoidPtr(result.data(), points.size * 8, True)  # pyright: ignore[reportCallIssue]
        np.frombuffer(memory, np.float64)[:] = points.ravel()  # pyright: ignore[reportCallIssue, reportArgumentType]
    return result


def star(centre: QPointF, radius: float) -> QPolygonF:
    turn_rad = np.arange(10) * np.pi / 5
    reach = radius * np.tile([1.0, 0.5], 5)
    return polygon(np.column_stack([centre.x() + reach * np.sin(turn_rad), centre.y() - reach * np.cos(turn_rad)]))


def draw_marker(painter: QPainter, centre: QPointF, index: int, symbol: int | None = None) -> None:
    """The symbol of a curve, by which it can be told from the others without its colour.

    There are five filled symbols, then the same five hollow. `index` picks the colour, and the symbol if none is given.
    """
    draw_markers(painter, [(centre.x(), centre.y())], index, index if symbol is None else symbol)


def draw_markers(painter: QPainter, centres: Iterable[tuple[float, float]], index: int, symbol: int) -> None:
    pixmap = _marker(index, symbol, colours().dark, painter.device().devicePixelRatioF())
    for x, y in centres:
        painter.drawPixmap(round(x - _MARKER_PX / 2), round(y - _MARKER_PX / 2), pixmap)


@cache
def _marker(index: int, symbol: int, dark: bool, pixel_ratio: float) -> QPixmap:
    corners, first_deg, radius = ((16, 0, 5.0), (4, 45, 6.2), (3, 0, 7.0), (4, 0, 6.5), (3, 180, 7.0))[symbol % 5]
    theme, hollow = DARK if dark else LIGHT, symbol % 10 >= 5
    turn_rad = np.radians(first_deg + np.arange(corners) * 360 / corners)
    outline = (radius - hollow) * np.column_stack([np.sin(turn_rad), -np.cos(turn_rad)]) + _MARKER_PX / 2

    def draw(painter: QPainter) -> None:
        painter.setPen(pen(theme.curve(index), 2) if hollow else Qt.PenStyle.NoPen)
        painter.setBrush(theme.surface if hollow else theme.curve(index))
        painter.drawPolygon(polygon(outline))

    return _picture(QSize(_MARKER_PX, _MARKER_PX), pixel_ratio, draw)
