"""Put the sensors of several files on one clock, as one recording."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...core import rotations as rot
from ...core.body import Segment
from ...core.samples import Samples
from ...core.text import InputError, Notice, tr
from .plausibility import north_deg, vet
from .refusals import naming
from .sensor_file import SensorFile

_TOGETHER_S = 1.0  # files that start this close share a clock after all
_LATE_START_S = 10.0


@dataclass(frozen=True)
class FileSensor:
    """One sensor of a file."""

    file: SensorFile
    name: str

    def __str__(self) -> str:
        return f"{self.file.path}#{self.name}" if len(self.file.sensors) > 1 else str(self.file.path)

    @property
    def label(self) -> str:
        """The name without the folder."""
        return f"{self.file.path.name}#{self.name}" if len(self.file.sensors) > 1 else self.file.path.name

    def vetted(self, world_up: str = "+z") -> tuple[Samples, list[Notice]]:
        """The samples fit for use, and the warnings about them and their file."""
        with naming(self):
            samples, notices = vet(self.file.sensors[self.name], world_up)
        labelled = [(self.file.path.name, n) for n in self.file.warnings] + [(self.label, n) for n in notices]
        return samples, [replace(notice, cause=f"{label}: {notice.cause}") for label, notice in labelled]


def join_recording(
    sensors: Mapping[Segment, FileSensor], world_up: str = "+z"
) -> tuple[dict[Segment, Samples], list[Notice]]:
    """Each segment's samples on a common clock, and the warnings. Refuses sensors that were not recorded together."""
    _require_distinct(sensors)
    recording: dict[Segment, Samples] = {}
    notices: list[Notice] = []
    for segment, sensor in sensors.items():
        recording[segment], own_notices = sensor.vetted(world_up)
        notices += own_notices
    notices += _share_north(recording, sensors)
    files = {sensor.file.path: sensor.file for sensor in sensors.values()}
    if len(files) > 1:
        shifts_s, clock_notices = _shifts_s(list(files.values()))
        by_path = dict(zip(files, shifts_s, strict=True))
        recording = {segment: own.shifted(by_path[sensors[segment].file.path]) for segment, own in recording.items()}
        notices += clock_notices
    last_in = max(recording, key=lambda segment: recording[segment].time_s[0])
    first_out = min(recording, key=lambda segment: recording[segment].time_s[-1])
    if (apart_s := recording[last_in].time_s[0] - recording[first_out].time_s[-1]) >= 0:
        message = tr(
            "{first} and {second} do not overlap in time: the second starts {apart:.1f} s after the first ends. "
            "They were not recorded together, or the sensors were not synchronised."
        )
        raise InputError(message.format(first=sensors[first_out], second=sensors[last_in], apart=apart_s))
    return recording, list(dict.fromkeys(notices))


def _require_distinct(sensors: Mapping[Segment, FileSensor]) -> None:
    used: dict[str, Segment] = {}
    for segment, sensor in sensors.items():
        if (other := used.setdefault(str(sensor), segment)) is not segment:
            message = tr("{sensor} is given for both the {first} and the {second}.")
            raise InputError(message.format(sensor=sensor, first=other.label, second=segment.label))


def _share_north(recording: dict[Segment, Samples], sensors: Mapping[Segment, FileSensor]) -> list[Notice]:
    """Makers put north along X or along Y, and our fusion along Y. Where they are mixed, turn all to Y, in place."""
    worlds: dict[str, list[Segment]] = {}
    for segment, samples in recording.items():
        if samples.quat is not None:
            worlds.setdefault(sensors[segment].file.format, []).append(segment)
    fused = any(samples.quat is None and samples.mag is not None for samples in recording.values())
    if len(worlds) + fused < 2:
        return []
    unknown = []
    for segments in worlds.values():
        norths_rad = np.radians([deg for segment in segments if (deg := north_deg(recording[segment])) is not None])
        if not len(norths_rad):
            unknown += [sensors[segment].label for segment in segments]
            continue
        quarters = round(np.angle(np.exp(1j * norths_rad).sum()) / (np.pi / 2))
        for segment in segments:
            if (quat := recording[segment].quat) is not None:
                turned = rot.multiply(rot.about(rot.Z, -quarters * np.pi / 2), quat)
                recording[segment] = replace(recording[segment], quat=turned)
    cause = tr("Sensors of different kinds are mixed, and these may count north a quarter turn from the rest: {names}.")
    remedy = tr("Export their magnetometer too, or use one kind of sensor.")
    return [Notice("mixed-north", cause.format(names=", ".join(unknown)), remedy)] if unknown else []


def extent_s(file: SensorFile) -> tuple[float, float]:
    """The first and the last time in a file."""
    sensors = file.sensors.values()
    return min(float(own.time_s[0]) for own in sensors), max(float(own.time_s[-1]) for own in sensors)


def _shifts_s(files: list[SensorFile]) -> tuple[list[float], list[Notice]]:
    """What to add to each file's times to bring them onto the first file's clock."""
    starts_s, ends_s = zip(*map(extent_s, files), strict=True)
    lags_s = [start_s - starts_s[0] for start_s in starts_s]
    # A counter may wrap between the starts of two files. Files recorded together start nearer than half a period.
    shifts_s = [
        -f.wrap_s * round(lag_s / f.wrap_s) if f.wrap_s else 0.0 for f, lag_s in zip(files, lags_s, strict=True)
    ]
    left_s = [lag_s + shift_s for lag_s, shift_s in zip(lags_s, shifts_s, strict=True)]
    spread_s = max(left_s) - min(left_s)
    names = ", ".join(file.path.name for file in files)
    if all(file.synchronised for file in files):
        if spread_s < _LATE_START_S or not files[0].wrap_s:
            return shifts_s, []
        cause = tr("These files start up to {spread:.0f} s apart: {names}.").format(spread=spread_s, names=names)
        return shifts_s, [Notice("late-start", cause, tr("Check that they were recorded together."))]
    if spread_s > _TOGETHER_S:
        lengths_s = [end_s - start_s for start_s, end_s in zip(starts_s, ends_s, strict=True)]
        if max(lengths_s) - min(lengths_s) > 2 * _TOGETHER_S + 0.01 * max(lengths_s):
            message = tr("These files share no clock and differ in length, so they cannot be lined up: {names}.")
            raise InputError(message.format(names=names))
        shifts_s = [-lag_s for lag_s in lags_s]
    cause = tr("These sensors were not synchronised, and are taken to have started together: {names}.")
    remedy = tr("Trust held positions more than fast movements, or record again with synchronised sensors.")
    return shifts_s, [Notice("not-synchronised", cause.format(names=names), remedy)]
