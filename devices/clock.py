"""Clocks for simulated and replayed sensors, which need not keep to real time."""

import time
from collections.abc import Callable
from typing import TypeAlias

Clock: TypeAlias = Callable[[], float]


def scaled_clock(speed: float = 1.0) -> Clock:
    """Seconds since now, passing `speed` times as fast as real ones."""
    origin_s = time.perf_counter()
    return lambda: speed * (time.perf_counter() - origin_s)


class ManualClock:
    """A clock that moves only when told to."""

    def __init__(self) -> None:
        self._now_s = 0.0

    def __call__(self) -> float:
        return self._now_s

    def advance(self, by_s: float) -> None:
        self._now_s += by_s
