"""Smooth solids, each a grid of points of shape (rings, points around, 3), in metres."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ...core import rotations as rot
from ...core.rotations import Array, X, Y, Z

Point: TypeAlias = Sequence[float] | Array


def loft(sections: Sequence[Sequence[float]], around: int = 16, rounds: int = 2, squareness: float = 2.0) -> Array:
    """A solid along Y through rising sections of (y, centre x, half-depth in x, half-width in z), closed at both ends.

    The sections are a spline's control points: each of the `rounds` cuts the corners once more (Chaikin).
    """
    rows = np.array(sections, dtype=float)
    rows = np.vstack([rows[0] * (1, 1, 0, 0), rows, rows[-1] * (1, 1, 0, 0)])
    for _ in range(rounds):
        cut = np.stack([0.75 * rows[:-1] + 0.25 * rows[1:], 0.25 * rows[:-1] + 0.75 * rows[1:]], axis=1)
        rows = np.vstack([rows[0], cut.reshape(-1, 4)[1:-1], rows[-1]])
    return _skin(rows, around, squareness)


def ellipsoid(centre: Point, radii: Point | float, around: int = 14) -> Array:
    latitude_rad = np.linspace(-np.pi / 2, np.pi / 2, around // 2 + 2)
    ring = np.cos(latitude_rad)
    return _skin(np.column_stack([np.sin(latitude_rad), 0 * ring, ring, ring]), around, 2.0) * radii + centre


def rod(start: Point, end: Point, start_radius: float, end_radius: float, around: int = 8) -> Array:
    """A tapered rod with round ends."""
    span = np.subtract(end, start)
    cap_rad = np.radians([90, 50, 0])
    rows = [(-start_radius * np.sin(a), 0, *[start_radius * np.cos(a)] * 2) for a in cap_rad]
    rows += [(rot.norm(span) + end_radius * np.sin(a), 0, *[end_radius * np.cos(a)] * 2) for a in cap_rad[::-1]]
    across = Z if abs(rot.unit(span)[2]) < 0.9 else X
    return rot.rotate(rot.from_axes(Y, span, Z, across), _skin(np.array(rows), around, 2.0)) + start


def turned(grid: Array, axis: Array, angle_deg: float) -> Array:
    return rot.rotate(rot.about(axis, np.radians(angle_deg)), grid)


def mirrored(grid: Array) -> Array:
    """The same solid for the other side of the body, still wound outwards."""
    return grid[:, ::-1] * (1, 1, -1)


def normals(grid: Array) -> Array:
    along = np.gradient(grid, axis=0)
    result = np.cross(along, np.roll(grid, -1, axis=1) - np.roll(grid, 1, axis=1))
    # The first and last rings are single points.
    result[0], result[-1] = result[1].mean(axis=0), result[-2].mean(axis=0)
    return rot.unit(result)


def _skin(rows: Array, around: int, squareness: float) -> Array:
    turn_rad = np.arange(around) * 2 * np.pi / around
    cos, sin = np.cos(turn_rad), np.sin(turn_rad)
    reach = (np.abs(cos) ** squareness + np.abs(sin) ** squareness) ** (-1 / squareness)
    y, x, depth, width = rows.T[..., None]
    return np.stack(np.broadcast_arrays(x + depth * cos * reach, y, width * sin * reach), axis=-1)
