"""WitMotion sensors: the registers that both kinds share, one for Bluetooth LE and one for a serial port."""

import asyncio
import struct

import numpy as np

from limbwise.devices.live.timing import host_s

from .air import Peripheral
from .movement import measure, swing
from .terminal import SerialDevice

_RATES_HZ = {6: 10, 7: 20, 8: 50, 9: 100}
_SLOW = 0.993  # real ones were measured at 99.3 Hz for 100
_UUID = "0000{}-0000-1000-8000-00805f9a34fb"


def _words(values, full_scale):
    counts = np.round(np.asarray(values) / full_scale * 32768).clip(-32768, 32767).astype("<i2")
    return counts.tobytes()


def motion_words(true):
    """Acceleration, angular velocity and angles."""
    angles_deg = true.rotation.as_euler("xyz", degrees=True)
    return _words(true.acc_m_s2, 16 * 9.80665), _words(true.gyr_deg_s, 2000), _words(angles_deg, 180)


def serial_frame(kind, body):
    frame = bytes([0x55, kind]) + body.ljust(8, b"\0")
    return frame + bytes([sum(frame) % 256])


class Registers(dict):
    def __init__(self):
        super().__init__({0x02: 0x1E, 0x03: 6, 0x24: 0, 0x64: 383, 0x96: 0})
        self.unlocked = self.saved = False
        self.fixed = set()

    @property
    def period_s(self):
        return 1 / _RATES_HZ[self[0x03]] / _SLOW

    def obey(self, command):
        register, value = struct.unpack("<BH", command[2:])
        if register == 0x69:
            self.unlocked = value == 0xB588
        elif register == 0x00:
            self.saved = True
        elif self.unlocked and register not in self.fixed:
            self[register] = value


class WitMotionBle(Peripheral):
    def __init__(self, number, movement=swing, *, with_clock=False, frames_per_packet=1):
        super().__init__("WT901BLE68", f"FC:66:87:EE:FB:{number:02X}")
        self.id = f"witmotion-FC6687EEFB{number:02X}"
        self.movement, self.with_clock, self.frames_per_packet = movement, with_clock, frames_per_packet
        self.registers = Registers()

    def services(self):
        return {
            _UUID.format("ffe5"): [
                self.characteristic(_UUID.format("ffe4"), notify=True),
                self.characteristic(_UUID.format("ffe9"), write=self._command),
            ]
        }

    async def run(self):
        time_s, waiting = host_s(), []
        while True:
            time_s += self.registers.period_s
            await asyncio.sleep(time_s - host_s())
            if self.connection is not None:
                waiting.append(self._frame(time_s))
            if len(waiting) >= self.frames_per_packet:
                await self.notify(_UUID.format("ffe4"), b"".join(waiting))
                waiting = []

    def _frame(self, time_s):
        acc, gyr, angles = motion_words(measure(self.movement, time_s))
        frame = b"\x55\x61" + (bytes(12) if self.registers[0x96] else acc + gyr) + angles
        seconds, milliseconds = divmod(round(time_s * 1000), 1000)
        clock = struct.pack("<6BH", 26, 6, 22, seconds // 3600, seconds // 60 % 60, seconds % 60, milliseconds)
        return frame + clock if self.with_clock else frame

    async def _command(self, command):
        if command[2] == 0x27:
            values = [self.registers.get(command[3] + k, 0) for k in range(8)]
            await self.notify(_UUID.format("ffe4"), b"\x55\x71" + struct.pack("<9H", command[3], *values))
        else:
            self.registers.obey(command)


class WitMotionSerial(SerialDevice):
    def __init__(self, path, movement=swing, *, baud=115200):
        super().__init__(path, baud)
        self.movement = movement
        self.reboot()

    def reboot(self):
        self.registers = Registers()

    @property
    def period_s(self):
        return self.registers.period_s

    def sample(self, time_s):
        true = measure(self.movement, time_s)
        bodies = dict(zip((1, 2, 3), motion_words(true), strict=True))
        bodies |= {4: struct.pack("<3h", 300, 200, -700), 9: _words(true.quat, 1)}
        return b"".join(serial_frame(0x50 + bit, body) for bit, body in bodies.items() if self.registers[2] >> bit & 1)

    def answer(self, pending):
        while len(pending) >= 5 and pending[:2] == b"\xff\xaa":
            self.registers.obey(pending[:5])
            pending = pending[5:]
        return pending if pending[:1] == b"\xff" else b""
