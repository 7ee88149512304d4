"""WitMotion's binary frames, from a port, a radio or a memory card: bytes in, readings out."""

import struct
from datetime import UTC, datetime
from enum import IntEnum
from math import cos, pi, radians, sin
from typing import NamedTuple

from ...core.samples import GRAVITY_M_S2
from .reading import Reading, Vector

_START = 0x55
_CLOCK, _ACC, _GYR, _ANGLES, _MAG, _QUAT, _LAST_STREAMED, _SERIAL_REPLY = 0x50, 0x51, 0x52, 0x53, 0x54, 0x59, 0x5A, 0x5F
_MOTION, _REPLY = 0x61, 0x71
_REPLY_BYTES = 20

_FULL_SCALE = 32768
_M_S2_PER_COUNT = 16 * GRAVITY_M_S2 / _FULL_SCALE
_RAD_S_PER_COUNT = radians(2000) / _FULL_SCALE
_DETECTION_BYTES = 4096


class Layout(IntEnum):
    """The three framings, by the length of a frame."""

    SERIAL = 11  # one quantity a frame, with a checksum; a sample is a burst of frames
    BLE = 20  # a whole sample, without a checksum
    BLE_WITH_CLOCK = 28


class Registers(NamedTuple):
    """The answer to a read in a BLE layout: eight signed registers, from number `first` on."""

    first: int
    values: tuple[int, ...]


class FrameParser:
    """Takes bytes in pieces of any size and finds its way back after damage.

    A reading's `quat` is built from the angles unless quaternions are streamed; its `mag` is in raw counts, and its
    `clock_s` is the sensor's calendar, as seconds since 1970. `skipped_bytes` counts what belonged to no frame.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.skipped_bytes = 0
        self._pending = b""
        self._burst: dict[int, bytes] = {}

    def feed(self, data: bytes) -> list[Reading | Registers]:
        """What these bytes complete. A serial burst counts as complete when the next one begins."""
        data = self._pending + data
        serial = self.layout is Layout.SERIAL
        measure, decode = (_serial_length, self._add_to_burst) if serial else (self._ble_length, _decode_ble)
        found = []
        at = 0
        while at < len(data) - 1 and (length := measure(data, at)) is not None:
            if not length:
                # 0x55 also occurs inside values, so nothing beyond the next one may be passed over.
                following = data.find(_START, at + 1)
                length = (len(data) if following < 0 else following) - at
                self.skipped_bytes += length
            elif (item := decode(data[at : at + length])) is not None:
                found.append(item)
            at += length
        self._pending = data[at:]
        return found

    def flush(self) -> list[Reading]:
        """The last serial burst, at the end of a file."""
        reading = self._end_burst()
        return [] if reading is None else [reading]

    def _ble_length(self, data: bytes, at: int) -> int | None:
        """The length of the frame here: 0 if there is none, None if it is too early to tell."""
        if data[at] != _START or data[at + 1] not in (_MOTION, _REPLY):
            return 0
        length = self.layout if data[at + 1] == _MOTION else _REPLY_BYTES
        if at + length > len(data):
            return None
        # With no checksum, the only sign of a cut frame is that no header follows it.
        following = data[at + length : at + length + 2]
        return length if b"\x55\x61".startswith(following) or following == b"\x55\x71" else 0

    def _add_to_burst(self, frame: bytes) -> Reading | None:
        kind = frame[1]
        if kind == _SERIAL_REPLY:
            return None
        finished = self._end_burst() if self._burst and kind <= max(self._burst) else None
        self._burst[kind] = frame[2:10]
        return finished

    def _end_burst(self) -> Reading | None:
        burst, self._burst = self._burst, {}
        words = {kind: struct.unpack("<4h", body) for kind, body in burst.items()}
        quat = None
        if _QUAT in words:
            quat = _scaled(words[_QUAT], 1 / _FULL_SCALE)
        elif _ANGLES in words:
            quat = _quat_from_angles(words[_ANGLES][:3])
        gyr, acc, mag = (
            _scaled(words[kind][:3], scale) if kind in words else None
            for kind, scale in ((_GYR, _RAD_S_PER_COUNT), (_ACC, _M_S2_PER_COUNT), (_MAG, 1.0))
        )
        clock_s = _calendar_s(burst[_CLOCK]) if _CLOCK in burst else None
        return Reading(quat, gyr, acc, mag, clock_s) if quat or gyr or acc else None


def detect_layout(data: bytes) -> Layout | None:
    """The layout that explains most of the first bytes, or None if they are not WitMotion's."""
    head = data[:_DETECTION_BYTES]
    skipped = {}
    for layout in Layout:
        parser = FrameParser(layout)
        readings = [item for item in parser.feed(head) + parser.flush() if isinstance(item, Reading)]
        if len(readings) > 1 and parser.skipped_bytes < len(head) / 2:
            skipped[layout] = parser.skipped_bytes
    return min(skipped, key=skipped.__getitem__, default=None)


def command(register: int, value: int) -> bytes:
    """Write a register. A setting needs `UNLOCK` first, and lasts until the power goes unless it is saved."""
    return struct.pack("<BBBH", 0xFF, 0xAA, register, value)


UNLOCK = command(0x69, 0xB588)
SET_RATE = {rate_hz: command(0x03, code) for rate_hz, code in ((20, 0x07), (50, 0x08), (100, 0x09))}
COMMAND_GAP_S = 0.1


def _serial_length(data: bytes, at: int) -> int | None:
    if data[at] != _START or not (_CLOCK <= data[at + 1] <= _LAST_STREAMED or data[at + 1] == _SERIAL_REPLY):
        return 0
    if at + Layout.SERIAL > len(data):
        return None
    return Layout.SERIAL if sum(data[at : at + 10]) & 0xFF == data[at + 10] else 0


def _decode_ble(frame: bytes) -> Reading | Registers:
    words = struct.unpack_from("<9h", frame, 2)
    if frame[1] == _REPLY:
        return Registers(words[0], words[1:])
    return Reading(
        quat=_quat_from_angles(words[6:]),
        gyr_rad_s=_scaled(words[3:6], _RAD_S_PER_COUNT),
        acc_m_s2=_scaled(words[:3], _M_S2_PER_COUNT),
        clock_s=_calendar_s(frame[20:]) if len(frame) == Layout.BLE_WITH_CLOCK else None,
    )


def _scaled(counts: tuple[int, ...], scale: float) -> Vector:
    return tuple([count * scale for count in counts])


def _quat_from_angles(counts: tuple[int, ...]) -> Vector:
    """Rz(yaw) Ry(pitch) Rx(roll), in plain floats: numpy costs twenty times as much for a single sample."""
    roll, pitch, yaw = _scaled(counts, pi / 2 / _FULL_SCALE)
    cr, sr, cp, sp, cy, sy = cos(roll), sin(roll), cos(pitch), sin(pitch), cos(yaw), sin(yaw)
    return (
        cy * cp * cr + sy * sp * sr,
        cy * cp * sr - sy * sp * cr,
        cy * sp * cr + sy * cp * sr,
        sy * cp * cr - cy * sp * sr,
    )


def _calendar_s(body: bytes) -> float | None:
    year, month, day, hour, minute, second, milliseconds = struct.unpack("<6BH", body)
    try:
        # A clock that was never set counts from month 0, day 0.
        moment = datetime(2000 + year, month or 1, day or 1, hour, minute, second, milliseconds * 1000, UTC)
    except ValueError:
        return None
    return moment.timestamp()
