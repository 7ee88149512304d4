"""Movella (Xsens) DOT over Bluetooth LE."""

import asyncio
from collections.abc import Sequence
from contextlib import AsyncExitStack, suppress
from math import ceil

from ...core.text import Notice, tr
from . import dot_protocol as dot
from .clock import ClockMap
from .feed import Feed
from .gatt import LINK_ERRORS, BleDriver, BleSensor, Gatt, UnusableError
from .plausibility import is_sound
from .timing import Timing, host_s

_RATE_HZ = 60
_CONNECT_ATTEMPTS = 3


class DotDriver(BleDriver):
    key = "dot"
    title = "DOT"
    synchronises = True
    blinks = True

    def __init__(self, timing: Timing) -> None:
        super().__init__(timing)
        self._group_clock = ClockMap(dot.WRAP_S)
        self._group_ids: set[str] = set()
        self._result_unread: set[str] = set()

    @staticmethod
    def recognises(advertised_name: str) -> bool:
        return advertised_name.casefold().startswith(tuple(name.casefold() for name in dot.NAMES))

    async def synchronise(self, sensors: Sequence[BleSensor]) -> None:
        """Tell all to follow the first, then leave them alone. One that cannot be reached keeps its own clock."""
        self._group_clock = ClockMap(dot.WRAP_S)
        self._group_ids = {sensor.feed.id for sensor in sensors}
        self._result_unread.clear()
        for sensor in sensors:
            sensor.feed.use_clock(ClockMap(dot.WRAP_S))
        if len(sensors) < 2:
            return
        _announce(sensors, tr("Preparing to synchronise"))
        async with AsyncExitStack() as connections:
            ready = [(sensor, *found) for sensor in sensors if (found := await self._prepare(sensor, connections))]
            for sensor, gatt, _ in ready if len(ready) > 1 else ():
                with suppress(*LINK_ERRORS):
                    await gatt.write(dot.MESSAGE, dot.start_sync(root_address=ready[0][2]))
                    self._result_unread.add(sensor.feed.id)
        end_s = host_s() + self.timing.sync_s
        while self._result_unread and (left_s := end_s - host_s()) > 0:
            _announce(sensors, tr("Synchronising, {seconds} s left").format(seconds=ceil(left_s)))
            await asyncio.sleep(min(left_s, 0.5))
        _announce(sensors, "")

    async def stream(self, gatt: Gatt, feed: Feed) -> None:
        if feed.id in self._result_unread:
            if dot.sync_succeeded(await gatt.read(dot.ACKNOWLEDGEMENT)):
                feed.use_clock(self._group_clock)
            self._result_unread.remove(feed.id)
        elif feed.clock_map.wrap_s is None:
            feed.use_clock(ClockMap(dot.WRAP_S))
        await self._read_settings(gatt, feed)
        mode = await self._start(gatt, feed)
        while True:
            feed.caveat = self._caveat(feed, mode)
            await gatt.watch(feed, for_s=self.timing.silence_s + 0.2)

    async def blink(self, gatt: Gatt) -> None:
        await gatt.write(dot.DEVICE_CONTROL, dot.BLINK)

    async def release(self, gatt: Gatt) -> None:
        await gatt.write(dot.MEASUREMENT, dot.MODES[-1].command(start=False))
        await gatt.write(dot.MESSAGE, dot.STOP_SYNC)  # staying synchronised drains the battery

    async def _prepare(self, sensor: BleSensor, connections: AsyncExitStack) -> tuple[Gatt, bytes] | None:
        """Connect a sensor and make it ready to synchronise. Gives its connection and its address."""
        for _ in range(_CONNECT_ATTEMPTS):
            try:
                async with AsyncExitStack() as attempt:
                    gatt = await attempt.enter_async_context(sensor.connection())
                    await gatt.write(dot.MEASUREMENT, dot.MODES[-1].command(start=False))
                    await self._end_old_sync(gatt)
                    await gatt.write(dot.DEVICE_CONTROL, dot.set_rate(_RATE_HZ))
                    address = dot.address(sensor.device.address, await gatt.read(dot.DEVICE_INFO))
                    connections.push_async_exit(attempt.pop_all())
                    return gatt, address
            except TimeoutError:
                break  # switched off or hung: the others have waited long enough
            except LINK_ERRORS:
                await asyncio.sleep(self.timing.first_retry_s)
        return None

    async def _end_old_sync(self, gatt: Gatt) -> None:
        """A sensor left synchronised neither takes a new rate nor synchronises again."""
        events: asyncio.Queue[bytes] = asyncio.Queue()

        async def ask(message: bytes, answer_kind: int) -> int:
            await gatt.write(dot.MESSAGE, message)
            async with asyncio.timeout(self.timing.request_s):
                while (result := dot.sync_result(await events.get(), answer_kind)) is None:
                    pass
            return result

        await gatt.subscribe(dot.EVENT, events.put_nowait)
        if dot.is_synchronised(await ask(dot.ASK_SYNC, dot.SYNC_STATUS)):
            await ask(dot.STOP_SYNC, dot.SYNC_STOPPED)

    async def _read_settings(self, gatt: Gatt, feed: Feed) -> None:
        def note_battery(value: bytes) -> None:
            if value and value[0] <= 100:
                feed.battery_percent = value[0]

        # A sensor that is still measuring, after a lost link, would ignore both a rate and a new mode.
        await gatt.write(dot.MEASUREMENT, dot.MODES[-1].command(start=False))
        tag, feed.nominal_hz = dot.tag_and_rate(await gatt.read(dot.DEVICE_CONTROL))
        if feed.nominal_hz != _RATE_HZ:
            with suppress(*LINK_ERRORS):
                await gatt.write(dot.DEVICE_CONTROL, dot.set_rate(_RATE_HZ))
            tag, feed.nominal_hz = dot.tag_and_rate(await gatt.read(dot.DEVICE_CONTROL))
        feed.name = f"{self.title} {feed.id[-4:]}" + (f" ({tag})" if tag else "")
        note_battery(await gatt.read(dot.BATTERY))
        await gatt.subscribe(dot.BATTERY, note_battery)

    async def _start(self, gatt: Gatt, feed: Feed) -> dot.Mode:
        """Start the richest mode that really delivers."""
        for mode in dot.MODES:
            with suppress(*LINK_ERRORS):
                await self._try_mode(gatt, feed, mode)
                return mode
            await gatt.write(dot.MEASUREMENT, mode.command(start=False))
            with suppress(*LINK_ERRORS):
                await gatt.unsubscribe(mode.uuid)
        raise UnusableError(
            Notice(
                "dot-no-data",
                tr("This sensor is connected but sends nothing usable."),
                tr("Switch it off and on. If that does not help, update its firmware with the Movella DOT app."),
            )
        )

    async def _try_mode(self, gatt: Gatt, feed: Feed, mode: dot.Mode) -> None:
        confirmed, delivering = asyncio.Event(), asyncio.Event()

        def receive(packet: bytes) -> None:
            if confirmed.is_set() and (reading := mode.decode(packet)) is not None and is_sound(reading):
                feed.add([reading], host_s())
                delivering.set()

        await gatt.subscribe(mode.uuid, receive)
        await gatt.write(dot.MEASUREMENT, mode.command(start=True))
        # Packets do not say which mode they are in, and another mode's values would pass for a gyroscope's.
        if (await gatt.read(dot.MEASUREMENT))[2:3] != bytes([mode.number]):
            raise ConnectionError("mode refused")
        confirmed.set()
        async with asyncio.timeout(self.timing.first_data_s):
            await delivering.wait()

    def _caveat(self, feed: Feed, mode: dot.Mode) -> Notice | None:
        if mode.gyr_at is None:
            return Notice(
                "dot-short-packets",
                tr("Only this sensor's orientation gets through, because the Bluetooth adapter cuts its packets."),
                tr("Measuring works. An adapter for Bluetooth 4.2 or later also carries the gyroscope."),
            )
        if self._group_ids != {feed.id} and feed.clock_map is not self._group_clock:
            return Notice(
                "dot-not-synchronised",
                tr("This sensor is not synchronised with the others, so fast movements are a little less exact."),
                tr("To synchronise, disconnect it and connect it again between measurements."),
            )
        return None


def _announce(sensors: Sequence[BleSensor], activity: str) -> None:
    for sensor in sensors:
        sensor.feed.activity = activity
