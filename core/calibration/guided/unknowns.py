"""What the guided fit solves for, and its packing into one vector."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ... import rotations as rot
from ...body import Segment
from ...rotations import Array, Y, Z


@dataclass(frozen=True)
class Candidates:
    """A batch of possible calibrations. `joint_axis` is an axis of the elbow or knee, in the segment's sensor.

    `relaxed` is how much of `trust.RELAXED_DEG` the held poses have.
    """

    to_sensor: Mapping[Segment, Array]
    heading_rad: Mapping[Segment, Array]
    joint_axis: Mapping[Segment, Array]
    relaxed: Array

    def frame(self, segment: Segment, sensor_quat: Array) -> Array:
        """Segment-to-world (batch, 4) for one orientation of the sensor."""
        return rot.multiply(rot.about(Z, self.heading_rad[segment]), sensor_quat, self.to_sensor[segment])

    def in_segment(self, segment: Segment, in_sensor: Array) -> Array:
        return rot.rotate(rot.inverse(self.to_sensor[segment]), in_sensor)


class Unknowns:
    """Per segment, three angles from a first guess and a heading; per working axis, two angles; and `relaxed`."""

    def __init__(self, first_guess: Mapping[Segment, Array], with_axis: Sequence[Segment]) -> None:
        self.segments = list(first_guess)
        self._first_guess = np.array(list(first_guess.values()))
        self._with_axis = with_axis
        # A shank hardly turns about its length, so walking cannot show that axis, and must not be let to move it.
        self._shank_axes = {s: rot.rotate(guess, Y) for s, guess in first_guess.items() if s.part == "shank"}
        self.size = 4 * len(self.segments) + 2 * len(with_axis) + 1

    def heading_index(self, segment: Segment) -> int:
        return 4 * self.segments.index(segment) + 3

    def twist_index(self, segment: Segment) -> int:
        return 4 * self.segments.index(segment) + 1

    def unpack(self, parameters: Array) -> Candidates:
        """`parameters` is (batch, size)."""
        own = parameters[:, : 4 * len(self.segments)].reshape(len(parameters), -1, 4).swapaxes(0, 1)
        # The turn about the bone may be large, so it is kept apart from the two small tilts.
        turns = rot.multiply(rot.about(Y, own[..., 1]), rot.from_rotvec(own[..., :3] * [1, 0, 1]))
        to_sensor = dict(zip(self.segments, rot.multiply(self._first_guess[:, None], turns), strict=True))
        joint_axis = {s: np.broadcast_to(axis, (len(parameters), 3)) for s, axis in self._shank_axes.items()}
        for k, segment in enumerate(self._with_axis):
            first, second = parameters[:, 4 * len(self.segments) + 2 * k :].T[:2]
            one = np.ones(len(parameters))
            in_segment = [first, one, second] if segment.part == "forearm" else [first, second, one]
            joint_axis[segment] = rot.rotate(to_sensor[segment], rot.unit(np.column_stack(in_segment)))
        return Candidates(to_sensor, dict(zip(self.segments, own[..., 3], strict=True)), joint_axis, parameters[:, -1:])
