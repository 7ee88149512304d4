"""Chooses where to look from, so that an arm's pose can be read."""

import math
from collections.abc import Mapping
from itertools import product

import numpy as np

from ...core import rotations as rot
from ...core.body import Segment, Side
from ...core.rotations import Array
from .camera import view_axes
from .skeleton import INDEX, Stance, stance_of

_BEARINGS_DEG, _HEIGHTS_DEG = (22.0, 45.0, 68.0, 90.0), (12.0, 28.0, 42.0)
_HEAD_M, _CLEAR_OF_HEAD_M = np.array([0.01, 0.62, 0]), 0.34
_LONG_ENOUGH, _FLAT_ENOUGH = 0.75, 0.55  # the share of a bone's length, and of the palm's area, that is plenty
_LEVEL_ENOUGH = 0.12  # the sine of the slope that a level bone may seem to have
_WORTH_A_MOVE = 0.1
_COST_PER_DEG = 0.002


def clearest_orbit_deg(
    pose: Mapping[Segment, Array], side: Side, usual_deg: tuple[float, float]
) -> tuple[float, float]:
    """The view, as `View.orbit_deg`, that best shows one arm in a pose: the usual one unless that hides much."""
    stance = stance_of(pose)
    sign = 1 if side is Side.LEFT else -1

    def cost(orbit_deg: tuple[float, float]) -> float:
        hidden = _hidden(stance, side, view_axes(*orbit_deg))
        return hidden + _WORTH_A_MOVE * (orbit_deg != usual_deg) + _COST_PER_DEG * math.dist(orbit_deg, usual_deg)

    return min([usual_deg, *product([sign * deg for deg in _BEARINGS_DEG], _HEIGHTS_DEG)], key=cost)


def _hidden(stance: Stance, side: Side, axes: Array) -> float:
    """0 if nothing is. About 1 each for a bone seen end-on, an edge-on elbow or palm, and a hand over the head."""
    arm = [INDEX[Segment.of(side, part)] for part in ("upper_arm", "forearm", "hand")]
    seen = axes @ stance.rotation[arm]
    shortened = np.maximum(0, 1 - rot.norm(seen[:2, :2, 1]) / _LONG_ENOUGH).sum()
    # From above, a level arm that comes towards the viewer seems to droop.
    drooping = np.maximum(0, np.abs(seen[:2, 1, 1]) - np.abs(stance.rotation[arm[:2], 2, 1]) - _LEVEL_ENOUGH).sum()
    # A bent elbow seen in its own plane looks straight, or folded.
    normal = np.cross(seen[0, :, 1], seen[1, :, 1])
    unbent = max(0, rot.norm(normal) - abs(normal[2]) / _FLAT_ENOUGH)
    edge_on = max(0, 1 - abs(seen[2, 2, 2]) / _FLAT_ENOUGH)
    hand_m = np.array([stance.origin_m[arm[2]], stance.end_m[arm[2]]]) - stance.point_m(Segment.THORAX, _HEAD_M)
    over_head = max(0, 1 - rot.norm(hand_m @ axes[:2].T).min() / _CLEAR_OF_HEAD_M)
    return float(1.5 * shortened + 1.5 * unbent + drooping + 0.7 * edge_on + 2 * over_head)
