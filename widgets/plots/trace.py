"""Draws the samples in view."""

import math
from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QPainter

from ...core.rotations import Array
from ...core.samples import runs
from ...core.text import tr
from ..painting import draw_box, draw_markers, draw_text, text_width
from ..theme import colours, faded
from .curves import envelope
from .lane import TAG_PX, Lane

SYMBOL_REACH_PX = 7


class Trace:
    """The samples in view, thinned to two for each column of pixels when there are many more."""

    def __init__(self, x: Array, breaks: np.ndarray, width: float) -> None:
        self._dense = len(x) > 4 * width
        self._sample_x = self._x = x
        if self._dense:
            self._starts = np.union1d(np.searchsorted(x, np.arange(x[0], x[-1])), breaks)
            self._x, breaks = np.repeat(x[self._starts], 2), 2 * np.searchsorted(self._starts, breaks)
        self._breaks = breaks

    def draw(self, painter: QPainter, lane: Lane, index: int, values: Array, doubt: np.ndarray | None) -> None:
        colour = colours().curve(lane.look(index).colour)
        if doubt is not None:
            lane.draw_line(painter, *self._points(np.where(doubt, values, np.nan)), faded(colour, 0.6), bold=False)
            values = np.where(doubt, np.nan, values)
        x, thinned = self._points(values)
        # A curve that fills its lane with ink gains nothing from bold, smooth lines, and they would be slow.
        crowded = self._dense and np.nansum(np.abs(np.diff(lane.y(thinned)))) > 20 * lane.rect.width()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not crowded)
        lane.draw_line(painter, x, thinned, faded(colour, 0.6) if crowded else colour, bold=not crowded)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def draw_symbols(
        self, painter: QPainter, lane: Lane, index: int, values: Mapping[str, Array], samples: np.ndarray
    ) -> None:
        samples = samples[(samples > 0) & (samples < len(self._sample_x))]
        heights = lane.y(values[lane.curves[index].key][samples])
        left, right = lane.rect.left() + SYMBOL_REACH_PX, lane.rect.right() - SYMBOL_REACH_PX
        centres = zip(self._sample_x[samples].tolist(), heights.tolist(), strict=True)
        draw_markers(
            painter, [(x, y) for x, y in centres if left <= x <= right and math.isfinite(y)], *lane.look(index)
        )

    def draw_doubt(self, painter: QPainter, lane: Lane, doubts: list[np.ndarray]) -> None:
        if not doubts:
            return
        theme, words = colours(), tr("Overhead: unreliable")
        x, marked = self._points(np.where(np.any(doubts, axis=0), 1.0, np.nan))
        stretches = [
            QRectF(x[start], lane.rect.top(), x[stop - 1] - x[start] + 1, lane.rect.height())
            for start, stop in runs(np.isfinite(marked))
        ]
        for stretch in stretches:
            painter.fillRect(stretch.toRect(), QBrush(faded(theme.fair, 0.45), Qt.BrushStyle.BDiagPattern))
        width = text_width(words, 14) + 12
        left = min(max(stretches[-1].center().x() - width / 2, lane.rect.left()), lane.rect.right() - width)
        tag = QRectF(left, lane.rect.bottom() - TAG_PX, width, TAG_PX)
        draw_box(painter, tag, 4, theme.wash(theme.fair, 0.2))
        draw_text(painter, tag, words, 14, theme.fair)

    def _points(self, values: Array) -> tuple[Array, Array]:
        values = envelope(values, self._starts) if self._dense else values
        if len(self._breaks):
            return np.insert(self._x, self._breaks, np.nan), np.insert(values, self._breaks, np.nan)
        return self._x, values
