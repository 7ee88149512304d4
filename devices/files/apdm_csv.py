"""APDM Opal CSV, with all sensors in one file: the layout with `label/quantity/axis` names, and `Format=7`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from ...core.text import InputError, tr
from .channels import make_samples
from .sensor_file import SensorFile, name_sensors
from .table import Table, key_of

_QUANTITIES = {
    "acc_m_s2": ("acceleration", "accelerometer"),
    "gyr_rad_s": ("angular_velocity", "gyroscope"),
    "mag": ("magnetic_field", "magnetometer"),
    "quat": ("orientation", "orientation"),
}
_EPOCH_US = 1e12  # a time beyond this is in microseconds since 1970


def recognises(table: Table) -> bool:
    named = any(name.casefold().endswith(("/acceleration/x", "/orientation/scalar")) for name in table.names)
    return table.has("time") and (named or _is_format_7(table))


def _is_format_7(table: Table) -> bool:
    return table.keys[0] == "time" and key_of(next(table.rows_above(), [""])[0]).startswith("format_")


def read(table: Table, rate_hz: float | None) -> SensorFile:
    format_7 = _is_format_7(table)
    table, labels = _flatten(table) if format_7 else (table, _labels(table))
    groups = {}
    for sensor in labels:
        for channel, words in _QUANTITIES.items():
            axes = ["s" if format_7 else "scalar", *"xyz"] if channel == "quat" else "xyz"
            groups[sensor, channel] = table.find(*(key_of(f"{sensor}/{words[format_7]}/{axis}") for axis in axes))
    values = table.read({("", "time"): table.find("time")} | groups)
    times = values["", "time"][:, 0]
    time_s = times / 1e6 if (times > _EPOCH_US).any() else times
    names = name_sensors(labels)
    sensors = {
        name: make_samples(time_s, {channel: values.get((sensor, channel)) for channel in _QUANTITIES}, table.warnings)
        for sensor, name in names.items()
    }
    return SensorFile(table.path, "apdm-csv", sensors, tuple(table.warnings), aliases=names)


def _labels(table: Table) -> dict[str, str]:
    """This layout has no ids: the label in a column's name serves as one."""
    return {name.rsplit("/", 2)[0]: "" for name in table.names if name.count("/") >= 2}


def _flatten(table: Table) -> tuple[Table, dict[str, str]]:
    """Make `id/quantity/axis` names from three header rows, and find each id's label.

    A sensor's id stands above its first column, and its label a few columns on.
    """
    above, axes = next(table.rows_above()), next(table.rows_below(), [])
    names: list[str] = ["Time"]
    labels: dict[str, str] = {}
    sensor = quantity = ""
    columns: Sequence[tuple[str, ...]] = list(zip_longest(above, table.names, axes, fillvalue=""))
    for top, heading, axis in columns[1:]:
        quantity = heading or quantity
        if heading == table.names[1]:
            sensor = top
            labels[sensor] = ""
        elif top:
            labels[sensor] = top
        names.append(f"{sensor}/{quantity}/{axis}")
    if "" in labels:
        raise InputError(tr("A sensor's id is missing from the first header row."))
    return replace(table, names=names), labels
