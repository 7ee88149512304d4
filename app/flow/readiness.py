"""Whether a sensor is fit to measure with."""

from dataclasses import dataclass
from enum import StrEnum

from ...core.text import tr
from ...devices.source import STALE_S, Link, SensorStatus


class Level(StrEnum):
    OK = "ok"
    WARN = "warn"
    FAIL = "fail"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Item:
    """`kind` is `fresh`, `rate`, `loss`, `battery`, `gyroscope` or `own_calibration`. Only trouble has a `remedy`."""

    kind: str
    level: Level
    text: str
    remedy: str = ""


def is_fresh(status: SensorStatus) -> bool:
    return status.link is Link.STREAMING and status.age_s is not None and status.age_s < STALE_S


def _graded(kind: str, value: float | None, limits: tuple[float, float], text: str, unknown: str, remedy: str) -> Item:
    """`limits` are where a warning and where a failure begin, which also says which way is worse."""
    if value is None:
        return Item(kind, Level.UNKNOWN, unknown)
    passed = sum((value - limit) * (limits[1] - limits[0]) > 0 for limit in limits)
    return Item(kind, (Level.OK, Level.WARN, Level.FAIL)[passed], text.format(value=value), remedy if passed else "")


def readiness(status: SensorStatus, gyr_offset_deg_s: float | None) -> list[Item]:
    fresh = Item("fresh", Level.OK, tr("Sending data"))
    if not is_fresh(status):
        fresh = Item("fresh", Level.FAIL, tr("No data"), tr("Switch the sensor on and bring it nearer."))
    crowded = tr("Bring the sensor nearer, and switch off other wireless devices.")
    own_percent = None if status.own_calibration is None else 100 * status.own_calibration
    return [
        fresh,
        _graded("rate", status.rate_hz, (45, 18), tr("{value:.0f} Hz"), tr("Rate not known yet"), crowded),
        _graded("loss", status.loss_percent, (5, 30), tr("{value:.0f} % lost"), tr("Loss not known"), crowded),
        _graded(
            "battery",
            status.battery_percent,
            (20, 8),
            tr("Battery {value:.0f} %"),
            tr("Battery not reported"),
            tr("Charge the sensor."),
        ),
        # Ricci et al. (2013) refuse a sensor at 0.1 rad/s.
        _graded(
            "gyroscope",
            gyr_offset_deg_s,
            (1.0, 5.7),
            tr("Offset at rest {value:.1f}°/s"),
            tr("Not yet seen at rest"),
            tr("Let the sensor warm up on a table. If that does not help, recalibrate it with its maker's tool."),
        ),
        _graded(
            "own_calibration",
            own_percent,
            (60, 10),
            tr("Self-calibration {value:.0f} %"),
            tr("Self-calibration not reported"),
            tr("Lay the sensor still for a moment, then move it in a slow figure of eight."),
        ),
    ]
