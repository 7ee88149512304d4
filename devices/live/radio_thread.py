"""Runs the radio on a thread and an event loop of its own.

On Windows, bleak's callbacks never come on a thread that Qt has set up. bleak is also imported there, off the window's
start-up path.
"""

import asyncio
import logging
from collections.abc import Callable, Collection
from queue import SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING, NamedTuple

from ...core.text import Notice
from .feed import Feed
from .timing import Timing
from .troubles import bluetooth_trouble

if TYPE_CHECKING:
    from bleak.backends.client import BaseBleakClient
    from bleak.backends.scanner import BaseBleakScanner

    from .radio import Radio

_log = logging.getLogger(__name__)
_ORDERS_S = 0.05


class BleakBackend(NamedTuple):
    """The classes through which bleak reaches an adapter. None is the operating system's."""

    scanner: "type[BaseBleakScanner] | None" = None
    client: "type[BaseBleakClient] | None" = None


class RadioThread:
    """The radio as other threads see it."""

    def __init__(self, backend: BleakBackend, timing: Timing, make_feed: Callable[[str, str], Feed]) -> None:
        self.problem: Notice | None = None
        self._backend = backend
        self._timing = timing
        self._make_feed = make_feed
        self._wanted: Collection[str] = ()
        self._orders: SimpleQueue[Callable[[Radio], None]] = SimpleQueue()
        self._stopping = False
        self._thread = Thread(target=lambda: asyncio.run(self._run()), name="limbwise-radio", daemon=True)
        self._thread.start()

    def choose(self, sensor_ids: Collection[str]) -> None:
        self._wanted = sensor_ids
        self._orders.put(lambda radio: radio.choose(sensor_ids))

    def blink(self, sensor_id: str) -> None:
        self._orders.put(lambda radio: radio.blink(sensor_id))

    def stop(self) -> None:
        self._stopping = True
        self._thread.join(3 * self._timing.request_s)

    async def _run(self) -> None:
        while not self._stopping:
            serving = asyncio.create_task(self._serve())
            while not (self._stopping or serving.done()):
                await asyncio.wait([serving], timeout=_ORDERS_S)
            if self._stopping:
                serving.cancel()
            try:
                await serving
            except asyncio.CancelledError:
                return
            except ExceptionGroup as errors:
                # The systems' Bluetooth stacks raise more than bleak documents. Show it, and begin again.
                _log.exception("The Bluetooth driver failed")
                self.problem = bluetooth_trouble(errors.exceptions[0])
                await asyncio.sleep(self._timing.scan_s / 2)

    async def _serve(self) -> None:
        from .radio import Radio

        async with asyncio.TaskGroup() as tasks:
            radio = Radio(tasks, self._backend, self._timing, self._make_feed, self._report)
            radio.choose(self._wanted)
            while True:
                while not self._orders.empty():
                    self._orders.get()(radio)
                await asyncio.sleep(_ORDERS_S)

    def _report(self, problem: Notice | None) -> None:
        self.problem = problem
