"""The picture for putting sensors on: each sensor's place and direction, seen from the side that it is on."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QSizePolicy, QWidget

from ..core.angles import pose_from_angles
from ..core.body import Segment, Side
from ..core.text import tr
from .avatar.camera import Camera, view_axes
from .avatar.looks import MANNEQUIN
from .avatar.model import Material, mannequin
from .avatar.places import face_of, locate
from .avatar.renderer import paint_scene, start_probe
from .avatar.scene import Figure, Scene
from .avatar.skeleton import INDEX, stance_of
from .icons import paint_icon
from .painting import (
    LEFT,
    Backdrop,
    Canvas,
    draw_box,
    draw_card,
    draw_fade,
    draw_focus,
    draw_text,
    pen,
    polygon,
    square,
    text_width,
)
from .theme import Tone, colours, mix

_SPREAD_DEG = {"shoulder_abduction_deg": 5, "hip_abduction_deg": 2}
_ARROW = np.array([(0, -9), (6, -1), (2, -1), (2, 8), (-2, 8), (-2, -1), (-6, -1)], dtype=float)
_HEADER_PX, _KEY_PX = 40, 34
_REACH_PX = 26
_LEG_PARTS = ("thigh", "shank", "foot")
_ARM_ORBIT_DEG = (90, 0)
_LEG_ORBIT_DEG = (58, 22)  # from a little ahead and above, for the instep
_FEET_AHEAD_M = 0.025
_HEAD_TOP_M, _WAIST_TOP_M, _FINGERTIPS_M, _FLOOR_M = 1.8, 1.16, 0.55, -0.1


class SensorState(StrEnum):
    ASSIGNED = "assigned"
    MISSING = "missing"
    LOST = "lost"

    @property
    def label(self) -> str:
        return {"assigned": tr("Assigned"), "missing": tr("Not assigned"), "lost": tr("Lost")}[self]

    @property
    def tone(self) -> Tone:
        return {"assigned": Tone.GOOD, "missing": Tone.NEUTRAL, "lost": Tone.POOR}[self]

    @property
    def icon_name(self) -> str:
        return "mdi6.help-circle" if self is SensorState.MISSING else self.tone.icon_name


@dataclass(frozen=True)
class _Panel:
    """One view of the body, with the sensors that face it. `width_m` is how much of it is shown."""

    title: str
    orbit_deg: tuple[float, float]
    width_m: float
    segments: tuple[Segment, ...]
    side: Side | None = None


@dataclass(frozen=True)
class _Spot:
    """A sensor in its panel. Its state's symbol goes to the right if `outward` is +1, and to the left if −1."""

    segment: Segment
    centre: QPointF
    turn_deg: float
    outward: int
    scale: float


def _panels(segments: tuple[Segment, ...]) -> list[_Panel]:
    """Each sensor is in one. The person's right is on the viewer's left, as when they face each other."""

    def from_side(side: Side, title: str) -> _Panel:
        own, sign = tuple(s for s in segments if s.side is side), 1 if side is Side.LEFT else -1
        bearing_deg, height_deg = _LEG_ORBIT_DEG if any(s.part in _LEG_PARTS for s in own) else _ARM_ORBIT_DEG
        return _Panel(title, (sign * bearing_deg, height_deg), 0.42, own, side)

    front, back = (tuple(s for s in segments if not s.side and face_of(s) == face) for face in ("front", "back"))
    back_m = 0.62 if any(s.trunk is Segment.THORAX for s in segments) else 0.42
    panels = [
        from_side(Side.RIGHT, tr("Right side")),
        _Panel(tr("Front"), (0, 0), 0.62, front),
        _Panel(tr("Back"), (180, 0), back_m, back),
        from_side(Side.LEFT, tr("Left side")),
    ]
    return [panel for panel in panels if panel.segments] or [panels[1]]


class BodyMap(Canvas):
    """It shows only the part of the body that is measured. The arrow keys choose a sensor, as a click does."""

    segment_clicked = Signal(object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.states: dict[Segment, SensorState] = {}
        self.current: Segment | None = None
        angles_deg = {f"{side}_{name}": deg for side in Side for name, deg in _SPREAD_DEG.items()}
        self._stance = stance_of(pose_from_angles(angles_deg))
        self._backdrop = Backdrop()
        self.setMinimumSize(300, 280)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMouseTracking(True)
        self.setAccessibleName(tr("Where the sensors go"))
        start_probe()

    def sizeHint(self) -> QSize:
        return QSize(460, 500)

    def set_sensors(self, states: Mapping[Segment, SensorState]) -> None:
        if states != self.states:
            self.states = dict(states)
            self.update()

    def set_current(self, segment: Segment | None) -> None:
        if segment != self.current:
            self.current = segment
            self.update()

    def point_of(self, segment: Segment) -> QPoint:
        return next(spot.centre.toPoint() for spot in self._spots() if spot.segment is segment)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        segment = self._segment_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if segment else Qt.CursorShape.ArrowCursor)
        self.setToolTip(f"{segment.label}: {self.states[segment].label}" if segment else "")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if segment := self._segment_at(event.position()):
            self.segment_clicked.emit(segment)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {Qt.Key.Key_Down: 1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_Left: -1}
        order = list(self.states)
        if order and event.key() in steps:
            index = (
                order.index(self.current) + steps[Qt.Key(event.key())] if self.current and self.current in order else 0
            )
            self.segment_clicked.emit(order[index % len(order)])
        else:
            super().keyPressEvent(event)

    def draw(self, painter: QPainter) -> None:
        self._backdrop.paint(painter, self, self._draw_figures, tuple(self.states))
        # The current sensor first, so that its halo hides none of its neighbours.
        for spot in sorted(self._spots(), key=lambda spot: spot.segment is not self.current):
            self._draw_sensor(painter, spot)
        draw_focus(painter, self)

    def _heights_m(self) -> tuple[float, float]:
        """The top and the bottom of what is shown."""
        upper = not self.states or any(segment.trunk is Segment.THORAX for segment in self.states)
        legs = not self.states or any(segment.part in _LEG_PARTS for segment in self.states)
        return _HEAD_TOP_M if upper else _WAIST_TOP_M, _FLOOR_M if legs else _FINGERTIPS_M

    def _layout(self) -> list[tuple[_Panel, QRectF, Camera]]:
        """The panels side by side at one scale, each with its room."""
        panels, (top_m, bottom_m) = _panels(tuple(self.states)), self._heights_m()
        px_per_m = (self.width() - 16) / sum(panel.width_m for panel in panels)
        placed, x = [], 8.0
        for panel in panels:
            axes = view_axes(*panel.orbit_deg)
            middle_m = axes[0, 0] * (_FEET_AHEAD_M if bottom_m == _FLOOR_M else 0)
            extent_m = QRectF(middle_m - panel.width_m / 2, -top_m, panel.width_m, top_m - bottom_m)
            room = QRectF(x, _HEADER_PX, extent_m.width() * px_per_m, self.height() - _HEADER_PX - _KEY_PX - 6)
            placed.append((panel, room, Camera.fitting(axes, extent_m, room)))
            x = room.right()
        return placed

    def _spots(self) -> list[_Spot]:
        spots = []
        for panel, _, camera in self._layout():
            scale = min(max(camera.px_per_m / 270, 0.8), 1.2)
            for segment in panel.segments:
                point_m, _, upward = locate(segment)
                centre = camera.point(self._stance.point_m(segment, point_m))
                right, down, _ = camera.axes @ self._stance.rotation[INDEX[segment]] @ upward
                # Behind the limb, which leaves the thumb in view.
                outward = -1 if panel.side is Side.RIGHT else 1
                spots.append(_Spot(segment, centre, np.degrees(np.arctan2(right, -down)), outward, scale))
        return spots

    def _segment_at(self, position: QPointF) -> Segment | None:
        near = [((spot.centre - position).manhattanLength(), spot.segment) for spot in self._spots()]
        return min(near)[1] if near and min(near)[0] <= _REACH_PX else None

    def _figure(self, panel: _Panel) -> Figure:
        """What carries the panel's sensors stands out from the rest. Arms that would only peep in are left out."""
        upper = self._heights_m()[0] == _HEAD_TOP_M
        pieces = []
        for piece in mannequin():
            segment = piece.segment
            if (
                segment.trunk is Segment.THORAX
                and segment.side
                and (not upper or panel.side not in (None, segment.side))
            ):
                continue
            plain = piece.material in (Material.THUMB, Material.PALM, Material.SHORTS)
            colour = MANNEQUIN[Material.SKIN if plain else piece.material]
            carries = any((own.side, own.trunk) == (segment.side, segment.trunk) for own in panel.segments)
            pieces.append((piece, colour if carries else mix(colour, colours().surface, 0.5)))
        return Figure(self._stance, pieces)

    def _draw_figures(self, painter: QPainter) -> None:
        draw_card(painter, self)
        top_m, bottom_m = self._heights_m()
        for panel, room, camera in self._layout():
            top, bottom = (camera.origin_px[1] - height_m * camera.px_per_m for height_m in (top_m, bottom_m))
            shown = QRectF(room.left(), top, room.width(), bottom - top)
            paint_scene(painter, Scene(camera, self._figure(panel)), shown.toRect())
            if bottom_m != _FLOOR_M:
                draw_fade(painter, shown.adjusted(0, shown.height() - 30, 0, 1))
            if top_m != _HEAD_TOP_M:
                painter.scale(1, -1)
                draw_fade(painter, QRectF(shown.left(), -top - 30, shown.width(), 31))
                painter.scale(1, -1)
            title = QRectF(room.left(), top - _HEADER_PX + 10, room.width(), 24)
            draw_text(painter, title, panel.title, 17, colours().text, bold=True)
        self._draw_key(painter)

    def _draw_sensor(self, painter: QPainter, spot: _Spot) -> None:
        theme, state, current = colours(), self.states[spot.segment], spot.segment is self.current
        colour = theme.accent if current and state is SensorState.MISSING else state.tone.colour
        painter.save()
        painter.translate(spot.centre)
        painter.scale(spot.scale, spot.scale)
        painter.rotate(spot.turn_deg)
        if current:
            # Close round the case, to leave the limb in view, and edged in the card's colour, to stand out from it.
            for ring in (pen(theme.surface, 5), pen(theme.accent, 3)):
                draw_box(painter, QRectF(-13, -16, 26, 32), 8, QBrush(), ring)
        hollow = state is SensorState.MISSING
        case = QRectF(-10, -13, 20, 26)
        draw_box(painter, case, 5, theme.surface if hollow else colour, pen(colour if hollow else theme.surface, 1.6))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour if hollow else theme.surface)
        painter.drawPolygon(polygon(_ARROW))
        painter.rotate(-spot.turn_deg)
        badge = QPointF(25 * spot.outward, 0)
        draw_box(painter, square(badge, 17), 9, theme.surface)
        paint_icon(painter, square(badge, 18).toRect(), state.icon_name, colour)
        painter.restore()

    def _draw_key(self, painter: QPainter) -> None:
        widths = [text_width(state.label, 14) + 34 for state in SensorState]
        x, y = (self.width() - sum(widths) + 12) / 2, self.height() - _KEY_PX / 2 - 3
        for state, width in zip(SensorState, widths, strict=True):
            paint_icon(painter, square(QPointF(x + 9, y), 18).toRect(), state.icon_name, state.tone.colour)
            draw_text(painter, QRectF(x + 21, y - 10, width - 21, 20), state.label, 14, colours().muted, LEFT)
            x += width
