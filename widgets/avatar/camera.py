"""Where the figure is seen from. There is no perspective, so that angles in the picture's plane are true."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from ...core.rotations import Array
from ...core.text import tr


class View(StrEnum):
    """Relative to the way that the person faces."""

    FRONT = "front"
    OBLIQUE_RIGHT = "oblique_right"
    RIGHT = "right"
    OBLIQUE_LEFT = "oblique_left"
    LEFT = "left"
    TOP = "top"

    @property
    def label(self) -> str:
        return {
            View.FRONT: tr("Front"),
            View.RIGHT: tr("Right"),
            View.LEFT: tr("Left"),
            View.TOP: tr("Top"),
        }.get(self, tr("3D"))

    @property
    def orbit_deg(self) -> tuple[float, float]:
        """The camera's bearing from straight ahead towards the person's left, and its height above the horizon."""
        return {
            View.FRONT: (0, 8),
            View.OBLIQUE_RIGHT: (-50, 12),
            View.RIGHT: (-90, 8),
            View.OBLIQUE_LEFT: (50, 12),
            View.LEFT: (90, 8),
            View.TOP: (0, 90),
        }[self]


class Framing(StrEnum):
    WHOLE = "whole"
    UPPER = "upper"


def view_axes(bearing_deg: float, height_deg: float, mirrored: bool = False) -> Array:
    """Rows: the world directions of the picture's right, of its down, and of the way to the viewer."""
    cos_b, sin_b = math.cos(math.radians(bearing_deg)), math.sin(math.radians(bearing_deg))
    cos_h, sin_h = math.cos(math.radians(height_deg)), math.sin(math.radians(height_deg))
    flip = -1 if mirrored else 1
    return np.array(
        [
            (-sin_b * flip, cos_b * flip, 0),
            (cos_b * sin_h, sin_b * sin_h, -cos_h),
            (cos_b * cos_h, sin_b * cos_h, sin_h),
        ]
    )


@dataclass(frozen=True)
class Camera:
    axes: Array
    px_per_m: float
    origin_px: Array

    @staticmethod
    def fitting(axes: Array, extent_m: QRectF, room: QRectF) -> "Camera":
        """The largest picture in which `extent_m`, measured along the axes, fits in `room`."""
        scale = max(1.0, min(room.width() / extent_m.width(), room.height() / extent_m.height()))
        origin = room.center() - extent_m.center() * scale
        return Camera(axes, scale, np.array([origin.x(), origin.y(), 0]))

    def project(self, points_m: Array) -> Array:
        """Right, down and nearness, in pixels."""
        return points_m @ self.axes.T * self.px_per_m + self.origin_px

    def point(self, point_m: Array) -> QPointF:
        x, y, _ = self.project(point_m)
        return QPointF(x, y)
