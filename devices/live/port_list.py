"""The serial ports that are present. Listing opens none of them."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

_SHORTEST_SERIAL_NUMBER = 6  # cheap adapters all say "0001"


class PortInfo(NamedTuple):
    """`id` outlasts unplugging, which `device` may not."""

    id: str
    device: str
    name: str


def present_ports(devices: Sequence[str] | None = None) -> list[PortInfo]:
    """This computer's ports, or those of the given `devices` that exist."""
    if devices is None:
        return describe(list_ports.comports())
    present = [device for device in devices if not Path(device).is_absolute() or Path(device).exists()]
    return [PortInfo(_port_id(device), device, device) for device in present]


def describe(listed: Sequence[ListPortInfo]) -> list[PortInfo]:
    # Linux lists 32 built-in ports whether or not they exist.
    real = [port for port in listed if port.hwid != "n/a" or not port.name.startswith("ttyS")]
    uses = Counter(map(_identity, real))
    return [
        PortInfo(_port_id(_identity(port) if uses[_identity(port)] == 1 else port.device), port.device, _name(port))
        for port in real
    ]


def _identity(port: ListPortInfo) -> str:
    """A USB adapter's serial number, or else its make and socket."""
    if port.vid is None:
        return port.device
    unique = len(port.serial_number or "") >= _SHORTEST_SERIAL_NUMBER
    return f"{port.vid:04x}-{port.pid:04x}-{port.serial_number if unique else port.location or port.name}"


def _port_id(identity: str) -> str:
    return "port-" + re.sub(r"[^0-9A-Za-z.]+", "-", identity).strip("-")


def _name(port: ListPortInfo) -> str:
    if port.description in ("n/a", "", port.name):
        return port.device
    return port.description if port.name in port.description else f"{port.description} ({port.name})"
