"""The numerical core of the automatic method: Laidig's Eq. 8, searched and then minimised."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .. import rotations as rot
from ..body import Segment
from ..rotations import Array
from ..samples import Motion
from .axes import thinned
from .least_squares import solve

_SEARCH_SAMPLES, _FIT_SAMPLES = 200, 1500
_STARTS = 6


@dataclass(frozen=True)
class ElbowAxes:
    """The axes in their sensors, and the forearm's heading: `heading_rad` at `end_s`, changing at `drift_rad_s`.

    `residual_deg` is how far the joint's movement lay from the plane of the two axes. While fitting, the first four
    fields hold a batch of candidates.
    """

    flexion_axis: Array
    pronation_axis: Array
    heading_rad: Array
    drift_rad_s: Array
    end_s: float
    residual_deg: float = np.nan

    def heading_at_rad(self, time_s: Array) -> Array:
        return self.heading_rad + self.drift_rad_s * (time_s - self.end_s)


class _Constraint:
    """The joint's constraint on a thinned set of samples."""

    def __init__(self, motion: Motion, upper: Segment, fore: Segment, count: int) -> None:
        picked = thinned(motion, fore, count)
        self._time_s, self._end_s = picked.time_s, float(motion.time_s.max())
        self._upper, self._fore = rot.to_matrix(picked.quat[upper]), rot.to_matrix(picked.quat[fore])
        self._upper_rad_s, self._fore_rad_s = (rot.rotate(picked.quat[s], picked.gyr_rad_s[s]) for s in (upper, fore))

    def _in_world(self, elbow: ElbowAxes) -> tuple[Array, Array]:
        first = np.einsum("nij,...j->...ni", self._upper, elbow.flexion_axis)
        second = np.einsum("nij,...j->...ni", self._fore, elbow.pronation_axis)
        return first, rot.turn_about_z(second, elbow.heading_at_rad(self._time_s))

    def velocity_rad_s(self, elbow: ElbowAxes) -> Array:
        return self._upper_rad_s - rot.turn_about_z(self._fore_rad_s, elbow.heading_at_rad(self._time_s))

    def error_rad_s(self, elbow: ElbowAxes) -> Array:
        """Eq. 8: the joint's velocity about the forbidden axis."""
        return rot.dot(self.velocity_rad_s(elbow), rot.unit(np.cross(*self._in_world(elbow))))

    def carrying_error_rad(self, elbow: ElbowAxes) -> Array:
        between_rad = rot.angle_between_rad(*self._in_world(elbow))
        return between_rad - between_rad.mean(axis=-1, keepdims=True)

    def cost(self, elbow: ElbowAxes) -> float:
        return float(np.square(self.error_rad_s(elbow)).sum())

    def best_on_grid(self, heading_rad: Array, long_axes: tuple[Array, Array]) -> ElbowAxes:
        """The best pair among evenly spread directions: one roughly across its bone, one along."""
        k = np.arange(120) + 0.5
        height, longitude_rad = k / len(k), np.pi * (1 + np.sqrt(5)) * k
        level = np.sqrt(1 - height**2)
        directions = np.column_stack([level * np.cos(longitude_rad), level * np.sin(longitude_rad), height])
        across = directions[np.abs(directions @ long_axes[0]) < 0.5]
        along = directions[np.abs(directions @ long_axes[1]) > 0.85]
        start = ElbowAxes(across[0], along[0], heading_rad, np.zeros(()), self._end_s)
        first = across @ self._upper.swapaxes(1, 2)
        second = rot.turn_about_z(along @ self._fore.swapaxes(1, 2), heading_rad).swapaxes(1, 2)
        triple = np.cross(self.velocity_rad_s(start)[:, None], first) @ second
        cost = (np.square(triple) / np.maximum(1 - np.square(first @ second), 1e-6)).sum(axis=0)
        i, j = np.unravel_index(cost.argmin(), cost.shape)
        return replace(start, flexion_axis=across[i], pronation_axis=along[j])


def find_axes(
    motion: Motion,
    upper: Segment,
    fore: Segment,
    long_axes: tuple[Array, Array],
    *,
    fits_heading: bool,
    fits_drift: bool,
) -> ElbowAxes:
    """`long_axes` lie roughly along the two bones, in their sensors. What is not fitted is held at zero."""
    coarse, fine = (_Constraint(motion, upper, fore, count) for count in (_SEARCH_SAMPLES, _FIT_SAMPLES))
    free = np.array([fits_heading, fits_drift], dtype=float)
    headings_rad = np.radians(np.arange(-180, 180, 20)) if fits_heading else np.zeros(1)
    starts = sorted(
        (coarse.best_on_grid(np.array(heading_rad), long_axes) for heading_rad in headings_rad), key=coarse.cost
    )
    elbow = min((_refine(coarse.error_rad_s, start, free) for start in starts[:_STARTS]), key=coarse.cost)
    elbow = _refine(fine.error_rad_s, elbow, free)
    if fits_heading:
        errors = fine.error_rad_s, fine.carrying_error_rad
        scaled = [(error, error(elbow).std() + 1e-6) for error in errors]
        elbow = _refine(lambda batch: np.hstack([error(batch) / spread for error, spread in scaled]), elbow, free)
    share = min(1.0, fine.cost(elbow) / np.square(fine.velocity_rad_s(elbow)).sum())
    residual_deg = float(np.degrees(np.arcsin(np.sqrt(share))))
    return replace(elbow, heading_rad=rot.wrap_rad(elbow.heading_rad), residual_deg=residual_deg)


def _refine(errors: Callable[[ElbowAxes], Array], start: ElbowAxes, free: Array) -> ElbowAxes:
    """Minimise over both axes, and over the heading's offset and rate where `free` is 1."""
    tangents = [np.linalg.svd(axis[None])[2][1:] for axis in (start.flexion_axis, start.pronation_axis)]

    def moved(parameters: Array) -> ElbowAxes:
        return ElbowAxes(
            rot.unit(start.flexion_axis + parameters[..., 0:2] @ tangents[0]),
            rot.unit(start.pronation_axis + parameters[..., 2:4] @ tangents[1]),
            start.heading_rad + parameters[..., 4:5] * free[0],
            start.drift_rad_s + parameters[..., 5:6] * free[1],
            start.end_s,
        )

    best = moved(solve(lambda parameters: errors(moved(parameters)), np.zeros(6)).parameters)
    return replace(best, heading_rad=best.heading_rad[0], drift_rad_s=best.drift_rad_s[0])
