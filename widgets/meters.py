"""Progress during a step: the hold ring, the repetition counter and labelled meters."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QBrush, QPainter
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from ..core.text import tr
from .icons import paint_icon
from .painting import LEFT, RIGHT, Canvas, draw_box, draw_text, pen, square, text_width
from .theme import Tone, colours

_MOST_DOTS = 12
_WAITING = "mdi6.timer-sand"


def _fraction(value: float) -> float:
    return min(max(float(value), 0.0), 1.0) if math.isfinite(value) else 0.0


def repetitions_text(done: int, wanted: int | None) -> str:
    return tr("{done} of {wanted}").format(done=done, wanted=wanted) if wanted else str(done)


class HoldRing(Canvas):
    """Fills while a pose is held, and shows a tick when full. Until then it holds a text, or else `icon_name`."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.progress, self.tone, self.text = 0.0, Tone.INFO, ""
        self.icon_name = _WAITING
        self.setMinimumSize(88, 88)
        self.setAccessibleName(tr("Hold progress"))

    def sizeHint(self) -> QSize:
        return QSize(150, 150)

    def set_progress(self, progress: float, tone: Tone = Tone.INFO, text: str = "", icon_name: str = "") -> None:
        state = (_fraction(progress), tone, text, icon_name or _WAITING)
        if state != (self.progress, self.tone, self.text, self.icon_name):
            self.progress, self.tone, self.text, self.icon_name = state
            self.update()

    def draw(self, painter: QPainter) -> None:
        side, centre, full = min(self.width(), self.height()), QRectF(self.rect()).center(), self.progress >= 1
        colour = (Tone.GOOD if full else self.tone).colour
        ring = square(centre, side * 0.87)
        painter.setBrush(colours().wash(colour) if full else QBrush())
        painter.setPen(pen(colours().wash(colour, 0.22), side * 0.11))
        painter.drawEllipse(ring)
        if self.progress:
            painter.setPen(pen(colour, side * 0.11))
            painter.drawArc(ring, 90 * 16, -round(self.progress * 360 * 16))
        if self.text and not full:
            size_px = side * {1: 0.42, 2: 0.42, 3: 0.3}.get(len(self.text), 0.15)
            draw_text(painter, square(centre, side * 0.68), self.text, size_px, colours().text, bold=True)
        else:
            name = self.tone.icon_name if self.tone in (Tone.FAIR, Tone.POOR) else self.icon_name
            paint_icon(painter, square(centre, side * 0.42).toRect(), "mdi6.check-bold" if full else name, colour)


class RepetitionCounter(Canvas):
    """A large count, over one dot for each repetition wanted. A `compact` one leaves the count to a ring above it."""

    def __init__(self, parent: QWidget | None = None, compact: bool = False) -> None:
        super().__init__(parent)
        self.count, self.unit, self._compact = 0, "", compact
        self.wanted: int | None = None
        self.setMinimumSize(130, 84)
        if compact:
            self.setFixedHeight(54)

    def sizeHint(self) -> QSize:
        return QSize(190, 104)

    def set_count(self, done: int, wanted: int | None = None, unit: str = "") -> None:
        """`unit` is what is counted, if not repetitions."""
        if (done, wanted, unit) != (self.count, self.wanted, self.unit):
            self.count, self.wanted, self.unit = done, wanted, unit
            self.setAccessibleName(tr("Repetitions: {count}").format(count=repetitions_text(done, wanted)))
            self.update()

    def draw(self, painter: QPainter) -> None:
        theme, width = colours(), self.width()
        unit = 1.0 if self._compact else min(self.height() / 104, width / 170, 2.0)
        top = (self.height() - 104 * unit) / (1 if self._compact else 2)
        colour = theme.good if self.wanted and self.count >= self.wanted else theme.accent
        counted = self.unit or tr("repetitions")
        if self._compact:
            text = tr("of {wanted} {unit}").format(wanted=self.wanted, unit=counted) if self.wanted else counted
            draw_text(painter, QRectF(0, 0, width, 28), text, 22, theme.text)
        else:
            text = repetitions_text(self.count, self.wanted)
            draw_text(painter, QRectF(0, top, width, 56 * unit), text, 46 * unit, theme.text, bold=True)
            draw_text(painter, QRectF(0, top + 54 * unit, width, 20 * unit), counted, 16 * unit, theme.muted)
        if self.wanted and self.wanted <= _MOST_DOTS:
            pitch = min(28 * unit, width / self.wanted)
            for k in range(self.wanted):
                dot = square(QPointF(width / 2 + (k - (self.wanted - 1) / 2) * pitch, top + 91 * unit), pitch * 0.64)
                done = k < self.count
                draw_box(painter, dot, pitch, colour if done else QBrush(), pen(colour if done else theme.muted, 2))


class Meter(Canvas):
    """A titled bar that fills towards "enough"."""

    def __init__(self, title: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.title, self.value, self.text, self.tone = title, 0.0, "", Tone.INFO
        self.setAccessibleName(title)
        self.setMinimumWidth(150)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(260, 46)

    def set_value(self, value: float, text: str = "", tone: Tone | None = None) -> None:
        value = _fraction(value)
        state = (value, text, tone or (Tone.GOOD if value >= 1 else Tone.INFO))
        if state != (self.value, self.text, self.tone):
            self.value, self.text, self.tone = state
            self.update()

    def draw(self, painter: QPainter) -> None:
        line = QRectF(0, 0, self.width(), 26)
        if self.tone not in (Tone.INFO, Tone.NEUTRAL):
            paint_icon(
                painter, square(QPointF(line.right() - 11, 13), 22).toRect(), self.tone.icon_name, self.tone.colour
            )
            line.adjust(0, 0, -28, 0)
        draw_text(painter, line, self.text, 16, colours().muted, RIGHT)
        draw_text(painter, line.adjusted(0, 0, -text_width(self.text, 16) - 6, 0), self.title, 17, colours().text, LEFT)
        draw_box(painter, QRectF(0, 29, self.width(), 12), 6, colours().wash(self.tone.colour, 0.2))
        if self.value:
            draw_box(painter, QRectF(0, 29, max(12, self.width() * self.value), 12), 6, self.tone.colour)


class MeterList(QWidget):
    """A column of meters, by title."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.meters: dict[str, Meter] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    def set_meters(self, values: Mapping[str, float]) -> None:
        if list(values) != list(self.meters):
            for meter in self.meters.values():
                meter.hide()
                meter.deleteLater()
            self.meters = {title: Meter(title) for title in values}
            for meter in self.meters.values():
                self._column.addWidget(meter)
        for title, value in values.items():
            self.meters[title].set_value(value)
