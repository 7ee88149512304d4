"""From the segments' orientations to a figure that stands on the floor and faces +X."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ...core import rotations as rot
from ...core.body import UPRIGHT, Segment, Side
from ...core.rotations import Array, Y, Z

INDEX = {segment: k for k, segment in enumerate(Segment)}
UPPER_BODY = [segment for segment in Segment if segment.part in ("thorax", "upper_arm", "forearm", "hand")]

# For each part: its joint in its parent's frame (right side), and its far end in its own.
_BONES_M = {
    "thorax": ((0, 0, 0), (0, 0.66, 0)),
    "pelvis": ((0, 0, 0), (0, -0.12, 0)),
    "upper_arm": ((-0.008, 0.378, 0.202), (0, -0.30, 0)),
    "forearm": ((0, -0.30, 0), (0, -0.255, 0)),
    "hand": ((0, -0.255, 0), (0, -0.17, 0)),
    "thigh": ((0, -0.11, 0.088), (0, -0.43, 0)),
    "shank": ((0, -0.43, 0), (0, -0.42, 0)),
    "foot": ((0, -0.42, 0), (0.17, -0.06, 0)),
}
_JOINTS_M = np.array([np.multiply(_BONES_M[s.part][0], (1, 1, -1 if s.side is Side.LEFT else 1)) for s in Segment])
_ENDS_M = np.array([_BONES_M[segment.part][1] for segment in Segment])
_PARENTS = {segment: segment.parent for segment in Segment}
_PARENT_INDEX = [INDEX[_PARENTS[segment] or segment] for segment in Segment]
# Row k marks segment k and all between it and the trunk, so that one product sums the offsets along every limb.
_CHAINS = np.linalg.matrix_power(np.eye(len(Segment)) + np.eye(len(Segment))[_PARENT_INDEX], 3).astype(bool) * 1.0
_FEET = [INDEX[Segment.RIGHT_FOOT], INDEX[Segment.LEFT_FOOT]]
_SOLE_M = np.array([(-0.05, -0.08, 0), (0.18, -0.08, 0)])
_SWAY_RAD = math.radians(15)
_SEATED_WAIST_M = 0.61
_SEATED_BEND = {"thigh": rot.about(Z, np.pi / 2), "shank": rot.about(Z, -np.pi / 2)}
_FACING_SEGMENTS = (Segment.PELVIS, Segment.THORAX, Segment.RIGHT_THIGH, Segment.LEFT_THIGH)


ADULT = np.ones(len(Segment))
"""Each segment's length, as a multiple of the mannequin's."""
CUB = np.array([{"thigh": 0.55, "shank": 0.55, "upper_arm": 0.8, "forearm": 0.8}.get(s.part, 1.0) for s in Segment])


@dataclass(frozen=True)
class Stance:
    """Each segment's rotation matrix (14, 3, 3), stretched to its length, and its joint's position (14, 3)."""

    rotation: Array
    origin_m: Array

    @property
    def end_m(self) -> Array:
        return self.origin_m + np.einsum("sij,sj->si", self.rotation, _ENDS_M)

    def point_m(self, segment: Segment, local_m: Array) -> Array:
        return self.origin_m[INDEX[segment]] + self.rotation[INDEX[segment]] @ local_m


class Skeleton:
    """Follows a pose, turned so that the person faces +X. A segment without data keeps its last orientation.

    It is then `stale`, and so is the rest of its limb where that has no sensor of its own.
    """

    def __init__(self) -> None:
        self.quat: dict[Segment, Array] = {}
        self.stale: set[Segment] = set()
        self._heading_rad: float | None = None

    def follow(self, pose: Mapping[Segment, Array]) -> None:
        quats = np.array(list(pose.values()), dtype=float).reshape(len(pose), 4)
        usable = np.logical_and(np.isfinite(quats).all(axis=1), quats.any(axis=1))
        fresh = dict(zip(compress(pose, usable.tolist()), rot.unit(quats[usable]), strict=True))
        self.stale = set(pose) - set(fresh)
        self.quat = {segment: quat for segment, quat in self.quat.items() if segment in self.stale}
        for segment, parent in _PARENTS.items():
            if parent and parent.side and parent in self.stale and segment not in pose:
                self.stale.add(segment)
        if not pose:
            self._heading_rad = None
        if fresh:
            self._heading_rad = self._facing_rad(fresh)
            turned = rot.multiply(rot.about(Z, -self._heading_rad), np.array(list(fresh.values())))
            self.quat.update(zip(fresh, turned, strict=True))

    def _facing_rad(self, fresh: Mapping[Segment, Array]) -> float:
        guide = next((segment for segment in _FACING_SEGMENTS if segment in fresh), None)
        if guide is None and self._heading_rad is not None:
            # An arm alone cannot tell a turn of the body from a turn of the shoulder.
            return self._heading_rad
        return float(rot.heading_rad(UPRIGHT, fresh[guide or min(fresh, key=INDEX.__getitem__)]))


def stands(quat: Mapping[Segment, Array]) -> bool:
    """Whether the thighs are known to be nearer to vertical than to level."""
    thighs = [each for segment, each in quat.items() if segment.part == "thigh"]
    return bool(thighs) and all(rot.rotate(thigh, Y)[2] > math.sqrt(0.5) for thigh in thighs)


def leaning_like(target: Mapping[Segment, Array], body: Mapping[Segment, Array]) -> dict[Segment, Array]:
    """The target with its trunk and arms turned onto the body's trunk, if only a natural sway parts the two."""
    own, wanted = body.get(Segment.THORAX, UPRIGHT), target.get(Segment.THORAX, UPRIGHT)
    sway = rot.multiply(own, rot.inverse(wanted))
    if rot.angle_rad(sway) > _SWAY_RAD:
        return dict(target)
    moved = {segment: rot.multiply(sway, quat) for segment, quat in target.items() if segment in UPPER_BODY}
    return {**target, **moved, Segment.THORAX: own}


def stance_of(
    quat: Mapping[Segment, Array], seated: bool = False, waist_m: Array | None = None, lengths: Array = ADULT
) -> Stance:
    """Segments that are not given follow their parent in neutral. The lower foot rests on the floor."""
    full = {Segment.PELVIS: quat.get(Segment.PELVIS, UPRIGHT)}
    full[Segment.THORAX] = quat.get(Segment.THORAX, full[Segment.PELVIS])
    for segment, parent in _PARENTS.items():
        if parent is None:
            continue
        if segment in quat:
            full[segment] = quat[segment]
        elif seated and segment.part in _SEATED_BEND:
            full[segment] = rot.multiply(full[parent], _SEATED_BEND[segment.part])
        else:
            full[segment] = full[parent]
    rotation = rot.to_matrix(np.array([full[segment] for segment in Segment]))
    rotation[:, :, 1] *= lengths[:, None]
    origin_m = _CHAINS @ np.einsum("sij,sj->si", rotation[_PARENT_INDEX], _JOINTS_M)
    if waist_m is None:
        lowest_m = (origin_m[_FEET, 2:] + rotation[_FEET, 2] @ _SOLE_M.T).min()
        waist_m = Z * (_SEATED_WAIST_M if seated else -lowest_m)
    return Stance(rotation, origin_m + waist_m)
