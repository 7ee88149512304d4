"""The three forms of data: one sensor's `Samples`, all sensors' `Motion` on one clock, and the body's `Frames`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from . import rotations as rot
from .body import Segment
from .rotations import Array

CHANNELS = ("quat", "gyr_rad_s", "acc_m_s2", "mag")
GRAVITY_M_S2 = 9.80665
_UNIT_TOLERANCE = 0.05


def between(time_s: Array, from_s: float | None, to_s: float | None) -> slice:
    """The rows from `from_s` up to but not including `to_s`; None is open-ended."""
    start = 0 if from_s is None else int(np.searchsorted(time_s, from_s - 1e-7))
    return slice(start, len(time_s) if to_s is None else int(np.searchsorted(time_s, to_s - 1e-7)))


def runs(mask: np.ndarray) -> list[list[int]]:
    """The start and stop index of each stretch of True."""
    if mask.all():
        return [[0, len(mask)]]
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist()


def is_unit(quat: Array) -> np.ndarray:
    """Which quaternions are orientations. The rest are corrupt: a gap, never something to normalise."""
    return np.abs(rot.norm(quat) - 1) < _UNIT_TOLERANCE


@dataclass(frozen=True)
class Samples:
    """What one sensor measured, at its own rising timestamps. A lost sample is an absent row.

    `quat` (n, 4) is w-x-y-z, sensor to a Z-up world. The vectors (n, 3) are in the sensor's frame; the acceleration
    includes gravity, and the magnetic field has any unit. A channel that the sensor lacks is None.
    """

    time_s: Array
    quat: Array | None = None
    gyr_rad_s: Array | None = None
    acc_m_s2: Array | None = None
    mag: Array | None = None

    def __len__(self) -> int:
        return len(self.time_s)

    def __getitem__(self, rows: slice | np.ndarray) -> "Samples":
        return Samples(self.time_s[rows], **{name: values[rows] for name, values in self.channels().items()})

    def channels(self) -> dict[str, Array]:
        return {name: values for name in CHANNELS if (values := getattr(self, name)) is not None}

    def shifted(self, by_s: float) -> Self:
        return replace(self, time_s=self.time_s + by_s)

    def rate_hz(self) -> float:
        """The rate at which the sensor sampled, lost samples aside. NaN with fewer than two samples."""
        steps_s = np.diff(self.time_s)
        steps_s = steps_s[steps_s > 0]
        if not len(steps_s):
            return np.nan
        usual_s = steps_s[steps_s < 1.6 * np.percentile(steps_s, 25)]
        if usual_s.std() > 0.15 * usual_s.mean():  # jitter, which that cut would take for loss
            usual_s = steps_s[steps_s < 3 * np.median(steps_s)]
        return float(1 / usual_s.mean())

    @staticmethod
    def join(blocks: Sequence["Samples"]) -> "Samples":
        """Put blocks end to end. A channel that only some of them have is NaN in the others."""
        channels = [block.channels() for block in blocks]
        joined = {
            name: np.concatenate(
                [
                    own[name] if name in own else np.full((len(block), 4 if name == "quat" else 3), np.nan)
                    for block, own in zip(blocks, channels, strict=True)
                ]
            )
            for name in CHANNELS
            if any(name in own for own in channels)
        }
        return Samples(np.concatenate([block.time_s for block in blocks]), **joined)


@dataclass(frozen=True)
class Motion:
    """All sensors at the same even times: sensor-to-world orientation, and angular velocity in the sensor's frame.

    NaN is a gap. `unanchored` sensors were fused without a magnetometer, so their north is arbitrary.
    """

    time_s: Array
    quat: Mapping[Segment, Array]
    gyr_rad_s: Mapping[Segment, Array]
    unanchored: frozenset[Segment] = frozenset()

    def __len__(self) -> int:
        return len(self.time_s)

    def __getitem__(self, rows: slice | np.ndarray) -> "Motion":
        return Motion(self.time_s[rows], _take(self.quat, rows), _take(self.gyr_rad_s, rows), self.unanchored)

    def window(self, from_s: float | None, to_s: float | None) -> "Motion":
        return self[between(self.time_s, from_s, to_s)]

    def of(self, *segments: Segment) -> "Motion":
        """Only these sensors."""
        quat, gyr_rad_s = ({s: channel[s] for s in segments} for channel in (self.quat, self.gyr_rad_s))
        return Motion(self.time_s, quat, gyr_rad_s, self.unanchored.intersection(segments))

    def complete(self, *segments: Segment) -> "Motion":
        """Only the instants at which all of these sensors had data."""
        known = np.ones(len(self), dtype=bool)
        for segment in segments:
            known &= np.isfinite(self.quat[segment][:, 0] + self.gyr_rad_s[segment].sum(axis=1))
        return self[known]

    @property
    def duration_s(self) -> float:
        """Time covered, counting one interval for each sample."""
        return float(np.ptp(self.time_s)) * len(self) / (len(self) - 1) if len(self) > 1 else 0.0

    @staticmethod
    def join(blocks: Sequence["Motion"]) -> "Motion":
        return Motion(
            np.concatenate([block.time_s for block in blocks]),
            _join([block.quat for block in blocks]),
            _join([block.gyr_rad_s for block in blocks]),
            blocks[-1].unanchored,
        )


@dataclass(frozen=True)
class Frames:
    """The calibrated body: segment-to-world orientations, and joint angles by column name. NaN is unknown."""

    time_s: Array
    segment_quat: Mapping[Segment, Array]
    angles_deg: Mapping[str, Array]

    def __len__(self) -> int:
        return len(self.time_s)

    def __getitem__(self, rows: slice | np.ndarray) -> "Frames":
        return Frames(self.time_s[rows], _take(self.segment_quat, rows), _take(self.angles_deg, rows))

    def window(self, from_s: float | None, to_s: float | None) -> "Frames":
        return self[between(self.time_s, from_s, to_s)]

    def pose(self, row: int) -> dict[Segment, Array]:
        return {segment: quat[row] for segment, quat in self.segment_quat.items()}

    @staticmethod
    def join(blocks: Sequence["Frames"]) -> "Frames":
        return Frames(
            np.concatenate([block.time_s for block in blocks]),
            _join([block.segment_quat for block in blocks]),
            _join([block.angles_deg for block in blocks]),
        )


def _take(arrays: Mapping, rows: slice | np.ndarray) -> dict:
    return {key: values[rows] for key, values in arrays.items()}


def _join(blocks: Sequence[Mapping]) -> dict:
    return {key: np.concatenate([block[key] for block in blocks]) for key in blocks[0]}
