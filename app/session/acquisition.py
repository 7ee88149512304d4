"""The thread that reads a source."""

import sys
import threading
import time
from collections.abc import Callable

from ...core.samples import Samples
from ...devices.source import SensorStatus, Source

_READ_EVERY_S = 0.012
_STALLED_S = 0.05
_STATUS_EVERY_S = 0.2


class Acquisition:
    """Hands all that a source delivers to one taker, and keeps its latest `statuses` for any thread to look at."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.statuses: dict[str, SensorStatus] = {}
        self._take: Callable[[dict[str, Samples]], None] | None = None
        self._status_due_s = self._freshened_s = -float("inf")
        self._reading = threading.Lock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="acquisition", daemon=True)
        source.start()
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()
        self.source.stop()

    def deliver_to(self, take: Callable[[dict[str, Samples]], None] | None) -> None:
        """Once this returns, the former taker gets nothing more."""
        with self._reading:
            self._take = take

    def pump(self) -> None:
        """Catch up with the source now. The thread does this by itself, many times a second."""
        with self._reading:
            self._read()

    def freshen(self) -> None:
        """Catch up just before a frame is drawn, unless the thread is at it. That takes a third off the delay.

        The thread rests while this is called often, and takes over again as soon as the screen stalls.
        """
        if self._reading.acquire(blocking=False):
            try:
                self._freshened_s = time.monotonic()
                _reporting(self._read)
            finally:
                self._reading.release()

    def _read(self) -> None:
        samples = self.source.read()
        if (now_s := self.source.now_s()) >= self._status_due_s:
            self._status_due_s = now_s + _STATUS_EVERY_S
            self.statuses = {status.id: status for status in self.source.sensors()}
        if self._take:
            self._take(samples)

    def _run(self) -> None:
        while not self._stopping.wait(_READ_EVERY_S):
            if time.monotonic() - self._freshened_s >= _STALLED_S:
                _reporting(self.pump)


def _reporting(read: Callable[[], None]) -> None:
    try:
        read()
    except Exception as error:  # noqa: BLE001 - reported; the screen goes on, and the samples that follow are recorded
        sys.excepthook(type(error), error, error.__traceback__)
