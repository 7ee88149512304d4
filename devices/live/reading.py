"""One instant of one sensor, as the frame parsers hand it over: SI units, w-x-y-z, sensor to a Z-up world."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.samples import CHANNELS, Samples

Vector = tuple[float, ...]


class Reading(NamedTuple):
    """A channel that is absent is None. `clock_s` is the sensor's own clock, which may wrap or restart."""

    quat: Vector | None = None
    gyr_rad_s: Vector | None = None
    acc_m_s2: Vector | None = None
    mag: Vector | None = None
    clock_s: float | None = None


def to_samples(time_s: ArrayLike, readings: Sequence[Reading]) -> Samples:
    """Stack readings. A channel that only some of them have is NaN in the others."""
    channels = {}
    for name in CHANNELS:
        rows = [getattr(reading, name) for reading in readings]
        if any(rows):
            missing = (np.nan,) * (4 if name == "quat" else 3)
            channels[name] = np.array([row or missing for row in rows], dtype=float)
    return Samples(np.asarray(time_s, dtype=float), **channels)
