"""Every real sensor as one source, on the host's clock."""

from collections.abc import Sequence
from time import perf_counter

from ...core.samples import Samples
from ..source import SensorStatus, Source


class LiveSource(Source):
    """Finds sensors over Bluetooth LE and on serial ports. With no arguments, uses this computer's own."""

    def __init__(self, *, bluetooth: bool = True, serial_ports: Sequence[str] | None = None) -> None:
        self._bluetooth = bluetooth
        self._serial_ports = serial_ports
        self._zero_s = perf_counter()

    def start(self) -> None: ...

    def stop(self) -> None: ...

    def now_s(self) -> float:
        return perf_counter() - self._zero_s

    def sensors(self) -> list[SensorStatus]:
        return []

    def read(self) -> dict[str, Samples]:
        return {}
