"""Whether Bluetooth and the serial ports could be used, without connecting to any sensor or sending it anything."""

import asyncio
import os
import sys
from concurrent.futures import ThreadPoolExecutor

from serial import Serial

from ...core.text import Notice
from .gatt import LINK_ERRORS
from .radio import scanning
from .radio_thread import BleakBackend
from .timing import Timing
from .troubles import bluetooth_trouble, port_trouble


def bluetooth_problem(backend: BleakBackend) -> Notice | None:
    """Start a scan and stop it, on a fresh thread for the reason given in `radio_thread`."""

    async def attempt() -> Notice | None:
        try:
            async with scanning(backend, Timing()):
                return None
        except LINK_ERRORS as error:
            return bluetooth_trouble(error)

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, attempt()).result()


def port_problem(device: str) -> Notice | None:
    """Open a port and close it."""
    try:
        if sys.platform == "win32":
            Serial(device).close()
        else:
            import fcntl

            # pyserial would set a speed, under the feet of a program that uses the port without locking it.
            handle = os.open(device, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            finally:
                os.close(handle)
    except OSError as error:
        return port_trouble(device, error)
    return None
