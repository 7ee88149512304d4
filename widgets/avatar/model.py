"""What the figures are made of. Both renderers draw these pieces.

A piece lies in its segment's frame (X forward, Y up, Z right), with the origin at the joint nearer the trunk.
"""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, cached_property
from itertools import product

import numpy as np

from ...core.body import Segment, Side
from ...core.rotations import Array, X, Y, Z
from .shapes import ellipsoid, loft, mirrored, rod, turned


class Material(Enum):
    SKIN = auto()
    TOP = auto()
    SHORTS = auto()
    SHOE = auto()
    JOINT = auto()
    THUMB = auto()
    HAIR = auto()
    FEATURE = auto()
    PALE = auto()
    SENSOR = auto()
    STOOL = auto()
    HEAD = auto()
    PALM = auto()


@dataclass(frozen=True, eq=False)
class Piece:
    """A nearly convex solid. One that sits `on` another is sorted by the side of it that it is on."""

    segment: Segment
    material: Material
    grid: Array
    on: "Piece | None" = None

    @cached_property
    def points(self) -> Array:
        return self.grid.reshape(-1, 3)

    @cached_property
    def box(self) -> Array:
        """The eight corners of the bounding box, from the lowest to the highest, each as (x, y, z, 1)."""
        return np.array(list(product(*zip(self.points.min(axis=0), self.points.max(axis=0), strict=True), [1])))

    @cached_property
    def centre(self) -> Array:
        return self.box[:, :3].mean(axis=0)

    @cached_property
    def sort_point(self) -> Array:
        if self.on is None:
            return self.centre
        outward = (self.centre - self.on.centre) * (1, 0.1, 1)
        return self.on.sort_point + 0.02 * outward


def _trunk() -> list[Piece]:
    chest = [
        (0.0, 0.004, 0.080, 0.112),
        (0.06, 0.006, 0.094, 0.128),
        (0.17, 0.010, 0.108, 0.146),
        (0.28, 0.012, 0.124, 0.170),
        (0.36, 0.000, 0.102, 0.184),
        (0.416, -0.010, 0.072, 0.205),
        (0.446, -0.016, 0.054, 0.090),
        (0.478, -0.016, 0.040, 0.042),
    ]
    hips = [
        (-0.205, -0.004, 0.056, 0.046),
        (-0.125, -0.008, 0.108, 0.171),
        (-0.060, -0.004, 0.104, 0.158),
        (0.012, 0.002, 0.088, 0.126),
    ]
    waist = Piece(Segment.PELVIS, Material.JOINT, ellipsoid((0.003, 0.008, 0), (0.087, 0.075, 0.120), 20))
    return [
        waist,
        Piece(Segment.PELVIS, Material.SHORTS, loft(hips, 24, squareness=2.3)),
        Piece(Segment.THORAX, Material.TOP, loft(chest, 24, squareness=2.4)),
        Piece(Segment.THORAX, Material.HEAD, rod((-0.016, 0.45, 0), (0.0, 0.53, 0), 0.049, 0.043, 14)),
    ]


def _smile(centre: tuple[float, float], half_width: float, rise: float, setback: float, radius: float) -> Array:
    across = np.linspace(-1, 1, 7)
    grid = turned(loft([(half_width * t, 0, radius, radius) for t in across], 6, 1), X, 90)
    bend = (grid[..., 2:] / half_width) ** 2
    return grid + bend * (-setback, rise, 0) + (*centre, 0)


def _on(host: Piece, material: Material, grid: Array, paired: bool = False) -> list[Piece]:
    return [Piece(host.segment, material, each, host) for each in ([grid, mirrored(grid)] if paired else [grid])]


def _mannequin_head() -> list[Piece]:
    skull = [
        (0.500, 0.054, 0.034, 0.030),
        (0.535, 0.028, 0.076, 0.064),
        (0.595, 0.010, 0.094, 0.076),
        (0.655, 0.002, 0.105, 0.085),
        (0.708, 0.000, 0.084, 0.068),
        (0.730, -0.002, 0.036, 0.030),
    ]
    head = Piece(Segment.THORAX, Material.HEAD, loft(skull, 20))
    nose = loft([(0.576, 0.102, 0.017, 0.017), (0.592, 0.102, 0.017, 0.013), (0.630, 0.096, 0.008, 0.007)], 8)
    eye = turned(ellipsoid((0, 0, 0), (0.004, 0.0085, 0.0095), 10), Y, -27) + np.array([0.0945, 0.624, 0.031])
    return [
        head,
        *_on(head, Material.HEAD, nose),
        *_on(head, Material.HEAD, ellipsoid((0.0, 0.608, 0.077), (0.015, 0.026, 0.009), 8), paired=True),
        *_on(head, Material.FEATURE, eye, paired=True),
        *_on(head, Material.HAIR, rod((0.1015, 0.651, 0.018), (0.090, 0.648, 0.044), 0.0028, 0.0022, 6), paired=True),
        *_on(head, Material.HAIR, _smile((0.103, 0.551), 0.026, 0.008, 0.007, 0.0026)),
    ]


def _bear_head() -> list[Piece]:
    head = Piece(Segment.THORAX, Material.SKIN, ellipsoid((0.01, 0.625, 0), (0.160, 0.160, 0.180), 28))
    muzzle = Piece(Segment.THORAX, Material.PALE, ellipsoid((0.125, 0.572, 0), (0.070, 0.062, 0.084), 20), head)
    pieces = [head, muzzle]
    for flip in (np.asarray, mirrored):
        ear = Piece(head.segment, Material.SKIN, flip(ellipsoid((-0.02, 0.76, 0.128), (0.03, 0.06, 0.06), 18)), head)
        eye = Piece(head.segment, Material.FEATURE, flip(ellipsoid((0.146, 0.664, 0.07), (0.016, 0.028, 0.022))), head)
        pieces += [ear, *_on(ear, Material.PALE, flip(ellipsoid((0.002, 0.768, 0.135), (0.013, 0.034, 0.034))))]
        pieces += [eye, *_on(eye, Material.PALE, flip(ellipsoid((0.159, 0.675, 0.072), 0.007, 8)))]
    return [
        *pieces,
        *_on(muzzle, Material.FEATURE, ellipsoid((0.188, 0.598, 0), (0.016, 0.017, 0.026))),
        *_on(muzzle, Material.FEATURE, _smile((0.187, 0.544), 0.046, 0.020, 0.008, 0.0055)),
    ]


def _right_arm() -> list[Piece]:
    upper = [
        (-0.295, 0.0, 0.033, 0.033),
        (-0.230, 0.002, 0.041, 0.038),
        (-0.140, 0.003, 0.051, 0.044),
        (-0.030, 0.000, 0.058, 0.054),
        (0.032, 0.000, 0.048, 0.045),
        (0.050, 0.000, 0.020, 0.019),
    ]
    lower = [
        (-0.252, 0.0, 0.027, 0.019),
        (-0.200, 0.0, 0.029, 0.022),
        (-0.080, 0.0, 0.046, 0.041),
        (-0.008, 0.0, 0.036, 0.035),
    ]
    return [
        Piece(Segment.RIGHT_UPPER_ARM, Material.TOP, loft(upper)),
        Piece(Segment.RIGHT_FOREARM, Material.JOINT, ellipsoid((0, 0, 0), 0.035)),
        Piece(Segment.RIGHT_FOREARM, Material.SKIN, loft(lower)),
        *_right_hand(),
    ]


def _right_hand() -> list[Piece]:
    """A little larger than life, with a pale palm and the thumb in its own colour, so that pronation can be read."""
    hand = Segment.RIGHT_HAND
    sections = [(-0.116, 0.0, 0.047, 0.013), (-0.055, 0.002, 0.050, 0.019), (-0.006, 0.0, 0.027, 0.017)]
    palm = Piece(hand, Material.SKIN, loft(sections, 12, squareness=2.6))
    pad = [(-0.112, 0.0, 0.042, 0.009), (-0.055, 0.002, 0.045, 0.013), (-0.018, 0.0, 0.026, 0.011)]
    fingers = [
        rod((x, -0.104, 0), (x * 1.2, -0.104 - length, -0.012), 0.0118, 0.0098)
        for x, length in ((0.033, 0.083), (0.011, 0.092), (-0.011, 0.085), (-0.032, 0.066))
    ]
    return [
        Piece(hand, Material.JOINT, ellipsoid((0, 0, 0), (0.025, 0.022, 0.019), 10)),
        palm,
        *(Piece(hand, Material.SKIN, finger) for finger in fingers),
        Piece(hand, Material.THUMB, rod((0.028, -0.040, -0.004), (0.070, -0.110, -0.012), 0.018, 0.012, 10)),
        *_on(palm, Material.PALM, loft(pad, 12, 1, squareness=3) - 0.010 * Z),
    ]


def _right_leg() -> list[Piece]:
    thigh = [
        (-0.425, 0.002, 0.048, 0.046),
        (-0.340, 0.006, 0.060, 0.056),
        (-0.180, 0.010, 0.083, 0.076),
        (-0.050, 0.000, 0.080, 0.072),
        (0.040, 0.000, 0.050, 0.040),
    ]
    shank = [
        (-0.415, -0.002, 0.032, 0.028),
        (-0.330, -0.002, 0.034, 0.031),
        (-0.130, -0.016, 0.066, 0.059),
        (-0.010, 0.000, 0.047, 0.046),
    ]
    # Built from the heel to the toes along Y, with the sole at x = 0.08, and then laid flat.
    foot = [(-0.066, 0.048, 0.032, 0.030), (0.0, 0.030, 0.052, 0.038), (0.12, 0.060, 0.021, 0.052)]
    foot += [(0.195, 0.067, 0.013, 0.038)]
    return [
        Piece(Segment.RIGHT_THIGH, Material.SHORTS, loft(thigh)),
        Piece(Segment.RIGHT_SHANK, Material.JOINT, ellipsoid((0.002, 0, 0), 0.048)),
        Piece(Segment.RIGHT_SHANK, Material.SKIN, loft(shank)),
        Piece(Segment.RIGHT_FOOT, Material.JOINT, ellipsoid((0, 0, 0), 0.031, 10)),
        Piece(Segment.RIGHT_FOOT, Material.SHOE, turned(loft(foot, 14, squareness=2.6), Z, -90)),
    ]


def _limbs(girth: float, hand_size: float = 1.0) -> list[Piece]:
    pieces, right = [], (*_right_arm(), *_right_leg())
    for side, flip in ((Side.RIGHT, np.asarray), (Side.LEFT, mirrored)):
        made: dict[Piece, Piece] = {}
        for piece in right:
            scale = np.array([girth, 1, girth]) * (hand_size if piece.segment.part == "hand" else 1)
            segment = Segment.of(side, piece.segment.part)
            made[piece] = Piece(segment, piece.material, flip(piece.grid * scale), piece.on and made[piece.on])
        pieces += made.values()
    return pieces


@cache
def mannequin() -> tuple[Piece, ...]:
    """An adult, 1.76 m tall."""
    return (*_trunk(), *_limbs(1.0), *_mannequin_head())


@cache
def bear() -> tuple[Piece, ...]:
    """The children's character, on the same skeleton."""
    shirt = [(-0.02, 0.01, 0.165, 0.19), (0.14, 0.02, 0.19, 0.205), (0.40, 0.0, 0.135, 0.205), (0.49, 0.0, 0.07, 0.09)]
    trunk = (
        Piece(Segment.PELVIS, Material.SHORTS, ellipsoid((0, -0.045, 0), (0.15, 0.165, 0.185), 24)),
        Piece(Segment.THORAX, Material.TOP, loft(shirt, 28, 3)),
    )
    return (*trunk, *_limbs(1.35, hand_size=1.3), *_bear_head())


@cache
def stool() -> tuple[Piece, ...]:
    """In the frame of a seated pelvis."""
    seat = loft([(-0.250, -0.01, 0.20, 0.21), (-0.225, -0.01, 0.20, 0.21), (-0.198, -0.01, 0.20, 0.21)], 24, 1)
    leg = rod((0.12, -0.25, 0), (0.22, -0.60, 0), 0.016, 0.012)
    legs = [turned(leg, Y, angle_deg) for angle_deg in (45, 135, 225, 315)]
    return tuple(Piece(Segment.PELVIS, Material.STOOL, grid) for grid in (seat, *legs))
