"""What a curve is, and the arithmetic of drawing one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.angles import ANGLES
from ...core.rotations import Array
from ...core.text import capitalised, tr
from .looks import Look, angle_looks

_MOST_JOINT_LANES = 3
_GAP_S = 0.25


@dataclass(frozen=True)
class Curve:
    """`key` names its values. Curves with the same `lane` share an axis, with that name as its heading.

    Without a `look`, its place in the plot sets its colour and symbol.
    """

    key: str
    label: str
    lane: str = ""
    look: Look | None = None


def angle_curves(columns: Sequence[str]) -> list[Curve]:
    """One lane for each joint; where that makes too many, left and right share one."""
    angles = [ANGLES[column] for column in columns]
    shared = len({angle.joint for angle in angles}) > _MOST_JOINT_LANES
    lanes = {a: capitalised(a.joint.kind_label if shared else a.joint.label) for a in angles}
    looks = angle_looks([[a for a in angles if lanes[a] == lane] for lane in sorted(set(lanes.values()))])
    label = tr("{side} {angle}") if shared else "{angle}"
    return [
        Curve(a.column, label.format(side=a.joint.side.label, angle=a.directions[0]), lanes[a], looks[a])
        for a in angles
    ]


def jumps(time_s: Array) -> np.ndarray:
    """The samples that follow a jump in time, across which no line may be drawn."""
    steps_s = np.diff(time_s)
    if not len(steps_s) or steps_s.max() <= _GAP_S:
        return np.empty(0, dtype=int)
    return np.flatnonzero(steps_s > max(_GAP_S, 3 * np.median(steps_s))) + 1


def envelope(values: Array, starts: np.ndarray) -> Array:
    """The lowest and the highest value of each group, in turn, so that no peak is lost. All gaps stay a gap."""
    return np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)]).ravel()
