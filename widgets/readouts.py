"""Large numbers, each with the range reached so far."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGridLayout, QWidget

from ..core.angles import ANGLES, OVERHEAD_DEG, untrustworthy
from ..core.rotations import Array
from ..core.text import UNKNOWN, degrees_text, span_text, tr, uncertainty_text
from .painting import LEFT, RIGHT, Backdrop, Canvas, draw_card, draw_marker, draw_text, text_width
from .plots import angle_curves
from .theme import colours, font

_SMALL_PX = 14


class Readout(Canvas):
    """One angle, signed as its curve is. `colour_index` and `symbol` are those of that curve."""

    def __init__(
        self, title: str, colour_index: int | None = None, parent: QWidget | None = None, symbol: int | None = None
    ) -> None:
        super().__init__(parent)
        self.title, self._colour_index, self._symbol = title, colour_index, symbol
        self.value_text, self.range_text, self.trusted = UNKNOWN, "", True
        self.uncertainty_text = ""
        self._ends_deg: tuple[int, int] | None = None
        self._backdrop = Backdrop()
        self.setAccessibleName(title)
        self.setMinimumSize(150, 70)
        self.resizeEvent(None)

    def sizeHint(self) -> QSize:
        return QSize(230, 110)

    def set_value(self, value_deg: float, trusted: bool = True) -> None:
        if trusted != self.trusted:
            self.trusted = trusted
            self.update()
        text = degrees_text(value_deg)
        if text != self.value_text:
            self.value_text = text
            self.update(self._number_area)

    def set_range(self, low_deg: float, high_deg: float) -> None:
        ends_deg = (round(low_deg), round(high_deg)) if math.isfinite(high_deg - low_deg) else None
        if ends_deg != self._ends_deg:
            self._ends_deg, self.range_text = ends_deg, span_text(*ends_deg) if ends_deg else ""
            self.update()

    def set_uncertainty(self, half_width_deg: float) -> None:
        self.uncertainty_text = uncertainty_text(half_width_deg) if math.isfinite(half_width_deg) else ""
        self.update()

    def draw(self, painter: QPainter) -> None:
        state = (self.range_text, self.uncertainty_text, self.trusted)
        self._backdrop.paint(painter, self, self._draw_backdrop, *state)
        number, size_px = self._number, self._number_px
        sure = self.trusted and self.value_text != UNKNOWN
        text, size_px = (self.value_text, size_px) if self.trusted else (f"({self.value_text})", 0.7 * size_px)
        draw_text(painter, number, text, size_px, colours().text if sure else colours().muted, LEFT, bold=True)

    def resizeEvent(self, event: object) -> None:
        self._number, self._number_px = self._arrangement()
        self._number_area = self._number.toAlignedRect().adjusted(0, -6, 2, 6)

    def _arrangement(self) -> tuple[QRectF, float]:
        """The number's place and size. The range has what is left under it. In a low tile, the lines are set close."""
        number = QRectF(11, 24, self.width() - 62, round((self.height() - 29) * 0.61))
        return number, min(max(number.height(), min(1.2 * number.height(), 44)), number.width() / 2.7)

    def _draw_backdrop(self, painter: QPainter) -> None:
        theme = colours()
        draw_card(painter, self)
        title = QRectF(12, 4, self.width() - 20, 22)
        if self._colour_index is not None:
            draw_marker(painter, QPointF(18, 15), self._colour_index, self._symbol)
            title.setLeft(30)
        draw_text(painter, title, self.title, 15, theme.text, LEFT)
        note, note_colour = (self.uncertainty_text, theme.muted) if self.trusted else (tr("unreliable"), theme.fair)
        number = self._number
        draw_text(painter, QRectF(12, number.top(), self.width() - 22, 24), note, _SMALL_PX, note_colour, RIGHT)
        self._draw_range(painter, QRectF(12, number.bottom(), self.width() - 20, self.height() - 4 - number.bottom()))

    def _draw_range(self, painter: QPainter, line: QRectF) -> None:
        if self._ends_deg is None:
            return
        (low, high), theme, gap = map(degrees_text, self._ends_deg), colours(), 4
        words = [(tr("Range"), False), (low, True), (tr("to"), False), (high, True)]
        small, large = ("".join(text for text, is_large in words if is_large == kind) for kind in (False, True))
        room = line.width() - text_width(small, _SMALL_PX) - 3 * gap
        tallest_px = max(0.84 * line.height(), min(line.height() - 2, 20))
        size_px = math.floor(max(min(tallest_px, 20 * room / text_width(large, 20, bold=True)), _SMALL_PX))
        x, baseline = line.left(), round(line.center().y() + 0.36 * size_px)
        for text, is_large in words:
            painter.setFont(font(size_px if is_large else _SMALL_PX, bold=is_large))
            painter.setPen(theme.text if is_large else theme.muted)
            painter.drawText(QPointF(x, baseline), text)
            x += painter.fontMetrics().horizontalAdvance(text) + gap


class ReadoutPanel(QWidget):
    """A grid of read-outs. It keeps the range of every angle that it is given, shown or not."""

    def __init__(self, per_row: int = 3, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.readouts: dict[str, Readout] = {}
        self.ranges_deg: dict[str, tuple[float, float]] = {}
        self._uncertainty_deg: Mapping[str, float] = {}
        self._per_row = per_row
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(8)

    def set_columns(self, columns: Sequence[str]) -> None:
        for readout in self.readouts.values():
            readout.hide()
            readout.deleteLater()
        self.readouts = {}
        for curve in angle_curves(columns):
            angle, (colour, symbol) = ANGLES[curve.key], curve.look or (None, None)
            self.readouts[curve.key] = Readout(angle.label, colour, symbol=symbol)
        for k, readout in enumerate(self.readouts.values()):
            self._grid.addWidget(readout, *divmod(k, self._per_row))
            if len(columns) > 2 * self._per_row:
                readout.setMaximumHeight(82)  # or little room would be left for a plot
        self.set_uncertainty(self._uncertainty_deg)
        self._show_ranges()

    def set_uncertainty(self, half_width_deg: Mapping[str, float]) -> None:
        self._uncertainty_deg = half_width_deg
        for column, readout in self.readouts.items():
            readout.set_uncertainty(half_width_deg.get(column, math.nan))

    def append(self, angles_deg: Mapping[str, Array], counted: bool = True) -> None:
        """Take a block. Gaps and untrustworthy values never count towards a range, nor any unless `counted`."""
        values_deg = np.array(list(angles_deg.values()))
        if not values_deg.size:
            return
        doubtful = np.zeros(values_deg.shape, dtype=bool)
        if (np.abs(values_deg) > OVERHEAD_DEG).any():
            doubtful = np.array([untrustworthy(angles_deg, column) for column in angles_deg])
        counted_deg = np.where(doubtful, np.nan, values_deg)
        extremes = zip(np.fmin.reduce(counted_deg, 1).tolist(), np.fmax.reduce(counted_deg, 1).tolist(), strict=True)
        for k, (column, (low, high)) in enumerate(zip(angles_deg, extremes, strict=True)):
            if counted and math.isfinite(low):
                old_low, old_high = self.ranges_deg.get(column, (low, high))
                self.ranges_deg[column] = (min(low, old_low), max(high, old_high))
            if column in self.readouts:
                self.readouts[column].set_value(values_deg[k, -1], not doubtful[k, -1])
        self._show_ranges()

    def reset_ranges(self) -> None:
        self.ranges_deg = {}
        self._show_ranges()

    def _show_ranges(self) -> None:
        for column, readout in self.readouts.items():
            readout.set_range(*self.ranges_deg.get(column, (math.nan, math.nan)))
