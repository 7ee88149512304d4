"""An exercise: bring one angle into a target band, again and again."""

from dataclasses import dataclass
from enum import StrEnum
from math import isnan, nan

from ..rotations import Array
from ..text import InputError, tr

_RETURN_DEG = 10.0  # how far out of the band the limb must go before the next repetition: wobbling at its edge is none
_DWELL_S = 0.15  # flinging the limb through the band is not reaching it
_LONGEST_INTERVAL_S = 0.2
_TOO_FAR_DEG = 0.5  # any less, and the angle still reads as the band's edge


class Zone(StrEnum):
    BELOW = "below"
    INSIDE = "inside"
    ABOVE = "above"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class TargetBand:
    low_deg: float
    high_deg: float

    def __post_init__(self) -> None:
        if not self.low_deg < self.high_deg:
            raise InputError(tr("The target's lower edge must be below its upper edge."))

    def zone(self, angle_deg: float) -> Zone:
        if isnan(angle_deg):
            return Zone.UNKNOWN
        return Zone.BELOW if angle_deg < self.low_deg else Zone.ABOVE if angle_deg > self.high_deg else Zone.INSIDE


@dataclass(frozen=True)
class ExerciseState:
    angle_deg: float
    zone: Zone
    repetitions: int
    too_far: int = 0


class Exercise:
    """Counts arrivals in the band from the side on which the limb started, so that overshooting counts once.

    `too_far` counts the movements that went past the band's other edge, whether or not they were repetitions.
    """

    def __init__(self, band: TargetBand) -> None:
        self.band = band
        self._home: Zone | None = None
        self._armed = self._overshot = False
        self._repetitions = self._too_far = 0
        self._dwell_s = 0.0
        self._last_s = self._angle_deg = nan

    def push(self, time_s: Array, angle_deg: Array) -> ExerciseState:
        for now_s, self._angle_deg in zip(time_s.tolist(), angle_deg.tolist(), strict=True):
            interval_s, self._last_s = now_s - self._last_s, now_s
            self._advance(interval_s if interval_s < _LONGEST_INTERVAL_S else 0.0)
        return ExerciseState(self._angle_deg, self.band.zone(self._angle_deg), self._repetitions, self._too_far)

    def _advance(self, interval_s: float) -> None:
        zone = self.band.zone(self._angle_deg)
        if zone is Zone.INSIDE:
            self._dwell_s += interval_s
            if self._armed and self._dwell_s >= _DWELL_S:
                self._repetitions += 1
                self._armed = False
            return
        self._dwell_s = 0.0
        outside_deg = max(self.band.low_deg - self._angle_deg, self._angle_deg - self.band.high_deg)
        if self._home in (None, zone):
            if outside_deg >= _RETURN_DEG:
                self._home, self._armed, self._overshot = zone, True, False
        elif outside_deg > _TOO_FAR_DEG and not self._overshot:
            self._too_far += 1
            self._overshot = True
