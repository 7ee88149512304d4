"""The dial that a patient watches during an exercise."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QWidget

from ..core.text import degrees_text, tr
from .icons import paint_icon
from .meters import repetitions_text
from .painting import Canvas, draw_box, draw_card, draw_text, pen, square
from .theme import colours

_WIDTH, _HEIGHT = 600, 520
_CENTRE = QPointF(300, 320)
_RADIUS = 190
_SWEEP_DEG = 220


class TargetGauge(Canvas):
    """An angle against its target band, with the repetitions done. Fills any size, up to a whole screen."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._title, self._repetitions = "", ""
        self._band_deg = (60.0, 90.0)
        self._value_deg = math.nan
        self.setMinimumSize(240, 208)

    def sizeHint(self) -> QSize:
        return QSize(480, 416)

    @property
    def in_band(self) -> bool:
        return self._band_deg[0] <= self._value_deg <= self._band_deg[1]

    def set_title(self, text: str) -> None:
        self._title = text
        self.setAccessibleName(text)
        self.update()

    def set_band(self, low_deg: float, high_deg: float) -> None:
        self._band_deg = (min(low_deg, high_deg), max(low_deg, high_deg))
        self.update()

    def set_value(self, value_deg: float) -> None:
        self._value_deg = float(value_deg)
        self.update()

    def set_repetitions(self, done: int, wanted: int | None = None) -> None:
        self._repetitions = tr("Repetitions: {count}").format(count=repetitions_text(done, wanted))
        self.update()

    def draw(self, painter: QPainter) -> None:
        theme = colours()
        draw_card(painter, self)
        scale = min(self.width() / _WIDTH, self.height() / _HEIGHT)
        painter.translate((self.width() - _WIDTH * scale) / 2, (self.height() - _HEIGHT * scale) / 2)
        painter.scale(scale, scale)
        draw_text(painter, QRectF(20, 14, _WIDTH - 40, 48), self._title, 32, theme.text, bold=True)
        draw_text(painter, QRectF(20, 448, _WIDTH - 40, 52), self._repetitions, 38, theme.text, bold=True)
        self._draw_arc(painter, -math.inf, math.inf, pen(theme.raised, 44))
        band = theme.good if self.in_band else theme.wash(theme.good, 0.55)
        self._draw_arc(painter, *self._band_deg, QPen(band, 44, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
        for edge_deg, outward_deg in zip(self._band_deg, (2.5, -2.5), strict=True):
            place = _on_dial(self._turn_deg(edge_deg) + outward_deg, _RADIUS + 52)
            draw_text(painter, square(place, 70), degrees_text(edge_deg), 22, theme.muted)
        colour = theme.good if self.in_band else theme.accent
        if math.isfinite(self._value_deg):
            knob = _on_dial(self._turn_deg(self._value_deg), _RADIUS)
            draw_box(painter, square(knob, 58), 29, colour, pen(theme.surface, 6))
            if self.in_band:
                paint_icon(painter, square(knob, 38).toRect(), "mdi6.check-bold", theme.surface)
        self._draw_verdict(painter, colour)

    def _draw_verdict(self, painter: QPainter, colour: QColor) -> None:
        low_deg, high_deg = self._band_deg
        if not math.isfinite(self._value_deg):
            words, colour = tr("No signal"), colours().muted
        elif self.in_band:
            words = tr("On target")
        else:
            beyond = self._value_deg > high_deg if low_deg + high_deg >= 0 else self._value_deg < low_deg
            words = tr("Ease back") if beyond else tr("Go further")
        draw_text(painter, QRectF(160, 235, 280, 120), degrees_text(self._value_deg), 104, colours().text, bold=True)
        draw_text(painter, QRectF(160, 355, 280, 48), words, 34, colour, bold=True)

    def _turn_deg(self, value_deg: float) -> float:
        """Where a value lies on the dial, which spans zero and the band with some room on each side."""
        low_deg, high_deg = min(self._band_deg[0], 0) - 25, max(self._band_deg[1], 0) + 25
        return 90 + _SWEEP_DEG * (0.5 - min(max((value_deg - low_deg) / (high_deg - low_deg), 0), 1))

    def _draw_arc(self, painter: QPainter, from_deg: float, to_deg: float, stroke: QPen) -> None:
        start, end = round(self._turn_deg(from_deg) * 16), round(self._turn_deg(to_deg) * 16)
        painter.setPen(stroke)
        painter.drawArc(square(_CENTRE, 2 * _RADIUS), start, min(end - start, -8))


def _on_dial(turn_deg: float, radius: float) -> QPointF:
    return _CENTRE + QPointF(math.cos(math.radians(turn_deg)), -math.sin(math.radians(turn_deg))) * radius
