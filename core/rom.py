"""Range of motion: per angle, per repetition, and left against right.

Gaps and the shoulder's overhead values never count, and no speed is taken across them.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from .angles import ANGLES, Angle, untrustworthy
from .body import Side
from .rests import find_rests
from .rotations import Array
from .samples import Frames

MOVED_DEG = 10.0
"""A smaller swing is sway or skin movement, not a repetition."""

_REPETITION_SHARE = 1 / 3  # of the trial's range: a tiring repetition still counts, a hesitation does not
_RAISED_DEG = 30.0  # an arm that hangs lower is in no plane to speak of
_OTHER_PLANE = {"flexion": "abduction", "abduction": "flexion"}
_SPEED_WINDOW_S = 0.05  # evens out the noise of single samples, and costs a 2 Hz movement under 2 % of its peak


@dataclass(frozen=True)
class Repetition:
    """One movement out and back, turning at `peak_s`. `partial` means that some of it was a gap or overhead."""

    from_s: float
    peak_s: float
    to_s: float
    min_deg: float
    max_deg: float
    peak_speed_deg_s: float | None
    partial: bool

    @property
    def range_deg(self) -> float:
        return self.max_deg - self.min_deg


@dataclass(frozen=True)
class RangeOfMotion:
    """One angle's extremes. With `overhead` the arm went higher than this angle can follow: read the elevation.

    An end that is `off_plane` is a shoulder's flexion reached with the arm mainly out to the side, or its abduction
    with the arm mainly forwards or back. It is a true value of the angle, but no test of that movement.
    """

    column: str
    min_deg: float
    max_deg: float
    peak_speed_deg_s: float | None
    repetitions: tuple[Repetition, ...] = ()
    overhead: bool = False
    min_off_plane: bool = False
    max_off_plane: bool = False

    @property
    def range_deg(self) -> float:
        return self.max_deg - self.min_deg


@dataclass(frozen=True)
class SidePair:
    """The same angle on both sides."""

    left: RangeOfMotion
    right: RangeOfMotion

    @property
    def difference_deg(self) -> float:
        """The right range less the left."""
        return self.right.range_deg - self.left.range_deg

    @property
    def ratio_percent(self) -> float:
        """The smaller range as a share of the larger."""
        smaller, larger = sorted((self.left.range_deg, self.right.range_deg))
        return 100 * smaller / larger if larger else 100.0


def trusted_deg(frames: Frames, column: str) -> Array:
    """An angle with NaN wherever it must not count."""
    marked = untrustworthy(frames.angles_deg, column)
    return np.where(marked, np.nan, frames.angles_deg[column]) if marked.any() else frames.angles_deg[column]


def range_of_motion(frames: Frames, column: str, *, repetitions: bool = True) -> RangeOfMotion | None:
    """None if the angle was never known."""
    values_deg = trusted_deg(frames, column)
    low_deg, high_deg = _extreme(np.fmin, values_deg), _extreme(np.fmax, values_deg)
    if low_deg is None or high_deg is None:
        return None
    speed_deg_s = _speed_deg_s(frames.time_s, values_deg)
    swing_deg = max(MOVED_DEG, _REPETITION_SHARE * (high_deg - low_deg))
    repetitions &= high_deg - low_deg >= swing_deg
    return RangeOfMotion(
        column,
        low_deg,
        high_deg,
        _extreme(np.fmax, speed_deg_s),
        _repetitions(frames.time_s, values_deg, speed_deg_s, swing_deg) if repetitions else (),
        bool(untrustworthy(frames.angles_deg, column).any()),
        *(_off_plane(frames, column, values_deg, end_deg) for end_deg in (low_deg, high_deg)),
    )


def ranges_of_motion(frames: Frames, *, repetitions: bool = True) -> dict[str, RangeOfMotion]:
    """By column, for every angle that was known at some time."""
    ranges = (range_of_motion(frames, column, repetitions=repetitions) for column in frames.angles_deg)
    return {found.column: found for found in ranges if found}


def widest(trials: Iterable[Mapping[str, RangeOfMotion]]) -> dict[str, RangeOfMotion]:
    """The extremes over several trials, without their repetitions."""
    pooled: dict[str, RangeOfMotion] = {}
    for ranges in trials:
        for column, new in ranges.items():
            old = pooled.get(column, new)
            speeds = [speed for speed in (old.peak_speed_deg_s, new.peak_speed_deg_s) if speed is not None]
            pooled[column] = replace(
                new,
                min_deg=min(old.min_deg, new.min_deg),
                max_deg=max(old.max_deg, new.max_deg),
                peak_speed_deg_s=max(speeds, default=None),
                repetitions=(),
                overhead=old.overhead or new.overhead,
                min_off_plane=(old if old.min_deg <= new.min_deg else new).min_off_plane,
                max_off_plane=(old if old.max_deg >= new.max_deg else new).max_off_plane,
            )
    return {column: pooled[column] for column in ANGLES if column in pooled}


def is_clinical(column: str) -> bool:
    """The shoulder's ISB angles wrap round and swing wildly near the hanging arm, so their extremes say nothing."""
    return ANGLES[column].kind not in ("plane", "isb_rotation")


def clinical(ranges: Mapping[str, RangeOfMotion]) -> dict[str, RangeOfMotion]:
    return {column: found for column, found in ranges.items() if is_clinical(column)}


def sideless(column: str) -> str:
    """An angle's name without side and unit, such as `elbow_flexion`."""
    angle = ANGLES[column]
    return f"{angle.joint.kind}_{angle.kind}"


def left_against_right(ranges: Mapping[str, RangeOfMotion]) -> dict[str, SidePair]:
    """By `sideless` name, for the angles measured on both sides."""
    left, right = (
        {sideless(column): found for column, found in ranges.items() if ANGLES[column].joint.side is side}
        for side in (Side.LEFT, Side.RIGHT)
    )
    return {name: SidePair(left[name], right[name]) for name in right if name in left}


def _extreme(pick: np.ufunc, values: Array) -> float | None:
    extreme = float(pick.reduce(values, initial=np.nan))
    return None if np.isnan(extreme) else extreme


def _off_plane(frames: Frames, column: str, values_deg: Array, end_deg: float) -> bool:
    angle = ANGLES[column]
    if angle.joint.kind != "shoulder" or angle.kind not in _OTHER_PLANE or abs(end_deg) < MOVED_DEG:
        return False
    other_deg = frames.angles_deg.get(Angle(angle.joint, _OTHER_PLANE[angle.kind]).column)
    if other_deg is None:
        return False
    return bool(abs(other_deg[np.argmax(values_deg == end_deg)]) > max(abs(end_deg), _RAISED_DEG))


def _speed_deg_s(time_s: Array, values_deg: Array) -> Array:
    """At each sample, over a window around it. NaN where that window touches a gap or an end."""
    speed_deg_s = np.full(len(time_s), np.nan)
    if len(time_s) < 2:
        return speed_deg_s
    width = max(1, round(_SPEED_WINDOW_S / (time_s[1] - time_s[0])))
    if len(time_s) > width:
        moved_deg = speed_deg_s[width // 2 :][: len(time_s) - width]
        np.abs(np.subtract(values_deg[width:], values_deg[:-width], out=moved_deg), out=moved_deg)
        wrapped = np.flatnonzero(moved_deg > 180)  # passing from 180° to −180° is no movement
        moved_deg[wrapped] = np.abs(360 - moved_deg[wrapped])
        moved_deg /= time_s[width:] - time_s[:-width]
        if (gaps := np.isnan(values_deg)).any():
            for shift in range(1, width):
                moved_deg[gaps[shift : shift + len(moved_deg)]] = np.nan
    return speed_deg_s


def turning_points(values: Array, swing: float) -> np.ndarray:
    """Rows of the alternating lows and highs that differ by at least `swing`. Gaps are passed over."""
    known = np.isfinite(values)
    rows = _reversals(values) if known.all() else np.flatnonzero(known)[_reversals(values[known])]
    if not len(rows):
        return rows
    # Rainflow counting: a small swing between two larger ones goes, which leaves the true extremes in place.
    while True:
        swings = np.abs(np.diff(values[rows]))
        inner = swings[1:-1]
        small = 1 + np.flatnonzero((inner < swing) & (inner <= swings[:-2]) & (inner <= swings[2:]))
        if not len(small):
            break
        # Equal neighbours share a point, so only every other one can go at once.
        small = small[(np.diff(small, prepend=-2) > 1) | (small % 2 == small[0] % 2)]
        small = small[np.diff(small, prepend=-2) > 1]
        rows = np.delete(rows, np.r_[small, small + 1])
    large = np.flatnonzero(swings >= swing)
    return rows[large[0] : large[-1] + 2] if len(large) else rows[:0]


def _reversals(values: Array) -> np.ndarray:
    """The first row, and the first row of every level at which the values turn or end. Empty if they never change."""
    rising, changing = values[1:] > values[:-1], values[1:] != values[:-1]
    if not changing.any():
        return np.empty(0, dtype=int)
    if changing.all():
        return np.r_[0, 1 + np.flatnonzero(rising[1:] != rising[:-1]), len(rising)]
    rising = rising[changing]
    return np.r_[0, 1 + np.flatnonzero(changing)[np.r_[rising[1:] != rising[:-1], True]]]


def _stations(time_s: Array, values_deg: Array, swing_deg: float) -> tuple[np.ndarray, np.ndarray]:
    """The rows at which the angle turns, comes to rest or leaves it, in order.

    With each, how many rows further its level is read: none at a turn, and into the rest at the edge of one.
    """
    turns = turning_points(values_deg, swing_deg)
    rests, least = find_rests(time_s, values_deg, swing_deg)
    edges = rests.ravel()
    turns = turns[np.searchsorted(rests[:, 0], turns, "right") == np.searchsorted(rests[:, 1], turns)]
    rows, inwards = np.r_[turns, edges], np.r_[np.zeros_like(turns), np.tile([least, -least], len(rests))]
    order = np.argsort(rows)
    return rows[order], inwards[order]


def _repetitions(time_s: Array, values_deg: Array, speed_deg_s: Array, swing_deg: float) -> tuple[Repetition, ...]:
    """The legs from station to station, taken two at a time, and afresh after each rest."""
    rows, inwards = _stations(time_s, values_deg, swing_deg)
    levels = rows + inwards
    moving = (np.abs(np.diff(values_deg[levels])) >= swing_deg) & (inwards[:-1] <= 0)
    legs = np.arange(len(moving))
    in_a_row = legs - np.maximum.accumulate(np.where(moving, -1, legs))
    peaks = np.flatnonzero(moving & (in_a_row % 2 == 0))
    if not len(peaks):
        return ()
    first, last = peaks - 1, peaks + 1
    # Out, across to the other side and back to rest is three legs, and one repetition.
    last += np.r_[moving & (inwards[1:] > 0), False][last]

    def over(pick: np.ufunc, values: np.ndarray, at: np.ndarray) -> np.ndarray:
        return pick(pick.reduceat(values, np.column_stack([at[first], at[last]]).ravel())[::2], values[at[last]])

    fastest = over(np.fmax, speed_deg_s, rows)
    fields = (
        time_s[rows[first]],
        time_s[rows[peaks]],
        time_s[rows[last]],
        over(np.fmin, values_deg, levels),
        over(np.fmax, values_deg, levels),
        np.where(np.isnan(fastest), np.array(None), fastest),
        over(np.logical_or, np.isnan(values_deg), rows),
    )
    return tuple(map(Repetition, *(field.tolist() for field in fields)))
