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
from .theme import colours

_SIDE_PX = 96


class Readout(Canvas):
    """One angle. `colour_index` gives it the symbol of its curve in a plot."""

    def __init__(self, title: str, colour_index: int | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.title, self._colour_index = title, colour_index
        self.value_text, self.range_text, self.trusted = UNKNOWN, "", True
        self.uncertainty_text = ""
        self._backdrop = Backdrop()
        self.setAccessibleName(title)
        self.setMinimumSize(150, 70)

    def sizeHint(self) -> QSize:
        return QSize(230, 100)

    def set_value(self, value_deg: float, trusted: bool = True) -> None:
        state = (degrees_text(value_deg), trusted)
        if state != (self.value_text, self.trusted):
            self.value_text, self.trusted = state
            self.update()

    def set_range(self, low_deg: float, high_deg: float) -> None:
        text = span_text(low_deg, high_deg) if math.isfinite(high_deg - low_deg) else ""
        if text != self.range_text:
            self.range_text = text
            self.update()

    def set_uncertainty(self, half_width_deg: float) -> None:
        self.uncertainty_text = uncertainty_text(half_width_deg) if math.isfinite(half_width_deg) else ""
        self.update()

    def draw(self, painter: QPainter) -> None:
        self._backdrop.paint(painter, self, self._draw_backdrop, self.range_text, self.uncertainty_text, self.trusted)
        number, size_px, _ = self._arrangement()
        sure = self.trusted and self.value_text != UNKNOWN
        text, size_px = (self.value_text, size_px) if self.trusted else (f"({self.value_text})", 0.8 * size_px)
        draw_text(painter, number, text, size_px, colours().text if sure else colours().muted, LEFT, bold=True)

    def _arrangement(self) -> tuple[QRectF, float, bool]:
        """The number's place and size, and whether the range is beside it or under it: whichever leaves it larger."""
        body = QRectF(12, 26, self.width() - 24, self.height() - 30)
        beside_px = min(body.height() * 0.9, (body.width() - _SIDE_PX) / 2.5)
        under_px = min((body.height() - 22) * 0.9, body.width() / 2.7, 110)
        if beside_px > under_px:
            return body.adjusted(0, 0, -_SIDE_PX, 0), beside_px, True
        return body.adjusted(0, 0, 0, -24), under_px, False

    def _draw_backdrop(self, painter: QPainter) -> None:
        theme = colours()
        draw_card(painter, self)
        title = QRectF(12, 6, self.width() - 20, 22)
        if self._colour_index is not None:
            draw_marker(painter, QPointF(18, 17), self._colour_index)
            title.setLeft(30)
        draw_text(painter, title, self.title, 15, theme.text, LEFT)
        note, note_colour = (self.uncertainty_text, theme.muted) if self.trusted else (tr("unreliable"), theme.fair)
        number, _, beside = self._arrangement()
        if beside:
            line = QRectF(number.right(), number.center().y() - 19, _SIDE_PX, 19)
            draw_text(painter, line.translated(0, 19), self.range_text, 16, theme.text, RIGHT)
        else:
            line = QRectF(number.left(), number.bottom(), number.width(), 22)
            draw_text(painter, line.adjusted(0, 0, -text_width(note, 14) - 6, 0), self.range_text, 16, theme.text, LEFT)
        draw_text(painter, line, note, 14, note_colour, RIGHT)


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
        self.readouts = {column: Readout(ANGLES[column].label, k) for k, column in enumerate(columns)}
        for k, readout in enumerate(self.readouts.values()):
            self._grid.addWidget(readout, *divmod(k, self._per_row))
            if len(columns) > 2 * self._per_row:
                readout.setMaximumHeight(78)  # or little room would be left for a plot
        self.set_uncertainty(self._uncertainty_deg)
        self._show_ranges()

    def set_uncertainty(self, half_width_deg: Mapping[str, float]) -> None:
        self._uncertainty_deg = half_width_deg
        for column, readout in self.readouts.items():
            readout.set_uncertainty(half_width_deg.get(column, math.nan))

    def append(self, angles_deg: Mapping[str, Array]) -> None:
        """Take a block of angles. Gaps and untrustworthy values never count towards a range."""
        values_deg = np.array(list(angles_deg.values()))
        if not values_deg.size:
            return
        doubtful = np.zeros(values_deg.shape, dtype=bool)
        if (np.abs(values_deg) > OVERHEAD_DEG).any():
            doubtful = np.array([untrustworthy(angles_deg, column) for column in angles_deg])
        counted_deg = np.where(doubtful, np.nan, values_deg)
        extremes = zip(np.fmin.reduce(counted_deg, 1).tolist(), np.fmax.reduce(counted_deg, 1).tolist(), strict=True)
        for k, (column, (low, high)) in enumerate(zip(angles_deg, extremes, strict=True)):
            if math.isfinite(low):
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
