"""The Bluetooth side: scans, and hands each sensor to its make's fleet. Lives on one event loop of its own."""

import asyncio
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import asynccontextmanager, suppress

from bleak import BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData

from ...core.text import Notice
from ..source import Link
from .dot import DotDriver
from .feed import Feed
from .fleet import Fleet
from .gatt import LINK_ERRORS, BleDriver, BleSensor
from .radio_thread import BleakBackend
from .timing import Timing, host_s
from .troubles import bluetooth_trouble
from .witmotion_ble import WitMotionBleDriver

DRIVERS: tuple[type[BleDriver], ...] = (DotDriver, WitMotionBleDriver)

_RESTS_PER_SCAN = 8


class Radio:
    """`make_feed(id, name)` lists a found sensor, and `report` is told why scanning fails, or None once it works."""

    def __init__(
        self,
        tasks: asyncio.TaskGroup,
        backend: BleakBackend,
        timing: Timing,
        make_feed: Callable[[str, str], Feed],
        report: Callable[[Notice | None], None],
    ) -> None:
        self._backend = backend
        self._timing = timing
        self._make_feed = make_feed
        self._report = report
        self._wanted: Collection[str] = ()
        self._turn = asyncio.Lock()
        self._fleets = [Fleet(driver(timing), tasks) for driver in DRIVERS]
        tasks.create_task(self._keep_scanning())

    def choose(self, sensor_ids: Collection[str]) -> None:
        self._wanted = sensor_ids
        for fleet in self._fleets:
            fleet.choose(sensor_ids, may_interrupt=True)

    def blink(self, sensor_id: str) -> None:
        for fleet in self._fleets:
            fleet.blink(sensor_id)

    async def _keep_scanning(self) -> None:
        while True:
            try:
                async with scanning(self._backend, self._timing, self._saw):
                    self._report(None)
                    await asyncio.sleep(self._timing.scan_s)
            except LINK_ERRORS as error:
                self._report(bluetooth_trouble(error))
                await asyncio.sleep(self._timing.scan_s / 2)
            # Scanning takes air time from the streams, so it rests while they are all well.
            for _ in range(_RESTS_PER_SCAN):
                if self._all_streaming():
                    await asyncio.sleep(self._timing.scan_s / 4)

    def _all_streaming(self) -> bool:
        links = {sensor.feed.status(host_s()).link for fleet in self._fleets for sensor in fleet.sensors.values()}
        return links - {Link.FOUND} == {Link.STREAMING}

    def _saw(self, device: BLEDevice, advertisement: AdvertisementData) -> None:
        name = advertisement.local_name or device.name or ""
        fleet = next((fleet for fleet in self._fleets if fleet.driver.recognises(name)), None)
        if fleet is None:
            return
        # Several units can share a name; the address is theirs alone.
        address = "".join(filter(str.isalnum, device.address)).upper()
        sensor_id = f"{fleet.driver.key}-{address}"
        if sensor_id not in fleet.sensors:
            feed = self._make_feed(sensor_id, f"{fleet.driver.title} {address[-4:]}")
            fleet.sensors[sensor_id] = BleSensor(feed, device, self._timing, self._turn, self._backend.client)
            fleet.choose(self._wanted, may_interrupt=False)
        fleet.sensors[sensor_id].device = device
        fleet.sensors[sensor_id].advertising.set()


@asynccontextmanager
async def scanning(
    backend: BleakBackend, timing: Timing, saw: Callable[[BLEDevice, AdvertisementData], None] | None = None
) -> AsyncIterator[None]:
    """Raises one of `LINK_ERRORS` if the scan cannot start."""
    scanner = BleakScanner(saw, backend=backend.scanner)
    async with asyncio.timeout(timing.request_s):
        await scanner.start()
    try:
        yield
    finally:
        with suppress(*LINK_ERRORS):
            async with asyncio.timeout(timing.request_s):
                await scanner.stop()
