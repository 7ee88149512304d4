"""Keeps each hand either whole or out of sight.

The mannequin's build is not the patient's, so a hand that rests on the thigh may lie inside it. And of a hand behind
the hips only a thumb or a finger would show, which no longer looks like a hand.
"""

import math
from collections.abc import Collection
from typing import TypeAlias

import numpy as np

from ...core.body import Segment
from ...core.rotations import Array
from .skeleton import INDEX, Stance

# The body as rods with round ends: the segment, the two ends in its frame, and the radius. The stool is first.
_RODS_M = (
    (Segment.PELVIS, (-0.01, -0.25, -0.08), (-0.01, -0.25, 0.08), 0.125),
    (Segment.PELVIS, (0, -0.11, -0.06), (0, -0.11, 0.06), 0.105),
    (Segment.RIGHT_THIGH, (0.005, -0.03, 0), (0.005, -0.36, 0), 0.082),
    (Segment.LEFT_THIGH, (0.005, -0.03, 0), (0.005, -0.36, 0), 0.082),
    (Segment.THORAX, (0.01, 0.08, 0), (0.01, 0.33, 0), 0.135),
    (Segment.THORAX, (0.01, 0.58, 0), (0.01, 0.65, 0), 0.095),
)
_RODS_ABOVE_HIPS = 2
_ROD_INDEX = [INDEX[segment] for segment, *_ in _RODS_M]
_ROD_ENDS_M = np.array([rod[1:3] for rod in _RODS_M]).transpose(0, 2, 1)
_HANDS = {hand: (INDEX[hand], INDEX[hand.parent or hand]) for hand in (Segment.RIGHT_HAND, Segment.LEFT_HAND)}
_PALM_M, _FOREARM_M = 0.09, 0.255
_HAND_RADIUS_M = 0.06
_BEHIND_M = 0.06
_PEEPING_M = 0.03
_STEADYING_M = 0.012

_Rod: TypeAlias = tuple[list[float], list[float], float]


def clear_hands(
    stance: Stance, axes: Array, hidden_before: Collection[Segment] = (), girth: float = 1.0, seated: bool = False
) -> tuple[Stance, frozenset[Segment]]:
    """The stance to draw for a camera's `axes`, and the hands to leave out.

    A hand inside the body comes straight towards the viewer, so it keeps its place in the picture. One whose wrist
    or palm is behind the hips is left out, and the forearm ends behind them. Those `hidden_before` must come out a
    little further to show again, so that they do not flicker.
    """
    ends_m = axes @ (stance.rotation[_ROD_INDEX] @ _ROD_ENDS_M + stance.origin_m[_ROD_INDEX, :, None])
    rods = [(a, b, rod[3] * girth) for (a, b), rod in zip(ends_m.transpose(0, 2, 1).tolist(), _RODS_M, strict=True)]
    rods = rods if seated else rods[1:]
    hips = rods[:-_RODS_ABOVE_HIPS]
    rotation, origin_m, hidden = stance.rotation.copy(), stance.origin_m.copy(), set()
    for hand, (own, forearm) in _HANDS.items():
        across, up, _ = (axes @ rotation[own]).T.tolist()
        wrist_m = (axes @ origin_m[own]).tolist()
        palm_m = [at - _PALM_M * along for at, along in zip(wrist_m, up, strict=True)]
        steadying_m = _STEADYING_M * (hand in hidden_before)
        # A palm seen edge-on is either there or not, and needs no margin.
        margin_m = _PEEPING_M * (math.hypot(*across[:2]) - 0.2) + steadying_m
        if cover := _cover(wrist_m, hips, steadying_m) or _cover(palm_m, hips, margin_m):
            hidden.add(hand)
            outside_m, x, y = cover
            inwards = max(0.0, outside_m + 0.7 * _HAND_RADIUS_M) / max(math.hypot(x, y), _HAND_RADIUS_M)
            shift_m = -inwards * (x * axes[0] + y * axes[1])
        else:
            shift_m = max(_lift_m(*_offset_m(palm_m, start, end), radius) for start, end, radius in rods) * axes[2]
        origin_m[own] += shift_m
        rotation[forearm, :, 1] -= shift_m / _FOREARM_M
    return Stance(rotation, origin_m), frozenset(hidden)


def _cover(point: list[float], rods: list[_Rod], margin_m: float) -> tuple[float, float, float] | None:
    """Of the rods that hide a point, the one that does so best: how far outside it the point seems, and which way."""
    covers = []
    for start, end, radius_m in rods:
        x, y, z = _offset_m(point, start, end)
        if z < -_BEHIND_M and (outside_m := math.hypot(x, y) - radius_m) < margin_m:
            covers.append((outside_m, x, y))
    return min(covers, default=None)


def _offset_m(point: list[float], start: list[float], end: list[float]) -> tuple[float, float, float]:
    """To the point from the nearest point of a line. Plain numbers are several times faster than arrays this small."""
    x, y, z = point[0] - start[0], point[1] - start[1], point[2] - start[2]
    a, b, c = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    along = min(max((x * a + y * b + z * c) / (a * a + b * b + c * c), 0.0), 1.0)
    return x - along * a, y - along * b, z - along * c


def _lift_m(x: float, y: float, z: float, radius_m: float) -> float:
    """How much nearer a hand at this offset from a rod must be, to lie in front of it."""
    depth_m2 = (radius_m + _HAND_RADIUS_M) ** 2 - x * x - y * y
    return max(0.0, math.sqrt(depth_m2) - z) if depth_m2 > 0 and z >= -_BEHIND_M else 0.0
