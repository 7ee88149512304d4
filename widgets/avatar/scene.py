"""One picture, as a renderer is given it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QColor

from ...core.rotations import Array
from .camera import Camera
from .model import Piece
from .skeleton import INDEX, Stance

EDGE_PX = 2.5


@dataclass(frozen=True)
class Figure:
    stance: Stance
    pieces: Sequence[tuple[Piece, QColor]]

    def transforms(self, camera: Camera) -> Array:
        """For each segment, the (3, 4) map from its own frame to the picture."""
        linear = camera.axes @ self.stance.rotation * camera.px_per_m
        return np.concatenate([linear, camera.project(self.stance.origin_m)[..., None]], axis=2)

    def corners(self, camera: Camera) -> Array:
        """The corners of every piece's box, in the picture."""
        transforms = self.transforms(camera)[[INDEX[piece.segment] for piece, _ in self.pieces], :2]
        corners_m = np.array([piece.box for piece, _ in self.pieces]).reshape(-1, 8, 4)
        return (corners_m @ transforms.transpose(0, 2, 1)).reshape(-1, 2)


@dataclass(frozen=True)
class Scene:
    camera: Camera
    body: Figure
    ghost: Figure | None = None
    moving: bool = False
    """One of a quick run of pictures, in which being on time matters more than crisp edges."""
    ghost_edge: QColor | None = None
    """The colour of a line round the ghost, `EDGE_PX` wide."""

    def bounds(self) -> QRect:
        """The pixels that the figures can touch. Drawing no others is what makes software rendering fast."""
        corners = np.vstack([figure.corners(self.camera) for figure in (self.body, self.ghost) if figure])
        spare = 4 if self.ghost else 2
        box = QRectF(*corners.min(axis=0), *np.ptp(corners, axis=0)).toAlignedRect()
        return box.adjusted(-spare, -spare, spare, spare)
