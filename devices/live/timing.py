"""The host's clock, and how long the drivers wait for things."""

from collections.abc import Iterator
from dataclasses import dataclass
from time import perf_counter

_ZERO_S = perf_counter()


def host_s() -> float:
    """The clock of all live samples. `time.monotonic` would tick only every 16 ms on Windows."""
    return perf_counter() - _ZERO_S


@dataclass(frozen=True)
class Timing:
    """The defaults suit real sensors; emulated ones need less patience."""

    connect_s: float = 15.0  # for a Bluetooth connection
    request_s: float = 5.0  # for any one answer over Bluetooth
    first_data_s: float = 2.0  # for a sensor to obey, before trying another way
    silence_s: float = 3.0  # without data, before connecting afresh
    first_retry_s: float = 0.5
    longest_retry_s: float = 8.0
    scan_s: float = 4.0  # one Bluetooth scan
    list_ports_s: float = 1.0  # between two looks for serial ports
    listen_s: float = 3.0  # on a port just opened: that restarts an Arduino, which then needs two seconds
    gather_s: float = 1.0  # for more sensors to be chosen, before synchronising
    sync_s: float = 14.0  # that DOTs must be left alone to synchronise

    def retry_delays_s(self) -> Iterator[float]:
        delay_s = self.first_retry_s
        while True:
            yield delay_s
            delay_s = min(2 * delay_s, self.longest_retry_s)
