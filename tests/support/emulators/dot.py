"""A Movella DOT, as its BLE Services Specification describes it."""

import asyncio
import random
import struct

from limbwise.devices.live.timing import host_s

from .air import Peripheral
from .movement import measure, swing

_PAYLOADS = {26: ("2002", 63), 24: ("2003", 40), 5: ("2004", 20)}


def _uuid(short):
    return f"1517{short}-4947-11e9-8646-d663bd873d93"


def _message(*data):
    body = bytes([2, len(data), *data])
    return body + bytes([-sum(body) % 256])


class Dot(Peripheral):
    """Faults to set at any time: `loss` (a share), `burst` (samples sent together), `garbage` and `mute`.

    `group` is the list of all DOTs in range, among which the root of a synchronisation is looked up.
    """

    def __init__(self, number, group=None, movement=swing, *, name="Movella DOT", modes=(26, 24, 5), uptime_s=None):
        super().__init__(name, f"D4:22:CD:00:00:{number:02X}")
        self.id = f"dot-D422CD0000{number:02X}"
        self.group = [] if group is None else group
        self.group.append(self)
        self.movement, self.modes = movement, modes
        self.boot_s = host_s() - (100.123 * number if uptime_s is None else uptime_s)
        self.rate_hz, self.tag, self.battery_percent = 30, name, 80 + number
        self.mode, self.measuring, self.synced = 2, False, False
        self.loss, self.burst, self.garbage, self.mute = 0.0, 1, False, False
        self.sync_fails = self.obeys_any_mode = False
        self.blinks = self.syncs = 0
        self._acknowledgement = _message(3, 9)
        self._random = random.Random(number)

    def services(self):
        info = bytes.fromhex(self.address.replace(":", "")).ljust(28, b"\0") + b"XS-T02"

        def make(short, **access):
            return self.characteristic(_uuid(short), **access)

        return {
            _uuid("1000"): [make("1001", read=lambda: info), make("1002", read=self._settings, write=self._control)],
            _uuid("2000"): [
                make("2001", read=lambda: bytes([1, self.measuring, self.mode]), write=self._measurement),
                *(make(short, notify=True) for short, _ in _PAYLOADS.values()),
            ],
            _uuid("3000"): [make("3001", read=lambda: bytes([self.battery_percent, 0]), notify=True)],
            _uuid("7000"): [
                make("7001", write=self._sync_message),
                make("7002", read=lambda: self._acknowledgement),
                make("7003", notify=True),
            ],
        }

    async def reboot(self):
        await self.switch_off()
        self.boot_s, self.synced, self.measuring = host_s(), False, False
        await self.switch_on()

    async def drain_battery(self, percent):
        self.battery_percent = percent
        await self.notify(_uuid("3001"), bytes([percent, 0]))

    async def run(self):
        sent_s, waiting = host_s(), []
        while True:
            await asyncio.sleep(1 / self.rate_hz)
            step_us, now_s = round(1e6 / self.rate_hz), host_s()
            first, last = (int((time_s - self.boot_s) * 1e6 // step_us) for time_s in (sent_s, now_s))
            sent_s = now_s
            if not self.measuring or self.mute or self.connection is None or self.mode not in self.modes:
                continue
            ticks = [tick for tick in range(first + 1, last + 1) if self._random.random() >= self.loss]
            waiting += [self._packet(tick * step_us) for tick in ticks]
            if len(waiting) >= self.burst:
                for packet in waiting:
                    await self._send(packet)
                waiting = []

    async def _send(self, packet):
        short, size = _PAYLOADS[self.mode]
        if self.garbage:
            spoilt = (packet[:19], self._random.randbytes(size), self._random.randbytes(4) + packet[4:], bytes(size))
            await self.notify(_uuid(short), self._random.choice(spoilt))
        await self.notify(_uuid(short), packet.ljust(size, b"\0"))

    def _packet(self, stamp_us):
        true = measure(self.movement, self.boot_s + stamp_us / 1e6)
        values = [*true.quat, *{26: [*true.acc_m_s2, *true.gyr_deg_s], 24: true.gyr_deg_s, 5: []}[self.mode]]
        return struct.pack(f"<I{len(values)}f", stamp_us % 2**32, *values)

    def _settings(self):
        return struct.pack("<7xB16sH6x", len(self.tag), self.tag.encode(), self.rate_hz)

    def _control(self, data):
        assert len(data) == 32
        self.blinks += bool(data[0] & 0x01 and data[1] == 1)
        if data[0] & 0x10 and not (self.measuring or self.synced):
            self.rate_hz = data[24] + 256 * data[25]

    def _measurement(self, data):
        if data[1] == 0:
            self.measuring = False
        elif not self.measuring and (data[2] in self.modes or self.obeys_any_mode):
            self.measuring, self.mode = True, data[2]

    async def _sync_message(self, data):
        assert data == _message(*data[2:-1])
        if data[2] == 0x08:
            await self.notify(_uuid("7003"), _message(0x51, 4 if self.synced else 9))
        elif data[2] == 0x02:
            self.synced = False
            await self.notify(_uuid("7003"), _message(0x50, 0))
        elif data[2] == 0x01:
            root = next((dot for dot in self.group if dot.address == data[8:2:-1].hex(":").upper()), None)
            failed = root is None or self.synced or self.sync_fails
            self._acknowledgement = _message(3, 5 if failed else 0)
            if not failed:
                self.boot_s, self.synced = root.boot_s, True
                self.syncs += 1
