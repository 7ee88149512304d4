"""Real sensors: Movella DOT, WitMotion and BNO055, over Bluetooth LE and serial ports, behind one `LiveSource`."""

from .source import LiveSource

__all__ = ["LiveSource"]
