"""The body as far as it is known before any calibration: from the declared mounting, then from one held pose."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from .. import rotations as rot
from ..body import Segment
from ..mounting import Mounting
from ..rotations import Array, Z

Pose = Mapping[Segment, Array]

# A case lies flat on the skin, and the skin slopes: on the breastbone of an upright adult by 20° to 45°.
_SLOPE_DEG = {"thorax": 35.0, "pelvis": 25.0, "foot": 30.0}
_LIMB_SLOPE_DEG = 6.0


def _turn_onto(quat: Array, target: Array) -> Array:
    return rot.about(Z, rot.heading_rad(quat, target))


@dataclass(frozen=True)
class RoughBody:
    """Sensors disagree about north by tens of degrees, so no two headings are compared unless nothing else is known.

    At first only gravity speaks. Once `anchored` in a held pose, each sensor also has its own turn since then.
    `declared` are the sensors whose mounting is known, and so whose turn about the limb means something.
    """

    to_sensor: Pose
    declared: frozenset[Segment]
    to_body_heading: Pose = field(default_factory=dict)

    @staticmethod
    def of(mounting: Mapping[Segment, Mounting]) -> "RoughBody":
        return RoughBody({segment: own.to_sensor for segment, own in mounting.items()}, frozenset(mounting))

    def anchored(self, quat: Pose, held: Pose) -> "RoughBody":
        """The body that was in the pose `held` when its sensors read `quat`."""
        turns = {s: _turn_onto(rot.multiply(quat[s], self.to_sensor[s]), held[s]) for s in quat if s in self.declared}
        turns = {s: turns.get(s, turns.get(s.trunk, rot.IDENTITY)) for s in quat}
        to_sensor = {s: rot.relative(rot.multiply(turns[s], quat[s]), held[s]) for s in quat}
        return RoughBody({**self.to_sensor, **to_sensor}, self.declared, turns)

    def pose(self, quat: Pose, target: Pose) -> dict[Segment, Array]:
        """Segment orientations, facing as the target does. What cannot be known yet is taken from the target."""
        pose = {
            s: rot.multiply(self.to_body_heading[s], quat[s], self.to_sensor[s])
            for s in quat
            if s in self.to_body_heading
        }
        facing = {s: _turn_onto(pose[s], target[s]) for s in pose if s.parent is None}
        pose = {s: rot.multiply(facing.get(s.trunk, rot.IDENTITY), own) for s, own in pose.items()}
        return pose | {s: self._from_gravity(s, quat[s], target[s]) for s in quat if s not in pose}

    def _from_gravity(self, segment: Segment, quat: Array, target: Array) -> Array:
        if segment not in self.declared:
            return target
        case = rot.multiply(quat, self.to_sensor[segment])
        lean_rad = rot.to_rotvec(rot.multiply(_turn_onto(case, target), case, rot.inverse(target)))
        beyond_slope_rad = max(0.0, rot.norm(lean_rad) - np.radians(_SLOPE_DEG.get(segment.part, _LIMB_SLOPE_DEG)))
        return rot.multiply(rot.about(rot.unit(lean_rad), beyond_slope_rad), target)
