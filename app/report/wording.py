"""Figures as text, for the report, Review and the terminal. No Qt."""

import re
from collections.abc import Sequence

from ...core.agreement.statistics import Agreement, Estimate
from ...core.angles import ANGLES
from ...core.gait.result import Spread
from ...core.references import ReferenceRange
from ...core.study import Trial
from ...core.text import UNKNOWN, capitalised, degrees_text, number_text, span_text, tr
from ..flow.protocol_file import method_title, protocol_files

_LONGEST_TEXT = 4000
_LONGEST_NAME = 50


def mean_and_sd(spread: Spread | None, decimals: int = 0) -> str:
    if spread is None:
        return UNKNOWN
    mean = number_text(spread.mean, decimals)
    return mean if spread.sd is None else f"{mean} ± {number_text(spread.sd, decimals)}"


def with_interval(estimate: Estimate | None, decimals: int) -> str:
    """In ASCII, which every terminal can show."""
    if estimate is None:
        return tr("undefined")
    value = f"{estimate.value:z.{decimals}f}"
    if estimate.low is None or estimate.high is None:
        return value
    low, high = f"{estimate.low:z.{decimals}f}", f"{estimate.high:z.{decimals}f}"
    return tr("{value} ({low} to {high})").format(value=value, low=low, high=high)


def agreement_rows(figures: Agreement) -> list[tuple[str, str]]:
    pairs = tr("{all}, worth {independent:.0f} independent")
    return [
        (tr("RMSE"), with_interval(figures.rmse_deg, 1)),
        (tr("Centred RMSE"), with_interval(figures.centred_rmse_deg, 1)),
        (tr("Offset"), with_interval(figures.offset_deg, 1)),
        (tr("ROM error"), f"{figures.rom_error_deg:z.1f}"),
        (tr("Lower limit"), with_interval(figures.lower_limit_deg, 1)),
        (tr("Upper limit"), with_interval(figures.upper_limit_deg, 1)),
        (tr("Lin's CCC"), with_interval(figures.ccc, 3)),
        (tr("ICC(2,1)"), with_interval(figures.icc, 3)),
        (tr("Pairs"), pairs.format(all=figures.pairs, independent=figures.independent_pairs)),
    ]


def agreement_preface(shift_s: float) -> str:
    text = tr(
        "The result's times were shifted by {shift:+z.3f} s. Differences are reference minus result, in degrees, "
        "with 95 % intervals. The limits are Bland and Altman's."
    )
    return text.format(shift=shift_s)


def in_columns(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines of left-aligned cells."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def joint_title(column: str) -> str:
    """Without the side, such as "Elbow"."""
    return capitalised(ANGLES[column].joint.kind_label)


def reference_text(reference: ReferenceRange | None) -> str:
    if reference is None:
        return UNKNOWN
    if reference.max_deg is None:
        return tr("from {low}").format(low=degrees_text(reference.min_deg))
    if reference.min_deg is None and reference.max_deg <= 0:
        return tr("to {high}").format(high=degrees_text(reference.max_deg))
    return span_text(reference.min_deg or 0.0, reference.max_deg)  # a movement is counted from neutral


def calibration_title(method: str, trials: Sequence[Trial]) -> str:
    """The method's title. Walks also go by the protocol under which the operator chose it, as in "Gait (Guided)"."""
    kinds = {trial.kind for trial in trials}
    for name, file in protocol_files().items():
        if name != method and file.method == method and file.trial_kind == "gait" and "gait" in kinds:
            return f"{tr(file.title)} ({method_title(method)})"
    return method_title(method)


def left_out_text(strides: int) -> str:
    text = tr("Left out: each leg's first and last stride, and any in a turn, pause or gap ({count} in all).")
    return text.format(count=strides)


def angle_title(column: str) -> str:
    """Without the side, such as "Elbow flexion"."""
    return tr("{joint} {angle}").format(joint=joint_title(column), angle=ANGLES[column].directions[0])


def isolated(name: str) -> str:
    """A name for use inside a sentence: not too long, and unable to reorder it if written from right to left."""
    short = name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "…"
    return short if short.isascii() else f"\u200e{short}\u200e"


def one_line(text: str) -> str:
    """Users' text without line breaks and control characters, and no longer than a page could hold."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text[:_LONGEST_TEXT]).split())
