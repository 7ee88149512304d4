"""One serial port: finds out what is on it once the operator connects it, then keeps it streaming."""

import logging
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread

from serial import Serial

from ...core.text import Notice, tr
from ..source import Link, SensorStatus
from .bno055_hub import Bno055HubDriver
from .bno055_text import Bno055TextDriver
from .bno055_uart import Bno055UartDriver
from .feed import Feed
from .timing import Timing, host_s
from .troubles import port_trouble
from .wire import PORT_ERRORS, READ_TIMEOUT_S, SerialDriver, StoppedError, Wire
from .witmotion_serial import WitMotionSerialDriver

DRIVERS: tuple[type[SerialDriver], ...] = (Bno055HubDriver, WitMotionSerialDriver, Bno055TextDriver, Bno055UartDriver)

_USUAL_BAUDS = (115200, 9600)
_BAUDS = (*_USUAL_BAUDS, 460800, 230400, 57600)
_HEARD_BYTES = 4096
_log = logging.getLogger(__name__)


class Port:
    """`device` is the system's name for it, which can change when it is plugged in again; None while it is out."""

    def __init__(self, port_id: str, name: str, timing: Timing, make_feed: Callable[[str, str], Feed]) -> None:
        self.id = port_id
        self.name = name
        self.device: str | None = None
        self.feeds: dict[str, Feed] = {}
        self._timing = timing
        self._make_feed = make_feed
        self._problem: Notice | None = None
        self._label = ""
        self._stopping = Event()
        self._stopping.set()
        self._thread: Thread | None = None

    @property
    def wanted(self) -> bool:
        return not self._stopping.is_set()

    def owns(self, sensor_id: str) -> bool:
        return sensor_id == self.id or sensor_id.startswith(f"{self.id}+")

    def status(self) -> SensorStatus | None:
        """The port's own entry, until its sensors take its place."""
        if self.feeds or (self.device is None and not self.wanted):
            return None
        link, activity = (Link.CONNECTING, tr("Looking for sensors")) if self.wanted else (Link.FOUND, "")
        return SensorStatus(self.id, self.name, link, problem=self._problem, activity=activity, is_port=True)

    def open(self) -> None:
        if self.wanted:
            return
        self._problem, self._stopping = None, Event()
        for feed in list(self.feeds.values()):
            feed.want(True)
        self._thread = Thread(target=self._run, args=(self._stopping, self._thread), name="limbwise-port", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopping.set()
        self._problem = None
        for feed in list(self.feeds.values()):
            feed.want(False)

    def join(self) -> None:
        if self._thread is not None:
            self._thread.join(self._timing.request_s)

    def _run(self, stopping: Event, previous: Thread | None) -> None:
        if previous is not None:
            previous.join(self._timing.request_s)
        try:
            self._keep_streaming(stopping)
        except StoppedError:
            pass
        finally:
            stopping.set()

    def _keep_streaming(self, stopping: Event) -> None:
        known: tuple[type[SerialDriver], int] | None = None
        delays_s = self._timing.retry_delays_s()
        while not stopping.is_set():
            start_s = host_s()
            try:
                with self._open_serial(known[1] if known else _BAUDS[0]) as serial:
                    wire = Wire(serial, stopping)
                    found = known[0] if known else self._probe(wire)
                    if isinstance(found, Notice):
                        self.close()
                        self._complain(found)
                        return  # it may be a stranger's device, which must not be asked again and again
                    known = found, wire.baud
                    found(wire, self._timing, self._feed).stream()
                self._complain(_fell_silent())
            except PORT_ERRORS as error:
                _log.info("%s: %r", self.id, error)
                silent = isinstance(error, TimeoutError)
                self._complain(_fell_silent() if silent else port_trouble(self._label or self.name, error))
            if host_s() - start_s > self._timing.longest_retry_s:
                delays_s = self._timing.retry_delays_s()
            stopping.wait(next(delays_s))

    def _open_serial(self, baud: int) -> Serial:
        if (device := self.device) is None:
            raise FileNotFoundError(self.id)
        self._label = device
        return Serial(device, baud, timeout=READ_TIMEOUT_S, write_timeout=1.0, exclusive=True)

    def _probe(self, wire: Wire) -> type[SerialDriver] | Notice:
        self._problem = None
        for baud in _BAUDS:
            with suppress(ValueError, *PORT_ERRORS):  # not every port runs at every speed
                wire.set_baud(baud)
                if found := self._listen(wire):
                    return found
        return Notice(
            "port-no-sensor",
            tr("No sensor that Limbwise knows was found on {port}.").format(port=self._label),
            tr("Check that this is the sensor's port and that the sensor is on, then connect again."),
        )

    def _listen(self, wire: Wire) -> type[SerialDriver] | Notice | None:
        """Only a device that stays silent at the first speed is asked anything."""
        heard, end_s = b"", host_s() + self._timing.listen_s / (1 if wire.baud in _USUAL_BAUDS else 3)
        while host_s() < end_s:
            heard = (heard + wire.read())[-_HEARD_BYTES:]
            if driver := next((driver for driver in DRIVERS if driver.recognises(heard)), None):
                return driver
            wire.pause(READ_TIMEOUT_S)
        if heard or wire.baud != _BAUDS[0]:
            return next(filter(None, (driver.objection(heard) for driver in DRIVERS)), None)
        return next((driver for driver in DRIVERS if driver(wire, self._timing, self._feed).answers()), None)

    def _feed(self, key: str, name: str) -> Feed:
        if key not in self.feeds:
            feed = self._make_feed(f"{self.id}+{key}", f"{name} ({self._label.rpartition('/')[2]})")
            feed.want(self.wanted)
            self.feeds[key] = feed
        return self.feeds[key]

    def _complain(self, problem: Notice) -> None:
        self._problem = problem
        for feed in self.feeds.values():
            feed.problem = problem


def _fell_silent() -> Notice:
    return Notice("port-silent", tr("This sensor has stopped sending."), tr("Check its power and its cable."))
