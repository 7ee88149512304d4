"""The check movement: after calibration, one joint moves at a time, and the sensors must tell the same story."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .. import rotations as rot
from ..body import Segment, list_labels
from ..rotations import Array
from ..samples import Frames
from ..text import Notice, tr
from . import corrections
from .rough_body import Pose

_LEAST_DEG = 12.0
_BACK_SHARE = 0.5
_CLEARLY_BETTER = 0.5  # in squared shares of a movement; one sensor moving in place of another costs about 1
_UPSIDE_DOWN_DEG = 120.0
_REVERSED_DEG = 120.0
_OFF_PLANE_DEG = 45.0


@dataclass(frozen=True)
class Move:
    """One joint's move, as asked for or as seen: where each segment started, and its furthest turn in its own frame."""

    start: Pose
    turn_deg: Mapping[Segment, Array]

    @staticmethod
    def between(start: Pose, end: Pose) -> "Move":
        return Move(start, {s: np.degrees(rot.to_rotvec(rot.relative(start[s], end[s]))) for s in start})

    def share(self, segment: Segment) -> float:
        """How far a segment turned, against the one that turned furthest."""
        return float(rot.norm(self.turn_deg[segment]) / max(rot.norm(turn) for turn in self.turn_deg.values()))


@dataclass(frozen=True)
class Verdict:
    findings: tuple[Notice, ...] = ()
    swapped: tuple[tuple[Segment, Segment], ...] = ()


def follow_move(frames: Frames) -> tuple[float, Move | None]:
    """How far a move out and back has got, from 0 to 1, and the move once it is over. The frames have no gaps."""
    start = frames.pose(0)
    away_deg = np.degrees([rot.angle_rad(rot.relative(start[s], quat)) for s, quat in frames.segment_quat.items()])
    away_deg = away_deg.max(axis=0)
    peak = int(away_deg.argmax())
    if away_deg[peak] < _LEAST_DEG:
        return float(0.5 * away_deg[peak] / _LEAST_DEG), None
    back = float((1 - away_deg[-1] / away_deg[peak]) / (1 - _BACK_SHARE))
    return min(1.0, 0.5 + back / 2), Move.between(start, frames.pose(peak)) if back >= 1 else None


def verify(asked: Mapping[Segment, Move], seen: Mapping[Segment, Move]) -> Verdict:
    """Compare the moves seen with those asked for, both by the segment whose joint was to move."""
    segments = list(next(iter(asked.values())).start)
    pairs = _swaps(segments, [asked[key] for key in seen], list(seen.values()))
    if pairs:
        remedy = tr("Swap them on the Sensors screen or on the body, and calibrate again.")
        return Verdict(tuple(Notice("sensors-swapped", corrections.swapped(*pair), remedy) for pair in pairs), pairs)
    findings = _misplaced(asked, seen) if seen else []
    if unseen := [segment for segment in asked if segment not in seen]:
        cause = tr("No move was seen of the {segments}, so not every sensor is checked.")
        remedy = tr("Repeat the check, moving the limb for the person if need be.")
        findings.append(Notice("not-checked", cause.format(segments=list_labels(unseen)), remedy))
    return Verdict(tuple(findings))


def _swaps(
    segments: Sequence[Segment], asked: Sequence[Move], seen: Sequence[Move]
) -> tuple[tuple[Segment, Segment], ...]:
    """Each place has its own pattern of moves that it takes part in. Find sensors that show each other's."""
    expected = {s: np.array([move.share(s) for move in asked]) for s in segments}
    shown = {s: np.array([move.share(s) for move in seen]) for s in segments}

    def gain(pair: tuple[Segment, Segment]) -> float:
        a, b = pair
        return float(2 * (expected[a] - expected[b]) @ (shown[b] - shown[a]))

    pairs = []
    while gain(pair := max(combinations(segments, 2), key=gain)) > _CLEARLY_BETTER:
        pairs.append(pair)
        shown[pair[0]], shown[pair[1]] = shown[pair[1]], shown[pair[0]]
    return tuple(pairs)


def _apart_deg(a: Array, b: Array) -> float:
    return float(np.degrees(rot.angle_between_rad(a, b)))


def _misplaced(asked: Mapping[Segment, Move], seen: Mapping[Segment, Move]) -> list[Notice]:
    again = tr("Then calibrate again.")
    first = next(iter(seen))
    start, asked_start = seen[first].start, asked[first].start
    up = {s: (rot.up_in(start[s]), rot.up_in(asked_start[s])) for s in start}
    if inverted := [s for s in start if _apart_deg(*up[s]) > _UPSIDE_DOWN_DEG]:
        return [Notice("sensor-flipped", corrections.upside_down(s), again) for s in inverted]

    idle = [s for s, move in seen.items() if move.share(s) < 0.5]
    off_deg = {s: _apart_deg(move.turn_deg[s], asked[s].turn_deg[s]) for s, move in seen.items() if s not in idle}
    heading_deg = {s: _direction_error_deg(s, asked[s], seen[s]) for s in off_deg}
    # Limbs take "forward" from the trunk, so when all of them go backwards, it is the trunk's sensor that is reversed.
    if len(off_deg) > 1 and min(heading_deg.values()) > _REVERSED_DEG and first.trunk in start:
        return [Notice("sensor-flipped", corrections.back_to_front(first.trunk), again)]
    off_deg = {s: max(deg, heading_deg[s]) for s, deg in off_deg.items()}
    notices = [
        Notice("sensor-flipped", corrections.back_to_front(s), again) for s in off_deg if off_deg[s] > _REVERSED_DEG
    ]
    if askew := [s for s, deg in off_deg.items() if _OFF_PLANE_DEG < deg <= _REVERSED_DEG]:
        cause = tr("These sensors moved in another direction than was asked: {segments}.")
        remedy = tr("Repeat the check. If it fails again, move away from steel and calibrate again.")
        notices.append(Notice("off-plane", cause.format(segments=list_labels(askew)), remedy))
    if idle:
        cause = tr("These sensors hardly moved when it was their turn: {segments}.").format(segments=list_labels(idle))
        notices.append(Notice("did-not-move", cause, tr("Check that each is on the right part, and repeat the check.")))
    return notices


def _direction_error_deg(segment: Segment, asked: Move, seen: Move) -> float:
    """Between the axes of two moves, as the trunk sees them."""
    if segment.trunk not in seen.start:
        return 0.0
    asked_axis, seen_axis = (
        rot.rotate(rot.relative(move.start[segment.trunk], move.start[segment]), move.turn_deg[segment])
        for move in (asked, seen)
    )
    return _apart_deg(asked_axis, seen_axis)
