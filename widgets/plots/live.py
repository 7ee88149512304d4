"""The plot that scrolls."""

from collections.abc import Mapping
from math import ceil, floor

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from ...core.rotations import Array
from ...core.text import tr
from ..theme import colours
from ..ticks import ticks
from .plot import Plot

_OVERLAP_PX = 3  # the end of a line changes when it goes on


class LivePlot(Plot):
    """The last `window_s` seconds; older samples are dropped. The axes widen as needed, and `clear` resets them."""

    def __init__(self, window_s: float = 10.0, parent: QWidget | None = None) -> None:
        super().__init__("°", parent)
        self._window_s = window_s
        self._table: Array = np.empty((0, 0))
        self._time_labels: list[QRectF] = []
        self._lines, self._drawn_s = QPixmap(), 0.0
        self.range_s = (-window_s, 0.0)

    def append(self, time_s: Array, values: Mapping[str, Array]) -> None:
        """Add a block. All of its keys are kept, so that a curve chosen later has its past."""
        if not len(time_s) or not values:
            return
        if len(self._time_s) and time_s[0] < self._time_s[-1]:
            self.clear()
        if list(values) != list(self._values):
            unknown = np.full(len(self._time_s), np.nan)
            self._table = np.array([self._values.get(key, unknown) for key in values])
        self.range_s = (float(time_s[-1]) - self._window_s, float(time_s[-1]))
        all_s = np.concatenate([self._time_s, time_s])
        first = np.searchsorted(all_s, self.range_s[0])
        self._time_s = all_s[first:]
        self._table = np.concatenate([self._table, np.array(list(values.values()))], axis=1)[:, first:]
        self._values = dict(zip(values, self._table, strict=True))
        self.marks = [mark for mark in self.marks if mark[0] >= self.range_s[0]]
        self._fit(values, room=0.15)
        self.update()

    def clear(self) -> None:
        self._time_s, self._values, self.marks, self._spans = np.empty(0), {}, [], []
        self._refit()

    def draw(self, painter: QPainter) -> None:
        self._paint_backdrop(painter)
        self._extend_lines()
        painter.drawPixmap(0, 0, self._lines)
        self._draw_symbols(painter)
        self._draw_notes(painter)

    def _extend_lines(self) -> None:
        """The lines are kept as a picture, which moves left by whole pixels. Only its newest strip is drawn."""
        ratio, area, now_s = self.devicePixelRatioF(), self._area(), self.range_s[1]
        px_per_s = ratio * area.width() / self._window_s
        left_px, right_px = ceil(ratio * area.left()), floor(ratio * area.right())
        if self._lines.isNull():
            self._lines = QPixmap(self.size() * ratio)
            self._lines.setDevicePixelRatio(ratio)
            self._lines.fill(Qt.GlobalColor.transparent)
            moved_px = right_px
        else:
            moved_px = round(now_s * px_per_s) - round(self._drawn_s * px_per_s)
            self._lines.scroll(-moved_px, 0, left_px, 0, right_px - left_px, self._lines.height())
        self._drawn_s, start_px = now_s, max(left_px, right_px - moved_px - ceil(_OVERLAP_PX * ratio))
        strip = QRectF(start_px / ratio, 0, (right_px - start_px) / ratio, self.height())
        with QPainter(self._lines) as painter:
            painter.setClipRect(strip)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
            painter.fillRect(self.rect(), Qt.GlobalColor.transparent)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
            painter.translate((now_s * px_per_s - round(now_s * px_per_s)) / ratio, 0)
            self._draw_lines(painter, self.time_at(strip.left() - _OVERLAP_PX))

    def _draw_backdrop(self, painter: QPainter) -> None:
        super()._draw_backdrop(painter)
        self._time_labels, self._lines = [], QPixmap()
        for ago_s in ticks(0, self._window_s, self.width() / 110) if self._lanes else ():
            text = tr("−{seconds:g} s").format(seconds=ago_s) if ago_s else tr("now")
            self._time_labels.append(self._draw_time_label(painter, self.x_of(self.range_s[1] - ago_s), text))

    def _clear_for_tag(self, painter: QPainter, tag: QRectF) -> None:
        """Tags share the row of the time axis, so that a mark never moves the lanes."""
        for place in self._time_labels:
            if place.intersects(tag):
                painter.fillRect(place.toRect(), colours().surface)
