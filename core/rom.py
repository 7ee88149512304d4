"""Range of motion: per angle, per repetition, and left against right.

Gaps and the shoulder's overhead values never count, and no speed is taken across them.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from .angles import ANGLES, untrustworthy
from .body import Side
from .rotations import Array
from .samples import Frames

MOVED_DEG = 10.0
"""A smaller swing is sway or skin movement, not a repetition."""

_REPETITION_SHARE = 1 / 3  # of the trial's range: a tiring repetition still counts, a hesitation does not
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
    """One angle's extremes. With `overhead` the arm went higher than this angle can follow: read the elevation."""

    column: str
    min_deg: float
    max_deg: float
    peak_speed_deg_s: float | None
    repetitions: tuple[Repetition, ...] = ()
    overhead: bool = False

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


def _speed_deg_s(time_s: Array, values_deg: Array) -> Array:
    """At each sample, over a window around it. NaN where that window touches a gap or an end."""
    speed_deg_s = np.full(len(time_s), np.nan)
    if len(time_s) < 2:
        return speed_deg_s
    width = max(1, round(_SPEED_WINDOW_S / (time_s[1] - time_s[0])))
    if len(time_s) > width:
        steps_deg = np.diff(values_deg)
        steps_deg -= 360 * np.rint(steps_deg / 360)  # passing from 180° to −180° is no movement
        moved_deg = np.abs(np.convolve(steps_deg, np.ones(width), "valid"))
        speed_deg_s[width // 2 :][: len(moved_deg)] = moved_deg / (time_s[width:] - time_s[:-width])
    return speed_deg_s


def turning_points(values: Array, swing: float) -> np.ndarray:
    """Rows of the alternating lows and highs that differ by at least `swing`. Gaps are passed over."""
    rows = np.flatnonzero(np.isfinite(values))
    rows = rows[np.diff(values[rows], prepend=np.inf) != 0]
    if len(rows) < 2:
        return rows[:0]
    rising = np.diff(values[rows]) > 0
    rows = rows[np.r_[True, rising[1:] != rising[:-1], True]]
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


def _repetitions(time_s: Array, values_deg: Array, speed_deg_s: Array, swing_deg: float) -> tuple[Repetition, ...]:
    turns = turning_points(values_deg, swing_deg)
    count = (len(turns) - 1) // 2
    if count < 1:
        return ()
    bounds, peaks = turns[: 2 * count + 1 : 2], turns[1 : 2 * count : 2]
    at_turns_deg = values_deg[np.array([bounds[:-1], peaks, bounds[1:]])]
    fastest = np.fmax.reduceat(speed_deg_s[: bounds[-1]], bounds[:-1])
    fields = (
        time_s[bounds[:-1]],
        time_s[peaks],
        time_s[bounds[1:]],
        at_turns_deg.min(axis=0),
        at_turns_deg.max(axis=0),
        np.where(np.isnan(fastest), np.array(None), fastest),
        np.logical_or.reduceat(np.isnan(values_deg[: bounds[-1]]), bounds[:-1]),
    )
    return tuple(map(Repetition, *(field.tolist() for field in fields)))
