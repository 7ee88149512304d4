"""OpenSim's files and names, as in the Rajagopal 2015 model: joint angles as .mot, segment orientations as .sto."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...core import rotations as rot
from ...core.angles import Angle, cardan_zxy_rad, joint_angles_deg, joint_rotation
from ...core.body import Segment, Side, joint_of
from ...core.rotations import Array
from ...core.samples import Frames
from ...core.text import InputError, tr
from .numbers import format_rows
from .output import whole_file

# coordinate = sign · angle + offset. The model's forearm is at zero with the palm forwards, ours with the thumb.
_COORDINATES = {
    "hip_flexion": ("hip_flexion", 1, 0),
    "hip_adduction": ("hip_abduction", -1, 0),
    "hip_rotation": ("hip_rotation", 1, 0),
    "knee_angle": ("knee_flexion", 1, 0),
    "ankle_angle": ("ankle_dorsiflexion", 1, 0),
    "elbow_flex": ("elbow_flexion", 1, 0),
    "pro_sup": ("elbow_pronation", 1, 90),
    "wrist_flex": ("wrist_flexion", 1, 0),
    "wrist_dev": ("wrist_ulnar_deviation", 1, 0),
}
_SHOULDER = {"arm_flex": rot.Z, "arm_add": rot.X, "arm_rot": rot.Y}  # Cardan angles, where ours are swing and twist
_BODIES = {
    "thorax": "torso",
    "pelvis": "pelvis",
    "upper_arm": "humerus",
    "forearm": "radius",
    "hand": "hand",
    "thigh": "femur",
    "shank": "tibia",
    "foot": "calcn",
}


def to_coordinates(angles_deg: Mapping[str, Array]) -> dict[str, Array]:
    """The model's coordinates in degrees, for those angles that have one."""
    coordinates_deg = {}
    for side in Side:
        for name, (angle, sign, offset_deg) in _COORDINATES.items():
            if (values_deg := angles_deg.get(f"{side}_{angle}_deg")) is not None:
                coordinates_deg[_sided(name, side)] = sign * values_deg + offset_deg
        shoulder = joint_of(side, "shoulder")
        if Angle(shoulder, "flexion").column in angles_deg:
            cardan_deg = np.degrees(cardan_zxy_rad(_as_right(joint_rotation(shoulder, angles_deg), side)))
            coordinates_deg.update(zip((_sided(name, side) for name in _SHOULDER), cardan_deg, strict=True))
    return coordinates_deg


def from_coordinates(coordinates_deg: Mapping[str, Array]) -> dict[str, Array]:
    """Our angles by column: the inverse of `to_coordinates`."""
    angles_deg = {}
    for side in Side:
        for name, (angle, sign, offset_deg) in _COORDINATES.items():
            if (values_deg := coordinates_deg.get(_sided(name, side))) is not None:
                angles_deg[f"{side}_{angle}_deg"] = sign * (values_deg - offset_deg)
        if all(_sided(name, side) in coordinates_deg for name in _SHOULDER):
            turns = (rot.about(axis, np.radians(coordinates_deg[_sided(n, side)])) for n, axis in _SHOULDER.items())
            arm = _as_right(rot.multiply(*turns), side)
            trunk = np.broadcast_to(rot.IDENTITY, arm.shape)
            angles_deg |= joint_angles_deg({Segment.THORAX: trunk, Segment.of(side, "upper_arm"): arm})
    return angles_deg


def coordinate_names() -> list[str]:
    return [_sided(name, side) for side in Side for name in (*_COORDINATES, *_SHOULDER)]


def export_mot(path: Path, frames: Frames) -> None:
    """Joint angles as a motion of the model. Raises `InputError`."""
    coordinates_deg = to_coordinates(frames.angles_deg)
    if not coordinates_deg:
        raise InputError(tr("This trial has no joint angles to export."))
    # Given the older header (version=1), OpenSim stops reading at the first unknown value, without a word.
    header = ["name=Coordinates", "inDegrees=yes", "DataType=double", "version=3", "endheader"]
    header.append("\t".join(["time", *coordinates_deg]))
    _write(path, header, frames.time_s, list(coordinates_deg.values()), "\t", decimals=3)


def export_sto(path: Path, frames: Frames) -> None:
    """Calibrated segment orientations in a Z-up world, as OpenSense takes a sensor's. Raises `InputError`."""
    labels, columns = [], []
    for segment, quat in frames.segment_quat.items():
        body = _BODIES[segment.part]
        labels.append(f"{_sided(body, segment.side) if segment.side else body}_imu")
        if segment.side and segment.part in ("forearm", "hand"):
            quat = rot.multiply(quat, _as_right(rot.about(rot.Y, np.pi / 2), segment.side))
        columns += list(quat.T)
    rate = [f"DataRate={(len(frames) - 1) / np.ptp(frames.time_s):.6f}"] if len(frames) > 1 else []
    header = [*rate, "DataType=Quaternion", "version=3", "endheader", "\t".join(["time", *labels])]
    _write(path, header, frames.time_s, columns, "\t,,,", decimals=7)


def _sided(name: str, side: Side) -> str:
    return f"{name}_{side[0]}"


def _as_right(quat: Array, side: Side) -> Array:
    return rot.mirror(quat) if side is Side.LEFT else quat


def _write(path: Path, header: list[str], time_s: Array, columns: list[Array], separators: str, decimals: int) -> None:
    with whole_file(path) as draft, draft.open("wb") as file:
        file.write("\n".join(header).encode() + b"\n")
        file.writelines(format_rows(time_s, columns, decimals=decimals, separators=separators, unknown="nan"))
