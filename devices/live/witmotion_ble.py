"""WitMotion WT901BLE, WT9011DCL, BWT901BLE5.0 and WT901SDCL over Bluetooth LE. No setting is saved on the sensor."""

import asyncio
from contextlib import suppress

import numpy as np

from ...core.text import Notice, tr
from .feed import Feed
from .gatt import BleDriver, Gatt, UnusableError
from .reading import Reading
from .timing import host_s
from .witmotion_frames import COMMAND_GAP_S, SET_RATE, UNLOCK, FrameParser, Layout, Registers, command, detect_layout

# The tail is 9a34fb, not the standard 9b34fb.
_NOTIFY, _WRITE = (f"0000{short}-0000-1000-8000-00805f9a34fb" for short in ("ffe4", "ffe9"))
_READ, _ALGORITHM, _BATTERY, _CONTENT = 0x27, 0x24, 0x64, 0x96
_RATE_HZ = 50  # faster rates are sent in packs, which blurs the time of each sample
_BATTERY_EVERY_S = 30.0
_BATTERY_CENTIVOLTS, _BATTERY_PERCENT = (340, 368, 373, 379, 387, 397), (0, 15, 30, 45, 75, 100)
_DETECT_WITHIN_BYTES = 280


class WitMotionBleDriver(BleDriver):
    key = "witmotion"
    title = "WitMotion"

    @staticmethod
    def recognises(advertised_name: str) -> bool:
        return advertised_name.upper().startswith(("WT", "BWT", "HWT"))

    async def stream(self, gatt: Gatt, feed: Feed) -> None:
        session = _Session(gatt, feed, self.timing.first_data_s)
        await gatt.subscribe(_NOTIFY, session.receive)
        await session.set(SET_RATE[_RATE_HZ])
        feed.nominal_hz = _RATE_HZ
        # Frames of displacement look just like frames of motion. Older firmware has neither them nor the register.
        if await session.read(_CONTENT):
            await session.set(command(_CONTENT, 0))
            if await session.read(_CONTENT) != 0:
                raise UnusableError(_wrong_content())
        feed.caveat = _no_compass() if await session.read(_ALGORITHM) == 1 else None
        session.trusted = True
        while True:
            if centivolts := await session.read(_BATTERY):
                feed.battery_percent = round(float(np.interp(centivolts, _BATTERY_CENTIVOLTS, _BATTERY_PERCENT)))
            await gatt.watch(feed, for_s=_BATTERY_EVERY_S)


class _Session:
    """One connection. Readings and the answers to register reads come on the same characteristic."""

    def __init__(self, gatt: Gatt, feed: Feed, answer_s: float) -> None:
        self.trusted = False
        self._gatt = gatt
        self._feed = feed
        self._answer_s = answer_s
        self._parser = FrameParser(Layout.BLE)
        self._head: bytes | None = b""
        self._answers: asyncio.Queue[Registers] = asyncio.Queue(maxsize=8)

    def receive(self, packet: bytes) -> None:
        arrival_s = host_s()
        if self._head is not None:
            self._head = (self._head + packet)[-_DETECT_WITHIN_BYTES:]
            if (layout := detect_layout(self._head)) is not None:
                self._parser, self._head = FrameParser(layout), None
        items = self._parser.feed(packet)
        for item in items:
            if isinstance(item, Registers) and not self._answers.full():
                self._answers.put_nowait(item)
        if self.trusted and self._head is None:
            self._feed.add([item for item in items if isinstance(item, Reading)], arrival_s)

    async def set(self, setting: bytes) -> None:
        for message in (UNLOCK, setting):
            await self._gatt.write(_WRITE, message)
            await asyncio.sleep(COMMAND_GAP_S)

    async def read(self, register: int) -> int | None:
        """None if the sensor does not answer."""
        await self._gatt.write(_WRITE, command(_READ, register))
        with suppress(TimeoutError):
            async with asyncio.timeout(self._answer_s):
                while (answer := await self._answers.get()).first != register:
                    pass
                return answer.values[0]
        return None


def _wrong_content() -> Notice:
    return Notice(
        "witmotion-content",
        tr("This sensor is set to send displacement instead of motion."),
        tr("Restore its factory settings with WitMotion's app."),
    )


def _no_compass() -> Notice:
    return Notice(
        "witmotion-six-axis",
        tr("This sensor is set to ignore its compass, so it does not share north with the others."),
        tr("Choose the 9-axis algorithm in WitMotion's app."),
    )
