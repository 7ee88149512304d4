"""The plot of a whole recording, with a cursor and a trim region."""

from collections.abc import Iterable, Mapping
from enum import Enum, auto

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from ...core.rotations import Array
from ...core.text import tr
from ..painting import draw_box, draw_focus, draw_text, text_width
from ..theme import colours, faded
from ..ticks import ticks
from .lane import TAG_PX
from .plot import Plot

_SHORTEST_VIEW_S = 0.5
_SHORTEST_TRIM_S = 0.1
_GRIP_PX = 8
_CURSOR_TAG_PX = 50
_READING_PX = 50
_CLOCK_STEPS_S = (10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)
_ZOOM_STEP = 0.75


class _Grip(Enum):
    CURSOR = auto()
    TRIM_FROM = auto()
    TRIM_TO = auto()
    VIEW = auto()


class Readings(dict[str, str]):
    """What each curve reads at the cursor, by its key."""

    def text(self) -> str:
        return ", ".join(self.values())


class ReviewPlot(Plot):
    """Drag to scrub, turn the wheel to zoom, drag with the right button to pan, double-click to see all.

    The keys are the arrows, Home, End, +, − and 0; [ and ] trim at the cursor. Only the user's actions are signalled.
    The axis counts from the first sample; times given and signalled are those of the data.
    """

    cursor_moved = Signal(float)
    trim_changed = Signal(float, float)

    def __init__(self, unit: str = "°", parent: QWidget | None = None) -> None:
        super().__init__(unit, parent)
        self.cursor_s = 0.0
        self.trim_s: tuple[float, float] | None = None
        self.readings = Readings()
        self._grip: _Grip | None = None
        self._gripped_s = 0.0
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setToolTip(tr("Drag to move the cursor. Scroll to zoom, right-drag to pan, double-click to see all."))

    def set_data(self, time_s: Array, values: Mapping[str, Array]) -> None:
        """The arrays are kept, not copied."""
        self._time_s, self._values = time_s, values
        self._refit()
        self.cursor_s = self._within(self.cursor_s)
        self.show_all()

    def set_cursor(self, time_s: float) -> None:
        """A zoomed view follows the cursor."""
        self.cursor_s = self._within(time_s)
        from_s, to_s = self.range_s
        if not from_s <= self.cursor_s <= to_s:
            shift_s = self.cursor_s - (from_s + to_s) / 2
            self.show_range(from_s + shift_s, to_s + shift_s)
        self.update()

    def set_readings(self, readings: Mapping[str, str]) -> None:
        """Shown in the legends, after each curve's label."""
        self.readings.clear()
        self.readings.update(readings)
        self.setAccessibleDescription(self.readings.text())
        if readings and not self._reading_px:
            self._reading_px = _READING_PX
            self._invalidate()
        self.update()

    def set_marks(self, marks: Iterable[tuple[float, str]]) -> None:
        """Tags get a row of their own, where the cursor's time cannot hide them."""
        super().set_marks(marks)
        row_px = TAG_PX + 2 if any(text for _, text in self.marks) else 0
        if row_px != self._tag_row_px:
            self._tag_row_px = row_px
            self._invalidate()

    def set_trim(self, trim_s: tuple[float, float] | None) -> None:
        self.trim_s = trim_s
        self.update()

    def show_range(self, from_s: float, to_s: float) -> None:
        first_s, last_s = self._whole_s()
        length_s = max(min(to_s - from_s, last_s - first_s), _SHORTEST_VIEW_S)
        from_s = max(min(from_s, last_s - length_s), first_s)
        self.range_s = (from_s, from_s + length_s)
        self._invalidate()

    def show_all(self) -> None:
        self.show_range(*self._whole_s())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        left = event.button() == Qt.MouseButton.LeftButton
        self._grip = self._grip_at(event.position().x()) if left else _Grip.VIEW
        self._gripped_s = self.time_at(event.position().x())
        if self._grip is _Grip.CURSOR:
            self._scrub(self._gripped_s)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        time_s, (from_s, to_s) = self.time_at(event.position().x()), self.range_s
        if self._grip is None:
            on_edge = self._grip_at(event.position().x()) is not _Grip.CURSOR
            self.setCursor(Qt.CursorShape.SplitHCursor if on_edge else Qt.CursorShape.ArrowCursor)
        elif self._grip is _Grip.VIEW:
            self.show_range(from_s + self._gripped_s - time_s, to_s + self._gripped_s - time_s)
        elif self._grip is _Grip.CURSOR:
            self._scrub(min(max(time_s, from_s), to_s))
        else:
            self._scrub(self._move_edge(self._grip, min(max(time_s, from_s), to_s)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, self._grip = self._grip, None
        if self.trim_s and grip in (_Grip.TRIM_FROM, _Grip.TRIM_TO):
            self.trim_changed.emit(*self.trim_s)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_all()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(self.time_at(event.position().x()), _ZOOM_STEP ** (event.angleDelta().y() / 120))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, step_s = Qt.Key, (self.range_s[1] - self.range_s[0]) / 100
        actions = {
            key.Key_Left: lambda: self._scrub(self.cursor_s - step_s),
            key.Key_Right: lambda: self._scrub(self.cursor_s + step_s),
            key.Key_Home: lambda: self._scrub(-np.inf),
            key.Key_End: lambda: self._scrub(np.inf),
            key.Key_Plus: lambda: self._zoom(self.cursor_s, _ZOOM_STEP),
            key.Key_Minus: lambda: self._zoom(self.cursor_s, 1 / _ZOOM_STEP),
            key.Key_0: self.show_all,
            key.Key_BracketLeft: lambda: self._trim_at_cursor(_Grip.TRIM_FROM),
            key.Key_BracketRight: lambda: self._trim_at_cursor(_Grip.TRIM_TO),
        }
        actions.get(key(event.key()), event.ignore)()

    def draw(self, painter: QPainter) -> None:
        self._paint_backdrop(painter)
        if len(self._time_s) and self._lanes:
            self._draw_time_axis(painter)
            self._draw_notes(painter)
            self._draw_trim(painter)
            self._draw_cursor(painter)
            for lane in self._lanes if self.readings else ():
                lane.draw_readings(painter, self.readings)
        draw_focus(painter, self)

    def _draw_backdrop(self, painter: QPainter) -> None:
        super()._draw_backdrop(painter)
        self._draw_curves(painter)

    def _draw_time_axis(self, painter: QPainter) -> None:
        first_s = self._whole_s()[0]
        for since_s in ticks(self.range_s[0] - first_s, self.range_s[1] - first_s, self.width() / 90, _CLOCK_STEPS_S):
            time_s = first_s + since_s
            if abs(self.x_of(time_s) - self.x_of(self.cursor_s)) > _CURSOR_TAG_PX:
                self._draw_time_label(painter, self.x_of(time_s), self._clock_text(time_s))

    def _clock_text(self, time_s: float, decimals: int = 2) -> str:
        first_s, last_s = self._whole_s()
        since_s = round(time_s - first_s, decimals)
        if last_s - first_s < 120:
            return tr("{seconds:zg} s").format(seconds=since_s)
        minutes, seconds = divmod(since_s, 60)
        return f"{minutes:.0f}:{seconds:05.2f}".rstrip("0").rstrip(".")

    def _draw_trim(self, painter: QPainter) -> None:
        if not self.trim_s:
            return
        theme, area = colours(), self._area()
        left, right = (self.x_of(edge_s) for edge_s in self.trim_s)
        for lane in self._lanes:
            for from_x, to_x in ((area.left(), min(left, area.right())), (max(right, area.left()), area.right())):
                outside = QRectF(from_x, lane.rect.top(), max(to_x - from_x, 0), lane.rect.height())
                painter.fillRect(outside.toRect(), faded(theme.raised, 0.75))
        for x in (round(x) for x in (left, right) if area.left() - 1 <= x <= area.right() + 1):
            for lane in self._lanes:
                painter.fillRect(QRectF(x - 1, lane.rect.top(), 2, lane.rect.height()), theme.accent)
            middle = self._lanes[len(self._lanes) // 2].rect.center().y()
            draw_box(painter, QRectF(x - 6, middle - 16, 12, 32), 5, theme.accent)
            for offset in (-2, 1):
                painter.fillRect(QRectF(x + offset, middle - 7, 1, 14), theme.on_accent)

    def _draw_cursor(self, painter: QPainter) -> None:
        if not self.range_s[0] <= self.cursor_s <= self.range_s[1]:
            return
        theme, x, text = colours(), round(self.x_of(self.cursor_s)), self._clock_text(self.cursor_s, 1)
        for lane in self._lanes:
            painter.fillRect(QRectF(x - 1, lane.rect.top(), 2, lane.rect.height() + 3), theme.text)
        tag = QRectF(0, 0, text_width(text, 14, bold=True) + 16, 21)
        tag.moveCenter(QPointF(min(x, self.width() - tag.width() / 2 - 6), self._axis_y() + 13))
        draw_box(painter, tag, 6, theme.text)
        draw_text(painter, tag, text, 14, theme.surface, bold=True)

    def _whole_s(self) -> tuple[float, float]:
        return (float(self._time_s[0]), float(self._time_s[-1])) if len(self._time_s) else (0.0, 1.0)

    def _within(self, time_s: float) -> float:
        return float(np.clip(time_s, *self._whole_s()))

    def _grip_at(self, x: float) -> _Grip:
        edges = zip(self.trim_s or (), (_Grip.TRIM_FROM, _Grip.TRIM_TO), strict=False)
        distances = {grip: abs(self.x_of(edge_s) - x) for edge_s, grip in edges} | {_Grip.CURSOR: _GRIP_PX}
        return min(distances, key=distances.__getitem__)

    def _scrub(self, time_s: float) -> None:
        self.set_cursor(time_s)
        self.cursor_moved.emit(self.cursor_s)

    def _move_edge(self, grip: _Grip, time_s: float) -> float:
        from_s, to_s = self.trim_s or self._whole_s()
        if grip is _Grip.TRIM_FROM:
            time_s = from_s = self._within(min(time_s, to_s - _SHORTEST_TRIM_S))
        else:
            time_s = to_s = self._within(max(time_s, from_s + _SHORTEST_TRIM_S))
        self.set_trim((from_s, to_s))
        return time_s

    def _trim_at_cursor(self, grip: _Grip) -> None:
        if self.trim_s:
            self._move_edge(grip, self.cursor_s)
            self.trim_changed.emit(*self.trim_s)

    def _zoom(self, about_s: float, factor: float) -> None:
        from_s, to_s = self.range_s
        factor = max(factor, _SHORTEST_VIEW_S / (to_s - from_s))
        self.show_range(about_s + (from_s - about_s) * factor, about_s + (to_s - about_s) * factor)
