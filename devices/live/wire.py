"""An open serial port, and what a driver for sensors on one must provide."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from threading import Event

from serial import Serial

from ...core.text import Notice
from .feed import Feed
from .timing import Timing, host_s

if sys.platform == "win32":
    PORT_ERRORS = (OSError,)
else:
    import termios

    PORT_ERRORS = (OSError, termios.error)  # pyserial lets the second through if a port goes while it is set up

READ_TIMEOUT_S = 0.05
_LONGEST_LINE = 512


class StoppedError(Exception):
    """Unwinds a driver whose port is to be closed."""


class Wire:
    """No call blocks for long, and each raises `StoppedError` once the port is no longer wanted."""

    def __init__(self, serial: Serial, stopping: Event) -> None:
        self._serial = serial
        self._stopping = stopping

    @property
    def baud(self) -> int:
        return self._serial.baudrate

    def set_baud(self, baud: int) -> None:
        self._serial.baudrate = baud
        self.discard_input()

    def discard_input(self) -> None:
        self._serial.read(self._serial.in_waiting)

    def read(self, count: int | None = None) -> bytes:
        """Up to `count` bytes, or whatever comes next. Gives less, or nothing, after `READ_TIMEOUT_S`."""
        self.pause(0)
        if count is not None:
            return self._serial.read(count)
        first = self._serial.read(1)
        return first + self._serial.read(self._serial.in_waiting)

    def write(self, data: bytes) -> None:
        self.pause(0)
        self._serial.write(data)

    def pause(self, for_s: float) -> None:
        if self._stopping.wait(max(for_s, 0)):
            raise StoppedError


class SerialDriver(ABC):
    """One protocol on one port. `feed(key, name)` gives the feed of a sensor behind the port, and lists it."""

    def __init__(self, wire: Wire, timing: Timing, feed: Callable[[str, str], Feed]) -> None:
        self.wire = wire
        self.timing = timing
        self.feed = feed

    @staticmethod
    def recognises(heard: bytes) -> bool:
        """Whether these bytes, which the device sent unasked, are in this protocol."""
        return False

    @staticmethod
    def objection(heard: bytes) -> Notice | None:
        """Why a device that sent these bytes, and that no driver recognises, cannot be used."""
        return None

    def answers(self) -> bool:
        """Ask a silent device whether it speaks this protocol."""
        return False

    @abstractmethod
    def stream(self) -> None:
        """Pass on readings. Returns, or raises `OSError`, when they stop."""

    def _pump(self, take: Callable[[bytes, float], bool]) -> None:
        """Hand all bytes and their arrival times to `take`, until it has found nothing in them for too long."""
        useful_s = host_s()
        while host_s() - useful_s < self.timing.silence_s:
            if (data := self.wire.read()) and take(data, host_s()):
                useful_s = host_s()


class LineSplitter:
    """Cuts bytes into whole lines of text."""

    def __init__(self) -> None:
        self._rest: bytes | None = None

    def feed(self, data: bytes) -> list[str]:
        """What precedes the first line end is dropped: the start of that line may be missing."""
        if self._rest is None:
            _, line_end, data = data.partition(b"\n")
            if not line_end:
                return []
        *lines, rest = ((self._rest or b"") + data).split(b"\n")
        self._rest = rest if len(rest) <= _LONGEST_LINE else None
        return [line.decode("ascii", errors="replace").strip() for line in lines if len(line) <= _LONGEST_LINE]
