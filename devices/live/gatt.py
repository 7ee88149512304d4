"""One Bluetooth LE sensor, its connection, and what a driver for such sensors must provide."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING, ClassVar

from bleak import BleakClient
from bleak.backends.device import BLEDevice
from bleak.exc import BleakError

from ...core.text import Notice
from .feed import Feed
from .timing import Timing, host_s

if TYPE_CHECKING:
    from bleak.backends.client import BaseBleakClient

LINK_ERRORS = (BleakError, OSError, EOFError)
"""What a failing radio link raises. Time-outs are among them; EOFError is how Linux reports losing the service."""

_WATCH_S = 0.1


class UnusableError(ConnectionError):
    """The sensor answers, but cannot give what is needed."""

    def __init__(self, notice: Notice) -> None:
        super().__init__(notice.code)
        self.notice = notice


class Gatt:
    """An open connection on which every request has a time-out."""

    def __init__(self, client: BleakClient, timing: Timing) -> None:
        self._client = client
        self._timing = timing

    async def read(self, uuid: str) -> bytes:
        async with asyncio.timeout(self._timing.request_s):
            return bytes(await self._client.read_gatt_char(uuid))

    async def write(self, uuid: str, data: bytes) -> None:
        """Asks for a response if the characteristic offers one."""
        async with asyncio.timeout(self._timing.request_s):
            await self._client.write_gatt_char(uuid, data)

    async def subscribe(self, uuid: str, receive: Callable[[bytes], None]) -> None:
        async with asyncio.timeout(self._timing.request_s):
            await self._client.start_notify(uuid, lambda _, data: receive(bytes(data)))

    async def unsubscribe(self, uuid: str) -> None:
        async with asyncio.timeout(self._timing.request_s):
            await self._client.stop_notify(uuid)

    async def watch(self, feed: Feed, for_s: float = float("inf")) -> None:
        """Wait while data flows. Raises when it stops, since a dead link can go on looking connected."""
        start_s = host_s()
        while host_s() - start_s < for_s:
            if not self._client.is_connected or host_s() - max(feed.heard_s, start_s) > self._timing.silence_s:
                raise ConnectionError("no data")
            await asyncio.sleep(_WATCH_S)


class BleSensor:
    """A sensor that a scan has found. `turn` is shared: adapters abort connections that are made at the same time."""

    def __init__(
        self, feed: Feed, device: BLEDevice, timing: Timing, turn: asyncio.Lock, backend: "type[BaseBleakClient] | None"
    ) -> None:
        self.feed = feed
        self.device = device
        self.advertising = asyncio.Event()
        self.gatt: Gatt | None = None
        self._timing = timing
        self._turn = turn
        self._backend = backend
        self._in_use = asyncio.Lock()

    @asynccontextmanager
    async def connection(self) -> AsyncIterator[Gatt]:
        async with self._in_use:
            client = BleakClient(self.device, timeout=self._timing.connect_s, backend=self._backend)
            try:
                async with self._turn, asyncio.timeout(self._timing.connect_s):
                    await client.connect()
                self.gatt = Gatt(client, self._timing)
                yield self.gatt
            finally:
                self.gatt = None
                self.advertising.clear()
                with suppress(*LINK_ERRORS):
                    async with asyncio.timeout(self._timing.request_s):
                        await client.disconnect()


class BleDriver(ABC):
    """All sensors of one make. Every method runs on the radio's event loop, and may raise `LINK_ERRORS`."""

    key: ClassVar[str]
    title: ClassVar[str]
    synchronises: ClassVar[bool] = False
    blinks: ClassVar[bool] = False

    def __init__(self, timing: Timing) -> None:
        self.timing = timing

    @staticmethod
    @abstractmethod
    def recognises(advertised_name: str) -> bool: ...

    @abstractmethod
    async def stream(self, gatt: Gatt, feed: Feed) -> None:
        """Set the sensor up and pass on its readings until the link fails. Called again after each reconnection."""

    async def synchronise(self, sensors: Sequence[BleSensor]) -> None:
        """Prepare these sensors as a group, if the driver `synchronises`. None of them is connected."""

    async def blink(self, gatt: Gatt) -> None:
        """Flash the sensor's light, if the driver `blinks`."""

    async def release(self, gatt: Gatt) -> None:
        """Leave the sensor idle, before it is disconnected on purpose."""
