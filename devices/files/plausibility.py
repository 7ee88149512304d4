"""Hold a sensor's channels against each other and against physics, to catch wrong units, frames and rates."""

from dataclasses import replace

import numpy as np

from ...core import rotations as rot
from ...core.rotations import Array
from ...core.samples import Samples, is_unit
from ...core.text import InputError, Notice, tr
from .channels import GRAVITY_M_S2
from .frozen import without_frozen
from .jumps import without_spikes

TO_Z_UP = {
    "+z": rot.IDENTITY,
    "-z": rot.about(rot.X, np.pi),
    "+y": rot.about(rot.X, np.pi / 2),
    "-y": rot.about(rot.X, -np.pi / 2),
    "+x": rot.about(rot.Y, -np.pi / 2),
    "-x": rot.about(rot.Y, np.pi / 2),
}
"""By the axis that points up in a file's world, the rotation from that world to ours."""

_DEG_PER_RAD = 180 / np.pi
_PROBES = 2000  # evenly spread samples that stand for a long recording
_WINDOW_S = 0.1  # long enough that rounding and noise in the orientation do not pass for turning
_TURNING_RAD_S = 0.3
_MIN_WINDOWS = 10
_MIN_LEVEL_FIELD = 0.1  # of the whole field: less is a disturbed or uncalibrated magnetometer
_MAX_GYR_RAD_S = 45  # the ±2000 °/s of body-worn sensors, on more than one axis


def vet(samples: Samples, world_up: str = "+z") -> tuple[Samples, list[Notice]]:
    """The samples in a Z-up world with evident unit errors mended, and what was noticed. Refuses an unusable sensor."""
    notices: list[Notice] = []
    _require_orientation(samples)
    samples = _vet_accelerometer(samples, notices)
    if samples.mag is not None and not (np.abs(samples.mag) > 0).any():
        samples = replace(samples, mag=None)  # zeros stand in for a magnetometer that is absent or off
    if samples.quat is None:
        _require_gyroscope(samples)
        return samples, notices
    if world_up != "+z" and up_axis(samples) != "+z":
        samples = turn_world(samples, world_up)
    if up_axis(samples) not in ("+z", None):
        cause = tr("By the accelerometer, the orientations' Z axis does not point up, so the angles may be wrong.")
        remedy = tr("Check world_up, and that the orientations are w, x, y, z from sensor to world.")
        notices.append(Notice("gravity-direction", cause, remedy))
    samples = without_frozen(_vet_gyroscope(samples, notices), notices)
    return without_spikes(samples, notices), notices


def turn_world(samples: Samples, world_up: str) -> Samples:
    return samples if samples.quat is None else replace(samples, quat=rot.multiply(TO_Z_UP[world_up], samples.quat))


def up_axis(samples: Samples) -> str | None:
    """The world axis along which the accelerometer finds gravity: "" for none of them, None if it cannot tell."""
    probe = _probe(samples)
    if probe.quat is None or probe.acc_m_s2 is None:
        return None
    known = is_unit(probe.quat) & np.isfinite(probe.acc_m_s2).all(axis=1)
    if not known.any() or _median_size(probe.acc_m_s2) < GRAVITY_M_S2 / 2:
        return None
    up = rot.unit(rot.rotate(probe.quat[known], probe.acc_m_s2[known]).mean(axis=0))
    return next((axis for axis, turn in TO_Z_UP.items() if rot.rotate(turn, up)[2] > 0.85), "")


def north_deg(samples: Samples) -> float | None:
    """Where the magnetometer finds north in the orientations' world, anticlockwise from +Y. None if it cannot tell."""
    probe = _probe(samples)
    if probe.quat is None or probe.mag is None:
        return None
    known = is_unit(probe.quat) & (rot.norm(probe.mag) > 0)
    if not known.any():
        return None
    x, y, _ = rot.rotate(probe.quat[known], rot.unit(probe.mag[known])).mean(axis=0)
    return float(np.degrees(np.arctan2(-x, y))) if np.hypot(x, y) > _MIN_LEVEL_FIELD else None


def _probe(samples: Samples) -> Samples:
    return samples[:: max(1, len(samples) // _PROBES)]


def _median_size(vectors: Array) -> float:
    sizes = rot.norm(vectors)
    return float(np.median(sizes[np.isfinite(sizes)])) if np.isfinite(sizes).any() else np.nan


def _require_orientation(samples: Samples) -> None:
    if samples.quat is not None:
        usable = is_unit(samples.quat)
        message = tr("{percent:.0f} % of its orientations are invalid: empty, or quaternions not of unit length.")
    elif samples.gyr_rad_s is not None and samples.acc_m_s2 is not None:
        usable = np.isfinite(samples.gyr_rad_s + samples.acc_m_s2).all(axis=1)
        message = tr("{percent:.0f} % of its gyroscope and accelerometer values are empty or invalid.")
    else:
        raise InputError(tr("It has no valid orientations, nor the gyroscope and accelerometer to compute them from."))
    if usable.mean() < 0.5:
        raise InputError(message.format(percent=100 * (1 - usable.mean())))


def _vet_accelerometer(samples: Samples, notices: list[Notice]) -> Samples:
    if samples.acc_m_s2 is None:
        return samples
    size = _median_size(samples.acc_m_s2[:: max(1, len(samples) // _PROBES)])
    if 0.9 < size < 1.2:
        cause = tr("The accelerations are in g, not m/s². They were converted.")
        notices.append(Notice("accelerometer-unit", cause))
        return replace(samples, acc_m_s2=samples.acc_m_s2 * GRAVITY_M_S2)
    if samples.quat is None and not 0.5 < size / GRAVITY_M_S2 < 3:
        message = tr("Its acceleration is typically {size:.3g}, where gravity gives 9.8. Use m/s², gravity included.")
        raise InputError(message.format(size=size))
    return samples


def _require_gyroscope(samples: Samples) -> None:
    """Fusion believes the gyroscope, so one that is off or in degrees would give wrong angles."""
    assert samples.gyr_rad_s is not None and samples.acc_m_s2 is not None
    speeds = rot.norm(samples.gyr_rad_s)
    if not (speeds > 0).any() and np.nanstd(samples.acc_m_s2, axis=0).max() > GRAVITY_M_S2 / 10:
        raise InputError(tr("Its gyroscope reads zero throughout, although the accelerometer shows movement."))
    if (speeds > _MAX_GYR_RAD_S).mean() > 0.01:
        message = tr("Its gyroscope reaches {speed:.0f} rad/s, which no limb does. Convert it from degrees to radians.")
        raise InputError(message.format(speed=np.nanmax(speeds)))


def _turn_rates(samples: Samples) -> tuple[Array, Array]:
    """Mean angular velocity over short windows: by the gyroscope, and by the change in orientation."""
    assert samples.quat is not None and samples.gyr_rad_s is not None
    rate_hz = samples.rate_hz()
    steps = max(1, round(_WINDOW_S * rate_hz))
    first = np.arange(0, len(samples) - steps, max(steps, len(samples) // _PROBES))
    gyr = samples.gyr_rad_s[first[:, None] + np.arange(steps + 1)]
    measured = (gyr[:, 1:] + gyr[:, :-1]).mean(axis=1) / 2
    start, end = samples.quat[first], samples.quat[first + steps]
    span_s = samples.time_s[first + steps] - samples.time_s[first]
    derived = rot.to_rotvec(rot.relative(start, end)) / span_s[:, None]
    known = is_unit(start) & is_unit(end) & np.isfinite(measured).all(axis=1) & (span_s < 1.5 * steps / rate_hz)
    return measured[known], derived[known]


def _vet_gyroscope(samples: Samples, notices: list[Notice]) -> Samples:
    if samples.gyr_rad_s is None:
        return samples
    measured, derived = _turn_rates(samples)
    turning = rot.norm(derived) > _TURNING_RAD_S
    if turning.sum() >= _MIN_WINDOWS:
        measured, derived = measured[turning], derived[turning]
        ratio = float(np.median(rot.norm(measured) / rot.norm(derived)))
        aligned = np.median(rot.dot(rot.unit(measured), rot.unit(derived))) > 0.7
    elif len(measured) >= _MIN_WINDOWS and _median_size(measured) > max(0.15, 10 * _median_size(derived)):
        ratio, aligned = np.inf, False  # at rest by the orientation, yet turning by the gyroscope
    else:
        return samples
    for factor, cause in (
        (_DEG_PER_RAD, tr("The gyroscope is in degrees per second where radians were expected. It was converted.")),
        (1 / _DEG_PER_RAD, tr("The gyroscope is in radians per second where degrees were expected. It was converted.")),
    ):
        if aligned and 0.7 < ratio / factor < 1.4:
            notices.append(Notice("gyroscope-unit", cause))
            return replace(samples, gyr_rad_s=samples.gyr_rad_s / factor)
    if not aligned or not 0.2 < ratio < 5:
        cause = tr("The gyroscope contradicts the orientations, so it was left out.")
        notices.append(Notice("gyroscope-mismatch", cause, tr("Check its unit and the order of the axes.")))
        return replace(samples, gyr_rad_s=None)
    if not 0.87 < ratio < 1.15:
        cause = tr("The gyroscope turns {ratio:.2f} times as fast as the orientations do.").format(ratio=ratio)
        remedy = tr("Check the sample rate: {rate:.0f} Hz would fit.").format(rate=samples.rate_hz() * ratio)
        notices.append(Notice("gyroscope-rate", cause, remedy))
    return samples
