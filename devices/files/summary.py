"""A sensor's samples in a few figures."""

from dataclasses import dataclass

import numpy as np

from ...core.samples import Samples


@dataclass(frozen=True)
class Summary:
    """`duration_s` runs from the first sample to the last; `channels` are among quat, gyr, acc and mag."""

    name: str
    samples: int
    rate_hz: float
    duration_s: float
    lost_samples: int
    channels: tuple[str, ...]


def summarise(name: str, samples: Samples) -> Summary:
    """A sample is lost if its row is absent, or wholly empty."""
    rate_hz = samples.rate_hz()
    steps = np.diff(samples.time_s) * rate_hz
    absent = int((np.rint(steps[steps > 1.5]) - 1).sum())
    absent = min(absent, max(0, round(steps.sum()) - len(steps)))  # a late sample leaves a long step and a short one
    filled = np.any([~np.isnan(values).all(axis=1) for values in samples.channels().values()], axis=0)
    empty = len(samples) - int(filled.sum())
    channels = tuple(channel.partition("_")[0] for channel in samples.channels())
    duration_s = round(float(np.ptp(samples.time_s)), 3)
    return Summary(name, len(samples) - empty, round(rate_hz, 2), duration_s, absent + empty, channels)
