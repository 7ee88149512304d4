"""WitMotion's tables, from the PC software and the phone app. The sensors' rows are interleaved.

The quaternion and chip time in them are polled and stale, so the angles and the arrival times are used.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ...core.text import InputError, Notice, tr
from .channels import GRAVITY_M_S2, from_euler, make_samples, unwrap
from .sensor_file import SensorFile
from .table import Table, key_of
from .timing import evened_s

_DAY_S = 86400
_MAX_DELAY_S = 0.35  # arrival jitter stays below this; more is a loss
_TIME_OF_DAY = re.compile(r"(\d{1,2}):(\d{1,2}):(\d{1,2})(?:([.:])(\d+))?")
_COLUMNS = {  # as the PC software and as the app name them
    "angles": ("angle_{}", "angle{}"),
    "gyr": ("angular_velocity_{}", "as{}"),
    "acc": ("acceleration_{}", "acc{}"),
    "mag": ("magnetic_field_{}", "h{}"),
}


def recognises(table: Table) -> bool:
    return table.has("time") and table.has("device_name")


def read(table: Table, rate_hz: float | None) -> SensorFile:
    # The units in brackets are fixed, and code pages mangle their symbols.
    table = replace(table, names=[key_of(re.split("[(（]", name)[0]) for name in table.names])
    groups = {
        name: next(filter(None, (table.find(*map(form.format, "xyz")) for form in forms)), None)
        for name, forms in _COLUMNS.items()
    }
    text = [*(table.find("time") or ()), *(table.find("device_name") or ())]
    values = table.read(groups | {"text": text}, text)
    times, devices = np.char.strip(values.pop("text").astype(str)).T
    arrival_s = unwrap(np.array([_seconds_of_day(time) for time in times]), _DAY_S)
    sensors = {}
    for device in _devices(devices, table):
        own = {name: channel[devices == device] for name, channel in values.items()}
        channels = {
            "quat": from_euler(own["angles"]) if "angles" in own else None,
            "gyr_rad_s": np.radians(own["gyr"]) if "gyr" in own else None,
            "acc_m_s2": own["acc"] * GRAVITY_M_S2 if "acc" in own else None,
            "mag": own.get("mag"),
        }
        time_s = evened_s(arrival_s[devices == device], _MAX_DELAY_S)
        sensors[device] = make_samples(time_s, channels, table.warnings)
    return SensorFile(table.path, "witmotion-text", sensors, tuple(table.warnings), _DAY_S)


def _devices(devices: np.ndarray, table: Table) -> list[str]:
    """The sensors' names. A name that is empty or occurs only once is a damaged row."""
    counts = Counter(devices.tolist())
    names = [name for name, count in counts.items() if count > 1 and name not in ("", "nan")]
    if not names:
        raise InputError(tr("No sensor in the column 'Device name' has more than one sample."))
    if stray := len(devices) - sum(counts[name] for name in names):
        cause = tr("Rows that belong to no sensor were left out: {count}.").format(count=stray)
        table.warnings.append(Notice("stray-rows", cause))
    return names


def _seconds_of_day(text: str) -> float:
    if not (found := _TIME_OF_DAY.search(text)):
        message = tr("'{text}' is not a time of day with hours. A spreadsheet may have cut it: use the original file.")
        raise InputError(message.format(text=text[:40]))
    hours, minutes, seconds, mark, digits = found.groups()
    fraction_s = int(digits) / 1000 if mark == ":" else float(f"0.{digits or 0}")
    return 3600 * int(hours) + 60 * int(minutes) + int(seconds) + fraction_s
