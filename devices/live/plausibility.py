"""Checks of a sensor's orientation against its own gyroscope and accelerometer."""

from math import acos, degrees, hypot, radians

from ...core.samples import GRAVITY_M_S2
from ...core.text import Notice, tr
from .reading import Reading, Vector

_UNIT_TOLERANCE = 0.02  # a quaternion printed with two decimals is off by up to 0.01
_UPRIGHT_MEMORY = 100  # samples
_MIN_UPRIGHT = 0.7  # the mean cosine between measured gravity and the vertical
_JUMP_RAD = radians(10)
_JUMP_WITHIN_S = 0.15
_TIMING_DOUBT_S = 0.04
_JUMP_SHOWN_S = 30.0


def is_sound(reading: Reading) -> bool:
    """Whether it has an orientation and all values are possible. A corrupt sample is dropped, never normalised."""
    if reading.quat is None or not abs(hypot(*reading.quat) - 1) < _UNIT_TOLERANCE:
        return False
    return all(hypot(*vector) < 1000 for vector in (reading.gyr_rad_s, reading.acc_m_s2) if vector)


class OrientationWatch:
    """Follows one sensor's sound readings, in order."""

    def __init__(self) -> None:
        self._last: tuple[float, Vector, float] | None = None
        self._upright = 1.0
        self._jump_s = -float("inf")
        self._jump_rad = 0.0

    def follow(self, time_s: float, reading: Reading) -> Reading:
        """The reading, with its quaternion's sign made continuous."""
        quat = reading.quat
        assert quat is not None
        speed_rad_s = hypot(*reading.gyr_rad_s) if reading.gyr_rad_s else float("inf")
        if self._last is not None:
            last_s, last_quat, last_speed_rad_s = self._last
            cosine = sum(a * b for a, b in zip(quat, last_quat, strict=True)) / hypot(*quat) / hypot(*last_quat)
            if cosine < 0:
                quat = tuple(-part for part in quat)
            turn_rad = 2 * acos(min(abs(cosine), 1))
            explained_rad = max(speed_rad_s, last_speed_rad_s) * (time_s - last_s + _TIMING_DOUBT_S)
            if time_s - last_s < _JUMP_WITHIN_S and turn_rad > explained_rad + _JUMP_RAD:
                self._jump_s, self._jump_rad = time_s, turn_rad
        self._last = time_s, quat, speed_rad_s
        if reading.acc_m_s2:
            self._follow_gravity(quat, reading.acc_m_s2)
        return reading._replace(quat=quat)

    def problem(self, now_s: float) -> Notice | None:
        if self._upright < _MIN_UPRIGHT:
            return Notice(
                "sensor-not-upright",
                tr("This sensor's orientation disagrees with gravity, so its angles would be wrong."),
                tr("Switch it off and on while it lies still. If this stays, check its axis settings."),
            )
        if now_s - self._jump_s < _JUMP_SHOWN_S:
            cause = tr("This sensor's orientation jumped by {size:.0f}° without a movement.")
            return Notice(
                "sensor-jumped",
                cause.format(size=degrees(self._jump_rad)),
                tr("Keep it away from iron and magnets. If you have calibrated already, re-zero."),
            )
        return None

    def _follow_gravity(self, quat: Vector, acc_m_s2: Vector) -> None:
        size_m_s2 = hypot(*acc_m_s2)
        if abs(size_m_s2 / GRAVITY_M_S2 - 1) < 0.1:
            w, x, y, z = quat
            up = (2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y))
            cosine = sum(a * b for a, b in zip(up, acc_m_s2, strict=True)) / size_m_s2
            self._upright += (cosine - self._upright) / _UPRIGHT_MEMORY
