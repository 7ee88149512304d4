"""Keeps the chosen Bluetooth sensors of one make connected."""

import asyncio
import logging
from collections.abc import Collection
from contextlib import suppress

from ...core.text import Notice, tr
from .gatt import LINK_ERRORS, BleDriver, BleSensor, UnusableError
from .timing import host_s

_log = logging.getLogger(__name__)


class Fleet:
    """One task for each chosen sensor, which reconnects it for as long as it stays chosen."""

    def __init__(self, driver: BleDriver, tasks: asyncio.TaskGroup) -> None:
        self.driver = driver
        self.sensors: dict[str, BleSensor] = {}
        self._tasks = tasks
        self._chosen: set[str] = set()
        self._keepers: dict[str, asyncio.Task[None]] = {}
        self._changed = asyncio.Event()
        self._regroup = False
        tasks.create_task(self._manage())

    def choose(self, sensor_ids: Collection[str], *, may_interrupt: bool) -> None:
        """Stream from those of these that have been found.

        Synchronising stops the whole group for a while, so a sensor that merely turns up late joins without it.
        """
        chosen = self.sensors.keys() & set(sensor_ids)
        if chosen - self._chosen and self.driver.synchronises and (may_interrupt or not self._keepers):
            self._regroup = True
        for sensor_id in chosen ^ self._chosen:
            self.sensors[sensor_id].feed.want(sensor_id in chosen)
            self._changed.set()
        self._chosen = chosen

    def blink(self, sensor_id: str) -> None:
        if self.driver.blinks and sensor_id in self.sensors:
            self._tasks.create_task(self._blink(self.sensors[sensor_id]))

    async def _manage(self) -> None:
        while True:
            await self._changed.wait()
            self._changed.clear()
            await self._let_go(self._keepers.keys() - self._chosen)
            while self._regroup:
                await asyncio.sleep(self.driver.timing.gather_s)
                await self._let_go(set(self._keepers))
                self._regroup = False
                group = [self.sensors[sensor_id] for sensor_id in sorted(self._chosen)]
                for sensor in group:
                    sensor.feed.want(True)
                await self.driver.synchronise(group)
            for sensor_id in sorted(self._chosen - self._keepers.keys()):
                self._keepers[sensor_id] = self._tasks.create_task(self._keep(self.sensors[sensor_id]))

    async def _let_go(self, sensor_ids: Collection[str]) -> None:
        keepers = [self._keepers.pop(sensor_id) for sensor_id in sensor_ids]
        for keeper in keepers:
            keeper.cancel()
        if keepers:
            await asyncio.wait(keepers)

    async def _keep(self, sensor: BleSensor) -> None:
        timing, feed = self.driver.timing, sensor.feed
        delays_s = timing.retry_delays_s()
        while True:
            start_s = host_s()
            try:
                await self._stream(sensor)
            except LINK_ERRORS as error:
                _log.info("%s: %r", feed.id, error)
                feed.problem = error.notice if isinstance(error, UnusableError) else _out_of_reach()
            feed.activity = ""
            if feed.heard_s - start_s > timing.longest_retry_s:
                delays_s = timing.retry_delays_s()
            await asyncio.sleep(next(delays_s))
            # Calling a sensor that is off would hold up the turn of the others.
            with suppress(TimeoutError):
                async with asyncio.timeout(2 * timing.connect_s):
                    await sensor.advertising.wait()

    async def _stream(self, sensor: BleSensor) -> None:
        async with sensor.connection() as gatt:
            try:
                await self.driver.stream(gatt, sensor.feed)
            except asyncio.CancelledError:
                with suppress(*LINK_ERRORS):
                    await self.driver.release(gatt)
                raise

    async def _blink(self, sensor: BleSensor) -> None:
        try:
            if sensor.gatt is not None:
                await self.driver.blink(sensor.gatt)
            elif sensor.feed.id not in self._chosen:
                async with sensor.connection() as gatt:
                    await self.driver.blink(gatt)
                sensor.feed.problem = None
        except LINK_ERRORS:
            sensor.feed.problem = _out_of_reach()


def _out_of_reach() -> Notice:
    return Notice(
        "sensor-out-of-reach",
        tr("This sensor does not answer."),
        tr("Check that it is on, charged, close to the computer and not connected to a phone."),
    )
