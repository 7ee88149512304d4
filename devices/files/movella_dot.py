"""Movella (Xsens) DOT CSV, one file per sensor: from the phone apps, the on-board recorder and the PC SDK."""

import numpy as np

from ...core import rotations as rot
from ...core.rotations import Array
from ...core.samples import Samples, is_unit
from .channels import finite, from_euler, make_samples, unwrap, zeros_as_gaps
from .sensor_file import SensorFile
from .table import Table, key_of

_WRAP_TICKS = 2**32
_MIN_STEP_US = 1100  # no DOT samples faster, so smaller steps are the PC SDK's tenths of a millisecond
_COLUMNS = {
    "ticks": ("sample_time_fine",),
    "quat": ("quat_w", "quat_x", "quat_y", "quat_z"),
    "euler": ("euler_x", "euler_y", "euler_z"),
    "gyr": ("gyr_x", "gyr_y", "gyr_z"),
    "acc": ("acc_x", "acc_y", "acc_z"),
    "mag": ("mag_x", "mag_y", "mag_z"),
    "dq": ("dq_w", "dq_x", "dq_y", "dq_z"),
    "dv": ("dv_1", "dv_2", "dv_3"),
}


def recognises(table: Table) -> bool:
    return table.has("sample_time_fine")


def read(table: Table, rate_hz: float | None) -> SensorFile:
    values = table.read({name: table.find(*keys) for name, keys in _COLUMNS.items()})
    ticks = values.pop("ticks")[:, 0]
    if len(ticks) > 2 and ticks[0] == 0 and ticks[1] > 10 * abs(ticks[2] - ticks[1]):
        ticks[0] = np.nan  # a first row of zeros, its time included
    ticks = unwrap(ticks, _WRAP_TICKS)
    step_ticks = 1 / Samples(ticks).rate_hz()
    tick_s = 1e-4 if step_ticks < _MIN_STEP_US else 1e-6
    for channel in values.values():
        zeros_as_gaps(finite(channel)[:1])
    samples = make_samples(ticks * tick_s, _channels(values, step_ticks * tick_s), table.warnings)
    synchronised = key_of(table.stated("SyncStatus") or "synced") == "synced"
    sensors = {_tag(table) or table.path.stem: samples}
    return SensorFile(table.path, "movella-dot-csv", sensors, tuple(table.warnings), _WRAP_TICKS * tick_s, synchronised)


def _channels(values: dict[str, Array], step_s: float) -> dict[str, Array | None]:
    """Where rates are absent, they come from the increments over one sample, dq and dv."""
    channels = {"quat": values.get("quat"), "acc_m_s2": values.get("acc"), "mag": values.get("mag")}
    if "quat" not in values and "euler" in values:
        channels["quat"] = from_euler(values["euler"])
    if "gyr" in values:
        channels["gyr_rad_s"] = np.radians(values["gyr"])
    elif "dq" in values:
        channels["gyr_rad_s"] = np.where(is_unit(values["dq"])[:, None], rot.to_rotvec(values["dq"]) / step_s, np.nan)
    if "acc" not in values and "dv" in values:
        channels["acc_m_s2"] = values["dv"] / step_s
    return channels


def _tag(table: Table) -> str:
    return next((row[1] for row in table.rows_above() if len(row) > 1 and key_of(row[0]) == "devicetag"), "")
