"""Text exported by Xsens MT Manager, one file per sensor, in all three generations."""

import re

import numpy as np

from ...core import rotations as rot
from ...core.rotations import Array
from ...core.text import InputError, tr
from .channels import from_euler, from_matrix_rows, make_samples, unwrap, zeros_as_gaps
from .limits import check_rate
from .refusals import require_rate
from .sensor_file import SensorFile
from .table import Table

_WRAP_COUNTS = 2**16
_VECTORS = {"gyr_rad_s": "gyr", "acc_m_s2": "acc", "mag": "mag"}
_ORIENTATIONS = (  # best first
    (("quat_q0", "quat_q1", "quat_q2", "quat_q3"), np.asarray),
    (("quat_w", "quat_x", "quat_y", "quat_z"), np.asarray),
    (tuple(f"mat_{row}_{column}" for row in "123" for column in "123"), from_matrix_rows),
    (("roll", "pitch", "yaw"), lambda angles_deg: from_euler(zeros_as_gaps(angles_deg))),
)


def recognises(table: Table) -> bool:
    """DOT files share most column names, but always have SampleTimeFine, and never MT Manager's comments."""
    if not table.has("packet_counter", "counter", "sample_time_fine") or table.has("time_s"):
        return False
    commented = re.search(r"^\W*//.*(firmware|rate|mt manager)", table.preamble, re.IGNORECASE | re.MULTILINE)
    if commented or table.has("quat_q0", "mat_1_1", "roll"):
        return True
    return table.has("acc_x", "quat_w") and not table.has("sample_time_fine")


def read(table: Table, rate_hz: float | None) -> SensorFile:
    if not (counter := table.find("packet_counter") or table.find("counter")):
        raise InputError(tr("The column 'PacketCounter' is missing. Export the file again with the packet counter."))
    rate_hz = check_rate(require_rate(table.stated_number("update rate|sample rate") or rate_hz))
    keys, to_quat = next((form for form in _ORIENTATIONS if table.find(*form[0])), _ORIENTATIONS[0])
    groups = {channel: table.find(*(f"{name}_{axis}" for axis in "xyz")) for channel, name in _VECTORS.items()}
    channels = table.read(groups | {"counter": counter, "quat": table.find(*keys)})
    counts = unwrap(channels.pop("counter")[:, 0], _WRAP_COUNTS)
    if (counts % 1 > 0).any():
        raise InputError(tr("The packet counter is not a whole number. Save the file without thousands separators."))
    if "quat" in channels:
        channels["quat"] = _z_up(to_quat(channels["quat"]), table)
    for channel in channels.keys() & {"acc_m_s2", "mag"}:
        zeros_as_gaps(channels[channel])
    if "gyr_rad_s" in channels and "acc_m_s2" in channels:
        lost = np.isnan(channels["acc_m_s2"][:, 0])
        channels["gyr_rad_s"][lost] = zeros_as_gaps(channels["gyr_rad_s"][lost])
    sensors = {_device_id(table): make_samples(counts / rate_hz, channels, table.warnings)}
    return SensorFile(table.path, "xsens-text", sensors, tuple(table.warnings), _WRAP_COUNTS / rate_hz)


def _z_up(quat: Array, table: Table) -> Array:
    """The label is believed for the vertical only: files that say ENU have north along X all the same."""
    z_down = (table.stated("coordinate system") or "").upper() == "NED"
    return rot.multiply(rot.about(rot.X, np.pi), quat) if z_down else quat


def _device_id(table: Table) -> str:
    stated = re.search(r"DeviceId\W+([0-9A-F]{8})", table.preamble, re.IGNORECASE)
    found = stated or re.search(r"_([0-9A-F]{8})$", table.path.stem, re.IGNORECASE)
    return found[1].upper() if found else table.path.stem
