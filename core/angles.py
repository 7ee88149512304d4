"""Joint angles from segment orientations, and back. docs/angles.md defines them for users."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from . import rotations as rot
from .body import JOINTS, UPRIGHT, Joint, Segment, Side, joints_between
from .rotations import Array, X, Y, Z
from .text import capitalised, tr

OVERHEAD_DEG = 150.0
"""Above this elevation, a small wobble moves the shoulder's other angles by tens of degrees."""

_SINGULAR_MARGIN_DEG = 10.0
_CACHED_SAMPLES = 4096  # their products stay in the processor's cache
_SHOULDER_ANGLES = ("elevation", "flexion", "abduction", "rotation", "plane", "isb_rotation")
# Name and sign of each intrinsic Z-X-Y angle.
_CARDAN_ANGLES = {
    "elbow": {"flexion": 1, "carrying": -1, "pronation": 1},
    "wrist": {"flexion": 1, "ulnar_deviation": 1},
    "hip": {"flexion": 1, "abduction": -1, "rotation": 1},
    "knee": {"flexion": -1, "abduction": -1, "rotation": 1},
    "ankle": {"dorsiflexion": 1, "inversion": 1},
}
_ISB_WRIST = rot.about(Y, np.pi / 2)


@dataclass(frozen=True)
class Angle:
    joint: Joint
    kind: str

    @property
    def column(self) -> str:
        return f"{self.joint.name}_{self.kind}_deg"

    @property
    def directions(self) -> tuple[str, str]:
        """What a clinician calls the positive and the negative direction; the latter may be empty."""
        return {
            "elevation": (tr("elevation"), ""),
            "flexion": (tr("flexion"), tr("extension")),
            "abduction": (tr("abduction"), tr("adduction")),
            "rotation": (tr("internal rotation"), tr("external rotation")),
            "plane": (tr("plane of elevation"), ""),
            "isb_rotation": (tr("axial rotation (ISB)"), ""),
            "carrying": (tr("carrying angle"), ""),
            "pronation": (tr("pronation"), tr("supination")),
            "ulnar_deviation": (tr("ulnar deviation"), tr("radial deviation")),
            "dorsiflexion": (tr("dorsiflexion"), tr("plantarflexion")),
            "inversion": (tr("inversion"), tr("eversion")),
        }[self.kind]

    @property
    def label(self) -> str:
        """A heading, such as "Right elbow flexion"."""
        return capitalised(tr("{joint} {angle}").format(joint=self.joint.label, angle=self.directions[0]))


ANGLES = {
    angle.column: angle
    for joint in JOINTS
    for angle in (Angle(joint, kind) for kind in _CARDAN_ANGLES.get(joint.kind, _SHOULDER_ANGLES))
}
"""Every angle by its column name, in the order of the output."""

_COLUMNS = {joint: [column for column, angle in ANGLES.items() if angle.joint == joint] for joint in JOINTS}


def columns_for(segments: Collection[Segment]) -> list[str]:
    """The angles that a set of segments yields."""
    return [column for joint in joints_between(segments) for column in _COLUMNS[joint]]


def cardan_zxy_rad(quat: Array) -> tuple[Array, Array, Array]:
    """Intrinsic Z, X and Y angles."""
    w, x, y, z = quat[..., 0], quat[..., 1], quat[..., 2], quat[..., 3]
    return (
        np.arctan2(w * z - x * y, 0.5 - x * x - z * z),
        np.arcsin(np.minimum(np.maximum(2 * (w * x + y * z), -1), 1)),
        np.arctan2(w * y - x * z, 0.5 - x * x - y * y),
    )


def _shoulder_deg(quat: Array) -> list[Array]:
    w, x, y, z = quat[..., 0], quat[..., 1], quat[..., 2], quat[..., 3]
    twist_rad = rot.wrap_rad(2 * np.arctan2(y, w))
    plane_rad = np.arctan2(w * z - x * y, -(w * x + y * z))
    elevation_deg = np.degrees(2 * np.arctan2(np.hypot(x, z), np.hypot(w, y)))
    singular = np.abs(elevation_deg - 90) > 90 - _SINGULAR_MARGIN_DEG
    return [
        elevation_deg,
        elevation_deg * np.sin(plane_rad),
        elevation_deg * np.cos(plane_rad),
        np.degrees(twist_rad),
        np.where(singular, np.nan, np.degrees(plane_rad)),
        np.where(singular, np.nan, np.degrees(rot.wrap_rad(twist_rad - plane_rad))),
    ]


class _Joints:
    """The joints of a set of segments, arranged so that all go through each formula together.

    Live blocks are short, so the number of calls costs more than the arithmetic.
    """

    def __init__(self, segments: Collection[Segment]) -> None:
        joints = sorted(joints_between(segments), key=lambda joint: joint.kind != "shoulder")
        self._pairs = [joint.parent for joint in joints] + [joint.child for joint in joints]
        self._shoulders = sum(joint.kind == "shoulder" for joint in joints)
        # A joint's rotation is linear in the 16 products of its two quaternions' elements. That still holds after
        # mirroring the left side and turning the wrist's frames, so one matrix for each joint does all three.
        products = rot.relative(np.eye(4)[:, None], np.eye(4)).reshape(16, 4)
        self._to_right_isb = np.array([(products @ self._conversion(joint)).T for joint in joints]).reshape(-1, 4, 16)
        self._signs = np.array([[*_CARDAN_ANGLES[j.kind].values(), 1][:3] for j in joints[self._shoulders :]]).T
        places = {
            column: (j.kind == "shoulder", axis, k)
            for k, j in enumerate(joints)
            for axis, column in enumerate(_COLUMNS[j])
        }
        self._places = {column: places[column] for column in columns_for(segments)}

    @staticmethod
    def _conversion(joint: Joint) -> Array:
        basis = rot.mirror(np.eye(4)) if joint.side is Side.LEFT else np.eye(4)
        return rot.multiply(rot.inverse(_ISB_WRIST), basis, _ISB_WRIST) if joint.kind == "wrist" else basis

    def angles_deg(self, segment_quat: Mapping[Segment, Array]) -> dict[str, Array]:
        if not self._pairs:
            return {}
        shape, count = segment_quat[self._pairs[0]].shape, len(self._to_right_isb)
        quat = [segment_quat[segment].reshape(-1, 4).T for segment in self._pairs]
        rows = np.empty((count, *quat[0].shape))
        at_once = max(1, _CACHED_SAMPLES // max(1, rows.shape[2]))
        for some in (slice(first, first + at_once) for first in range(0, count, at_once)):
            parent, child = np.array(quat[:count][some]), np.array(quat[count:][some])
            products = (parent[:, :, None] * child[:, None]).reshape(len(parent), 16, -1)
            np.matmul(self._to_right_isb[some], products, out=rows[some])
        rotation = rows.swapaxes(1, 2).reshape(count, *shape)
        shoulder_deg = _shoulder_deg(rotation[: self._shoulders]) if self._shoulders else []
        cardan_deg = np.degrees(cardan_zxy_rad(rotation[self._shoulders :]))
        cardan_deg *= self._signs.reshape(3, -1, *[1] * (cardan_deg.ndim - 2))
        return {
            column: shoulder_deg[axis][k] if is_shoulder else cardan_deg[axis, k - self._shoulders]
            for column, (is_shoulder, axis, k) in self._places.items()
        }


_joints_of = cache(_Joints)


def joint_angles_deg(segment_quat: Mapping[Segment, Array]) -> dict[str, Array]:
    """All angles of the joints whose two segments are given, as segment-to-world orientations of one shape."""
    return _joints_of(frozenset(segment_quat)).angles_deg(segment_quat)


def joint_rotation(joint: Joint, angles_deg: Mapping[str, ArrayLike]) -> Array:
    """The child's orientation in its parent, from angles by column. Missing angles are zero.

    The shoulder is set by its flexion, abduction and rotation.
    """

    def rad(kind: str) -> Array:
        return np.radians(np.asarray(angles_deg.get(Angle(joint, kind).column, 0.0), dtype=float))

    if joint.kind == "shoulder":
        swing = rot.from_rotvec(rad("flexion")[..., None] * Z - rad("abduction")[..., None] * X)
        quat = rot.multiply(swing, rot.about(Y, rad("rotation")))
    else:
        turns = zip((Z, X, Y), _CARDAN_ANGLES[joint.kind].items(), strict=False)
        quat = rot.multiply(*(rot.about(axis, sign * rad(kind)) for axis, (kind, sign) in turns))
    if joint.kind == "wrist":
        quat = rot.multiply(_ISB_WRIST, quat, rot.inverse(_ISB_WRIST))
    return rot.mirror(quat) if joint.side is Side.LEFT else quat


def pose_from_angles(
    angles_deg: Mapping[str, ArrayLike], thorax: Array = UPRIGHT, pelvis: Array = UPRIGHT
) -> dict[Segment, Array]:
    """Segment-to-world orientations of the whole body: the inverse of `joint_angles_deg`."""
    pose = {Segment.THORAX: thorax, Segment.PELVIS: pelvis}
    for joint in JOINTS:
        pose[joint.child] = rot.multiply(pose[joint.parent], joint_rotation(joint, angles_deg))
    return dict(zip(pose, np.broadcast_arrays(*pose.values()), strict=True))


def untrustworthy(angles_deg: Mapping[str, Array], column: str) -> np.ndarray:
    """Where a value is written but must be marked, and left out of any range: the shoulder overhead."""
    angle = ANGLES[column]
    if angle.joint.kind != "shoulder" or angle.kind == "elevation":
        return np.zeros(np.shape(angles_deg[column]), dtype=bool)
    return angles_deg[Angle(angle.joint, "elevation").column] > OVERHEAD_DEG
