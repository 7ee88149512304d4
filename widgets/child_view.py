"""The copy-me game: a big bear on a stage shows the move, and a small one in a mirror moves as the child does.

The child has nothing to read.
"""

import math
from collections.abc import Mapping
from enum import Enum

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt, QVariantAnimation
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from ..core.body import Segment
from ..core.rotations import Array, Z
from ..core.text import tr
from .avatar import Avatar
from .avatar.camera import Camera
from .avatar.looks import PUPIL, TEACHER, Look
from .avatar.model import Piece, bear
from .avatar.skeleton import CUB
from .icons import paint_icon
from .painting import LEFT, RIGHT, Backdrop, Canvas, draw_box, draw_text, pen, polygon, square, star, text_width
from .theme import DARK, Tone

_GOLD, _GOLD_EDGE, _WHITE = QColor("#ffcb2e"), QColor("#d98e04"), QColor("white")
_CONFETTI = [QColor(code) for code in ("#ffcb2e", "#ff7d95", "#2fb8a6", "#7c6bf2", "#ff9a4d")]
_CELEBRATION_MS = 1500  # over before the next move can begin to count
_STRIP_PX = 44


class Aspect(Enum):
    """Where the bears are seen from, as `View.orbit_deg`. Never from straight ahead, which would flatten them."""

    FRONT = (-14, 8)
    SIDE = (-56, 8)
    PAWS = (-28, 10)


class _Bear(Avatar):
    """An avatar without a card, in a mirror: children copy what they see, left for right."""

    lengths = CUB
    girth = 1.4
    # Room for raised arms from the start, so that a bear keeps its size.
    least_extent_m = QRectF(-0.88, -1.6, 1.76, 1.75)

    def __init__(self, look: Look, parent: QWidget, on_stage: bool = False) -> None:
        super().__init__(parent)
        self._look, self._on_stage = look, on_stage
        self.look_from(Aspect.FRONT.value, mirrored=True)
        self.setEnabled(False)
        self.setMinimumSize(0, 0)

    def pieces(self) -> tuple[Piece, ...]:
        return bear()

    def look(self) -> Look:
        return self._look

    def draw(self, painter: QPainter) -> None:
        self.draw_figure(painter)

    def draw_ground(self, painter: QPainter, camera: Camera) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        if self._on_stage:
            for colour, drop_m in ((_GOLD_EDGE, 0.05), (_GOLD, 0)):
                painter.setBrush(colour)
                painter.drawEllipse(camera.point(-drop_m * Z), 0.62 * camera.px_per_m, 0.1 * camera.px_per_m)
        painter.setBrush(QColor(40, 50, 60, 50))
        painter.drawEllipse(camera.point(np.zeros(3)), 0.38 * camera.px_per_m, 0.07 * camera.px_per_m)


class _Confetti(Canvas):
    """Stars that fly up and fall."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._flights = np.random.default_rng(0).uniform((-0.8, -2.7, 0.012), (0.8, -1.2, 0.035), (60, 3))
        self.flight = QVariantAnimation(self)
        self.flight.setStartValue(0.0)
        self.flight.setEndValue(1.5)
        self.flight.setDuration(_CELEBRATION_MS)
        self.flight.valueChanged.connect(self._advance)
        self.flight.finished.connect(self.hide)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def _advance(self) -> None:
        self.update()

    def draw(self, painter: QPainter) -> None:
        time = 0.12 + self.flight.currentValue()
        painter.setPen(Qt.PenStyle.NoPen)
        for k, (sideways, upward, size) in enumerate(self._flights):
            x, y = 0.5 + sideways * math.sqrt(time) * 0.7, 0.8 + upward * time + 2.2 * time**2
            painter.setBrush(_CONFETTI[k % len(_CONFETTI)])
            painter.drawPolygon(star(QPointF(x * self.width(), y * self.height()), size * self.height()))


class _Strip(Canvas):
    """One line for an operator whose own window is covered."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.sentence, self.keys, self.urgent = "", "", False
        self.hide()

    def draw(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), DARK.surface)
        room = QRectF(self.rect()).adjusted(16, 0, -16, 0)
        draw_text(painter, room, self.keys, 16, DARK.muted, RIGHT)
        room.adjust(0, 0, -text_width(self.keys, 16) - 24, 0)
        if self.urgent:
            paint_icon(painter, QRect(16, (self.height() - 26) // 2, 26, 26), Tone.FAIR.icon_name, DARK.fair)
            room.adjust(34, 0, 0, 0)
        draw_text(painter, room, self.sentence, 22, DARK.fair if self.urgent else DARK.text, LEFT, self.urgent)


class ChildView(Canvas):
    """Embed it, or show it as a window of its own. It looks the same in the light and the dark theme."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.progress, self.stars = 0.0, (0, 0)
        self._rounds = 1
        self._confetti = _Confetti(self)  # first, so that it never hides the next move
        self.teacher, self.pupil = _Bear(TEACHER, self, on_stage=True), _Bear(PUPIL, self)
        self.strip = _Strip(self)
        self._backdrop = Backdrop()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(360, 240)
        self.setWindowTitle(tr("Copy me"))
        self.setAccessibleName(tr("Copy me"))

    def sizeHint(self) -> QSize:
        return QSize(960, 600)

    @property
    def celebrating(self) -> bool:
        return not self._confetti.isHidden()

    def set_demonstration(self, pose: Mapping[Segment, Array] | None) -> None:
        self.teacher.set_pose(pose or {})

    def set_pose(self, pose: Mapping[Segment, Array]) -> None:
        self.pupil.set_pose(pose)

    def set_seated(self, seated: bool) -> None:
        self.teacher.set_seated(seated)
        self.pupil.set_seated(seated)

    def set_aspect(self, aspect: Aspect) -> None:
        for each in (self.teacher, self.pupil):
            each.look_from(aspect.value, mirrored=True)

    def set_operator_line(self, sentence: str, keys: str = "", urgent: bool = False) -> None:
        """Words along the foot, for the operator. Without any, the strip goes."""
        strip = self.strip
        if (sentence, keys, urgent) != (strip.sentence, strip.keys, strip.urgent):
            strip.sentence, strip.keys, strip.urgent = sentence, keys, urgent
            strip.setAccessibleName(sentence)
            strip.setVisible(bool(sentence or keys))
            strip.update()

    def set_progress(self, progress: float) -> None:
        if progress != self.progress:
            self.progress = min(max(progress, 0.0), 1.0) if math.isfinite(progress) else 0.0
            self.update(self._ring().toAlignedRect())
            if 0 < self.progress < 1:  # the next move has begun, and has earned nothing yet
                self._confetti.flight.stop()
                self._confetti.hide()

    def set_stars(self, earned: int, total: int, rounds: int = 1) -> None:
        """The stars stand in one group for each round."""
        if ((earned, total), rounds) != (self.stars, self._rounds):
            self.stars, self._rounds = (earned, total), rounds
            self.update()

    def celebrate(self) -> None:
        self._confetti.flight.stop()
        self._confetti.show()
        self._confetti.flight.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        width, height = self.width(), self.height()
        foot = height * 0.995 - min(_STRIP_PX, height * 0.1)
        self.teacher.setGeometry(QRectF(QPointF(0, height * 0.13), QPointF(width * 0.52, foot)).toRect())
        self.pupil.setGeometry(self._mirror().toRect())
        self.strip.setGeometry(0, height - _STRIP_PX, width, _STRIP_PX)
        self._confetti.setGeometry(self.rect())

    def draw(self, painter: QPainter) -> None:
        self._backdrop.paint(painter, self, self._draw_backdrop, self.stars, self._rounds)
        ring = self._ring()
        side = ring.width()
        draw_box(painter, square(ring.center(), side * 0.98), side, _WHITE)
        painter.setPen(pen(QColor("#e1eef8"), side * 0.11))
        painter.drawEllipse(square(ring.center(), side * 0.78))
        if self.progress:
            painter.setPen(pen(QColor("#18a68c"), side * 0.11))
            painter.drawArc(square(ring.center(), side * 0.78), 90 * 16, -round(self.progress * 360 * 16))
        _draw_star(painter, ring.center(), side * (0.14 + 0.14 * self.progress), True)

    def _draw_backdrop(self, painter: QPainter) -> None:
        _draw_meadow(painter, self.width(), self.height())
        _draw_spotlight(painter, QRectF(self.teacher.geometry()))
        _draw_mirror(painter, self._mirror())
        self._draw_stars(painter)

    def _draw_stars(self, painter: QPainter) -> None:
        earned, total = self.stars
        size = max(1, math.ceil(total / max(self._rounds, 1)))
        slots = total + math.ceil(total / size) - 1  # an empty one parts the groups
        pitch = min(self.height() * 0.1, self.width() * 0.94 / max(slots, 1))
        for k in range(total):
            centre = QPointF(self.width() / 2 + (k + k // size - (slots - 1) / 2) * pitch, self.height() * 0.075)
            if k % size == 0:
                tray = square(centre, 1.16 * pitch).adjusted(-0.15 * pitch, 0, (min(size, total - k) - 0.85) * pitch, 0)
                draw_box(painter, tray, 0.58 * pitch, QColor("#f2f9ff"))
            _draw_star(painter, centre, pitch * (0.44 if k < earned else 0.34), k < earned)

    def _mirror(self) -> QRectF:
        return QRectF(self.width() * 0.665, self.height() * 0.29, self.width() * 0.3, self.height() * 0.58)

    def _ring(self) -> QRectF:
        centre = QPointF(self.width() * 0.575, self.height() * 0.3)
        return square(centre, min(self.width() * 0.15, self.height() * 0.27))


def _draw_spotlight(painter: QPainter, room: QRectF) -> None:
    """A sun behind the bear to be copied."""
    centre, radius = room.center() - QPointF(0, room.height() * 0.1), 0.39 * min(room.width(), room.height())
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor("#ffe98f"))
    turns_rad, reach = np.arange(32) * np.pi / 16, radius * np.tile([1.05, 0.8], 16)
    rays = np.column_stack([centre.x() + reach * np.sin(turns_rad), centre.y() + reach * np.cos(turns_rad)])
    painter.drawPolygon(polygon(rays))
    painter.setBrush(QColor("#fff6c9"))
    painter.drawEllipse(square(centre, 1.52 * radius))


def _draw_mirror(painter: QPainter, glass: QRectF) -> None:
    edge, wood = 0.03 * glass.height(), QColor("#b9793f")
    painter.setPen(pen(wood, edge))
    for x, splay in ((glass.left() + 5 * edge, -edge), (glass.right() - 5 * edge, edge)):
        painter.drawLine(QPointF(x, glass.bottom()), QPointF(x + splay, glass.bottom() + 2.4 * edge))
    draw_box(painter, glass, 4 * edge, QColor("#e4f3fb"), pen(wood, edge))
    painter.setPen(pen(_WHITE, 0.6 * edge))
    for near, far in ((2, 5), (2, 7.5)):
        painter.drawLine(glass.topLeft() + QPointF(near, far) * edge, glass.topLeft() + QPointF(far, near) * edge)


def _draw_star(painter: QPainter, centre: QPointF, radius: float, earned: bool) -> None:
    painter.setPen(pen(_GOLD_EDGE if earned else QColor("#5b9fd1"), radius * 0.13))
    painter.setBrush(_GOLD if earned else QColor("#c6e6fb"))
    painter.drawPolygon(star(centre, radius))


def _draw_meadow(painter: QPainter, width: int, height: int) -> None:
    sky = QLinearGradient(0, 0, 0, height * 0.75)
    sky.setStops([(0, QColor("#94d2fb")), (1, QColor("#e9f7ff"))])
    painter.fillRect(0, 0, width + 1, height + 1, sky)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor("#f7fcff"))
    for x, y in ((0.05, 0.24), (0.74, 0.21), (0.93, 0.2)):
        for dx, dy, radius in ((-0.05, 0.012, 0.032), (0, -0.004, 0.048), (0.052, 0.012, 0.032)):
            painter.drawEllipse(square(QPointF(x * width + dx * height, (y + dy) * height), 2 * radius * height))
    for code, left, top, span in (("#b9e6a9", 0.3, 0.68, 1.1), ("#9edb8f", -0.4, 0.72, 1.2), ("#86cf7c", -0.5, 0.8, 2)):
        painter.setBrush(QColor(code))
        painter.drawEllipse(QRectF(left * width, top * height, span * width, height))
