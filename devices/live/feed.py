"""Where a driver puts one sensor's readings, and where the program takes them from, on another thread."""

from collections import deque
from collections.abc import Sequence
from threading import Lock

import numpy as np

from ...core.samples import Samples
from ...core.text import Notice, tr
from ..source import STALE_S, Link, SensorStatus
from .clock import ClockMap, SensorClock
from .pacer import Pacer
from .plausibility import OrientationWatch, is_sound
from .reading import Reading, to_samples

"""A sensor whose newest sample is older counts as lost, whatever its connection claims."""

QUEUE_SAMPLES = 6000
"""A minute at 100 Hz. If nobody reads for longer, the oldest samples go."""

_RECENT_S = 4.0
_HEAVY_LOSS_PERCENT = 25
_RESTART_SHOWN_S = 30.0
_SLOW_HZ = 18


class Feed:
    """Times, checks and queues readings, and judges the sensor's health. Drivers set the public attributes.

    `problem` is why it does not stream, and `caveat` a weakness while it does. `nominal_hz` is the rate it was set to.
    """

    def __init__(self, sensor_id: str, name: str) -> None:
        self.id = sensor_id
        self.name = name
        self.nominal_hz: float | None = None
        self.battery_percent: int | None = None
        self.own_calibration: float | None = None
        self.problem: Notice | None = None
        self.caveat: Notice | None = None
        self.activity = ""
        self.heard_s = -float("inf")
        self._lock = Lock()
        self._link = Link.FOUND
        self._clock = SensorClock(ClockMap())
        self._pacer = Pacer()
        self._watch = OrientationWatch()
        self._queue: deque[tuple[float, Reading]] = deque(maxlen=QUEUE_SAMPLES)
        self._recent_s: deque[float] = deque()
        self._newest_s = -float("inf")
        self._restarted_s = -float("inf")

    @property
    def clock_map(self) -> ClockMap:
        return self._clock.map

    def use_clock(self, clock_map: ClockMap) -> None:
        """Map stamps with this from now on. Feeds that share a map must be fed from one thread."""
        with self._lock:
            self._clock = SensorClock(clock_map)

    def want(self, wanted: bool) -> None:
        """Begin afresh, as connecting or as merely found."""
        with self._lock:
            self._link = Link.CONNECTING if wanted else Link.FOUND
            self._pacer = Pacer()
            self._recent_s.clear()
            self.problem, self.activity = None, ""

    def note_restart(self, now_s: float) -> None:
        self._restarted_s = now_s

    def add(self, readings: Sequence[Reading], arrival_s: float) -> None:
        """Take readings that arrived together. They are timed by their stamps, or else by the pace they keep."""
        with self._lock:
            if any(map(is_sound, readings)):
                self.heard_s = arrival_s
            if unstamped := [reading for reading in readings if reading.clock_s is None]:
                self._keep(self._pacer.add(unstamped, arrival_s))
            for reading in readings:
                if reading.clock_s is not None and is_sound(reading):
                    clock_map = self._clock.map
                    if (time_s := self._clock.to_host_s(reading.clock_s, arrival_s)) is not None:
                        if self._clock.map is not clock_map and self._link is Link.STREAMING:
                            self.note_restart(arrival_s)
                        self._keep([(time_s, reading)])

    def add_polled(self, reading: Reading, time_s: float) -> None:
        """Take a reading whose time the host knows, having asked for it."""
        with self._lock:
            self._keep([(time_s, reading)])

    def take(self, now_s: float) -> Samples | None:
        with self._lock:
            self._keep(self._pacer.due(now_s))
            timed = list(self._queue)
            self._queue.clear()
        return to_samples([time_s for time_s, _ in timed], [reading for _, reading in timed]) if timed else None

    def status(self, now_s: float) -> SensorStatus:
        with self._lock:
            link, age_s, recent_s = self._link, max(now_s - self._newest_s, 0.0), np.array(self._recent_s)
        started = link is Link.STREAMING
        if started and age_s > STALE_S:
            link = Link.LOST
        streaming = link is Link.STREAMING
        rate_hz, loss_percent = self._rate_and_loss(recent_s) if streaming else (None, None)
        return SensorStatus(
            self.id,
            self.name,
            link,
            rate_hz=rate_hz,
            loss_percent=loss_percent,
            age_s=age_s if started else None,
            battery_percent=self.battery_percent,
            own_calibration=self.own_calibration,
            problem=self._warning(now_s, loss_percent) or self._slowness(rate_hz) if streaming else self.problem,
            activity=self.activity or (tr("Reconnecting") if link is Link.LOST else ""),
        )

    def _keep(self, timed: Sequence[tuple[float, Reading]]) -> None:
        for time_s, reading in timed:
            if time_s <= self._newest_s or self._link is Link.FOUND or not is_sound(reading):
                continue
            self._queue.append((time_s, self._watch.follow(time_s, reading)))
            if time_s - self._newest_s > STALE_S:
                self._recent_s.clear()
            self._recent_s.append(time_s)
            while time_s - self._recent_s[0] > _RECENT_S:
                self._recent_s.popleft()
            self._newest_s, self._link, self.problem, self.activity = time_s, Link.STREAMING, None, ""

    def _rate_and_loss(self, recent_s: np.ndarray) -> tuple[float | None, float | None]:
        """The rate at which the sensor samples, and the share of those samples that did not get here."""
        if len(recent_s) < 5:
            return self.nominal_hz, None
        period_s = self._pacer.period_s
        rate_hz = self.nominal_hz or (1 / period_s if period_s else Samples(recent_s).rate_hz())
        delivered_hz = (len(recent_s) - 1) / float(recent_s[-1] - recent_s[0])
        return rate_hz, max(0.0, 100 * (1 - delivered_hz / rate_hz))

    def _warning(self, now_s: float, loss_percent: float | None) -> Notice | None:
        """The gravest of what is wrong with a sensor that streams."""
        if problem := self._watch.problem(now_s):
            return problem
        if now_s - self._restarted_s < _RESTART_SHOWN_S:
            return Notice(
                "sensor-restarted",
                tr("This sensor has restarted, and may have changed its idea of north."),
                tr("Check its battery. If you have calibrated already, re-zero."),
            )
        if loss_percent is not None and loss_percent > _HEAVY_LOSS_PERCENT:
            return Notice(
                "sensor-loss",
                tr("{loss:.0f} % of this sensor's data is being lost.").format(loss=loss_percent),
                tr("Bring the receiver closer, with nothing in between, or use fewer sensors."),
            )
        return self.caveat

    def _slowness(self, rate_hz: float | None) -> Notice | None:
        """Of a homemade sensor, whose rate no driver can set."""
        if self.nominal_hz is not None or rate_hz is None or rate_hz >= _SLOW_HZ:
            return None
        return Notice(
            "sensor-slow",
            tr("This sensor sends only {rate:.0f} samples a second, too few for movement.").format(rate=rate_hz),
            tr("Shorten the delay in its program to 20 ms, at 115200 baud or more."),
        )
