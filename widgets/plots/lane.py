"""One axis of a plot, with its legend and its curves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from ...core.rotations import Array
from ...core.samples import runs
from ..painting import LEFT, RIGHT, draw_marker, draw_text, polygon, text_width
from ..theme import colours
from ..ticks import ticks
from .curves import Curve
from .looks import Look

TAG_PX = 20
_LEGEND_ROW_PX = 22
_LEGEND_PX = 15
_INSET_PX = 3
_CLOSEST_TICKS_PX, _USUAL_TICKS_PX, _ENOUGH_TICKS = 15, 32, 5.5
_DEGREE_STEPS = (5, 10, 15, 20, 30, 45, 60, 90, 180)


@dataclass
class Lane:
    """`curves` holds each curve by its number in the plot. The legend leaves `reading_px` after each label."""

    title: str
    curves: dict[int, Curve] = field(default_factory=dict)
    rect: QRectF = field(default_factory=QRectF)
    limits: tuple[float, float] | None = None
    reading_px: float = 0.0
    _entries: list[QRectF] = field(default_factory=list, init=False)

    @property
    def span(self) -> tuple[float, float]:
        return self.limits or (-10.0, 100.0)

    def look(self, index: int) -> Look:
        return self.curves[index].look or Look(index, index)

    def y(self, value: Array | float) -> Array:
        low, high = self.span
        scale = (self.rect.height() - 2 * _INSET_PX) / (high - low)
        return self.rect.bottom() - _INSET_PX - (np.asarray(value) - low) * scale

    def tick_values(self, unit: str) -> Array:
        """A low lane sets its ticks close, or neither end of a curve could be read."""
        height = self.rect.height() - 2 * _INSET_PX
        most = max(height / _USUAL_TICKS_PX, min(height / _CLOSEST_TICKS_PX, _ENOUGH_TICKS), 2)
        return ticks(*self.span, most, _DEGREE_STEPS if unit == "°" else ())

    def include(self, low: float, high: float, least_span: float, room: float) -> bool:
        """Widen the axis, with some room to spare, if these values do not fit. Tells whether it changed."""
        if not math.isfinite(high - low) or (self.limits and self.limits[0] <= low and high <= self.limits[1]):
            return False
        old_low, old_high = self.limits or (math.inf, -math.inf)
        whole = max(high, old_high) - min(low, old_low)
        spare = max(whole * room, (least_span - whole) / 2, 1e-6)
        self.limits = (low - spare if low < old_low else old_low, high + spare if high > old_high else old_high)
        return True

    def legend_places(self, width: float) -> list[QRectF]:
        """Where each curve's entry goes, from the top left corner of the legend."""
        x, y, places = (text_width(self.title, _LEGEND_PX, bold=True) + 18 if self.title else 0), 0, []
        for curve in self.curves.values():
            entry = min(text_width(curve.label, _LEGEND_PX) + 20 + self.reading_px, width)
            if x and x + entry > width:
                x, y = 0, y + _LEGEND_ROW_PX
            places.append(QRectF(x, y, entry, _LEGEND_ROW_PX))
            x += entry + 14
        return places

    def draw_frame(self, painter: QPainter, unit: str) -> None:
        theme, rect = colours(), self.rect
        places = self._entries = self.legend_places(rect.width())
        corner = QPointF(rect.left(), rect.top() - places[-1].bottom() - 3)
        heading = QRectF(corner.x(), corner.y(), rect.width(), _LEGEND_ROW_PX)
        draw_text(painter, heading, self.title, _LEGEND_PX, theme.text, LEFT, bold=True)
        for (index, curve), place in zip(self.curves.items(), places, strict=True):
            place.translate(corner)
            draw_marker(painter, QPointF(place.left() + 7, place.center().y()), *self.look(index))
            draw_text(painter, place.adjusted(19, 0, -self.reading_px, 0), curve.label, _LEGEND_PX, theme.text, LEFT)
        for value in self.tick_values(unit):
            y = round(float(self.y(value)))
            painter.fillRect(QRectF(rect.left(), y, rect.width(), 1), theme.raised if value else theme.border)
            text = f"{value:g}".replace("-", "−") + (unit if len(unit) == 1 else "")
            draw_text(painter, QRectF(4, y - 9, rect.left() - 10, 18), text, 13, theme.muted, RIGHT)
        painter.fillRect(QRectF(rect.left() - 1, rect.top(), 1, rect.height()), theme.border)

    def draw_readings(self, painter: QPainter, readings: Mapping[str, str]) -> None:
        for curve, entry in zip(self.curves.values(), self._entries, strict=True):
            place = QRectF(entry.right() - self.reading_px + 5, entry.top(), self.reading_px + 5, entry.height())
            draw_text(painter, place, readings.get(curve.key, ""), 18, colours().text, LEFT, bold=True)

    def draw_line(self, painter: QPainter, x: Array, values: Array, colour: QColor, bold: bool) -> None:
        """A bold line is three hairlines side by side: Qt draws those far faster than a wide pen."""
        points, known = np.empty((len(x), 2)), np.isfinite(values)
        points[:, 0], points[:, 1] = x, self.y(values)
        lines = [polygon(points)] if known.all() else [polygon(points[start:stop]) for start, stop in runs(known)]
        painter.setPen(QPen(colour, 0))
        apart = painter.device().devicePixelRatioF() ** -0.5  # hairlines are thinner on a dense screen
        for dx, dy in ((0, -0.55), (0.5, 0.85), (-1, 0)) if bold else ((0, 0),):  # each from the one before
            for line in lines:
                line.translate(dx * apart, dy * apart)
                painter.drawPolyline(line)
