"""Columns of numbers into `Samples`: orientations from their other forms and counters into time."""

from collections.abc import Mapping

import numpy as np

from ...core import rotations as rot
from ...core.rotations import Array
from ...core.samples import Samples, is_unit
from ...core.text import InputError, Notice, tr
from .limits import MAX_DURATION_S, check_rate
from .timing import rising

GRAVITY_M_S2 = 9.80665
_MAX_VALUE = 1e20


def from_euler(roll_pitch_yaw_deg: Array) -> Array:
    """Rz(yaw) · Ry(pitch) · Rx(roll), which every vendor here uses."""
    roll_rad, pitch_rad, yaw_rad = np.radians(finite(roll_pitch_yaw_deg)).T
    return rot.multiply(rot.about(rot.Z, yaw_rad), rot.about(rot.Y, pitch_rad), rot.about(rot.X, roll_rad))


def from_matrix_rows(values: Array) -> Array:
    """From (n, 9) listed row by row. What is not a rotation becomes a gap."""
    matrix = finite(values).reshape(-1, 3, 3)
    x, y, z = np.moveaxis(matrix, 1, 0)
    proper = (rot.norm(np.cross(x, y) - z) < 0.05) & is_unit(x) & is_unit(y) & is_unit(z)
    quat = rot.from_matrix(matrix)
    quat[~proper] = np.nan
    return quat


def finite(values: Array) -> Array:
    """Turn infinite and absurd values into gaps, in place."""
    values[np.abs(values) > _MAX_VALUE] = np.nan
    return values


def zeros_as_gaps(values: Array) -> Array:
    """For vendors who write zeros for a missing value, in place. No sensor measures exactly zero on all axes."""
    values[rot.dot(values, values) == 0] = np.nan
    return values


def unwrap(ticks: Array, period: float) -> Array:
    """Undo a counter's return to zero."""
    known = np.isfinite(finite(ticks))
    unwrapped = ticks.copy()
    unwrapped[known] = np.unwrap(ticks[known], period=period)
    return unwrapped


def make_samples(time_s: Array, channels: Mapping[str, Array | None], warnings: list[Notice]) -> Samples:
    """Samples at rising times, without the channels that are wholly empty."""
    present = {name: finite(values) for name, values in channels.items() if values is not None}
    samples = Samples(finite(time_s), **{name: v for name, v in present.items() if not np.isnan(v).all()})
    if not (timed := np.isfinite(time_s)).all():
        samples = samples[timed]
    if len(samples) < 2 or len(samples := rising(samples, warnings)) < 2:
        raise InputError(tr("The file has fewer than two samples with a time."))
    if (hours := float(np.ptp(samples.time_s)) / 3600) > MAX_DURATION_S / 3600:
        message = tr("The times span {hours:.4g} hours, where the limit is {limit:.0f}. Check their unit.")
        raise InputError(message.format(hours=hours, limit=MAX_DURATION_S / 3600))
    try:
        check_rate(samples.rate_hz())
    except InputError as error:
        raise InputError(f"{error} " + tr("Check the unit of the times.")) from error
    return samples
