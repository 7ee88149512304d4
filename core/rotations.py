"""Unit quaternions as plain arrays: w, x, y, z along the last axis, all other axes broadcast.

SciPy's `Rotation` refuses NaN, which is how a gap travels through the program, so the few operations needed are here.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.floating]

X, Y, Z = np.eye(3)
IDENTITY = np.array([1.0, 0.0, 0.0, 0.0])
_CONJUGATE = np.array([1.0, -1.0, -1.0, -1.0])
_MIRROR_Z = np.array([1.0, -1.0, -1.0, 1.0])


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def norm(vector: Array) -> Array:
    return np.sqrt(dot(vector, vector))


def unit(vector: Array) -> Array:
    """Scale to length one. A zero vector stays zero."""
    return vector / np.maximum(norm(vector), 1e-300)[..., None]


def angle_between_rad(a: Array, b: Array) -> Array:
    return np.arctan2(norm(np.cross(a, b)), dot(a, b))


def wrap_rad(angle_rad: ArrayLike) -> Array:
    """Bring angles into [−π, π)."""
    return (np.asarray(angle_rad, dtype=float) + np.pi) % (2 * np.pi) - np.pi


def multiply(first: Array, *others: Array) -> Array:
    """Hamilton product, left to right."""
    # A quaternion is a pair of complex numbers, a + b·j: four products instead of sixteen.
    left = np.ascontiguousarray(first, dtype=np.float64).view(np.complex128)
    for other in others:
        right = np.ascontiguousarray(other, dtype=np.float64).view(np.complex128)
        a, b, c, d = left[..., 0], left[..., 1], right[..., 0], right[..., 1]
        head = a * c - b * d.conjugate()
        left = np.empty((*head.shape, 2), dtype=np.complex128)
        left[..., 0] = head
        left[..., 1] = a * d + b * c.conjugate()
    return left.view(np.float64)


def inverse(quat: Array) -> Array:
    return quat * _CONJUGATE


def relative(parent: Array, child: Array) -> Array:
    """The child's orientation as seen from the parent."""
    return multiply(inverse(parent), child)


def mirror(quat: Array) -> Array:
    """The same rotation seen in a mirror that reverses Z: right side to left, and back."""
    return quat * _MIRROR_Z


def rotate(quat: Array, vector: Array) -> Array:
    pure = np.zeros((*vector.shape[:-1], 4))
    pure[..., 1:] = vector
    return multiply(quat, pure, inverse(quat))[..., 1:]


def up_in(quat: Array) -> Array:
    """The world's vertical in the rotated frame: the last row of the rotation matrix."""
    w, x, y, z = quat.T
    return 2 * np.array([x * z - w * y, y * z + w * x, 0.5 - x * x - y * y]).T


def turn_about_z(vector: Array, angle_rad: Array) -> Array:
    """Turn vectors about the vertical; the same as `rotate(about(Z, angle_rad), vector)`, but cheaper."""
    cos, sin, x, y = np.cos(angle_rad), np.sin(angle_rad), vector[..., 0], vector[..., 1]
    return np.stack(np.broadcast_arrays(cos * x - sin * y, sin * x + cos * y, vector[..., 2]), axis=-1)


def about(axis: Array, angle_rad: ArrayLike) -> Array:
    """Rotation about a unit axis."""
    half_rad = np.asarray(angle_rad, dtype=float)[..., None] / 2
    vector = np.sin(half_rad) * axis
    quat = np.empty((*vector.shape[:-1], 4))
    quat[..., :1] = np.cos(half_rad)
    quat[..., 1:] = vector
    return quat


def from_rotvec(rotvec_rad: Array) -> Array:
    return about(unit(rotvec_rad), norm(rotvec_rad))


def to_rotvec(quat: Array) -> Array:
    """Axis times angle in radians, the short way round."""
    w, vector = quat[..., 0], quat[..., 1:]
    return unit(vector) * np.copysign(2 * np.arctan2(norm(vector), np.abs(w)), w)[..., None]


def angle_rad(quat: Array) -> Array:
    """Size of a rotation, from 0 to π."""
    return 2 * np.arctan2(norm(quat[..., 1:]), np.abs(quat[..., 0]))


def velocity_rad_s(quat: Array, time_s: Array) -> Array:
    """The angular velocity between each of (n, 4) orientations and the next, in their own frame."""
    return to_rotvec(relative(quat[:-1], quat[1:])) / np.diff(time_s)[:, None]


def to_matrix(quat: Array) -> Array:
    """Rotation matrices, whose columns are the rotated X, Y and Z."""
    return np.swapaxes(rotate(quat[..., None, :], np.eye(3)), -1, -2)


def from_matrix(matrix: Array) -> Array:
    (a, b, c), (d, e, f), (g, h, i) = np.moveaxis(matrix, (-2, -1), (0, 1))
    # Row k is the quaternion times four times its own element k; the row with the largest is the best conditioned.
    rows = np.array(
        [
            [1 + a + e + i, h - f, c - g, d - b],
            [h - f, 1 + a - e - i, b + d, c + g],
            [c - g, b + d, 1 - a + e - i, f + h],
            [d - b, c + g, f + h, 1 - a - e + i],
        ]
    )
    rows = np.moveaxis(rows, (0, 1), (-2, -1))
    best = np.argmax(np.diagonal(rows, axis1=-2, axis2=-1), axis=-1)
    return unit(np.take_along_axis(rows, best[..., None, None], axis=-2)[..., 0, :])


def from_axes(primary: Array, primary_image: Array, secondary: Array, secondary_image: Array) -> Array:
    """The rotation that takes `primary` exactly onto its image, and `secondary` as near to its image as it can."""

    def triad(first: Array, second: Array) -> Array:
        normal = unit(np.cross(first, second))
        return np.stack([unit(first), normal, np.cross(unit(first), normal)], axis=-1)

    return from_matrix(triad(primary_image, secondary_image) @ triad(primary, secondary).T)


def shortest_turn(start: Array, end: Array) -> Array:
    """The smallest rotation that takes one direction to another."""
    return about(unit(np.cross(start, end)), angle_between_rad(start, end))


def main_direction(rows: Array) -> Array:
    """The unit vector, of either sign, along which (..., n, k) rows have most of their squared length."""
    return np.linalg.eigh(np.swapaxes(rows, -1, -2) @ rows)[1][..., -1]


def mean(quats: Array) -> Array:
    """Average of (n, 4) quaternions, whatever their signs (Markley). Gaps are left out; all gaps give NaN."""
    known = quats[np.isfinite(quats[:, 0])]
    return main_direction(known) if len(known) else np.full(4, np.nan)


def twist_rad(quat: Array, axis: Array) -> Array:
    """The part of a rotation that turns about a unit axis."""
    return wrap_rad(2 * np.arctan2(quat[..., 1:] @ axis, quat[..., 0]))


def tilt_rad(quat: Array) -> Array:
    """How far a rotation tips the vertical: all of it but its `twist_rad` about Z."""
    return angle_between_rad(rotate(quat, Z), Z)


def heading_rad(start: Array, end: Array) -> Array:
    """The turn about the vertical that brings one orientation nearest to another."""
    return twist_rad(multiply(end, inverse(start)), Z)
