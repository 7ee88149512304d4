"""The avatar widget."""

import time
from collections.abc import Iterable, Mapping

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QRadialGradient, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from ...core.body import Segment
from ...core.rotations import Array, Z
from ...core.text import tr
from ..icons import paint_icon
from ..painting import (
    LEFT,
    Backdrop,
    Canvas,
    draw_card,
    draw_fade,
    draw_focus,
    draw_text,
    pen,
    polygon,
    square,
)
from ..theme import DARK, Tone, colours, mix
from .badges import Badges, Symbol, draw_key
from .camera import Camera, Framing, View, view_axes
from .hands import clear_hands
from .looks import GHOST, MANNEQUIN, STALE, STATUS_LOOKS, TRUNK_LOOKS, Look, Status, ghost_edge
from .model import Material, Piece, mannequin, stool
from .places import sensor_box
from .renderer import paint_scene, start_probe, uses_opengl
from .scene import Figure, Scene
from .skeleton import ADULT, INDEX, UPPER_BODY, Skeleton, Stance, leaning_like, stance_of, stands

_CLOSE_UP = [INDEX[segment] for segment in (*UPPER_BODY, Segment.PELVIS)]
_LIMB_LINKS = [(segment, segment.parent) for segment in Segment if segment.parent and segment.parent.side]
_FLOOR_RADIUS_M = 0.55
_CLOSE_UP_HALF_M = 0.45
_MARGIN_M = 0.13
_RUN_GAP_S, _RUN_LENGTH = 0.15, 15
_REACHED_M, _ALONGSIDE_M = 0.06, 0.025
_ORBIT_DEG_PER_PX = 0.5
_ORBIT_KEYS_DEG = {Qt.Key.Key_Left: (15, 0), Qt.Key.Key_Right: (-15, 0), Qt.Key.Key_Up: (0, 15)}
_ORBIT_KEYS_DEG[Qt.Key.Key_Down] = (0, -15)


class Avatar(Canvas):
    """A mannequin in a pose, with an optional ghost of the pose wanted. Drag it, or use the arrow keys, to orbit."""

    view_changed = Signal()

    # For another character, override these, with `pieces`, `look` and `draw_ground`.
    lengths = ADULT
    girth = 1.0
    least_extent_m = QRectF()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.mirrored = False
        self._orbit_deg = View.OBLIQUE_RIGHT.orbit_deg
        self._body, self._target = Skeleton(), Skeleton()
        self._status: dict[Segment, Status] = {}
        self._sensors: list[Segment] = []
        self._seated, self._framing = False, Framing.WHOLE
        self._extent_m = QRectF(self.least_extent_m)
        self._dragged_from = QPointF()
        self._backdrop, self.badges = Backdrop(), Badges()
        self._hidden = self._ghost_hidden = frozenset[Segment]()
        self._coloured: tuple[object, list[tuple[Piece, QColor]]] = (None, [])
        self._painted_s, self._run_length = 0.0, 0
        self._at_rest = QTimer(self, singleShot=True, interval=round(2000 * _RUN_GAP_S))
        self._at_rest.timeout.connect(self.update)
        self.setMinimumSize(160, 180)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setAccessibleName(tr("Figure that moves as the patient does"))
        start_probe()

    def sizeHint(self) -> QSize:
        return QSize(420, 480)

    @property
    def view(self) -> View | None:
        """None after orbiting by hand."""
        return next((view for view in View if view.orbit_deg == self._orbit_deg), None)

    @property
    def renderer(self) -> str:
        return "opengl" if uses_opengl() else "painter"

    @property
    def symbols(self) -> dict[Segment, Symbol]:
        """For the segments that need attention. One that is right has none, and so stays free to be looked at."""
        symbols = {
            segment: Symbol(status.icon_name, status.tone, status.label)
            for segment, status in self._status.items()
            if status is not Status.RIGHT
        }
        for segment in sorted(self._body.stale):
            symbols[segment] = Symbol("mdi6.signal-off", Tone.NEUTRAL, tr("No data"))
        return symbols

    def set_pose(self, pose: Mapping[Segment, Array]) -> None:
        """Segment-to-world orientations of any segments. One that is NaN turns grey and stays where it was."""
        self._body.follow(pose)
        if not pose:
            self.reframe()
        self.update()

    def set_target(self, pose: Mapping[Segment, Array] | None) -> None:
        """The ghost's pose. Wherever it faces, it is turned to face as the body does."""
        self._target.follow(pose or {})
        self.update()

    def set_status(self, status: Mapping[Segment, Status]) -> None:
        self._status = dict(status)
        self.update()

    def set_sensors(self, segments: Iterable[Segment]) -> None:
        self._sensors = list(segments)
        self.update()

    def set_seated(self, seated: bool) -> None:
        if seated != self._seated:
            self._seated = seated
            self.reframe()

    def set_framing(self, framing: Framing) -> None:
        if framing != self._framing:
            self._framing = framing
            self.reframe()

    def set_view(self, view: View) -> None:
        self.look_from(view.orbit_deg, self.mirrored)

    def set_mirrored(self, mirrored: bool) -> None:
        self.look_from(self._orbit_deg, mirrored)

    def look_from(self, orbit_deg: tuple[float, float], mirrored: bool) -> None:
        """Any viewpoint, given as `View.orbit_deg` is."""
        if (orbit_deg, mirrored) != (self._orbit_deg, self.mirrored):
            self._orbit_deg, self.mirrored = orbit_deg, mirrored
            self.reframe()
            self.view_changed.emit()

    def reframe(self) -> None:
        """Give back the room that earlier movements needed."""
        self._extent_m = QRectF(self.least_extent_m)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved = (event.position() - self._dragged_from) * _ORBIT_DEG_PER_PX
        self._dragged_from = event.position()
        self._orbit(-moved.x(), moved.y())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ORBIT_KEYS_DEG:
            self._orbit(*_ORBIT_KEYS_DEG[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)

    def draw(self, painter: QPainter) -> None:
        self.draw_figure(painter)
        if self._framing is Framing.UPPER:
            draw_fade(painter, QRectF(8, self.height() - 58, self.width() - 16, 56))
        draw_key(painter, self.symbols, QRectF(self.rect()))
        if self.mirrored:
            paint_icon(painter, square(QPointF(22, 22), 20).toRect(), "mdi6.flip-horizontal", colours().muted)
            draw_text(painter, QRectF(37, 10, 160, 24), tr("Mirror image"), 15, colours().muted, LEFT)
        draw_focus(painter, self)

    def draw_figure(self, painter: QPainter) -> None:
        seated = self._seated and not stands(self._body.quat)
        stance = stance_of(self._body.quat, seated, lengths=self.lengths)
        ghost = self._ghost(stance)
        camera = self._camera([stance, ghost.stance] if ghost else [stance])
        inside = self.rect().adjusted(2, 2, -2, -2)
        self.draw_ground(painter, camera)
        stance, self._hidden = clear_hands(stance, camera.axes, self._hidden, self.girth, seated)
        if ghost:
            target, self._ghost_hidden = clear_hands(ghost.stance, camera.axes, self._ghost_hidden, self.girth, seated)
            ghost = Figure(target, [each for each in ghost.pieces if each[0].segment not in self._ghost_hidden])
        body = Figure(stance, self._coloured_pieces(seated))
        paint_scene(painter, Scene(camera, body, ghost, self._count_picture(), ghost_edge()), inside)
        self.badges.draw(painter, self.symbols, camera, stance, QRectF(inside))

    def draw_ground(self, painter: QPainter, camera: Camera) -> None:
        floor = self._framing is Framing.WHOLE

        def draw(painter: QPainter) -> None:
            draw_card(painter, self)
            if floor:
                _draw_floor(painter, camera)

        self._backdrop.paint(painter, self, draw, floor and (self._orbit_deg, self.mirrored, self._extent_m.getRect()))

    def pieces(self) -> tuple[Piece, ...]:
        return mannequin()

    def look(self) -> Look:
        return MANNEQUIN

    def _count_picture(self) -> bool:
        """Whether the figure is in motion. If so, one more picture is due when it comes to rest."""
        now_s = time.monotonic()
        self._run_length = self._run_length + 1 if now_s - self._painted_s < _RUN_GAP_S else 0
        self._painted_s = now_s
        if moving := self._run_length >= _RUN_LENGTH:
            self._at_rest.start()
        return moving

    def _coloured_pieces(self, seated: bool) -> list[tuple[Piece, QColor]]:
        """Kept from one picture to the next, for they seldom change."""
        state = (seated, self._hidden, self._status, self._sensors, self._body.stale, set(self._body.quat), self.look())
        if state != self._coloured[0]:
            pieces = [*self.pieces(), *map(sensor_box, self._sensors), *(stool() if seated else ())]
            looks = {segment: self._look_of(segment) for segment in Segment if segment not in self._hidden}
            self._coloured = state, [(p, looks[p.segment][p.material]) for p in pieces if p.segment in looks]
        return self._coloured[1]

    def _look_of(self, segment: Segment) -> Look:
        if segment in self._body.stale:
            return STALE
        if segment in self._status:
            return (STATUS_LOOKS if segment.side else TRUNK_LOOKS)[self._status[segment]]
        look = self.look()
        if segment.part == "hand" and segment.parent not in (self._sensors or self._body.quat):
            # It has no pronation to show, and would catch the eye.
            return {**look, **dict.fromkeys((Material.THUMB, Material.PALM), look[Material.SKIN])}
        return look

    def _ghost(self, body: Stance) -> Figure | None:
        """Only those parts of the target that the body has not reached: all of it would be a blur."""
        if not self._target.quat:
            return None
        target = self._target.quat
        if self._status.get(Segment.THORAX) is not Status.WRONG:
            target = leaning_like(target, self._body.quat)
        stance = stance_of(target, self._seated, body.origin_m[INDEX[Segment.PELVIS]], self.lengths)
        turn = np.abs(stance.rotation - body.rotation).max(axis=(1, 2))
        apart_m = dict(zip(Segment, np.abs(stance.end_m - body.end_m).max(axis=1) + 0.1 * turn, strict=True))
        # A segment without a sensor could never be seen to arrive.
        judged = self._sensors or Segment
        shown = {s for s in judged if apart_m[s] > _REACHED_M or self._status.get(s) is Status.WRONG}
        # No piece floats by itself: a limb is drawn from where it parts from the body to its tip.
        for segment, parent in reversed(_LIMB_LINKS):
            if segment in shown and apart_m[parent] > _ALONGSIDE_M:
                shown.add(parent)
        for segment, parent in _LIMB_LINKS:
            if parent in shown:
                shown.add(segment)
        pieces = (p for p in self.pieces() if p.segment in shown and (not p.on or p.material is Material.PALM))
        return Figure(stance, [(piece, GHOST) for piece in pieces])

    def _camera(self, stances: list[Stance]) -> Camera:
        """The frame widens as far as the movement needs and then stays, so that the picture does not pump."""
        axes = view_axes(*self._orbit_deg, self.mirrored)
        shown = _CLOSE_UP if self._framing is Framing.UPPER else slice(None)
        points_m = np.vstack([part[shown] for s in stances for part in (s.origin_m, s.end_m)]) @ axes[:2].T
        low_m, high_m = points_m.min(axis=0) - _MARGIN_M, points_m.max(axis=0) + _MARGIN_M
        centre_m = axes[:2] @ (stances[0].origin_m[INDEX[Segment.PELVIS]] * Z)
        if self._framing is Framing.WHOLE:
            high_m[1] = max(high_m[1], _FLOOR_RADIUS_M * abs(axes[2, 2]) + 0.03)
            right_m = max(-low_m[0], high_m[0], _FLOOR_RADIUS_M + 0.03)
            left_m = -right_m
        else:  # with no floor to keep in the middle, an arm out sideways gets room on its own side only
            left_m, right_m = min(low_m[0], -_CLOSE_UP_HALF_M), max(high_m[0], _CLOSE_UP_HALF_M)
        top_m = min(low_m[1], centre_m[1] - _FLOOR_RADIUS_M)
        self._extent_m |= QRectF(left_m, top_m, right_m - left_m, high_m[1] - top_m)
        return Camera.fitting(axes, self._extent_m, QRectF(self.rect()).adjusted(8, 10, -8, -10))

    def _orbit(self, bearing_deg: float, height_deg: float) -> None:
        bearing_deg = self._orbit_deg[0] + (-bearing_deg if self.mirrored else bearing_deg)
        self.look_from((bearing_deg, min(max(self._orbit_deg[1] + height_deg, 0), 90)), self.mirrored)


def _draw_floor(painter: QPainter, camera: Camera) -> None:
    """A disc with the figure's shadow, and a notch that points forward."""
    theme = colours()
    (a, c), (b, d) = (camera.axes[:2, :2] * camera.px_per_m * _FLOOR_RADIUS_M).tolist()
    painter.setTransform(QTransform(a, b, c, d, *camera.origin_px[:2].tolist()), True)
    shadow = QRadialGradient(QPointF(0.05, 0), 0.7)
    shadow.setStops([(0.1, mix(theme.raised, DARK.window, 0.8 if theme.dark else 0.2)), (1, theme.raised)])
    painter.setPen(pen(theme.border, 0))
    painter.setBrush(shadow)
    painter.drawEllipse(QPointF(), 1, 1)
    painter.setBrush(mix(theme.border, theme.muted, 0.4))
    painter.drawConvexPolygon(polygon(np.array([(0.94, 0), (0.72, 0.11), (0.72, -0.11)])))
