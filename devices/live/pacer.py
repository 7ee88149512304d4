"""Times for the samples of a sensor that sends neither timestamps nor a counter."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from .reading import Reading

_SETTLE_S = 0.4
_WINDOW_S = 6.0
_BREAK_S = 1.5  # a silence after which the pace is measured afresh
_ON_TIME_S = 0.035  # a Bluetooth connection interval, or two turns of a USB adapter's buffer
_HOLD_S = 0.04
_CREEP = 0.01


class Pacer:
    """Spaces samples evenly at the pace they keep on average, and never later than they arrived.

    Links deliver in bursts, so arrival is not sample time. A late sample is held for a moment: if the rest of a backlog
    follows, nothing was lost, and otherwise it opens a gap.
    """

    def __init__(self) -> None:
        self.period_s: float | None = None
        self._arrivals: deque[tuple[float, int]] = deque()
        self._count = 0
        self._measured_s = 0.0
        self._last_s = -float("inf")
        self._held: list[tuple[float, Reading]] = []

    def add(self, readings: Sequence[Reading], arrival_s: float) -> list[tuple[float, Reading]]:
        """Take readings that arrived together, and give out those whose time is known."""
        released = self.due(arrival_s)
        self._measure(len(readings), arrival_s)
        if self.period_s is None:
            return released
        self._held += [(arrival_s, reading) for reading in readings]
        first_s = arrival_s - (len(self._held) - 1) * self.period_s
        if first_s - (self._last_s + self.period_s) < _ON_TIME_S:
            released += self._release(self.period_s)
        return released

    def due(self, now_s: float) -> list[tuple[float, Reading]]:
        """The readings that have been held long enough."""
        if self._held and self.period_s is not None and now_s - self._held[0][0] > _HOLD_S:
            return self._release(self.period_s)
        return []

    def _release(self, period_s: float) -> list[tuple[float, Reading]]:
        held, self._held = self._held, []
        latest_s = [arrival_s for arrival_s, _ in held]
        for k in reversed(range(len(held) - 1)):
            latest_s[k] = min(latest_s[k], latest_s[k + 1] - period_s)
        timed = []
        for bound_s, (arrival_s, reading) in zip(latest_s, held, strict=True):
            expected_s = self._last_s + period_s * (1 + _CREEP)
            time_s = expected_s if 0 < bound_s - expected_s < _ON_TIME_S else bound_s
            self._last_s = max(time_s, min(self._last_s + period_s / 2, arrival_s))
            timed.append((self._last_s, reading))
        return timed

    def _measure(self, count: int, arrival_s: float) -> None:
        arrivals = self._arrivals
        if arrivals and arrival_s - arrivals[-1][0] > _BREAK_S:
            arrivals.clear()
        self._count += count
        arrivals.append((arrival_s, self._count))
        while arrival_s - arrivals[0][0] > _WINDOW_S:
            arrivals.popleft()
        span_s = arrival_s - arrivals[0][0]
        if len(arrivals) < 4 or min(span_s, arrival_s - self._measured_s) < _SETTLE_S:
            return
        self._measured_s = arrival_s
        time_s, counts = np.array(arrivals).T
        lag = max(1, round(len(time_s) * min(0.5, 1 / span_s)))
        periods_s = (time_s[lag:] - time_s[:-lag]) / (counts[lag:] - counts[:-lag])
        # Stretches that hold a stall or a gap are left out.
        typical_s = np.percentile(periods_s, 50, method="lower")
        if typical_s > 0:
            self.period_s = float(periods_s[np.abs(periods_s / typical_s - 1) < 0.05].mean())
