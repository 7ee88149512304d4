"""How each movement is done, as joint angles over time. The wizard shows it, and the simulated person copies it.

Angles are by column name. The trunk adds those in `TRUNK_ANGLES`, which are against the room.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..core import rotations as rot
from ..core.angles import pose_from_angles
from ..core.body import UPRIGHT, Segment, Side
from ..core.rotations import Array, X, Y, Z

TRUNK_ANGLES = (
    "heading_deg",
    *(f"{trunk}_{angle}_deg" for trunk in ("thorax", "pelvis") for angle in ("flexion", "side_bend", "rotation")),
)
STRIDE_S = 1.15

Angles = dict[str, Array | float]


@dataclass(frozen=True)
class _Swing:
    """Angles (without side) that go from a first value to a second and back, and those that are held meanwhile."""

    period_s: float
    moved_deg: Mapping[str, tuple[float, float]]
    held_deg: Mapping[str, float] = field(default_factory=dict)


_BENT = {"elbow_flexion_deg": 90.0}
_SITTING = {"hip_flexion_deg": 90.0, "knee_flexion_deg": 90.0}
_SQUAT = {
    "hip_flexion_deg": (0, 45),
    "knee_flexion_deg": (0, 55),
    "ankle_dorsiflexion_deg": (0, 20),
    "pelvis_flexion_deg": (0, 10),
    "thorax_flexion_deg": (0, 20),
}
# By step; then by the part of the body that the check movement moves.
_SWINGS = {
    "thorax-flexion": _Swing(2.6, {"thorax_flexion_deg": (0, 45)}),
    "thorax-side-bend": _Swing(2.6, {"thorax_side_bend_deg": (-22, 22)}),
    "shoulder-flexion": _Swing(2.4, {"shoulder_flexion_deg": (0, 80)}),
    "shoulder-abduction": _Swing(2.2, {"shoulder_abduction_deg": (0, 60)}),
    "shoulder-rotation": _Swing(2.2, {"shoulder_rotation_deg": (-35, 45)}, _BENT),
    "elbow-flexion": _Swing(2.0, {"elbow_flexion_deg": (10, 115)}),
    "pronation": _Swing(1.8, {"elbow_pronation_deg": (-60, 60)}, _BENT),
    "wrist-flexion": _Swing(1.8, {"wrist_flexion_deg": (-45, 45)}, _BENT),
    "knee-flexion": _Swing(2.4, _SQUAT),
    "upper_arm": _Swing(2.4, {"shoulder_flexion_deg": (0, 60)}),
    "forearm": _Swing(2.2, {"elbow_flexion_deg": (0, 90)}),
    "hand": _Swing(2.0, {"wrist_flexion_deg": (0, -50)}),
    "thigh": _Swing(2.4, {"hip_flexion_deg": (0, 30)}),
    "shank": _Swing(2.2, {"knee_flexion_deg": (0, 60)}),
    "foot": _Swing(2.0, {"ankle_dorsiflexion_deg": (0, 22)}),
}
_SEATED_SWINGS = {
    # With the elbow on a table, from 15° to 50° (Bonfiglio et al., 2024).
    "elbow-flexion": _Swing(2.0, {"elbow_flexion_deg": (15, 50)}, {"shoulder_flexion_deg": 65}),
    "knee-flexion": _Swing(2.4, {"knee_flexion_deg": (90, 30)}),
    "thigh": _Swing(2.4, {"hip_flexion_deg": (90, 115)}),
    "shank": _Swing(2.2, {"knee_flexion_deg": (90, 35)}),
}
# Middle, amplitude and period: no two periods fit into each other, so the arm visits every combination.
_FREE = {
    "shoulder_flexion_deg": (45, 40, 5.3),
    "shoulder_abduction_deg": (30, 25, 7.9),
    "shoulder_rotation_deg": (15, 30, 4.3),
    "elbow_flexion_deg": (70, 55, 3.1),
    "elbow_pronation_deg": (5, 60, 2.3),
}
# Percent of the stride from heel strike, and degrees. Thigh and foot are against the room, so that the foot lies flat.
_STRIDE = {
    "thigh": ((0, 10, 30, 50, 55, 62, 73, 87), (24, 21, 0, -17, -17, -8, 13, 27)),
    "knee": ((0, 14, 40, 50, 62, 72, 87, 97), (4, 19, 4, 10, 41, 65, 28, 2)),
    "foot": ((0, 8, 34, 45, 54, 62, 67, 75, 87, 97), (22, 0, 0, -7, -26, -65, -71, -52, -2, 25)),
}


def ease(fraction: Array) -> Array:
    """From 0 to 1 with the least jerk, as people move."""
    x = np.clip(fraction, 0, 1)
    return x**3 * (10 - 15 * x + 6 * x**2)


def _swing(action: str, seated: bool) -> _Swing:
    return _SEATED_SWINGS[action] if seated and action in _SEATED_SWINGS else _SWINGS[action]


def period_s(action: str) -> float:
    """How long one repetition takes."""
    return STRIDE_S if action == "walk" else _SWINGS[action].period_s


def posed(angles_deg: Mapping[str, Array | float], side: Side | None, seated: bool) -> Angles:
    """Give angles without a side to one side, or to both, of a person who stands or sits."""
    angles: Angles = {f"{own}_{name}": deg for own in Side for name, deg in _SITTING.items() if seated}
    for name, deg in angles_deg.items():
        columns = [name] if name in TRUNK_ANGLES else [f"{own}_{name}" for own in Side if side in (None, own)]
        angles.update(dict.fromkeys(columns, deg))
    return angles


def demonstration(action: str, time_s: ArrayLike, side: Side | None, seated: bool) -> Angles:
    """A moving step, or one part of the body's check movement, at times since it began."""
    time_s = np.asarray(time_s, dtype=float)
    if action == "walk":
        return _walk(time_s)
    if action == "free-movement":
        waves = {name: mid - size * np.cos(2 * np.pi * time_s / each_s) for name, (mid, size, each_s) in _FREE.items()}
        return posed(waves, side, seated)
    swing = _swing(action, seated)
    out = (1 - np.cos(2 * np.pi * time_s / swing.period_s)) / 2
    moved = {name: start + (end - start) * out for name, (start, end) in swing.moved_deg.items()}
    return posed({**swing.held_deg, **moved}, None if swing.moved_deg is _SQUAT else side, seated)


@cache
def _stride_harmonics() -> dict[str, np.ndarray]:
    """The corners of each curve, rounded off into a smooth periodic one."""
    orders = np.arange(16)
    rounding = np.exp(-0.5 * (2 * np.pi * orders * 0.018) ** 2) * np.where(orders, 2, 1) / 100
    return {
        name: np.fft.rfft(np.interp(np.arange(100), percent, deg, period=100))[orders] * rounding
        for name, (percent, deg) in _STRIDE.items()
    }


def _walk(time_s: Array) -> Angles:
    """The right heel strikes at every whole stride, and the left half-way between."""
    phase_rad = 2 * np.pi * time_s / STRIDE_S
    angles: Angles = {
        "pelvis_rotation_deg": 4 * np.cos(phase_rad),
        "pelvis_side_bend_deg": -2 * np.sin(phase_rad),
        "thorax_rotation_deg": -3 * np.cos(phase_rad),
    }
    for side, own_rad in ((Side.RIGHT, phase_rad), (Side.LEFT, phase_rad + np.pi)):
        thigh, knee, foot = (
            np.real(np.exp(1j * np.multiply.outer(own_rad, np.arange(len(harmonics)))) @ harmonics)
            for harmonics in _stride_harmonics().values()
        )
        leg = {
            "hip_flexion_deg": thigh,
            "hip_abduction_deg": -3 * np.sin(own_rad),
            "hip_rotation_deg": -3 * np.cos(own_rad),
            "knee_flexion_deg": knee,
            "ankle_dorsiflexion_deg": foot - (thigh - knee),
            "shoulder_flexion_deg": -16 * np.cos(own_rad),
            "elbow_flexion_deg": 22 - 10 * np.cos(own_rad),
        }
        angles |= posed(leg, side, seated=False)
    return angles


def body_pose(angles_deg: Mapping[str, Array | float]) -> dict[Segment, Array]:
    """Segment-to-world orientations of the whole body."""

    def turn(axis: Array, name: str) -> Array:
        return rot.about(axis, np.radians(angles_deg.get(name, 0.0)))

    upright = rot.multiply(turn(Z, "heading_deg"), UPRIGHT)
    thorax, pelvis = (
        rot.multiply(
            upright,
            turn(Y, f"{trunk}_rotation_deg"),
            turn(-Z, f"{trunk}_flexion_deg"),
            turn(X, f"{trunk}_side_bend_deg"),
        )
        for trunk in ("thorax", "pelvis")
    )
    return pose_from_angles(angles_deg, thorax, pelvis)
