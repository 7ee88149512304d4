"""The body: fourteen segments and the twelve joints between them.

Every segment frame has X forward, Y up and Z to the right in the N-pose. The world has Z up.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from .rotations import Array, X, Z, about, multiply
from .text import tr

UPRIGHT = about(X, np.pi / 2)
"""Any segment's orientation in the N-pose, for a person who faces the world's +X."""


def upright_facing(forward: Array) -> Array:
    """The orientation of an upright trunk that faces along the level part of a direction."""
    return multiply(about(Z, np.arctan2(forward[..., 1], forward[..., 0])), UPRIGHT)


class Side(StrEnum):
    RIGHT = "right"
    LEFT = "left"

    @property
    def label(self) -> str:
        return tr("right") if self is Side.RIGHT else tr("left")


class Segment(StrEnum):
    """A part of the body that carries one sensor. Parents come before their children."""

    THORAX = "thorax"
    PELVIS = "pelvis"
    RIGHT_UPPER_ARM = "right_upper_arm"
    RIGHT_FOREARM = "right_forearm"
    RIGHT_HAND = "right_hand"
    LEFT_UPPER_ARM = "left_upper_arm"
    LEFT_FOREARM = "left_forearm"
    LEFT_HAND = "left_hand"
    RIGHT_THIGH = "right_thigh"
    RIGHT_SHANK = "right_shank"
    RIGHT_FOOT = "right_foot"
    LEFT_THIGH = "left_thigh"
    LEFT_SHANK = "left_shank"
    LEFT_FOOT = "left_foot"

    @staticmethod
    def of(side: Side, part: str) -> "Segment":
        return Segment(f"{side}_{part}")

    @property
    def side(self) -> Side | None:
        """None for the trunk."""
        return Side(self.partition("_")[0]) if "_" in self else None

    @property
    def part(self) -> str:
        """The name without its side, such as `upper_arm`."""
        return self.split("_", 1)[-1]

    @property
    def parent(self) -> "Segment | None":
        """The next segment towards the trunk."""
        return _INTO[self].parent if self in _INTO else None

    @property
    def trunk(self) -> "Segment":
        """The thorax for an arm, the pelvis for a leg."""
        return self if self.parent is None else self.parent.trunk

    @property
    def label(self) -> str:
        """The name inside a sentence, such as "right upper arm"."""
        part = {
            "thorax": tr("chest"),
            "pelvis": tr("pelvis"),
            "upper_arm": tr("upper arm"),
            "forearm": tr("forearm"),
            "hand": tr("hand"),
            "thigh": tr("thigh"),
            "shank": tr("shank"),
            "foot": tr("foot"),
        }[self.part]
        return tr("{side} {part}").format(side=self.side.label, part=part) if self.side else part


@dataclass(frozen=True)
class Joint:
    kind: str
    side: Side
    parent: Segment
    child: Segment

    @property
    def name(self) -> str:
        return f"{self.side}_{self.kind}"

    @property
    def kind_label(self) -> str:
        """The name inside a sentence, without the side."""
        return {
            "shoulder": tr("shoulder"),
            "elbow": tr("elbow"),
            "wrist": tr("wrist"),
            "hip": tr("hip"),
            "knee": tr("knee"),
            "ankle": tr("ankle"),
        }[self.kind]

    @property
    def label(self) -> str:
        """The name inside a sentence, such as "right elbow"."""
        return tr("{side} {part}").format(side=self.side.label, part=self.kind_label)


def _limbs(trunk: Segment, parts: dict[str, str]) -> list[Joint]:
    joints = []
    for side in Side:
        parent = trunk
        for kind, part in parts.items():
            joints.append(Joint(kind, side, parent, Segment.of(side, part)))
            parent = joints[-1].child
    return joints


JOINTS = (
    *_limbs(Segment.THORAX, {"shoulder": "upper_arm", "elbow": "forearm", "wrist": "hand"}),
    *_limbs(Segment.PELVIS, {"hip": "thigh", "knee": "shank", "ankle": "foot"}),
)
_INTO = {joint.child: joint for joint in JOINTS}


def joint_into(segment: Segment) -> Joint:
    """The joint between a limb segment and its parent."""
    return _INTO[segment]


def joint_of(side: Side, kind: str) -> Joint:
    return next(joint for joint in JOINTS if (joint.side, joint.kind) == (side, kind))


def joints_between(segments: Collection[Segment]) -> tuple[Joint, ...]:
    """The joints that have both of their segments."""
    return tuple(joint for joint in JOINTS if joint.parent in segments and joint.child in segments)


def list_labels(segments: Collection[Segment]) -> str:
    return ", ".join(segment.label for segment in Segment if segment in segments)
