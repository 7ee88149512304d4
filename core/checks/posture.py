"""Is this the posture that was asked for, and if not, what is the one thing to mend?

A sensor on soft tissue can lag its bone by 50° about the limb, and that lag is what the postures are there to measure.
So the limits only tell one posture from another, and inside them nothing is said that would steer the sensor.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations

import numpy as np

from .. import rotations as rot
from ..angles import pose_from_angles
from ..body import Segment, Side
from ..rotations import Array
from . import corrections
from .rough_body import Pose, RoughBody

_REVERSED_DEG = 140.0
_SEARCH_STEP_DEG = 10.0
_TWIST_WEIGHT = 0.3  # against inclination, which gravity gives far more surely
# The angles that can put a segment wrong while its parent looks right, and the range a person has in each.
_SUSPECTS = {
    "upper_arm": ("shoulder_flexion", "shoulder_abduction", "shoulder_plane", "shoulder_rotation"),
    "forearm": ("elbow_flexion", "elbow_pronation", "shoulder_rotation"),
    "hand": ("wrist_flexion", "elbow_pronation", "wrist_ulnar_deviation"),
    "thigh": ("hip_flexion", "hip_abduction", "hip_rotation"),
    "shank": ("knee_flexion", "hip_rotation"),
    "foot": ("ankle_dorsiflexion", "hip_rotation"),
}
_RANGE_DEG = {"elbow_flexion": (0, 160), "knee_flexion": (0, 150), "wrist_ulnar_deviation": (-30, 40)}
_ANY_RANGE_DEG = (-130, 170)


class SegmentState(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"
    MOVING = "moving"
    LOST = "lost"


@dataclass(frozen=True)
class PostureLimits:
    """How far a sensor may stray during the hold, its segment's slope may be off, and it may be twisted or turned."""

    still_deg: float = 4.0
    tilt_deg: float = 20.0
    twist_deg: float = 65.0


@dataclass(frozen=True)
class PostureVerdict:
    """`wrong` runs from the trunk outwards. `correction` is empty when nothing is wrong."""

    wrong: tuple[Segment, ...] = ()
    correction: str = ""


def _slope_deg(up: Array) -> Array:
    return np.degrees(np.arccos(np.clip(up[..., 1], -1, 1)))


class PostureCheck:
    """Compares sensors with the posture given by joint angles (by column; those not named are zero).

    A limb `at_rest` is never asked to move.
    """

    def __init__(
        self, angles_deg: Mapping[str, float], limits: PostureLimits, body: RoughBody, at_rest: bool = False
    ) -> None:
        self._at_rest = at_rest
        self._angles_deg = angles_deg
        self._limits = limits
        self._body = body
        self.target = pose_from_angles(angles_deg)
        self._alternatives: dict[tuple[Side, str], tuple[Array, Pose]] = {}

    def judge(self, quat: Pose) -> PostureVerdict:
        """Judge the sensors' orientations at one instant."""
        pose = self._body.pose(quat, self.target)
        wrong = tuple(segment for segment in Segment if segment in pose and self._is_wrong(segment, pose))
        return PostureVerdict(wrong, self._correction(wrong, pose) if wrong else "")

    def _errors_deg(self, segment: Segment, pose: Pose, target: Pose) -> tuple[Array, Array]:
        """The error in slope, and the larger of those in roll and in heading, as far as they can be known."""
        up, target_up = rot.up_in(pose[segment]), rot.up_in(target[segment])
        tilt_deg = np.abs(_slope_deg(up) - _slope_deg(target_up))
        if segment not in self._body.declared:
            return tilt_deg, np.zeros_like(tilt_deg)
        twist_rad = np.arccos(np.clip(rot.dot(up, target_up), -1, 1))
        if {segment, segment.trunk} <= self._body.to_body_heading.keys() & pose.keys():
            turn_rad = rot.heading_rad(target[segment], pose[segment])
            twist_rad = np.maximum(twist_rad, np.abs(turn_rad))
        return tilt_deg, np.degrees(twist_rad)

    def _is_wrong(self, segment: Segment, pose: Pose) -> bool:
        tilt_deg, twist_deg = self._errors_deg(segment, pose, self.target)
        return bool(tilt_deg > self._limits.tilt_deg or twist_deg > self._limits.twist_deg)

    def _correction(self, wrong: tuple[Segment, ...], pose: Pose) -> str:
        """Mend the segment nearest the trunk first: those beyond it often follow."""
        segment = wrong[0]
        tilt_deg, twist_deg = self._errors_deg(segment, pose, self.target)
        unproven = segment not in self._body.to_body_heading
        if unproven and tilt_deg > (_REVERSED_DEG if segment.side else 90):
            return corrections.upside_down(segment)
        if pair := self._swapped(wrong, pose):
            return corrections.swapped(*pair)
        if segment.side is None:
            return corrections.straighten_trunk(segment, unproven)
        if tilt_deg < self._limits.tilt_deg and twist_deg > _REVERSED_DEG and not self._twists(segment.side):
            return corrections.back_to_front(segment)
        if self._at_rest:
            return (corrections.wrong_way_round if twist_deg > _REVERSED_DEG else corrections.rests_otherwise)(segment)
        _, angle, change_deg = min(self._explain(segment, segment.side, a, pose) for a in _SUSPECTS[segment.part])
        return corrections.mend(segment.side, angle, change_deg, self._angles_deg)

    def _twists(self, side: Side) -> bool:
        """Whether the posture turns the limb so far that a person could be half a turn away from it."""
        return any(self._angles_deg.get(f"{side}_{angle}_deg") for angle in ("elbow_pronation", "shoulder_rotation"))

    def _swapped(self, wrong: tuple[Segment, ...], pose: Pose) -> tuple[Segment, Segment] | None:
        """Two sensors that each have the slope asked of the other."""
        slope_deg = {s: _slope_deg(rot.up_in(pose[s])) for s in wrong}
        asked_deg = {s: _slope_deg(rot.up_in(self.target[s])) for s in wrong}
        for a, b in combinations(wrong, 2):
            crossed_deg = max(abs(slope_deg[a] - asked_deg[b]), abs(slope_deg[b] - asked_deg[a]))
            if crossed_deg < 20 and abs(asked_deg[a] - asked_deg[b]) > 60 and self._asks_little():
                return a, b
        return None

    def _asks_little(self) -> bool:
        """With the arm raised, another of the postures can look just like a swap."""
        return not any(deg for column, deg in self._angles_deg.items() if "shoulder" in column or "wrist" in column)

    def _explain(self, segment: Segment, side: Side, angle: str, pose: Pose) -> tuple[float, str, float]:
        """How badly an error in this one angle explains the sensors at best, and the change that would undo it."""
        if (side, angle) not in self._alternatives:
            self._alternatives[side, angle] = self._vary(side, angle)
        errors_deg, alternatives = self._alternatives[side, angle]
        misfit = 0.01 * errors_deg**2
        for part in (segment, segment.parent):
            if part is not None and part in pose:
                tilt_deg, twist_deg = self._errors_deg(part, pose, alternatives)
                misfit = misfit + tilt_deg**2 + _TWIST_WEIGHT * twist_deg**2
        return float(misfit.min()), angle, -float(errors_deg[misfit.argmin()])

    def _vary(self, side: Side, angle: str) -> tuple[Array, Pose]:
        """The target with one angle run through its range, and how far from the target each value is."""
        values_deg = np.arange(*_RANGE_DEG.get(angle, _ANY_RANGE_DEG), _SEARCH_STEP_DEG)
        if angle != "shoulder_plane":
            column = f"{side}_{angle}_deg"
            errors_deg = values_deg - self._angles_deg.get(column, 0.0)
            return errors_deg, pose_from_angles({**self._angles_deg, column: values_deg})
        flexion, abduction = f"{side}_shoulder_flexion_deg", f"{side}_shoulder_abduction_deg"
        swing_deg = complex(self._angles_deg.get(abduction, 0.0), self._angles_deg.get(flexion, 0.0))
        turned_deg = swing_deg * np.exp(1j * np.radians(values_deg))
        return values_deg, pose_from_angles({**self._angles_deg, flexion: turned_deg.imag, abduction: turned_deg.real})
