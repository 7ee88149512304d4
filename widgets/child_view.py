"""The copy-me game: a bear shows the move, and a second bear moves as the child does. There is nothing to read."""

import math
from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, QVariantAnimation
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from ..core.body import Segment
from ..core.rotations import Array
from ..core.text import tr
from .avatar import Avatar
from .avatar.camera import Camera
from .avatar.looks import PUPIL, TEACHER, Look
from .avatar.model import Piece, bear
from .avatar.skeleton import CUB
from .painting import Backdrop, Canvas, draw_box, pen, square, star

_GOLD, _GOLD_EDGE, _WHITE = QColor("#ffcb2e"), QColor("#d98e04"), QColor("white")
_CONFETTI = [QColor(code) for code in ("#ffcb2e", "#ff7d95", "#2fb8a6", "#7c6bf2", "#ff9a4d")]
_CELEBRATION_MS = 2600


class _Bear(Avatar):
    """An avatar without a card, in a mirror: children copy what they see, left for right."""

    lengths = CUB
    # Room for raised arms from the start, so that both bears keep one size.
    least_extent_m = QRectF(-0.88, -1.75, 1.76, 1.87)

    def __init__(self, look: Look, parent: QWidget) -> None:
        super().__init__(parent)
        self._look = look
        # Not from straight ahead, where a move towards the viewer could not be seen.
        self.look_from((-24, 8), mirrored=True)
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
        painter.setBrush(QColor(30, 90, 40, 60))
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


class ChildView(Canvas):
    """Embed it, or show it as a window of its own. It looks the same in the light and the dark theme."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.progress, self.stars = 0.0, (0, 0)
        self._confetti = _Confetti(self)  # first, so that it never hides the next move
        self.teacher, self.pupil = _Bear(TEACHER, self), _Bear(PUPIL, self)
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

    def set_progress(self, progress: float) -> None:
        if progress != self.progress:
            self.progress = min(max(progress, 0.0), 1.0) if math.isfinite(progress) else 0.0
            self.update(self._ring().toAlignedRect())

    def set_stars(self, earned: int, total: int) -> None:
        if (earned, total) != self.stars:
            self.stars = (earned, total)
            self.update()

    def celebrate(self) -> None:
        self._confetti.flight.stop()
        self._confetti.show()
        self._confetti.flight.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        width, height = self.width(), self.height()
        self.teacher.setGeometry(QRectF(0, height * 0.15, width * 0.46, height * 0.84).toRect())
        self.pupil.setGeometry(QRectF(width * 0.54, height * 0.15, width * 0.46, height * 0.84).toRect())
        self._confetti.setGeometry(self.rect())

    def draw(self, painter: QPainter) -> None:
        self._backdrop.paint(painter, self, self._draw_backdrop, self.stars)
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
        earned, total = self.stars
        pitch = min(self.height() * 0.12, self.width() * 0.9 / max(total, 1))
        for k in range(total):
            centre = QPointF(self.width() / 2 + (k - (total - 1) / 2) * pitch, self.height() * 0.09)
            _draw_star(painter, centre, pitch * (0.44 if k < earned else 0.34), k < earned)

    def _ring(self) -> QRectF:
        return square(QPointF(self.width() / 2, self.height() * 0.33), min(self.width() * 0.16, self.height() * 0.28))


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
    for x, y in ((0.07, 0.2), (0.68, 0.22), (0.94, 0.13)):
        for dx, dy, radius in ((-0.05, 0.012, 0.032), (0, -0.004, 0.048), (0.052, 0.012, 0.032)):
            painter.drawEllipse(square(QPointF(x * width + dx * height, (y + dy) * height), 2 * radius * height))
    for code, left, top, span in (("#b9e6a9", 0.3, 0.68, 1.1), ("#9edb8f", -0.4, 0.72, 1.2), ("#86cf7c", -0.5, 0.8, 2)):
        painter.setBrush(QColor(code))
        painter.drawEllipse(QRectF(left * width, top * height, span * width, height))
