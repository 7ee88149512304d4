"""Where the sensors sit on the mannequin."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...core import rotations as rot
from ...core.body import Segment, Side
from ...core.rotations import Array, X, Y, Z
from .model import Material, Piece, mannequin
from .shapes import loft


@dataclass(frozen=True)
class Place:
    """`face` is front, back, outer or inner in the N-pose; a foot's front is its instep.

    `along` runs from 0 to 1, from the top of the segment downwards, and on a foot from heel to toes.
    """

    face: str
    along: float


_USUAL_PLACES = {
    "thorax": Place("front", 0.3),
    "pelvis": Place("back", 0.35),
    "upper_arm": Place("outer", 0.62),
    "forearm": Place("outer", 0.78),
    "hand": Place("outer", 0.7),
    "thigh": Place("outer", 0.6),
    "shank": Place("outer", 0.7),
    "foot": Place("front", 0.6),
}


def usual_place(segment: Segment) -> Place:
    return _USUAL_PLACES[segment.part]


def _main_piece(segment: Segment) -> Piece:
    pieces = (piece for piece in mannequin() if piece.segment is segment and piece.material is not Material.JOINT)
    return next(pieces)


def locate(segment: Segment, place: Place) -> tuple[Array, Array, Array]:
    """The point on the skin, the direction out of it, and the direction towards the head, in the segment's frame."""
    outer = -Z if segment.side is Side.LEFT else Z
    outward, upward = {"front": X, "back": -X, "outer": outer, "inner": -outer}[place.face], Y
    if segment.part == "foot":
        upward = rot.unit(0.4 * Y - X)
        outward = rot.unit(Y + 0.4 * X) if place.face == "front" else outward
    grid = _main_piece(segment).grid
    line = grid[:, np.argmax(grid[len(grid) // 2] @ outward)]
    lengthwise = line @ (X if segment.part == "foot" else -Y)
    order = np.argsort(lengthwise)
    wanted = lengthwise.min() + place.along * np.ptp(lengthwise)
    return np.array([np.interp(wanted, lengthwise[order], line[order, k]) for k in range(3)]), outward, upward


@cache
def sensor_box(segment: Segment) -> Piece:
    point, outward, upward = locate(segment, usual_place(segment))
    box = loft([(y, 0.003, 0.011, 0.019) for y in (-0.026, -0.016, 0.016, 0.026)], 12, 1, squareness=4)
    grid = rot.rotate(rot.from_axes(X, outward, Y, upward), box) + point
    return Piece(segment, Material.SENSOR, grid, _main_piece(segment))
