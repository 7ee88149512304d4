"""How a range of motion is worded and qualified, alike in Review and on paper. No Qt."""

from collections.abc import Iterable, Iterator
from datetime import date

from ...core.angles import ANGLES
from ...core.outcome import Outcome, ProgressPoint
from ...core.references import ReferenceRange, References
from ...core.rom import MOVED_DEG, RangeOfMotion, Repetition, SidePair, left_against_right
from ...core.text import UNKNOWN, capitalised, degrees_text, tr, whole_range_deg

Ends = RangeOfMotion | ProgressPoint

_ADULT_YEARS = 18
_RATIO_FROM_DEG = 20.0  # below this, one degree of rounding moves the ratio by more than 5 %


def movement_name(column: str) -> str:
    """Both directions, the positive first, such as "flexion / extension"."""
    short = {
        "rotation": tr("internal / external rot."),
        "ulnar_deviation": tr("ulnar / radial deviation"),
        "dorsiflexion": tr("dorsi- / plantarflexion"),
    }
    return short.get(ANGLES[column].kind) or " / ".join(filter(None, ANGLES[column].directions))


def movement_title(column: str, *, side: bool = True) -> str:
    """Such as "Right elbow flexion / extension"."""
    joint = ANGLES[column].joint
    text = tr("{joint} {angle}").format(joint=joint.label if side else joint.kind_label, angle=movement_name(column))
    return capitalised(text)


def signed_text(change_deg: float) -> str:
    return "+" * (round(change_deg) > 0) + degrees_text(change_deg)


def shown_range_deg(found: Ends | Repetition) -> float:
    return whole_range_deg(found.min_deg, found.max_deg)


def _mark(*shown: Ends) -> str:
    return "§ " * any(found.min_off_plane or found.max_off_plane for found in shown)


def range_text(found: Ends) -> str:
    """Marked if either of its ends is."""
    return _mark(found) + degrees_text(shown_range_deg(found))


def end_texts(found: Ends) -> tuple[str, str]:
    """The lowest and the highest value, each with the mark of `off_plane_note` where that applies."""
    return (
        "§ " * found.min_off_plane + degrees_text(found.min_deg),
        "§ " * found.max_off_plane + degrees_text(found.max_deg),
    )


def off_plane_note(shown: Iterable[Ends]) -> str:
    """Empty if no end is marked."""
    if _mark(*shown):
        return tr("§ Rests on an end reached with the arm raised mainly in the other plane: no test of this movement.")
    return ""


def no_uncertainty_note() -> str:
    return tr("This calibration method gives no estimate of the uncertainty.")


def hardly_moved(found: RangeOfMotion, outcome: Outcome) -> bool:
    """The joint may be stiff, or may not have been asked to move. In a walk, a leg's small ranges are ordinary."""
    walked = ANGLES[found.column].joint.kind in ("hip", "knee", "ankle") and any(one.gait for one in outcome.trials)
    return shown_range_deg(found) < MOVED_DEG and not walked


def hardly_moved_text() -> str:
    return tr("little or no movement")


def reference_shares(found: RangeOfMotion, reference: ReferenceRange) -> Iterator[str]:
    """How much of the reference was reached, in each direction that was really entered."""
    if found.overhead or shown_range_deg(found) < MOVED_DEG:
        return
    positive, negative = ANGLES[found.column].directions
    for name, sign, deg, end_deg, off_plane in (
        (positive, 1, round(found.max_deg), reference.max_deg, found.max_off_plane),
        (negative, -1, round(found.min_deg), reference.min_deg, found.min_off_plane),
    ):
        if name and end_deg and sign * end_deg > 0 and sign * deg >= MOVED_DEG and not off_plane:
            yield f"{name} {100 * deg / end_deg:.0f} %"


def is_child(outcome: Outcome, birth_date: date | None, day: date | None) -> bool:
    """By age on the day of the visit or, where that is unknown, by the calibration method."""
    if birth_date is None or day is None:
        return outcome.calibration.method == "child"
    return (day.year - _ADULT_YEARS, day.month, day.day) < (birth_date.year, birth_date.month, birth_date.day)


def reference_heading(columns: Iterable[str], references: References, child: bool) -> str:
    compared = filter(references.range_for, columns)
    return tr("Adult reference") if child and all(map(references.is_adult, compared)) else tr("Reference")


def compared_sides(ranges: dict[str, RangeOfMotion]) -> dict[str, SidePair]:
    """Without the carrying angle, whose range is nothing that a patient can do."""
    pairs = left_against_right(ranges)
    return {name: pair for name, pair in pairs.items() if ANGLES[pair.right.column].kind != "carrying"}


def difference_text(pair: SidePair) -> str:
    return _mark(pair.right, pair.left) + signed_text(shown_range_deg(pair.right) - shown_range_deg(pair.left))


def ratio_text(pair: SidePair) -> str:
    smaller_deg, larger_deg = sorted(map(shown_range_deg, (pair.left, pair.right)))
    if larger_deg < _RATIO_FROM_DEG:
        return UNKNOWN
    return f"{_mark(pair.right, pair.left)}{100 * smaller_deg / larger_deg:.0f} %"


def no_ratio_note() -> str:
    return tr("Ranges under {deg:.0f}° get no ratio.").format(deg=_RATIO_FROM_DEG)
