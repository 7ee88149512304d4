"""Round numbers for an axis, on screen and on paper."""

import math
from collections.abc import Sequence

import numpy as np

from ..core.rotations import Array


def tick_step(span: float, most: float, steps: Sequence[float] = ()) -> float:
    """A round step that cuts a span into at most `most` parts: one of `steps` if one suits."""
    least = span / max(most, 1)
    power = 10.0 ** math.floor(math.log10(least))
    suitable = [step for step in steps if least <= step <= 2 * least]
    return min(suitable or [power * k for k in (1, 2, 5, 10) if power * k >= least])


def ticks(low: float, high: float, most: float, steps: Sequence[float] = ()) -> Array:
    """At most about `most` round numbers from `low` to `high`."""
    step = tick_step(high - low, most, steps)
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
