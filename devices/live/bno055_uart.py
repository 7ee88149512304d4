"""A BNO055 wired straight to a serial adapter (pin PS1 high), after section 4.7 of Bosch's data sheet.

The chip only answers requests, and has neither checksums nor timestamps.
"""

import struct

from .bno055 import CalibrationState, from_counts
from .reading import Reading
from .timing import host_s
from .wire import SerialDriver

_REQUEST, _DATA, _STATUS, _WRITTEN = 0xAA, 0xBB, 0xEE, 0x01
_CHIP_ID, _PAGE, _VALUES, _UNITS, _MODE, _POWER = 0x00, 0x07, 0x08, 0x3B, 0x3D, 0x3E
_AXIS_MAP, _AXIS_SIGNS = 0x41, 0x42
_BNO055, _CONFIGURE, _NINE_AXIS = b"\xa0", 0x00, 0x0C
_SETTINGS = ((_POWER, 0), (_UNITS, 0), (_AXIS_MAP, 0x24), (_AXIS_SIGNS, 0))
_BLOCK = struct.Struct("<3h3h3h6x4h13xB")  # acceleration, field, gyroscope, quaternion, calibration
_ATTEMPTS = 5  # a bus overrun is routine
_MODE_CHANGE_S = 0.03
_RATE_HZ = 50  # the chip fuses at 100 Hz, but a USB adapter can take 16 ms over one answer
_ZEROS_AFTER_RESET = 10


def decode_block(block: bytes) -> tuple[Reading, CalibrationState]:
    """The 46 registers from 0x08 on."""
    values = _BLOCK.unpack(block)
    reading = from_counts(quat=values[9:13], gyr=values[6:9], acc=values[:3], mag=values[3:6])
    return reading, CalibrationState.from_register(values[13])


class Bno055UartDriver(SerialDriver):
    def answers(self) -> bool:
        return self._read(_CHIP_ID, 1) == _BNO055

    def stream(self) -> None:
        feed = self.feed("bno055", "BNO055")
        feed.nominal_hz = _RATE_HZ
        self._configure()
        due_s = useful_s = host_s()
        zeros = 0
        while host_s() - useful_s < self.timing.silence_s:
            due_s = max(due_s + 1 / _RATE_HZ, host_s())
            self.wire.pause(due_s - host_s())
            asked_s = host_s()
            if (block := self._read(_VALUES, _BLOCK.size, attempts=1)) is None:
                due_s = asked_s - 0.75 / _RATE_HZ  # ask again almost at once
                continue
            reading, calibration = decode_block(block)
            if reading.quat is not None and any(reading.quat):
                zeros, useful_s = 0, asked_s
                calibration.report_to(feed)
                feed.add_polled(reading, asked_s)
            elif (zeros := zeros + 1) % _ZEROS_AFTER_RESET == 0 and self._configure():
                feed.note_restart(asked_s)

    def _configure(self) -> bool:
        """Start fusion, unless it runs as wanted: stopping it would unsettle the heading. Says whether it had to."""
        self._write(_PAGE, 0)
        state = self._read(_UNITS, _AXIS_SIGNS - _UNITS + 1)
        wanted = (*_SETTINGS, (_MODE, _NINE_AXIS))
        if state is not None and all(state[register - _UNITS] & 0x3F == value for register, value in wanted):
            return False
        for register, value in ((_MODE, _CONFIGURE), *wanted):
            self._write(register, value)
            if register == _MODE:
                self.wire.pause(_MODE_CHANGE_S)
        return True

    def _read(self, register: int, count: int, attempts: int = _ATTEMPTS) -> bytes | None:
        for _ in range(attempts):
            # A refusal is two bytes long, so waiting for the whole answer at once would stall.
            if self._request(bytes([_REQUEST, 1, register, count])) == bytes([_DATA, count]):
                data = self.wire.read(count)
                if len(data) == count:
                    return data
        return None

    def _write(self, register: int, value: int) -> None:
        for _ in range(_ATTEMPTS):
            if self._request(bytes([_REQUEST, 0, register, 1, value])) == bytes([_STATUS, _WRITTEN]):
                return
        raise TimeoutError(f"register {register:#04x} was not written")

    def _request(self, message: bytes) -> bytes:
        self.wire.discard_input()
        self.wire.write(message)
        return self.wire.read(2)
