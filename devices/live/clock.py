"""From a sensor's timestamps to the host's clock.

A sample can arrive late but never early, so the true relation is the line under the earliest arrivals (Moon, Skelly and
Towsley, Estimation and removal of clock skew from network delay measurements, 1999). The shortest delay of the link
cannot be seen from one side and stays in the offset.
"""

from collections import deque
from itertools import pairwise

CRYSTAL_DRIFT, RESONATOR_DRIFT = 3e-4, 1e-2
"""The most that a clock can drift. A hobby board may have a ceramic resonator in place of a crystal."""

_SETTLE_S = 0.3  # of arrivals before the first time is given out: the very first packet is often a late one
_FORGET_S = 5.0  # after a longer silence, settling again is surer than extrapolating
_KNOT_S = 1.0
_WINDOW_KNOTS = 90
_DRIFT_FROM_KNOTS = 5
_MAX_SLEW = 0.02
_MAX_EARLY_S, _MAX_LATE_S = 0.5, 1.0
_UNBROKEN_S = 0.5


class ClockMap:
    """Offset and drift of one clock, which several synchronised sensors may share. Not thread-safe.

    The map is a chain of straight pieces, and a piece once used never changes. So times only rise, and one stamp gives
    one time for every sensor, in whatever order their packets come. `wrap_s` is the period of a counter that overflows.
    `max_drift` keeps a queue that builds up from passing for a slow clock.
    """

    def __init__(self, wrap_s: float | None = None, max_drift: float = CRYSTAL_DRIFT) -> None:
        self.wrap_s = wrap_s
        self.max_drift = max_drift
        self._first_arrival_s: float | None = None
        # Both hold (stamp, host time minus stamp): the earliest arrival of each second, and the map itself.
        self._earliest: deque[tuple[float, float]] = deque(maxlen=_WINDOW_KNOTS)
        self._knots: deque[tuple[float, float]] = deque(maxlen=_WINDOW_KNOTS)

    def unwrap(self, stamp_s: float, arrival_s: float) -> float:
        """Add the overflows that have passed by the host's clock, so that none is missed during a gap."""
        if self.wrap_s is None or not self._earliest:
            return stamp_s
        return stamp_s + self.wrap_s * round(self._lateness_s(stamp_s, arrival_s) / self.wrap_s)

    def explains(self, stamp_s: float, arrival_s: float) -> bool:
        return not self._earliest or -_MAX_EARLY_S < self._lateness_s(stamp_s, arrival_s) < _MAX_LATE_S

    def to_host_s(self, stamp_s: float, arrival_s: float) -> float | None:
        """Learn from one arrival and give the sample's time; None while settling."""
        if self._knots and stamp_s - self._knots[-1][0] > _FORGET_S:
            self._first_arrival_s = None
            self._earliest.clear()
            self._knots.clear()
        self._observe(stamp_s, arrival_s - stamp_s)
        if self._first_arrival_s is None:
            self._first_arrival_s = arrival_s
        if not self._knots:
            if arrival_s - self._first_arrival_s < _SETTLE_S:
                return None
            self._knots.append((stamp_s, min(offset_s for _, offset_s in self._earliest)))
        if stamp_s >= self._knots[-1][0]:
            self._extend(stamp_s + _KNOT_S)
        for (end_s, end_offset_s), (start_s, offset_s) in pairwise(reversed(self._knots)):
            if stamp_s >= start_s:
                return stamp_s + offset_s + (end_offset_s - offset_s) * (stamp_s - start_s) / (end_s - start_s)
        return None

    def _lateness_s(self, stamp_s: float, arrival_s: float) -> float:
        return arrival_s - stamp_s - (self._knots or self._earliest)[-1][1]

    def _observe(self, stamp_s: float, offset_s: float) -> None:
        if not self._earliest or stamp_s // _KNOT_S > self._earliest[-1][0] // _KNOT_S:
            self._earliest.append((stamp_s, offset_s))
        elif offset_s < self._earliest[-1][1] and stamp_s > self._earliest[-1][0]:
            self._earliest[-1] = (stamp_s, offset_s)

    def _extend(self, until_s: float) -> None:
        drift = self._drift()
        wanted_s = min(offset_s + drift * (until_s - stamp_s) for stamp_s, offset_s in self._earliest)
        last_s, offset_s = self._knots[-1]
        limit_s = _MAX_SLEW * (until_s - last_s)
        self._knots.append((until_s, offset_s + min(max(wanted_s - offset_s, -limit_s), limit_s)))

    def _drift(self) -> float:
        """The slope of the arrivals' lower convex hull, halfway along."""
        if len(self._earliest) < _DRIFT_FROM_KNOTS:
            return 0.0
        hull: list[tuple[float, float]] = []
        for point in self._earliest:
            while len(hull) > 1 and _slope(hull[-2], point) <= _slope(hull[-2], hull[-1]):
                hull.pop()
            hull.append(point)
        middle_s = (hull[0][0] + hull[-1][0]) / 2
        drift = next(_slope(start, end) for start, end in pairwise(hull) if end[0] >= middle_s)
        return min(max(drift, -self.max_drift), self.max_drift)


def _slope(start: tuple[float, float], end: tuple[float, float]) -> float:
    return (end[1] - start[1]) / (end[0] - start[0])


class SensorClock:
    """One sensor's stamps on a `ClockMap`. Drops a stray stamp, and moves to a map of its own after a restart."""

    def __init__(self, clock_map: ClockMap) -> None:
        self.map = clock_map
        self._last_stamp_s = -float("inf")
        self._candidate: ClockMap | None = None

    def to_host_s(self, stamp_s: float, arrival_s: float) -> float | None:
        unwrapped_s = self.map.unwrap(stamp_s, arrival_s)
        step_s = unwrapped_s - self._last_stamp_s
        # An unbroken run of stamps is believed however late it comes: that is a queue, not another clock.
        if step_s > 0 and (step_s < _UNBROKEN_S or self.map.explains(unwrapped_s, arrival_s)):
            self._last_stamp_s, self._candidate = unwrapped_s, None
            return self.map.to_host_s(unwrapped_s, arrival_s)
        return None if step_s == 0 else self._try_new_map(stamp_s, arrival_s)

    def _try_new_map(self, stamp_s: float, arrival_s: float) -> float | None:
        candidate = self._candidate
        if candidate is None or not candidate.explains(candidate.unwrap(stamp_s, arrival_s), arrival_s):
            candidate = self._candidate = ClockMap(self.map.wrap_s, self.map.max_drift)
        stamp_s = candidate.unwrap(stamp_s, arrival_s)
        time_s = candidate.to_host_s(stamp_s, arrival_s)
        if time_s is not None:
            self.map, self._candidate, self._last_stamp_s = candidate, None, stamp_s
        return time_s
