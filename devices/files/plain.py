"""Plain CSV, for any sensor without a reader of its own: `time_s`, then `<name>_qw` and so on."""

import re

import numpy as np

from ...core.rotations import Array
from ...core.samples import Samples
from ...core.text import InputError, tr
from .channels import make_samples
from .sensor_file import SensorFile
from .table import Table, key_of

SUFFIXES = {
    "quat": ("qw", "qx", "qy", "qz"),
    "gyr_rad_s": ("gyr_x", "gyr_y", "gyr_z"),
    "acc_m_s2": ("acc_x", "acc_y", "acc_z"),
    "mag": ("mag_x", "mag_y", "mag_z"),
}
_COLUMN = re.compile(r"(?:(.*)[\W_])?(?:q[wxyz]|(?:gyr|acc|mag)[\W_][xyz])", re.IGNORECASE)


def recognises(table: Table) -> bool:
    named = [found for name in table.names if (found := _COLUMN.fullmatch(name))]
    return table.has("time_s") or sum(bool(found[1]) for found in named) >= 4


def read(table: Table, rate_hz: float | None) -> SensorFile:
    if not (time := table.find("time_s")):
        raise InputError(tr("The column 'time_s', the time in seconds, is missing."))
    found = (found[1] or "" for name in table.names if (found := _COLUMN.fullmatch(name)))
    names = {key_of(name): name for name in found}.values()
    if not names:
        raise InputError(tr("The file has no sensor columns, such as 'thorax_qw'. It may hold results, not samples."))
    groups = {
        (name, channel): table.find(*(key_of(f"{name}_{suffix}") for suffix in suffixes))
        for name in names
        for channel, suffixes in SUFFIXES.items()
    }
    values = table.read({("", "time"): time} | groups)
    time_s = values["", "time"][:, 0]
    sensors = {}
    for name in names:
        channels = {channel: values.pop((name, channel)) for channel in SUFFIXES if (name, channel) in values}
        rows = _own_rows(time_s, channels)
        own = {channel: channel_values[rows] for channel, channel_values in channels.items()}
        sensors[name or table.path.stem] = make_samples(time_s[rows], own, table.warnings)
    return SensorFile(table.path, "plain-csv", sensors, tuple(table.warnings))


def _own_rows(time_s: Array, channels: dict[str, Array]) -> slice | np.ndarray:
    """A sensor with times of its own leaves the other sensors' rows empty. Any other empty row is a gap."""
    filled = np.any([~np.isnan(values[:, 0]) for values in channels.values()], axis=0)
    if filled.all():
        return slice(None)
    shares_rows = (np.diff(time_s) == 0).mean() > 0.3 if len(time_s) > 1 else False
    slower = Samples(time_s[filled]).rate_hz() < 0.9 * Samples(time_s).rate_hz()
    return filled if shares_rows or slower else slice(None)
