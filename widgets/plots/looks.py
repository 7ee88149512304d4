"""The colour and symbol by which an angle is known, on every screen."""

from collections.abc import Sequence
from typing import NamedTuple

from ...core.angles import ANGLES, Angle
from ...core.body import Side

_SHAPES = 5
# By the angle's rank in its joint. Blue (0) is only ever the right side and orange (1) the left, as in the report.
_COLOURS = {Side.RIGHT: (0, 4, 3, 6, 8, 7), Side.LEFT: (1, 2, 5, 8, 6, 7)}
_SPARE_COLOURS = range(2, 9)
_FIRST_SHAPES = {"shoulder": 0, "elbow": 3, "wrist": 1, "hip": 0, "knee": 3, "ankle": 1}


class Look(NamedTuple):
    """An index into the theme's curve colours, and one into the symbols of `draw_marker`."""

    colour: int
    symbol: int


def _rank(angle: Angle) -> int:
    kinds = [other.kind for other in ANGLES.values() if other.joint == angle.joint]
    return sorted(kinds, key=lambda kind: kind == "carrying").index(angle.kind)


def angle_looks(lanes: Sequence[Sequence[Angle]]) -> dict[Angle, Look]:
    """Each angle has a look of its own, with a hollow symbol on the left side.

    It gives way only so that a lane's first pair of sides is blue and orange, no colour comes twice in a lane, and no
    look comes twice at all, since lanes may be merged.
    """
    looks: dict[Angle, Look] = {}
    for lane in lanes:
        ranked = sorted(lane, key=lambda angle: (_rank(angle), angle.column))
        kinds = [angle.kind for angle in ranked]
        paired = next((kind for kind in kinds if kinds.count(kind) > 1), None)
        taken: set[int] = set()
        for angle in sorted(ranked, key=lambda angle: angle.kind != paired):
            side, rank = angle.joint.side, _rank(angle)
            own = _COLOURS[side][0 if angle.kind == paired else rank]
            colour = next((each for each in (own, *_SPARE_COLOURS) if each not in taken), own)
            taken.add(colour)
            shape, hollow = _FIRST_SHAPES[angle.joint.kind] + rank, _SHAPES * (side is Side.LEFT)
            choices = [Look(colour, (shape + k) % _SHAPES + hollow) for k in range(_SHAPES)]
            looks[angle] = next((look for look in choices if look not in looks.values()), choices[0])
    return looks
