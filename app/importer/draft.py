"""A study in the making: what the dialog's pages edit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from ...core.body import Segment, joints_between
from ...core.samples import Samples
from ...core.study import Study
from ...core.text import InputError, Notice, tr
from ...devices.files.recording import FileSensor, join_recording
from ...devices.files.sensor_file import SensorFile
from .guessing import device_of, guess_segment, mismatch

_OPENED = "study"  # the format of the stand-in files that hold an opened study's recordings


@dataclass
class Row:
    """A sensor of a file: the recording it belongs to, and its segment, or None to leave it out."""

    sensor: FileSensor
    recording: str
    segment: Segment | None


@dataclass
class Draft:
    """`study` gets its recordings from `joined`, and the rest from the pages."""

    rows: list[Row] = field(default_factory=list)
    world_up: str = "+z"
    study: Study = field(default_factory=lambda: Study({}))
    _warnings: dict[str, list[Notice]] = field(default_factory=dict)

    def open(self, path: Path, study: Study) -> None:
        """Start again from an existing study."""
        self.rows, self.world_up, self.study = [], "+z", study
        for name, recording in study.recordings.items():
            sensors = {segment.label: samples for segment, samples in recording.items()}
            file = SensorFile(path, _OPENED, sensors, study.warnings)
            self.rows += [Row(FileSensor(file, segment.label), name, segment) for segment in recording]

    def add(self, file: SensorFile) -> None:
        """Put a file with those it was recorded with, its sensors on the segments they had before or are named for."""
        if any(row.sensor.file.path == file.path for row in self.rows):
            return
        scores = {name: score for name in self.recordings() if (score := mismatch(file, self._files(name)))}
        stem = file.path.stem if len(file.sensors) > 1 else ""
        recording = min(scores, key=scores.__getitem__) if scores else self.new_recording_name(stem)
        known = {device_of(row.sensor): row.segment for row in self.rows if row.segment}
        for name in file.sensors:
            sensor = FileSensor(file, name)
            segment = guess_segment(sensor) or known.get(device_of(sensor))
            self.rows.append(Row(sensor, recording, None if segment in self._segments(recording) else segment))

    def remove(self, file: SensorFile) -> None:
        self.rows = [row for row in self.rows if row.sensor.file is not file]
        if not self.rows:
            self.study = Study({})

    def assign(self, row: Row, segment: Segment | None) -> None:
        """Assign a sensor, and the same device in the other recordings."""
        for other in self.rows:
            if other is row or (other.recording != row.recording and device_of(other.sensor) == device_of(row.sensor)):
                other.segment = segment

    def recordings(self) -> list[str]:
        return list(dict.fromkeys(row.recording for row in self.rows))

    def file_names(self, recording: str) -> list[str]:
        return [path.name for path in dict.fromkeys(file.path for file in self._files(recording))]

    def new_recording_name(self, wanted: str = "") -> str:
        taken = self.recordings()
        numbered = (tr("Recording {number}").format(number=number) for number in count(len(taken) + 1))
        return wanted if wanted and wanted not in taken else next(name for name in numbered if name not in taken)

    def has_unknown_world(self) -> bool:
        """Whether a file leaves open which way is up."""
        files = (row.sensor.file for row in self.rows if row.sensor.file.sensors[row.sensor.name].acc_m_s2 is None)
        return any(file.format in ("plain-csv", "opensim-sto", "x-imu3-csv") for file in files)

    def joined(self) -> Study:
        """The study with the assigned sensors as its recordings. Slow for long files. Raises `InputError`."""
        recordings: dict[str, Mapping[Segment, Samples]] = {}
        for name in self.recordings():
            if sensors := self._assigned(name):
                opened = all(sensor.file.format == _OPENED for sensor in sensors.values())
                world_up = self.world_up if self.has_unknown_world() and not opened else "+z"
                recordings[name], notices = join_recording(sensors, world_up)
                self._warnings[name] = list(self._files(name)[0].warnings) if opened else notices
        if not any(joints_between(recording) for recording in recordings.values()):
            raise InputError(
                tr("Choose segments either side of a joint, such as upper arm and forearm, in the same recording.")
            )
        return self._with(recordings)

    def finished(self) -> Study:
        """The study without the recordings that nothing was marked in."""
        used = {entry.span.recording for entry in (*self.study.steps, *self.study.trials)}
        return self._with({name: own for name, own in self.study.recordings.items() if name in used})

    def _with(self, recordings: Mapping[str, Mapping[Segment, Samples]]) -> Study:
        study = self.study
        return replace(
            study,
            recordings=recordings,
            steps=tuple(step for step in study.steps if step.span.recording in recordings),
            trials=tuple(trial for trial in study.trials if trial.span.recording in recordings),
            rezeros=tuple(span for span in study.rezeros if span.recording in recordings),
            warnings=tuple(dict.fromkeys(notice for name in recordings for notice in self._warnings[name])),
        )

    def _files(self, recording: str) -> list[SensorFile]:
        return [row.sensor.file for row in self.rows if row.recording == recording]

    def _segments(self, recording: str) -> list[Segment]:
        return [row.segment for row in self.rows if row.recording == recording and row.segment]

    def _assigned(self, recording: str) -> dict[Segment, FileSensor]:
        segments = self._segments(recording)
        if twice := [segment for segment in segments if segments.count(segment) > 1]:
            message = tr(
                "Two sensors in '{recording}' are on the {segment}. Change one, or move it to another recording."
            )
            raise InputError(message.format(recording=recording, segment=twice[0].label))
        sensors = {row.segment: row.sensor for row in self.rows if row.recording == recording and row.segment}
        return {segment: sensors[segment] for segment in Segment if segment in sensors}
