"""A calibration: a plain value that maps sensor orientations to segment orientations, with its evidence."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from .. import rotations as rot
from ..body import Segment
from ..rotations import Array
from ..text import InputError, Notice, tr

FORMAT = 1


class Grade(StrEnum):
    """From best to worst."""

    GOOD = "good"
    FAIR = "fair"
    POOR = "poor"

    @property
    def label(self) -> str:
        return {Grade.GOOD: tr("Good"), Grade.FAIR: tr("Fair"), Grade.POOR: tr("Poor")}[self]

    @staticmethod
    def worst(*grades: "Grade") -> "Grade":
        return max(grades, key=list(Grade).index)

    @staticmethod
    def of(value: float, good: float, fair: float) -> "Grade":
        """Grade a figure that should be small."""
        return Grade.GOOD if value <= good else Grade.FAIR if value <= fair else Grade.POOR


@dataclass(frozen=True)
class SkinTerm:
    """The segment turns in its sensor by `rotvec_deg` times the product of the drivers (angle columns), each ÷ 90°."""

    drivers: tuple[str, ...]
    rotvec_deg: tuple[float, ...]


@dataclass(frozen=True)
class SegmentFit:
    """segment-to-world = (turn by `heading_deg` about the vertical) · sensor-to-world · `to_sensor` · skin terms.

    `basis` says in words what the fit rests on, fallbacks included. `rest` is the segment's orientation in this
    person's own N-pose, to which a re-zero returns the heading; it is empty if no N-pose was held.
    """

    to_sensor: tuple[float, ...]
    grade: Grade
    basis: str
    heading_deg: float = 0.0
    skin: tuple[SkinTerm, ...] = ()
    rest: tuple[float, ...] = ()

    @staticmethod
    def of(to_sensor: Array, grade: Grade, basis: str, heading_rad: float = 0.0) -> "SegmentFit":
        return SegmentFit(tuple(to_sensor.tolist()), grade, basis, float(np.degrees(heading_rad)))

    def apply(self, sensor_quat: Array) -> Array:
        """The segment's orientation, without the skin terms."""
        return rot.multiply(rot.about(rot.Z, np.radians(self.heading_deg)), sensor_quat, np.array(self.to_sensor))


@dataclass(frozen=True)
class Figure:
    """One piece of evidence about a segment; smaller is better.

    `kind` is `movement` (during a held pose), `dispersion`, `alignment` (difference in one posture), `driver` (skin
    movement per 90° of a joint angle), `cross_talk` or `heading`. `label` names the step or angle it belongs to.
    """

    kind: str
    segment: Segment
    label: str
    value_deg: float
    limit_deg: float | None = None


@dataclass(frozen=True)
class Hinge:
    """An elbow or knee whose flexion axis and long axis were found to keep a constant angle, which holds the heading.

    The axes are in the frames of the parent's and the child's sensor; `spread_deg` is how well the angle held, and
    `drift_deg_s` how fast the child's heading was changing at the end of the calibration.
    """

    child: Segment
    parent_axis: tuple[float, ...]
    child_axis: tuple[float, ...]
    angle_deg: float
    spread_deg: float
    drift_deg_s: float = 0.0


@dataclass(frozen=True)
class Calibration:
    """`uncertainty_deg` is the half-width of each angle's 95 % band, by column, for methods that can estimate it."""

    method: str
    segments: Mapping[Segment, SegmentFit]
    warnings: tuple[Notice, ...] = ()
    figures: tuple[Figure, ...] = ()
    uncertainty_deg: Mapping[str, float] = field(default_factory=dict)
    hinges: tuple[Hinge, ...] = ()

    @property
    def grade(self) -> Grade:
        return Grade.worst(*(fit.grade for fit in self.segments.values()))

    def to_dict(self) -> dict[str, Any]:
        """The whole calibration in types that JSON can hold."""
        return {"format": FORMAT, "grade": self.grade} | asdict(self)

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> "Calibration":
        from pydantic import TypeAdapter, ValidationError

        if data.get("format") != FORMAT:
            raise InputError(tr("This calibration was saved by a newer Limbwise. Update Limbwise to open it."))
        try:
            return TypeAdapter(Calibration).validate_python(data)
        except ValidationError as error:
            place = ".".join(map(str, error.errors()[0]["loc"]))
            raise InputError(tr("The saved calibration is damaged at '{place}'.").format(place=place)) from error


@dataclass
class Draft:
    """What a method hands back. `calibrate` adds the checks, warnings and grades that all methods share."""

    fits: dict[Segment, SegmentFit] = field(default_factory=dict)
    hinges: list[Hinge] = field(default_factory=list)
    uncertainty_deg: dict[str, float] = field(default_factory=dict)
