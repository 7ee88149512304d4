"""Whether the sensors on the body can be relied on now."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ...core.body import Segment, list_labels
from ...core.text import Notice, tr
from ...devices.source import SensorStatus
from ..flow.readiness import is_fresh

_LOW_BATTERY_PERCENT = 10


def is_sending(sensor: str, statuses: Mapping[str, SensorStatus]) -> bool:
    return sensor in statuses and is_fresh(statuses[sensor])


def sensor_notices(places: Mapping[str, Segment], statuses: Mapping[str, SensorStatus]) -> list[Notice]:
    notices = []
    if stale := [segment for sensor, segment in places.items() if not is_sending(sensor, statuses)]:
        cause = tr("No data from: {segments}.").format(segments=list_labels(stale))
        remedy = tr("Check that the sensor is on and near the computer. It reconnects by itself.")
        notices.append(Notice("stale", cause, remedy))
    worn = {segment: statuses[sensor] for sensor, segment in places.items() if sensor in statuses}
    charges = {segment: status.battery_percent for segment, status in worn.items()}
    if low := [segment for segment, charge in charges.items() if charge is not None and charge <= _LOW_BATTERY_PERCENT]:
        cause = tr("Battery nearly empty: {segments}.").format(segments=list_labels(low))
        notices.append(Notice("battery", cause, tr("Finish soon, or change the sensor and calibrate again.")))
    return notices + own_problems(statuses[sensor] for sensor in places if sensor in statuses)


def own_problems(statuses: Iterable[SensorStatus]) -> list[Notice]:
    """What sensors report of themselves, each problem once, after the names of those that have it."""
    names: dict[Notice, list[str]] = {}
    for status in statuses:
        if status.problem:
            names.setdefault(status.problem, []).append(status.name)
    return [replace(problem, cause=f"{', '.join(own)}: {problem.cause}") for problem, own in names.items()]
