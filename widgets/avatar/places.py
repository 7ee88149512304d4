"""Where the sensors sit on the mannequin. The protocols say the same in words."""

from functools import cache

import numpy as np

from ...core import rotations as rot
from ...core.body import Segment, Side
from ...core.rotations import Array, X, Y, Z
from .model import Material, Piece, mannequin
from .shapes import loft

# The face of the part in the N-pose (a foot's front is its instep), and how far along it: from 0 at the top, or the
# heel, to 1.
_PLACES = {
    "thorax": ("front", 0.3),
    "pelvis": ("back", 0.35),
    "upper_arm": ("outer", 0.62),
    "forearm": ("outer", 0.78),
    "hand": ("outer", 0.7),
    "thigh": ("outer", 0.68),
    "shank": ("outer", 0.78),
    "foot": ("front", 0.6),
}


def face_of(segment: Segment) -> str:
    """The side of a segment that carries its sensor: front, back or outer."""
    return _PLACES[segment.part][0]


def _main_piece(segment: Segment) -> Piece:
    pieces = (piece for piece in mannequin() if piece.segment is segment and piece.material is not Material.JOINT)
    return next(pieces)


def locate(segment: Segment) -> tuple[Array, Array, Array]:
    """The point on the skin, the direction out of it, and the direction towards the head, in the segment's frame."""
    face, along = _PLACES[segment.part]
    outer = -Z if segment.side is Side.LEFT else Z
    outward, upward = {"front": X, "back": -X, "outer": outer}[face], Y
    if segment.part == "foot":
        outward, upward = rot.unit(Y + 0.4 * X), rot.unit(0.4 * Y - X)
    grid = _main_piece(segment).grid
    line = grid[:, np.argmax(grid[len(grid) // 2] @ outward)]
    lengthwise = line @ (X if segment.part == "foot" else -Y)
    order = np.argsort(lengthwise)
    wanted = lengthwise.min() + along * np.ptp(lengthwise)
    return np.array([np.interp(wanted, lengthwise[order], line[order, k]) for k in range(3)]), outward, upward


@cache
def sensor_box(segment: Segment) -> Piece:
    point, outward, upward = locate(segment)
    box = loft([(y, 0.003, 0.011, 0.019) for y in (-0.026, -0.016, 0.016, 0.026)], 12, 1, squareness=4)
    grid = rot.rotate(rot.from_axes(X, outward, Y, upward), box) + point
    return Piece(segment, Material.SENSOR, grid, _main_piece(segment))
