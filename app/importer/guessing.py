"""First guesses, which the operator can change: a sensor's segment, and which files were recorded together."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

import numpy as np

from ...core import rotations as rot
from ...core.body import Segment, Side
from ...core.samples import Samples, is_unit
from ...devices.files.recording import FileSensor, extent_s
from ...devices.files.sensor_file import SensorFile

_TRUNK = {
    Segment.THORAX: "thorax|chest|trunk|trk|torso|sternum|stern",
    Segment.PELVIS: "pelvis|pelv|sacrum|lumbar|lower ?back|waist",
}
_PARTS = {  # a sensor named after the wrist or ankle is worn just above it
    "forearm": "fore ?arm|lower ?arm|radius|ulna|wrist|la|fa",
    "upper_arm": "upper ?arm|humerus|arm|ua",
    "hand": "hand|ha",
    "thigh": "thigh|femur|upper ?leg|ul",
    "shank": "shank|tibia|shin|calf|lower ?leg|ankle|ll",
    "foot": "foot|calcn|toes?|heel|fo",
}
_SIDES = {Side.RIGHT: "right|rt|r", Side.LEFT: "left|lt|l"}
_DATE_AND_TIME = re.compile(r"_\d{8}_\d{4,6}(_\d{3})?$")
_START_APART_S = 3.0
_PROBES = 1000
_MOSTLY_UP = 0.75


def guess_segment(sensor: FileSensor) -> Segment | None:
    """From the sensor's name, or else from the name of a file that holds only this sensor."""
    alone = len(sensor.file.sensors) == 1
    return segment_in(sensor.name) or (segment_in(sensor.file.path.stem) if alone else None)


def segment_in(name: str) -> Segment | None:
    """The segment that a name such as `femur_r_imu`, `LTibia` or `3RUA` speaks of. A limb needs its side."""
    name = re.sub(r"(?<![^\W_])[0-9A-F]{8,}(?![^\W_])", "", name)  # serial numbers have letters in them
    words = " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)).casefold()
    for part, spellings in _PARTS.items():
        for side, marks in _SIDES.items():
            if re.search(rf"\b(({marks}) ?({spellings})|({spellings}) ?({marks}))\b", words):
                return Segment.of(side, part)
    return next((segment for segment, spellings in _TRUNK.items() if re.search(rf"\b({spellings})\b", words)), None)


def guess_up_axis(samples: Samples) -> str:
    """The sensor axis that mostly points up, such as "+x", or "" if none does."""
    probe = samples[:: len(samples) // _PROBES + 1]
    if probe.quat is not None:
        ups = rot.up_in(rot.unit(probe.quat[is_unit(probe.quat)]))
    else:
        assert probe.acc_m_s2 is not None
        ups = rot.unit(probe.acc_m_s2)
    up = np.nansum(ups, axis=0) / len(probe)
    axis = int(np.abs(up).argmax())
    return "-+"[int(up[axis] > 0)] + "xyz"[axis] if abs(up[axis]) > _MOSTLY_UP else ""


def device_of(sensor: FileSensor) -> str:
    """What stays the same from one of a sensor's files to the next. DOTs often share a tag, but not a file name."""
    return _DATE_AND_TIME.sub("", sensor.file.path.stem) if sensor.file.format == "movella-dot-csv" else sensor.name


def mismatch(file: SensorFile, others: Sequence[SensorFile]) -> tuple[float, float] | None:
    """How badly a file fits with those of a recording, for sorting. None if it cannot be one of them."""
    first = others[0]
    (start_s, end_s), (first_start_s, first_end_s) = extent_s(file), extent_s(first)
    lag_s = start_s - first_start_s if file.synchronised and first.synchronised else 0.0
    if file.wrap_s:
        lag_s -= file.wrap_s * round(lag_s / file.wrap_s)
    longer_s = abs((end_s - start_s) - (first_end_s - first_start_s))
    if file.format != first.format or abs(lag_s) > _START_APART_S:
        return None
    # A clock that runs on between recordings settles the matter. Other files must also be alike, and of other sensors.
    settled = file.format == "movella-dot-csv" and file.synchronised
    if not settled and (longer_s > _START_APART_S + 0.1 * (end_s - start_s) or _labels([file]) & _labels(others)):
        return None
    return round(abs(lag_s) + longer_s, 1), -SequenceMatcher(None, str(file.path), str(first.path)).ratio()


def _labels(files: Sequence[SensorFile]) -> set[str]:
    sensors = (FileSensor(file, name) for file in files for name in file.sensors)
    return {guess_segment(sensor) or device_of(sensor) for sensor in sensors}
