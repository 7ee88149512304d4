"""What the live plot and the review plot share: lanes, curves, marks, spans and the target band."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QSizePolicy, QWidget

from ...core.angles import ANGLES, Angle, untrustworthy
from ...core.rotations import Array
from ...core.text import span_text, tr
from ..painting import LEFT, RIGHT, Backdrop, Canvas, draw_box, draw_card, draw_text, text_width
from ..theme import colours, faded
from ..ticks import ticks
from .curves import Curve, jumps
from .lane import TAG_PX, Lane
from .trace import SYMBOL_REACH_PX, Trace

_LEFT_PX, _RIGHT_PX, _TOP_PX, _BOTTOM_PX, _BETWEEN_PX = 54, 18, 8, 28, 8
_LEAD_SAMPLES = 4  # enough to tell a jump in time from the usual step
_LOWEST_LANE_PX = 44
_LEAST_SPAN_DEG = 30.0


class Plot(Canvas):
    """What changes seldom is painted once, by `_draw_backdrop`, and kept."""

    def __init__(self, unit: str, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.marks: list[tuple[float, str]] = []
        self.range_s = (0.0, 1.0)
        self._unit = unit
        self._own_lanes: list[Lane] = []
        self._merged_lanes: list[Lane] = []
        self._lanes = self._own_lanes
        self._time_s: Array = np.empty(0)
        self._values: Mapping[str, Array] = {}
        self._spans: list[tuple[float, float, str]] = []
        self._band: tuple[str | None, float, float] = (None, 0.0, 0.0)
        self._reading_px = 0.0
        self._tag_row_px = 0
        self._backdrop = Backdrop()
        self.setMinimumSize(260, 130)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName(tr("Curves over time"))

    def sizeHint(self) -> QSize:
        return QSize(640, 360)

    def set_curves(self, curves: Sequence[Curve]) -> None:
        lanes = {curve.lane: Lane(curve.lane) for curve in curves}
        for index, curve in enumerate(curves):
            lanes[curve.lane].curves[index] = curve
        self._lanes = self._own_lanes = list(lanes.values())
        named = [replace(curve, label=f"{curve.lane}: {curve.label}") if curve.lane else curve for curve in curves]
        self._merged_lanes = [Lane("", dict(enumerate(named)))] if len(lanes) > 1 else []
        self._refit()

    def set_marks(self, marks: Iterable[tuple[float, str]]) -> None:
        self.marks = sorted(marks)
        self.update()

    def add_mark(self, time_s: float, text: str = "") -> None:
        self.set_marks([*self.marks, (time_s, text)])

    def set_spans(self, spans: Iterable[tuple[float, float, str]]) -> None:
        self._spans = list(spans)
        self.update()

    def set_band(self, key: str | None, low: float = 0.0, high: float = 0.0) -> None:
        """A target band in the lane of one curve; None removes it."""
        self._band = (key, min(low, high), max(low, high))
        self._refit()

    def x_of(self, time_s: float) -> float:
        return float(self._x(np.asarray(time_s)))

    def time_at(self, x: float) -> float:
        from_s, to_s = self.range_s
        return from_s + (x - _LEFT_PX) / self._area().width() * (to_s - from_s)

    def _x(self, time_s: Array) -> Array:
        from_s, to_s = self.range_s
        return _LEFT_PX + (time_s - from_s) * (self._area().width() / (to_s - from_s))

    def _area(self) -> QRectF:
        top = self._lanes[0].rect.top() if self._lanes else _TOP_PX
        return QRectF(_LEFT_PX, top, self.width() - _LEFT_PX - _RIGHT_PX, self._axis_y() - self._tag_row_px - top)

    def _axis_y(self) -> int:
        return self.height() - _BOTTOM_PX

    def _invalidate(self) -> None:
        self._backdrop.discard()
        self.update()

    def _refit(self) -> None:
        for lane in self._own_lanes + self._merged_lanes:
            lane.limits = None
        self._fit(self._values, room=0.06)
        self._invalidate()

    def _fit(self, values: Mapping[str, Array], room: float) -> None:
        for lane in self._own_lanes + self._merged_lanes:
            keys = [curve.key for curve in lane.curves.values()]
            shown = np.concatenate(
                [self._band[1:] if self._band[0] in keys else (), *(values.get(k, ()) for k in keys)]
            )
            least = _LEAST_SPAN_DEG if self._unit == "°" else 0.0
            if len(shown) and lane.include(np.fmin.reduce(shown), np.fmax.reduce(shown), least, room):
                self._invalidate()

    def _paint_backdrop(self, painter: QPainter) -> None:
        self._backdrop.paint(painter, self, self._draw_backdrop)

    def _lay_out(self) -> None:
        """Lanes that would be too low to read are merged into one."""
        width, room = self._area().width(), self._axis_y() - self._tag_row_px - _TOP_PX + _BETWEEN_PX
        for lane in self._own_lanes + self._merged_lanes:
            lane.reading_px = self._reading_px
        for lanes in (self._own_lanes, self._merged_lanes):
            self._lanes = lanes
            legends = [lane.legend_places(width)[-1].bottom() + 3 for lane in lanes]
            height = (room - sum(legends)) // max(len(lanes), 1) - _BETWEEN_PX
            top = _TOP_PX
            for lane, legend in zip(lanes, legends, strict=True):
                lane.rect = QRectF(_LEFT_PX, top + legend, width, max(height, 8))
                top = lane.rect.bottom() + _BETWEEN_PX
            if height >= _LOWEST_LANE_PX or len(lanes) < 2:
                return

    def _draw_backdrop(self, painter: QPainter) -> None:
        theme, (band_key, low, high) = colours(), self._band
        self._lay_out()
        draw_card(painter, self)
        if not self._lanes:
            draw_text(painter, QRectF(self.rect()), tr("No curves are chosen"), 16, theme.muted)
        if len(self._unit) > 1:
            draw_text(painter, QRectF(4, _TOP_PX, _LEFT_PX - 8, 22), self._unit, 14, theme.muted)
        for lane in self._lanes:
            lane.draw_frame(painter, self._unit)
            if any(curve.key == band_key for curve in lane.curves.values()):
                band = QRectF(_LEFT_PX, float(lane.y(high)), lane.rect.width(), float(lane.y(low) - lane.y(high)))
                painter.fillRect(band, faded(theme.good, 0.18))
                words = tr("Target {span}").format(span=span_text(low, high))
                taken = lane.legend_places(band.width())[-1].right() + 8
                beside_legend = QRectF(_LEFT_PX + taken, lane.rect.top() - 25, band.width() - taken, 22)
                draw_text(painter, beside_legend, words, 15, theme.good, RIGHT, bold=True)

    def _draw_time_label(self, painter: QPainter, x: float, text: str) -> QRectF:
        """Returns the room that the text takes."""
        painter.fillRect(QRectF(round(x) - 1, self._axis_y(), 1, 4), colours().border)
        half = text_width(text, 14) / 2 + 2
        place = QRectF(min(x, self.width() - half - 6) - half, self._axis_y() + 3, 2 * half, 20)
        draw_text(painter, place, text, 14, colours().muted)
        return place

    def _draw_curves(self, painter: QPainter) -> None:
        self._draw_lines(painter, self.range_s[0])
        self._draw_symbols(painter)

    def _in_view(self, painter: QPainter, from_s: float) -> Iterator[tuple[Lane, Trace, Array, dict[str, Array]]]:
        """Each lane, with the painter confined to it, and the samples from a time on."""
        first, last = np.searchsorted(self._time_s, (from_s, self.range_s[1]))
        shown = slice(max(first - _LEAD_SAMPLES, 0), last + 1)
        time_s = self._time_s[shown]
        if len(time_s) < 2:
            return
        values = {key: each[shown] for key, each in self._values.items()}
        trace = Trace(self._x(time_s), jumps(time_s), self._area().width())
        for lane in self._lanes:
            painter.save()
            room = lane.rect.toRect().adjusted(0, -SYMBOL_REACH_PX, 0, SYMBOL_REACH_PX)
            painter.setClipRect(room, Qt.ClipOperation.IntersectClip)
            yield lane, trace, time_s, values
            painter.restore()

    def _draw_lines(self, painter: QPainter, from_s: float) -> None:
        for lane, trace, _, values in self._in_view(painter, from_s):
            for index, doubt in _doubts(lane, values).items():
                trace.draw(painter, lane, index, values[lane.curves[index].key], doubt)

    def _draw_symbols(self, painter: QPainter) -> None:
        """They stay at fixed times, so that they travel with the curves. Doubtful stretches are hatched."""
        symbol_s = ticks(2 * self.range_s[0] - self.range_s[1], self.range_s[1], self._area().width() / 60)
        for lane, trace, time_s, values in self._in_view(painter, self.range_s[0]):
            doubts = _doubts(lane, values)
            for place, index in enumerate(doubts):
                offset_s = (symbol_s[1] - symbol_s[0]) * place / len(doubts) if len(symbol_s) > 1 else 0
                trace.draw_symbols(painter, lane, index, values, np.searchsorted(time_s, symbol_s + offset_s))
            trace.draw_doubt(painter, lane, [doubt for doubt in doubts.values() if doubt is not None])

    def _draw_notes(self, painter: QPainter) -> None:
        """Spans and marks. A mark's tag hangs under the lanes, clear of the curves; in a crowd, only the first."""
        theme, area, free_x = colours(), self._area(), 0.0
        for from_s, to_s, text in self._spans:
            span = QRectF(QPointF(self.x_of(from_s), area.top()), QPointF(self.x_of(to_s), area.bottom())) & area
            if not span.isEmpty():
                painter.fillRect(span.toRect(), faded(theme.accent, 0.12))
                painter.fillRect(QRectF(span.left(), area.bottom() - 3, span.width(), 3), theme.accent)
                line = QRectF(span.left() + 4, area.bottom() - TAG_PX - 4, span.width() - 8, TAG_PX)
                draw_text(painter, line, text if span.width() > 32 else "", 14, theme.accent, LEFT, bold=True)
        for time_s, text in self.marks:
            if self.range_s[0] <= time_s <= self.range_s[1]:
                x = round(self.x_of(time_s))
                for lane in self._lanes:
                    painter.fillRect(QRectF(x, lane.rect.top(), 1, lane.rect.height()), theme.muted)
                if text and x > free_x:
                    width = min(text_width(text, 14) + 14, 200)
                    tag = QRectF(min(x, area.right() - width), area.bottom() + 3, width, TAG_PX)
                    self._clear_for_tag(painter, tag)
                    painter.fillRect(QRectF(x, area.bottom(), 1, 8), theme.muted)
                    draw_box(painter, tag, 4, theme.muted)
                    draw_text(painter, tag.adjusted(6, 0, -6, 0), text, 14, theme.surface)
                    free_x = tag.right()

    def _clear_for_tag(self, painter: QPainter, tag: QRectF) -> None:
        """Wipe out whatever a mark's tag would half cover."""


def _doubts(lane: Lane, values: Mapping[str, Array]) -> dict[int, np.ndarray | None]:
    """For each of a lane's curves that has values."""
    return {index: _doubt(values, curve.key) for index, curve in lane.curves.items() if curve.key in values}


def _doubt(values: Mapping[str, Array], key: str) -> np.ndarray | None:
    """Where a curve must not be trusted, if anywhere."""
    if key not in ANGLES or Angle(ANGLES[key].joint, "elevation").column not in values:
        return None
    doubt = untrustworthy(values, key)
    return doubt if doubt.any() else None
