"""One picture, as a renderer is given it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QColor

from ...core.rotations import Array
from .camera import Camera
from .model import Piece
from .skeleton import Stance

_FLESH_M = 0.27
"""No piece, a bear's ear or a stool's leg included, reaches further than this from the skeleton."""


@dataclass(frozen=True)
class Figure:
    stance: Stance
    pieces: Sequence[tuple[Piece, QColor]]

    def transforms(self, camera: Camera) -> Array:
        """For each segment, the (3, 4) map from its own frame to the picture."""
        linear = camera.axes @ self.stance.rotation * camera.px_per_m
        return np.concatenate([linear, camera.project(self.stance.origin_m)[..., None]], axis=2)


@dataclass(frozen=True)
class Scene:
    camera: Camera
    body: Figure
    ghost: Figure | None = None

    def bounds(self) -> QRect:
        """The pixels that the figures can touch. Drawing no others is what makes software rendering fast."""
        stances = [figure.stance for figure in (self.body, self.ghost) if figure]
        points = self.camera.project(np.vstack([part for s in stances for part in (s.origin_m, s.end_m)]))
        low, size = points.min(axis=0), np.ptp(points, axis=0)
        margin = _FLESH_M * self.camera.px_per_m
        return QRectF(low[0] - margin, low[1] - margin, size[0] + 2 * margin, size[1] + 2 * margin).toAlignedRect()
