"""One BNO055 behind an Arduino or CircuitPython board that prints text, as the common example sketches do."""

import re
from math import hypot

from ...core.text import Notice, tr
from .bno055 import CalibrationState
from .reading import Reading, Vector
from .wire import LineSplitter, SerialDriver

_NUMBER = r"([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_FOUR = r"[,;\s]+".join([_NUMBER] * 4)
_QUATERNIONS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"\bqW:\s*{_NUMBER}\s+qX:\s*{_NUMBER}\s+qY:\s*{_NUMBER}\s+qZ:\s*{_NUMBER}(?:\s|$)",
        # Homemade lines may go on with more numbers, but in no agreed order or unit.
        rf"^(?:(?:Quaternion|Quat|Q)\s*[:=]\s*)?\(?\s*{_FOUR}(?:[,;\s]+{_NUMBER})*[,;\s]*\)?$",
    )
]
_CALIBRATIONS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"\bSys\w*[:=]([0-3])\s+G\w*[:=]([0-3])\s+A\w*[:=]([0-3])\s+M\w*[:=]([0-3])",
        r"^Calibration:\s*([0-3])[, ]+([0-3])[, ]+([0-3])[, ]+([0-3])$",
    )
]
_EULER_LINE = re.compile(rb"^(?:X: |Orientation: |Orient:|Heading=|Euler angle:)", re.MULTILINE)
_LINES_TO_RECOGNISE = 3


def parse_quaternion(line: str) -> Vector | None:
    """The w, x, y and z on a line, if they are an orientation. Whole numbers alone are not."""
    for pattern in _QUATERNIONS if "." in line else ():
        if match := pattern.search(line):
            quat = tuple(map(float, match.groups()[:4]))
            return quat if abs(hypot(*quat) - 1) < 0.02 else None
    return None


def parse_calibration(line: str) -> CalibrationState | None:
    for pattern in _CALIBRATIONS:
        if match := pattern.search(line):
            return CalibrationState(*map(int, match.groups()))
    return None


class Bno055TextDriver(SerialDriver):
    @staticmethod
    def recognises(heard: bytes) -> bool:
        return sum(parse_quaternion(line) is not None for line in LineSplitter().feed(heard)) >= _LINES_TO_RECOGNISE

    @staticmethod
    def objection(heard: bytes) -> Notice | None:
        if b"no bno055 detected" in heard.lower():
            return Notice(
                "bno055-not-wired",
                tr("The board on this port cannot find its BNO055."),
                tr("Check the wires between them, and the I2C address in the sketch."),
            )
        if len(_EULER_LINE.findall(heard)) >= _LINES_TO_RECOGNISE:
            return Notice(
                "bno055-euler-only",
                tr("This board sends only the chip's Euler angles, which go wrong beyond about 20° of tilt."),
                tr("Load a sketch that prints the result of getQuat(), such as Adafruit's webserial_3d."),
            )
        return None

    def stream(self) -> None:
        feed = self.feed("bno055", "BNO055")
        splitter = LineSplitter()

        def take(data: bytes, arrival_s: float) -> bool:
            lines = splitter.feed(data)
            for calibration in filter(None, map(parse_calibration, lines)):
                calibration.report_to(feed)
            readings = [Reading(quat) for quat in map(parse_quaternion, lines) if quat is not None]
            feed.add(readings, arrival_s)
            return bool(readings)

        self._pump(take)
