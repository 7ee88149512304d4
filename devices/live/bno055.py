"""What the three BNO055 drivers share: the chip's units, and its own calibration state."""

from collections.abc import Sequence
from math import radians
from typing import NamedTuple, Self

from ...core.text import Notice, tr
from .feed import Feed
from .reading import Reading, Vector

_QUAT_PER_COUNT, _RAD_S_PER_COUNT, _M_S2_PER_COUNT, _MICROTESLA_PER_COUNT = 1 / 16384, radians(1 / 16), 0.01, 1 / 16
_COMPLETE = 3


def from_counts(
    quat: Sequence[int],
    gyr: Sequence[int] = (),
    acc: Sequence[int] = (),
    mag: Sequence[int] = (),
    clock_s: float | None = None,
) -> Reading:
    """Convert register values, in the chip's default units."""

    def scaled(counts: Sequence[int], scale: float) -> Vector | None:
        return tuple([count * scale for count in counts]) or None

    return Reading(
        scaled(quat, _QUAT_PER_COUNT),
        scaled(gyr, _RAD_S_PER_COUNT),
        scaled(acc, _M_S2_PER_COUNT),
        scaled(mag, _MICROTESLA_PER_COUNT),
        clock_s,
    )


class CalibrationState(NamedTuple):
    """How far the chip has calibrated itself, each from 0 to 3."""

    system: int
    gyr: int
    acc: int
    mag: int

    @classmethod
    def from_register(cls, value: int) -> Self:
        return cls(value >> 6 & 3, value >> 4 & 3, value >> 2 & 3, value & 3)

    def report_to(self, feed: Feed) -> None:
        """The accelerometer is left out: it is usable as it leaves the factory, and takes minutes to complete."""
        feed.own_calibration = min(self.system, self.gyr, self.mag) / _COMPLETE
        if self.gyr < _COMPLETE - 1:
            remedy = tr("Lay it still for a few seconds.")
        elif min(self.mag, self.system) < _COMPLETE - 1:
            remedy = tr("Wave it slowly in a figure of eight, away from iron.")
        else:
            feed.caveat = None
            return
        cause = tr("This sensor has not calibrated itself yet, so its heading may jump.")
        feed.caveat = Notice("sensor-uncalibrated", cause, remedy)
