"""Checks on sensors that are not yet on any segment: which one is shaken, its gyroscope's offset, and its north."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from .. import rotations as rot
from ..rotations import Array, Z
from ..samples import Samples, is_unit
from .stillness import wander_deg

_MEMORY_S = 2.5
_SHAKE_S = 0.8
_SHAKE_RAD_S = 2.0
_SHAKE_M_S2 = 6.0
_SHAKE_REVERSALS = 3
_STANDS_OUT = 2.0
_REST_S = 1.0
_REST_SPREAD_RAD_S = np.radians(0.6)
_REST_PARTS = 4
_REST_CHANGE_RAD_S = np.radians(0.3)
_REST_DEG = 0.5
_SPOT_S = 2.0
_SPOT_TILT_DEG = 10.0


@dataclass(frozen=True)
class Spot:
    """Sensors lying side by side. `odd` are those not lying like the rest, and `moving` those not at rest.

    `heading_deg` is each one's north against the most typical of them, once `progress` has reached 1.
    """

    progress: float = 0.0
    moving: tuple[str, ...] = ()
    odd: tuple[str, ...] = ()
    heading_deg: Mapping[str, float] = field(default_factory=dict)


def _last(samples: Samples, duration_s: float) -> Samples:
    return samples[int(samples.time_s.searchsorted(samples.time_s[-1] - duration_s)) :]


def _velocity_rad_s(samples: Samples) -> Array:
    if samples.gyr_rad_s is not None or samples.quat is None:
        return np.zeros((0, 3)) if samples.gyr_rad_s is None else samples.gyr_rad_s
    return rot.velocity_rad_s(samples.quat, samples.time_s)


def _vigour(values: Array, enough: float) -> tuple[float, int]:
    """The size of a to-and-fro in units of `enough`, and how often it reverses."""
    values = values[np.isfinite(values).all(axis=1)]
    if len(values) < 8:
        return 0.0, 0
    values = values - values.mean(axis=0)
    main = values @ rot.main_direction(values)
    return float(main.std() / enough), int(np.count_nonzero(np.diff(np.sign(main[np.abs(main) > enough / 2]))))


def _shaking(samples: Samples) -> tuple[float, int]:
    """Some people shake by turning the wrist, and others along a line."""
    turning = _vigour(_velocity_rad_s(samples), _SHAKE_RAD_S)
    return turning if samples.acc_m_s2 is None else max(turning, _vigour(samples.acc_m_s2, _SHAKE_M_S2))


def _at_rest(samples: Samples) -> bool:
    """Lying on something, as no limb is this still."""
    if samples.gyr_rad_s is not None and not samples.gyr_rad_s.std(axis=0).max() < _REST_SPREAD_RAD_S:
        return False
    return samples.quat is None or bool(wander_deg(samples.quat[is_unit(samples.quat)]) < _REST_DEG)


class SensorWatch:
    """Keeps the last moments of every sensor's samples, by id."""

    def __init__(self) -> None:
        self.gyr_offset_deg_s: dict[str, float] = {}
        self._recent: dict[str, Samples] = {}
        self._offset_due_s: dict[str, float] = {}
        self._now_s = -np.inf
        self._lying_since_s: float | None = None

    def push(self, samples: Mapping[str, Samples]) -> None:
        for sensor_id, block in samples.items():
            if len(block):
                known = [self._recent[sensor_id]] if sensor_id in self._recent else []
                self._recent[sensor_id] = _last(Samples.join([*known, block]), _MEMORY_S)
                self._now_s = max(self._now_s, float(block.time_s[-1]))
                self._measure_offset(sensor_id)

    def forget(self) -> None:
        """Let nothing that has happened so far count as a shake, or towards a spot check."""
        self._recent, self._lying_since_s = {}, None

    def shaken(self) -> str | None:
        """The one sensor being shaken, if there is one: shaking a limb moves its other sensors too."""
        shaking = {sensor_id: _shaking(_last(own, _SHAKE_S)) for sensor_id, own in self._fresh().items()}
        ranked = sorted(shaking, key=lambda sensor_id: shaking[sensor_id], reverse=True)
        if not ranked:
            return None
        size, reversals = shaking[ranked[0]]
        alone = len(ranked) == 1 or size >= _STANDS_OUT * shaking[ranked[1]][0]
        return ranked[0] if size >= 1 and reversals >= _SHAKE_REVERSALS and alone else None

    def spot(self, sensor_ids: Collection[str]) -> Spot:
        """Compare sensors that lie side by side, pointing the same way (after Picerno et al., 2011)."""
        fresh = {sensor_id: _last(own, _REST_S / 2) for sensor_id, own in self._fresh().items()}
        moving = tuple(own for own in sensor_ids if own not in fresh or not _at_rest(fresh[own]))
        quats = {own: fresh[own].quat for own in sensor_ids if own not in moving}
        held = {own: rot.mean(quat[is_unit(quat)]) for own, quat in quats.items() if quat is not None}
        odd = self._lying_otherwise(held)
        if moving or odd or self._lying_since_s is None:
            self._lying_since_s = None if moving or odd else self._now_s
            return Spot(0.0, moving, odd)
        progress = min(1.0, (self._now_s - self._lying_since_s) / _SPOT_S)
        if progress < 1 or not held:
            return Spot(progress)
        quat = np.array(list(held.values()))
        apart_deg = np.degrees(rot.heading_rad(quat[:, None], quat[None]))
        typical = int(np.abs(apart_deg).sum(axis=1).argmin())
        return Spot(1.0, heading_deg=dict(zip(held, apart_deg[typical].tolist(), strict=True)))

    @staticmethod
    def _lying_otherwise(held: Mapping[str, Array]) -> tuple[str, ...]:
        up = {sensor_id: rot.up_in(quat) for sensor_id, quat in held.items()}
        return tuple(own for own in up if not np.degrees(rot.angle_between_rad(up[own], Z)) < _SPOT_TILT_DEG)

    def _fresh(self) -> dict[str, Samples]:
        return {sensor_id: own for sensor_id, own in self._recent.items() if self._now_s - own.time_s[-1] < _REST_S}

    def _measure_offset(self, sensor_id: str) -> None:
        recent = self._recent[sensor_id]
        if recent.time_s[-1] < self._offset_due_s.get(sensor_id, -np.inf) or np.ptp(recent.time_s) < _REST_S:
            return
        self._offset_due_s[sensor_id] = recent.time_s[-1] + _REST_S / 2
        gyr_rad_s = recent.gyr_rad_s
        # An offset turns the fused orientation too, so only the gyroscope's own steadiness can show rest.
        if gyr_rad_s is None or len(gyr_rad_s) < _REST_PARTS or gyr_rad_s.std(axis=0).max() >= _REST_SPREAD_RAD_S:
            return
        # A standing person's sway hides within that spread, but does not average out as noise does.
        means_rad_s = [part.mean(axis=0) for part in np.array_split(gyr_rad_s, _REST_PARTS)]
        if np.ptp(means_rad_s, axis=0).max() < _REST_CHANGE_RAD_S:
            self.gyr_offset_deg_s[sensor_id] = float(np.degrees(rot.norm(gyr_rad_s.mean(axis=0))))
