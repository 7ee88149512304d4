"""The bytes of the Movella (Xsens) DOT, after the vendor's BLE Services Specification XD0506P."""

import struct
from math import radians
from typing import NamedTuple

from .reading import Reading

_UUID = "1517{:04x}-4947-11e9-8646-d663bd873d93"
DEVICE_INFO, DEVICE_CONTROL, MEASUREMENT, BATTERY = map(_UUID.format, (0x1001, 0x1002, 0x2001, 0x3001))
MESSAGE, ACKNOWLEDGEMENT, EVENT = map(_UUID.format, (0x7001, 0x7002, 0x7003))

NAMES = ("Movella DOT", "Xsens DOT")
WRAP_S = 2**32 / 1e6

SYNC_STATUS, SYNC_STOPPED = 0x51, 0x50
_SYNC, _SYNCHRONISED = 0x02, 0x04
_ADDRESS_PREFIXES = (bytes.fromhex("d422cd"), bytes.fromhex("d4ca6e"))
_CONTROL_BYTES = 32


class Mode(NamedTuple):
    """A payload: a timestamp, a quaternion, and the vectors at these offsets."""

    number: int
    uuid: str
    size: int
    acc_at: int | None = None
    gyr_at: int | None = None

    def command(self, *, start: bool) -> bytes:
        return bytes([1, start, self.number])

    def decode(self, packet: bytes) -> Reading | None:
        """None for a short packet. Longer ones are padded."""
        if len(packet) < self.size:
            return None
        stamp_us, *quat = struct.unpack_from("<I4f", packet)
        gyr_deg_s, acc = (struct.unpack_from("<3f", packet, at) if at else None for at in (self.gyr_at, self.acc_at))
        gyr = tuple(map(radians, gyr_deg_s)) if gyr_deg_s else None
        return Reading(tuple(quat), gyr, acc, clock_s=stamp_us / 1e6)


MODES = (
    Mode(26, _UUID.format(0x2002), 44, acc_at=20, gyr_at=32),
    Mode(24, _UUID.format(0x2003), 32, gyr_at=20),  # older firmware lacks mode 26
    Mode(5, _UUID.format(0x2004), 20),  # all that fits when an adapter will not carry longer packets
)

BLINK = bytes([0x01, 0x01]).ljust(_CONTROL_BYTES, b"\0")


def set_rate(rate_hz: int) -> bytes:
    return struct.pack("<B23xH6x", 0x10, rate_hz)


def tag_and_rate(control: bytes) -> tuple[str, int | None]:
    """The name that the owner gave the sensor, if any, and its rate."""
    if len(control) < 26:
        return "", None
    length, text, rate_hz = struct.unpack_from("<B16sH", control, 7)
    tag = "".join(filter(str.isprintable, text[:length].decode(errors="replace"))).strip()
    return "" if tag in NAMES else tag, rate_hz or None


def _sync_message(data: bytes) -> bytes:
    body = bytes([_SYNC, len(data)]) + data
    return body + bytes([-sum(body) & 0xFF])


ASK_SYNC = _sync_message(b"\x08")
STOP_SYNC = _sync_message(b"\x02")


def start_sync(root_address: bytes) -> bytes:
    return _sync_message(b"\x01" + root_address[::-1])


def sync_result(message: bytes, kind: int) -> int | None:
    """The result byte of a sound synchronisation message of this kind."""
    if len(message) < 5 or message[0] != _SYNC or message[2] != kind:
        return None
    return None if sum(message[: message[1] + 3]) & 0xFF else message[3]


def is_synchronised(status: int) -> bool:
    return status == _SYNCHRONISED


def sync_succeeded(acknowledgement: bytes) -> bool:
    return acknowledgement[:1] == bytes([_SYNC]) and acknowledgement[2:4] == b"\x03\x00"


def address(shown_address: str, device_info: bytes) -> bytes:
    """The sensor's address, high byte first.

    macOS shows a stand-in, and the specification leaves the byte order in the device information open; the maker's
    prefix settles it.
    """
    if shown_address.count(":") == 5:
        return bytes.fromhex(shown_address.replace(":", ""))
    stored = device_info[:6]
    return stored if stored.startswith(_ADDRESS_PREFIXES) else stored[::-1]
