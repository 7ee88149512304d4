"""x-io's x-IMU3: a folder per device, with a CSV per kind of message. Any of its motion files stands for the device."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...core.rotations import Array
from ...core.samples import Samples
from ...core.text import InputError, Notice, tr
from .channels import GRAVITY_M_S2, from_euler, from_matrix_rows, make_samples
from .limits import MAX_FILE_BYTES, check_file
from .plausibility import turn_world, up_axis
from .refusals import naming
from .sensor_file import SensorFile
from .table import Table, candidate_tables

_FILES = ("quaternion.csv", "rotationmatrix.csv", "eulerangles.csv", "inertial.csv", "magnetometer.csv")  # best first
_MAX_STEPS_AWAY = 1.5  # from the nearest sample, for a value to be carried onto another file's time


def recognises(table: Table) -> bool:
    return table.has("timestamp_us")


def device_files(folder: Path) -> list[Path]:
    """The files of use in a device's folder, best first."""
    present = {path.name.casefold(): path for path in folder.iterdir()}
    return [present[name] for name in _FILES if name in present]


def read(table: Table, rate_hz: float | None) -> SensorFile:
    warnings: list[Notice] = []
    given = _read_messages(table, warnings)
    if given is None or (given.quat is None and given.gyr_rad_s is None):
        raise InputError(
            tr(
                "This x-IMU3 file has no orientation, gyroscope or accelerometer. Choose Quaternion.csv or "
                "Inertial.csv; the magnetometer is read along with them."
            )
        )
    # A renamed file may have been moved away from its device, so it is read alone.
    in_folder = table.path.name.casefold() in _FILES
    paths = device_files(table.path.parent) if in_folder else [table.path]
    parts = [given if path.samefile(table.path) else _read_companion(path, warnings) for path in paths]
    samples = _z_up(_merge([part for part in parts if part is not None]), warnings)
    name = table.path.resolve().parent.name if in_folder else table.path.stem
    return SensorFile(
        paths[0], "x-imu3-csv", {name: samples}, tuple(warnings), synchronised=False, companions=tuple(paths[1:])
    )


def _read_companion(path: Path, warnings: list[Notice]) -> Samples | None:
    """A file of a kind that was switched off is there all the same, without samples."""
    with naming(path.name):
        if not path.stat().st_size:
            return None
        check_file(path, MAX_FILE_BYTES)
        table = next(filter(recognises, candidate_tables(path)), None)
        return _read_messages(table, warnings) if table and any(table.rows_below()) else None


def _read_messages(table: Table, warnings: list[Notice]) -> Samples | None:
    table = replace(table, names=[key.removesuffix("_element") for key in table.keys], warnings=warnings)
    groups = {
        "quat": table.find(*"wxyz") if table.has("w") else None,
        "matrix": table.find(*(row + column for row in "xyz" for column in "xyz")),
        "euler": table.find("roll_deg", "pitch_deg", "yaw_deg"),
        "gyr": table.find(*(f"gyroscope_{axis}_deg_s" for axis in "xyz")),
        "acc": table.find(*(f"accelerometer_{axis}_g" for axis in "xyz")),
        "mag": table.find(*(f"{axis}_axis_a_u" for axis in "xyz")) or table.find(*(f"{axis}_a_u" for axis in "xyz")),
    }
    if not any(groups.values()):
        return None
    values = table.read(groups | {"time": table.find("timestamp_us")})
    conversions = {
        "quat": ("quat", np.asarray),
        "matrix": ("quat", from_matrix_rows),
        "euler": ("quat", from_euler),
        "gyr": ("gyr_rad_s", np.radians),
        "acc": ("acc_m_s2", lambda acc_g: acc_g * GRAVITY_M_S2),
        "mag": ("mag", np.asarray),
    }
    channels = {name: convert(values[key]) for key, (name, convert) in conversions.items() if key in values}
    return make_samples(values["time"][:, 0] / 1e6, channels, warnings)


def _merge(parts: list[Samples]) -> Samples:
    """The first part, with the vectors of the others at its times."""
    merged = parts[0]
    for part in parts[1:]:
        lacking = part.channels().keys() - merged.channels().keys() - {"quat"}
        merged = replace(merged, **{name: _at(merged.time_s, part, part.channels()[name]) for name in lacking})
    return merged


def _at(time_s: Array, part: Samples, values: Array) -> Array:
    result = np.column_stack([np.interp(time_s, part.time_s, column) for column in values.T])
    after = np.searchsorted(part.time_s, time_s).clip(1, len(part) - 1)
    away_s = np.minimum(np.abs(part.time_s[after] - time_s), np.abs(part.time_s[after - 1] - time_s))
    result[away_s > _MAX_STEPS_AWAY / part.rate_hz()] = np.nan
    return result


def _z_up(samples: Samples, warnings: list[Notice]) -> Samples:
    """The files do not say whether the device was set to north-east-down; its accelerometer does."""
    if samples.quat is not None and samples.acc_m_s2 is None:
        cause = tr("Without Inertial.csv beside it, the device's Z axis is taken to point up, as it does by default.")
        warnings.append(Notice("world-assumed", cause, tr('If the device was set to NED, give world_up = "-z".')))
    return turn_world(samples, "-z") if up_axis(samples) == "-z" else samples
