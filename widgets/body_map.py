"""The picture for putting sensors on: the body from the front and the back, with each sensor's place and direction."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QSizePolicy, QWidget

from ..core import rotations as rot
from ..core.angles import pose_from_angles
from ..core.body import Segment, Side
from ..core.text import tr
from .avatar.camera import Camera, view_axes
from .avatar.looks import MANNEQUIN
from .avatar.model import mannequin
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
from .theme import Tone, colours, faded

_SPREAD_DEG = {"shoulder_abduction_deg": 14, "hip_abduction_deg": 4}
_ARROW = np.array([(0, -9), (6, -1), (2, -1), (2, 8), (-2, 8), (-2, -1), (-6, -1)], dtype=float)
_HEADER_PX, _KEY_PX = 40, 34
_REACH_PX = 26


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
class _Spot:
    """A sensor in one of the two pictures. `outward` is +1 when it lies on the picture's right half, otherwise −1."""

    segment: Segment
    centre: QPointF
    turn_deg: float
    outward: int


class BodyMap(Canvas):
    """The back is shown only if a sensor goes there, which leaves the front twice the room.

    A sensor on the side of a limb is in both pictures. The arrow keys choose a sensor, as a click does.
    """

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
        self._backdrop.paint(painter, self, self._draw_figures, self._extent_m(), self._views())
        # The current sensor first, so that its halo hides none of its neighbours.
        for spot in sorted(self._spots(), key=lambda spot: spot.segment is not self.current):
            self._draw_sensor(painter, spot)
        draw_focus(painter, self)

    def _shows_legs(self) -> bool:
        return not self.states or any(segment.part in ("thigh", "shank", "foot") for segment in self.states)

    def _views(self) -> dict[bool, str]:
        """The pictures' titles, by whether they show the back."""
        on_back = any(face_of(segment) == "back" for segment in self.states)
        return {False: tr("Front"), True: tr("Back")} if on_back else {False: tr("Front")}

    def _extent_m(self) -> QRectF:
        half_m = 0.54 if any(segment.part in ("forearm", "hand") for segment in self.states) else 0.42
        return QRectF(-half_m, -1.8, 2 * half_m, 1.85 if self._shows_legs() else 1.25)

    def _room(self, back: bool) -> QRectF:
        width = (self.width() - 16) / len(self._views())
        return QRectF(8 + width * back, _HEADER_PX, width, self.height() - _HEADER_PX - _KEY_PX - 6)

    def _camera(self, back: bool) -> Camera:
        return Camera.fitting(view_axes(180 * back, 6), self._extent_m(), self._room(back))

    def _spots(self) -> list[_Spot]:
        spots = []
        for back in self._views():
            camera = self._camera(back)
            for segment in self.states:
                if face_of(segment) != ("front" if back else "back"):
                    point_m, _, upward = locate(segment)
                    world_m = self._stance.point_m(segment, point_m)
                    right, down, _ = camera.axes @ self._stance.rotation[INDEX[segment]] @ upward
                    outward = 1 if rot.dot(camera.axes[0], world_m) > -0.01 else -1
                    spots.append(_Spot(segment, camera.point(world_m), np.degrees(np.arctan2(right, -down)), outward))
        return spots

    def _segment_at(self, position: QPointF) -> Segment | None:
        near = [((spot.centre - position).manhattanLength(), spot.segment) for spot in self._spots()]
        return min(near)[1] if near and min(near)[0] <= _REACH_PX else None

    def _draw_figures(self, painter: QPainter) -> None:
        theme, body = colours(), Figure(self._stance, [(piece, MANNEQUIN[piece.material]) for piece in mannequin()])
        draw_card(painter, self)
        for back, title in self._views().items():
            room, camera = self._room(back), self._camera(back)
            paint_scene(painter, Scene(camera, body), room.toRect())
            if not self._shows_legs():
                draw_fade(painter, room.adjusted(0, room.height() - 44, 0, 1))
            draw_text(painter, QRectF(room.left(), 10, room.width(), 24), title, 17, theme.text, bold=True)
            for words, left_m in ((tr("Right"), -0.27), (tr("Left"), 0.27)):
                draw_text(painter, square(camera.point(np.array([0, left_m, 1.6])), 70), words, 15, theme.muted)
        self._draw_key(painter)

    def _draw_sensor(self, painter: QPainter, spot: _Spot) -> None:
        theme, state, current = colours(), self.states[spot.segment], spot.segment is self.current
        colour = theme.accent if current and state is SensorState.MISSING else state.tone.colour
        painter.save()
        painter.translate(spot.centre)
        scale = min(max(self._camera(False).px_per_m / 270, 0.72), 1.2)
        painter.scale(scale, scale)
        if current:
            draw_box(painter, square(QPointF(), 46), 23, faded(theme.accent, 0.25), pen(theme.accent, 2))
        painter.rotate(spot.turn_deg)
        hollow = state is SensorState.MISSING
        case = QRectF(-10, -13, 20, 26)
        draw_box(painter, case, 5, theme.surface if hollow else colour, pen(colour if hollow else theme.surface, 1.6))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour if hollow else theme.surface)
        painter.drawPolygon(polygon(_ARROW))
        painter.rotate(-spot.turn_deg)
        badge = QPointF(18 * spot.outward, 0)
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
