"""Orientation from gyroscope, accelerometer and magnetometer, by VQF (Laidig and Seel, Information Fusion 91, 2023).

VQF needs an even rate, so the samples are put on a grid first and the result is read off at their own times.
"""

from dataclasses import replace

import numpy as np

from . import rotations as rot
from .rotations import Array
from .samples import Samples

_MAX_BRIDGE_S = 0.25  # past this, integrating an interpolated gyroscope would invent a rotation


def needs_fusion(samples: Samples, use_magnetometer: bool) -> bool:
    """Whether to fuse: the sensor has no orientation, or has one that leans on an unwanted magnetometer."""
    raw = samples.gyr_rad_s is not None and samples.acc_m_s2 is not None
    return raw and (samples.quat is None or not use_magnetometer)


def without_north(samples: Samples, use_magnetometer: bool) -> bool:
    """Whether the fused heading is arbitrary."""
    return needs_fusion(samples, use_magnetometer) and (samples.mag is None or not use_magnetometer)


def _raw_rows(samples: Samples, use_magnetometer: bool) -> tuple[Array, np.ndarray]:
    """Rows of time, gyroscope, accelerometer and field (zero, which VQF skips, if unused), and which are usable."""
    assert samples.gyr_rad_s is not None and samples.acc_m_s2 is not None
    mag = samples.mag if use_magnetometer and samples.mag is not None else np.zeros((len(samples), 3))
    rows = np.column_stack([samples.time_s, samples.gyr_rad_s, samples.acc_m_s2, np.nan_to_num(mag)])
    return rows, np.isfinite(rows.sum(axis=1))


def _on_grid(rows: Array, grid_s: Array) -> list[Array]:
    """Gyroscope, accelerometer and field at even times. The gyroscope reads zero inside a long gap."""
    values = np.column_stack([np.interp(grid_s, rows[:, 0], column) for column in rows[:, 1:].T])
    following = np.searchsorted(rows[:, 0], grid_s).clip(0, len(rows) - 1)
    values[rows[following, 0] - rows[(following - 1).clip(0), 0] > _MAX_BRIDGE_S, :3] = 0
    return [np.ascontiguousarray(values[:, k : k + 3]) for k in (0, 3, 6)]


def _at_samples(rows: Array, grid_s: Array, grid_quat: Array, tolerance_s: float) -> Array:
    """Carry each sample's last grid orientation on to the sample's own time."""
    last = np.searchsorted(grid_s, rows[:, 0] + tolerance_s, side="right") - 1
    return rot.multiply(grid_quat[last], rot.from_rotvec(rows[:, 1:4] * (rows[:, 0] - grid_s[last])[:, None]))


def _stretches(rows: Array, last_s: float) -> list[tuple[bool, Array]]:
    """Rows cut at long gaps, each with whether the filter should start afresh.

    It should if it has a compass: it then finds its orientation at once, where it would take seconds to unlearn the
    one from before the gap. Without a compass, the old heading is still the best there is.
    """
    afresh = (np.diff(rows[:, 0], prepend=last_s) > _MAX_BRIDGE_S) & rows[:, 7:].any(axis=1)
    starts = np.flatnonzero(afresh[1:]) + 1
    return list(zip(afresh[[0, *starts]].tolist(), np.split(rows, starts), strict=True)) if len(rows) else []


def fuse(samples: Samples, use_magnetometer: bool) -> Samples:
    """Fuse a whole recording, forwards and backwards."""
    rows, usable = _raw_rows(samples, use_magnetometer)
    quat, step_s = np.full((len(samples), 4), np.nan), 1 / samples.rate_hz()
    if usable.any():
        quat[usable] = np.concatenate([_fuse_stretch(own, step_s) for _, own in _stretches(rows[usable], np.nan)])
    return replace(samples, quat=quat)


def _fuse_stretch(rows: Array, step_s: float) -> Array:
    from vqf import offlineVQF

    grid_s = rows[0, 0] + step_s * np.arange(int(np.ptp(rows[:, 0]) / step_s + 0.01) + 1)
    gyr, acc, mag = _on_grid(rows, grid_s)
    grid_quat = (
        offlineVQF(gyr, acc, mag, step_s)["quat9D"] if mag.any() else offlineVQF(gyr, acc, None, step_s)["quat6D"]
    )
    return _at_samples(rows, grid_s, grid_quat, step_s / 100)


class LiveFusion:
    """Causal fusion of one sensor, block by block."""

    def __init__(self, rate_hz: float, use_magnetometer: bool) -> None:
        self._step_s = 1 / rate_hz
        self._use_magnetometer = use_magnetometer
        self._restart()

    def _restart(self) -> None:
        from vqf import VQF

        self._filter = VQF(self._step_s)
        self._start_s = np.nan
        self._ticks = 0
        self._last_row = np.empty((0, 10))
        self._last_quat = rot.IDENTITY

    def push(self, samples: Samples) -> Array:
        """The orientation at each sample; NaN where its raw values are missing."""
        rows, usable = _raw_rows(samples, self._use_magnetometer)
        quat = np.full((len(samples), 4), np.nan)
        if usable.any():
            last_s = self._last_row[0, 0] if self._ticks else np.nan
            quat[usable] = np.concatenate([self._advance(*stretch) for stretch in _stretches(rows[usable], last_s)])
        return quat

    def _advance(self, afresh: bool, rows: Array) -> Array:
        if afresh:
            self._restart()
        if not self._ticks:
            self._start_s = rows[0, 0]
        stop = max(self._ticks, int((rows[-1, 0] - self._start_s) / self._step_s + 0.01) + 1)
        grid_s = self._start_s + self._step_s * np.arange(self._ticks - 1, stop)
        grid_quat = self._last_quat[None]
        if stop > self._ticks:
            fused = self._filter.updateBatch(*_on_grid(np.concatenate([self._last_row, rows]), grid_s[1:]))
            grid_quat = np.concatenate([grid_quat, fused["quat9D"]])
        self._ticks, self._last_row, self._last_quat = stop, rows[-1:], grid_quat[-1]
        return _at_samples(rows, grid_s, grid_quat, self._step_s / 100)
