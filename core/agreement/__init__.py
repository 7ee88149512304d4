"""How well two recordings of the same movement agree: `shift` aligns them in time, `statistics` gives the figures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..angles import ANGLES
from ..rom import MOVED_DEG
from ..rotations import Array
from ..samples import Frames
from ..text import InputError, Notice, tr
from .shift import comparable_deg, find_shift_s, sample_at
from .statistics import MIN_PAIRS, Agreement, agreement, independent_count

_OPPOSITE = -0.5  # a correlation


@dataclass(frozen=True)
class AngleComparison:
    """Both curves at the reference's times; they are NaN wherever either is unknown."""

    result_deg: Array
    reference_deg: Array
    agreement: Agreement


@dataclass(frozen=True)
class Comparison:
    """`shift_s` was added to the result's times."""

    shift_s: float
    time_s: Array
    angles: Mapping[str, AngleComparison]
    warnings: tuple[Notice, ...]


def compare(result: Frames, reference: Frames, shift_s: float | None = None) -> Comparison:
    """The angles that both have, aligned by `shift_s` or else by their shapes. Raises `InputError`."""
    columns = [column for column in ANGLES if column in result.angles_deg and column in reference.angles_deg]
    if not columns:
        raise InputError(tr("They have no angle in common."))
    warnings: tuple[Notice, ...] = ()
    if shift_s is None:
        shift_s, warnings = find_shift_s(result, reference, columns)
    angles = {column: found for column in columns if (found := _compare_angle(result, reference, column, shift_s))}
    if not angles:
        raise InputError(tr("They have too few moments in common."))
    for column in columns:
        label = ANGLES[column].label
        if column not in angles:
            warnings += (Notice("no-overlap", tr("{angle} is too rarely known in both files.").format(angle=label)),)
        elif _mirrored(angles[column]):
            cause = tr("{angle} runs the opposite way in the two files.").format(angle=label)
            warnings += (Notice("opposite-sign", cause, tr("Check the reference's sign convention.")),)
    return Comparison(shift_s, reference.time_s, angles, warnings)


def _mirrored(angle: AngleComparison) -> bool:
    ours, theirs = (values[np.isfinite(values)] for values in (angle.result_deg, angle.reference_deg))
    return bool(np.ptp(ours) > 0 and np.ptp(theirs) > MOVED_DEG and np.corrcoef(ours, theirs)[0, 1] < _OPPOSITE)


def _compare_angle(result: Frames, reference: Frames, column: str, shift_s: float) -> AngleComparison | None:
    result_deg = sample_at(result, column, reference.time_s - shift_s)
    reference_deg = comparable_deg(reference, column)
    result_deg += 360 * np.rint((reference_deg - result_deg) / 360)  # 179° and −179° are 2° apart
    known = np.isfinite(result_deg)
    if known.sum() < MIN_PAIRS:
        return None
    ours, theirs = result_deg[known], reference_deg[known]
    figures = agreement(ours, theirs, independent_count(theirs - ours))
    return AngleComparison(result_deg, np.where(known, reference_deg, np.nan), figures)
