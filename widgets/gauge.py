"""The dial that a patient watches during an exercise."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QWidget

from ..core.text import degrees_text, tr
from .icons import paint_icon
from .meters import repetitions_text
from .painting import RIGHT, Backdrop, Canvas, draw_box, draw_card, draw_text, pen, square, text_width
from .theme import colours, mix

_WIDTH, _HEIGHT = 600, 520
_CENTRE = QPointF(300, 320)
_RADIUS = 190
_SWEEP_DEG = 220
_LIMITS_APART_DEG = 22


class TargetGauge(Canvas):
    """An angle against its target band, with the repetitions done. Fills any size, up to a whole screen."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._title, self._repetitions = "", ""
        self.too_far_text = self.hint = ""
        self._backdrop = Backdrop()
        self._band_deg = (60.0, 90.0)
        self._value_deg = math.nan
        self.setMinimumSize(220, 190)

    def sizeHint(self) -> QSize:
        return QSize(480, 416)

    @property
    def in_band(self) -> bool:
        return self._band_deg[0] <= self._value_deg <= self._band_deg[1]

    def set_title(self, text: str) -> None:
        self._title = text
        self.setAccessibleName(text)
        self.update()

    def set_hint(self, text: str) -> None:
        """Small print in the corner."""
        self.hint = text
        self.update()

    def set_band(self, low_deg: float, high_deg: float) -> None:
        self._band_deg = (min(low_deg, high_deg), max(low_deg, high_deg))
        self.update()

    def set_value(self, value_deg: float) -> None:
        self._value_deg = float(value_deg)
        self.update()

    def set_repetitions(self, done: int, wanted: int | None = None, too_far: int = 0) -> None:
        self.too_far_text = tr("{count} went too far").format(count=too_far) if too_far else ""
        self._repetitions = tr("Repetitions: {count}").format(count=repetitions_text(done, wanted))
        self.update()

    def draw(self, painter: QPainter) -> None:
        theme = colours()
        state = (self._title, self._repetitions, self.too_far_text, self.hint, self._band_deg, self.in_band)
        self._backdrop.paint(painter, self, self._draw_backdrop, *state)
        self._fit(painter)
        colour = theme.good if self.in_band else theme.accent
        if math.isfinite(self._value_deg):
            knob = _on_dial(self._turn_deg(self._value_deg), _RADIUS)
            draw_box(painter, square(knob, 58), 29, colour, pen(theme.surface, 6))
            if self.in_band:
                paint_icon(painter, square(knob, 38).toRect(), "mdi6.check-bold", theme.surface)
        self._draw_verdict(painter, colour)

    def _fit(self, painter: QPainter) -> None:
        scale = min(self.width() / _WIDTH, self.height() / _HEIGHT)
        painter.translate((self.width() - _WIDTH * scale) / 2, (self.height() - _HEIGHT * scale) / 2)
        painter.scale(scale, scale)

    def _draw_backdrop(self, painter: QPainter) -> None:
        theme = colours()
        draw_card(painter, self)
        draw_text(painter, QRectF(20, self.height() - 36, self.width() - 40, 24), self.hint, 18, theme.muted, RIGHT)
        self._fit(painter)
        draw_text(painter, QRectF(20, 10, _WIDTH - 40, 48), self._title, 32, theme.text, bold=True)
        self._draw_count(painter)
        self._draw_arc(painter, -math.inf, math.inf, pen(mix(theme.surface, theme.muted, 0.75), 12))
        band = theme.good if self.in_band else theme.wash(theme.good, 0.75)
        self._draw_arc(painter, *self._band_deg, QPen(band, 44, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
        first_deg, last_deg = map(self._turn_deg, self._band_deg)
        spread_deg = max(_LIMITS_APART_DEG - (first_deg - last_deg), 0) / 2
        for edge_deg, turn_deg in zip(self._band_deg, (first_deg + spread_deg, last_deg - spread_deg), strict=True):
            text = degrees_text(edge_deg)
            half = text_width(text, 34, bold=True) / 2
            place = _on_dial(turn_deg, _RADIUS + 46 + abs(math.cos(math.radians(turn_deg))) * (half - 14))
            place.setX(min(max(place.x(), half + 4), _WIDTH - half - 4))
            draw_text(painter, square(place, 100), text, 34, theme.text, bold=True)

    def _draw_count(self, painter: QPainter) -> None:
        theme, line = colours(), QRectF(10, 448, _WIDTH - 20, 52)
        if self.too_far_text:
            width = text_width(self.too_far_text, 34, bold=True) + 72
            pill = QRectF(line.right() - width, line.top(), width, line.height())
            draw_box(painter, pill, 26, theme.wash(theme.poor))
            paint_icon(
                painter, square(QPointF(pill.left() + 31, pill.center().y()), 36).toRect(), "mdi6.alert", theme.poor
            )
            draw_text(painter, pill.adjusted(54, 0, -16, 0), self.too_far_text, 34, theme.poor, bold=True)
            line.setRight(pill.left() - 12)
        draw_text(painter, line, self._repetitions, 38, theme.text, bold=True)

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
