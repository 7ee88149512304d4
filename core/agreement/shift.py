"""Find the time shift between two recordings of the same movement."""

from collections.abc import Sequence

import numpy as np

from ..alignment import MAX_GAP_S
from ..angles import ANGLES, Angle
from ..rom import trusted_deg
from ..rotations import Array
from ..samples import Frames
from ..text import Notice, tr

_MIN_OVERLAP = 0.5  # of the shorter recording
_MAX_POINTS = 1 << 19
_STILL_DEG = 1.0
_POOR_MISMATCH = 0.5  # 0 is a perfect match and 1 none; this is a correlation of about 0.5
_RIVAL = 1.1  # another cycle that fits within this factor cannot be told from the best


def comparable_deg(frames: Frames, column: str) -> Array:
    """Without overhead values, where the file has the elevation to tell them by."""
    elevation = Angle(ANGLES[column].joint, "elevation").column
    return trusted_deg(frames, column) if elevation in frames.angles_deg else frames.angles_deg[column]


def sample_at(frames: Frames, column: str, time_s: Array) -> Array:
    """An angle at other times. NaN outside the recording, in its gaps, and where rows are missing."""
    own_s, values_deg = frames.time_s, comparable_deg(frames, column)
    steps_s = np.diff(own_s)
    before = np.clip(np.searchsorted(own_s, time_s, side="right") - 1, 0, len(steps_s) - 1)
    share = np.round((time_s - own_s[before]) / steps_s[before], 6)
    change_deg = values_deg[before + 1] - values_deg[before]
    change_deg -= 360 * np.rint(change_deg / 360)
    bridged = (share > 0) & (share < 1) & (steps_s[before] <= max(MAX_GAP_S, 1.5 * float(np.median(steps_s))))
    choices = [values_deg[before], values_deg[before + 1], values_deg[before] + share * change_deg]
    return np.select([share == 0, share == 1, bridged], choices, np.nan)


def find_shift_s(result: Frames, reference: Frames, columns: Sequence[str]) -> tuple[float, tuple[Notice, ...]]:
    """What to add to the result's times, so that the shapes of all its angles match the reference's best."""
    both = (result, reference)
    step_s = max(max(float(np.median(np.diff(f.time_s))), float(np.ptp(f.time_s)) / _MAX_POINTS) for f in both)
    grids_s = [f.time_s[0] + step_s * np.arange(round(float(np.ptp(f.time_s)) / step_s) + 1) for f in both]
    sums = sum(_overlap_sums(*(sample_at(f, c, g) for f, g in zip(both, grids_s, strict=True))) for c in columns)
    count, variation, shared = np.asarray(sums)
    usable = (count >= max(1, _MIN_OVERLAP * count.max())) & (variation > 2 * count * _STILL_DEG**2 / len(columns))
    remedy = tr("If you know the shift, give it with --shift.")
    if not usable.any():
        return 0.0, (Notice("no-movement", tr("Too little moves to align by, so both clocks were kept."), remedy),)

    mismatch = np.where(usable, 1 - 2 * shared / np.where(usable, variation, 1), np.inf)
    shifts_s = reference.time_s[0] - result.time_s[0] + step_s * (np.arange(len(count)) - len(grids_s[0]) + 1)
    close = np.flatnonzero(mismatch <= _RIVAL * mismatch.min() + 1e-6)
    valleys = np.split(close, 1 + np.flatnonzero(np.diff(close) > 1))
    best = min((int(valley[mismatch[valley].argmin()]) for valley in valleys), key=lambda lag: abs(shifts_s[lag]))
    warnings = ()
    if mismatch[best] > _POOR_MISMATCH:
        warnings = (Notice("poor-match", tr("The two files do not look like the same movement."), remedy),)
    elif len(valleys) > 1:
        cause = tr("The movement repeats, and several shifts fit equally well; the smallest was taken.")
        warnings = (Notice("ambiguous-shift", cause, remedy),)
    return float(shifts_s[best] + step_s * _between_lags(mismatch, best)), warnings


def _overlap_sums(a: Array, b: Array) -> Array:
    """At each lag, over the pairs without a gap: their count, both variations together, and the shared variation."""
    length = len(a) + len(b) - 1
    size = 1 << length.bit_length()

    def spectra(values: Array) -> np.ndarray:
        known = np.isfinite(values)
        centred = np.where(known, values - values[known].sum() / max(1, known.sum()), 0)
        return np.fft.rfft([known, centred, centred**2], size)

    (one_a, a1, a2), (one_b, b1, b2) = spectra(a[::-1]), spectra(b)
    products = [one_a * one_b, a1 * one_b, one_a * b1, a2 * one_b + one_a * b2, a1 * b1]
    count, sum_a, sum_b, squares, cross = np.fft.irfft(products, size)[:, :length]
    count = np.rint(count)
    divisor = np.maximum(count, 1)
    return np.array([count, squares - (sum_a**2 + sum_b**2) / divisor, cross - sum_a * sum_b / divisor])


def _between_lags(mismatch: Array, lag: int) -> float:
    """The bottom of the parabola through a minimum and its neighbours. An exact match needs none."""
    around = mismatch[max(0, lag - 1) : lag + 2]
    if len(around) < 3 or not np.isfinite(around).all() or around[1] < 1e-9:
        return 0.0
    curvature = around[0] - 2 * around[1] + around[2]
    return float((around[0] - around[2]) / (2 * curvature)) if curvature > 0 else 0.0
