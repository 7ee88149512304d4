"""The BNO055: the bare chip on its UART, a board that prints text, and a radio hub."""

import struct
from functools import reduce

from limbwise.devices.live.timing import host_s

from .movement import measure, swing
from .terminal import SerialDevice


def _counts(values, per_unit):
    return [round(value * per_unit) for value in values]


class Chip(SerialDevice):
    """`overrun` is the share of requests that it refuses as a bus overrun."""

    def __init__(self, path, movement=swing):
        super().__init__(path)
        self.movement = movement
        self.calibration, self.overrun, self.fusion_starts = 0xFF, 0.0, 0
        self.reboot()

    def reboot(self):
        self.registers = bytearray(0x80)
        self.registers[0x00], self.registers[0x3B], self.registers[0x41] = 0xA0, 0x80, 0x24

    def answer(self, pending):
        while len(pending) >= 4:
            start, reading, register, count = pending[:4]
            if start != 0xAA:
                self.send(b"\xee\x06")
                return b""
            size = 4 if reading else 4 + count
            if len(pending) < size:
                break
            data, pending = pending[4:size], pending[size:]
            if self.random.random() < self.overrun:
                self.send(b"\xee\x07")
            elif reading:
                self._measure()
                reply = bytes([0xBB, count]) + self.registers[register : register + count]
                self.send(reply[: len(reply) // 2] if self.random.random() < self.damage else reply)
            else:
                self._write(register, data)
        return pending

    def _write(self, register, data):
        if register in (0x07, 0x3D) or self.registers[0x3D] == 0:
            self.registers[register : register + len(data)] = data
            self.fusion_starts += (register, data) == (0x3D, b"\x0c")
        self.send(b"\xee\x01")

    def _measure(self):
        if self.registers[0x3D] & 0x0F >= 8:
            true = measure(self.movement, host_s())
            gyr_per_deg_s = 900 / 57.29578 if self.registers[0x3B] & 2 else 16
            struct.pack_into("<3h", self.registers, 0x08, *_counts(true.acc_m_s2, 100))
            struct.pack_into("<3h", self.registers, 0x0E, 320, 0, -640)
            struct.pack_into("<3h", self.registers, 0x14, *_counts(true.gyr_deg_s, gyr_per_deg_s))
            struct.pack_into("<4h", self.registers, 0x20, *_counts(true.quat, 16384))
            self.registers[0x35] = self.calibration


class Sketch(SerialDevice):
    """Prints `lines` for each sample, with `{w}`, `{x}`, `{y}` and `{z}` filled in."""

    period_s = 0.05

    def __init__(self, path, lines, movement=swing, *, baud=115200):
        super().__init__(path, baud)
        self.lines, self.movement = lines, movement

    def sample(self, time_s):
        quat = self.movement(time_s).as_quat(scalar_first=True)
        return self.lines.format(**{name: f"{part:.4f}" for name, part in zip("wxyz", quat, strict=True)}).encode()


def hub_line(*fields):
    body = ",".join(map(str, fields))
    return f"${body}*{reduce(lambda total, letter: total ^ ord(letter), body, 0):02X}\r\n".encode()


class Hub(SerialDevice):
    """`movements` are by node number. Nodes in `absent` are out of range."""

    def __init__(self, path, movements, *, baud=460800, uptime_s=50.0):
        super().__init__(path, baud)
        self.movements = movements
        self.boot_s = host_s() - uptime_s
        self.absent = set()
        self.calibration = dict.fromkeys(movements, 0xFF)

    def reboot(self):
        self.boot_s = host_s()

    def sample(self, time_s):
        lines = []
        stamp_ms = round((time_s - self.boot_s) * 1000) % 2**32
        for node, movement in self.movements.items():
            if node not in self.absent:
                true = measure(movement, time_s)
                motion = [*_counts(true.gyr_deg_s, 16), *_counts(true.acc_m_s2, 100)]
                lines.append(hub_line("Q", node, stamp_ms, *_counts(true.quat, 16384), self.calibration[node], *motion))
                if stamp_ms % 500 < 20:
                    lines.append(hub_line("B", node, 60 + node))
        return b"".join(lines)
