"""Real sensors: Movella DOT, WitMotion and BNO055, over Bluetooth LE and serial ports, behind one `LiveSource`.

A driver is a `BleDriver` listed in `radio`, or a `SerialDriver` listed in `port`. It turns bytes into `Reading`s and
adds them to a `Feed`, which does the rest: clock, checks, queue and health.
"""

from .radio_thread import BleakBackend
from .source import LiveSource
from .timing import Timing

__all__ = ["BleakBackend", "LiveSource", "Timing"]
