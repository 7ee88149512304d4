"""The report's sections, other than range of motion and gait. Each takes the most items that it may show."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from ...core.angles import ANGLES
from ...core.body import Segment, list_labels
from ...core.calibration.result import Calibration, Grade
from ...core.outcome import Outcome, TrialOutcome
from ...core.rom import MOVED_DEG, clinical, sideless
from ...core.study import Trial
from ...core.text import Notice, capitalised, tr, uncertainty_text
from ..flow.advice import fair_reasons
from .blocks import (
    BODY,
    HEAD,
    SMALL,
    STRONG,
    Cell,
    Style,
    bullet,
    chart_grid,
    heading,
    masthead,
    note,
    paragraph,
    row,
    stack,
)
from .details import ReportDetails
from .document import WIDTH, Block
from .plots import progress_chart, trial_chart
from .range_wording import off_plane_note
from .wording import calibration_title, isolated

_GRADE_COLOURS = {Grade.GOOD: "#00755f", Grade.FAIR: "#8f5d00", Grade.POOR: "#bb3611"}
_CURVES_PER_PLOT = 4
# Shares of a trial's widest range that earn an angle its curve, and a joint its plot.
_OWN_CURVE, _OWN_PLOT = 0.3, 0.6


def identity_section(
    details: ReportDetails, calibration: Calibration, today: date, trials: Sequence[Trial] = ()
) -> Iterator[Block]:
    yield masthead(tr("Movement report"))
    name = Style(10, bold=True)
    fields = [
        (tr("Patient"), details.name, name, 2.5),
        (tr("Patient ID"), details.patient_id, BODY if details.name else name, 1.2),
        (tr("Study"), details.study, name, 2),
        (tr("Born"), str(details.birth_date or ""), BODY, 1),
        (tr("Visit"), str(details.day or ""), BODY, 1),
        (tr("Report made"), str(today), BODY, 1.1),
        (tr("Method"), calibration_title(calibration.method, trials), BODY, 1.4),
        (tr("Calibration"), calibration.grade.label, _grade_style(calibration.grade), 0.9),
    ]
    fields = [field for field in fields if field[1]]
    widths = [WIDTH * field[3] / sum(field[3] for field in fields) for field in fields]
    yield row([Cell(label, HEAD) for label, *_ in fields], widths)
    yield row([Cell(text, style, 3) for _, text, style, _ in fields], widths)
    if details.notes.strip():
        yield replace(paragraph(tr("Notes: {notes}").format(notes=details.notes), lines=4), space_before=12)


def warning_section(outcome: Outcome, overrides: Sequence[str], most: int) -> Iterator[Block]:
    where: dict[Notice, list[str]] = defaultdict(list)
    for trial in outcome.trials:
        for notice in trial.warnings:
            where[notice].append(trial.trial.name)
    texts = [*map(str, outcome.warnings), *(notice.cause for notice in fair_reasons(outcome.calibration)), *overrides]
    for notice, names in where.items():
        place = names[0] if len(names) == 1 else tr("{count} trials").format(count=len(names))
        texts.append(f"{isolated(place)}: {notice}")
    yield heading(tr("Warnings"))
    yield from map(bullet, texts[:most])
    if len(texts) > most:
        yield bullet(tr("{count} more are in the JSON summary.").format(count=len(texts) - most), STRONG)
    if not texts:
        yield paragraph(tr("None."))


def calibration_section(calibration: Calibration) -> Iterator[Block]:
    alike: dict[tuple[Grade, str], list[Segment]] = defaultdict(list)
    for segment in Segment:
        if fit := calibration.segments.get(segment):
            alike[fit.grade, fit.basis].append(segment)
    widths = (520, 130, WIDTH - 650)
    yield heading(tr("Calibration"))
    rows = [row([Cell(title, HEAD) for title in (tr("Sensors"), tr("Grade"), tr("How it was found"))], widths)]
    for (grade, basis), segments in alike.items():
        cells = [Cell(capitalised(list_labels(segments)), lines=6), Cell(grade.label, _grade_style(grade))]
        rows.append(row([*cells, Cell(basis, replace(BODY, points=SMALL.points), 3)], widths, rule=True))
    yield stack(rows)


def plot_section(outcome: Outcome, most: int) -> Iterator[Block]:
    """Every trial gets a plot of its main joint before any gets a second. A walk has its own section."""
    trials = [trial for trial in outcome.trials if not (trial.gait and trial.gait.sides) and clinical(trial.ranges)]
    offers = [(rank, k, columns) for k, trial in enumerate(trials) for rank, columns in enumerate(_plots_of(trial))]
    order = list(map(sideless, ANGLES))
    chosen = sorted(sorted(offers)[:most], key=lambda offer: (offer[1], order.index(sideless(offer[2][0]))))
    if trials:
        yield heading(tr("Trials"))
    yield from chart_grid([trial_chart(trials[k], columns) for _, k, columns in chosen], 1 + (len(chosen) > 1), 480)
    if len(trials) > most:
        text = tr("{count} more trials count in the table but are not plotted.")
        yield note(text.format(count=len(trials) - most))


def _plots_of(trial: TrialOutcome) -> list[list[str]]:
    """For each kind of joint that moved, the angles that moved most; the widest first."""
    ranges = clinical(trial.ranges).values()
    # Elevation would lie on top of flexion and abduction. It is needed only where those give out, overhead.
    covered = {ANGLES[one.column].joint for one in ranges if ANGLES[one.column].kind == "flexion" and not one.overhead}
    shown = [one for one in ranges if ANGLES[one.column].kind != "elevation" or ANGLES[one.column].joint not in covered]
    ranked = sorted(shown, key=lambda found: (found.overhead, -found.range_deg))
    least_deg = max(MOVED_DEG, _OWN_CURVE * ranked[0].range_deg)
    joints = defaultdict(list)
    for found in ranked:
        # Nobody sets out to move the carrying angle.
        if found is ranked[0] or (found.range_deg >= least_deg and ANGLES[found.column].kind != "carrying"):
            joints[ANGLES[found.column].joint.kind].append(found.column)
    plots = [columns[:_CURVES_PER_PLOT] for columns in joints.values()]
    return [columns for columns in plots if trial.ranges[columns[0]].range_deg >= _OWN_PLOT * ranked[0].range_deg]


def progress_section(outcome: Outcome, details: ReportDetails, most: int) -> Iterator[Block]:
    ranges = clinical(outcome.ranges)
    followed = [column for column in ranges if len(details.history.get(column, ())) > 1]
    if not followed:
        return
    # Rank by the widest range of any visit and side: a joint that has lost its range is the one to show.
    widest_deg: dict[str, float] = defaultdict(float)
    for column in followed:
        name = sideless(column)
        widest_deg[name] = max(widest_deg[name], *(p.max_deg - p.min_deg for p in details.history[column]))
    followed.sort(key=lambda column: (-widest_deg[sideless(column)], sideless(column)))
    shown = [column for column in ranges if column in followed[:most]]
    yield heading(tr("Progress"))
    yield from chart_grid([progress_chart(column, details.history[column]) for column in shown], 3, 400)
    notes = [tr("The bars are each visit's 95 % uncertainty, where known. A change within them may not be real.")]
    if len({point.method for column in shown for point in details.history[column]}) > 1:
        notes.append(tr("The visits used different calibration methods, which can itself shift the angles."))
    if any(point.overhead for column in shown for point in details.history[column]):
        notes.append(tr("† Overhead movement is left out; read the elevation."))
    notes.append(off_plane_note(point for column in shown for point in details.history[column]))
    if len(followed) > most:
        notes.append(tr("{count} more angles can be seen in Review.").format(count=len(followed) - most))
    yield note(" ".join(notes))


def limits_section(outcome: Outcome) -> Iterator[Block]:
    joints = {ANGLES[column].joint.kind for column in outcome.ranges}
    known = outcome.calibration.uncertainty_deg
    if bands_deg := [known[column] for column in clinical(outcome.ranges) if column in known]:
        errors = tr("An angle may be off by its uncertainty, here up to {band}.")
        errors = errors.format(band=uncertainty_text(max(bands_deg)))
    else:
        errors = tr("An angle may be off by 10° or more.")
    skin = tr(
        "The sensors sit on the skin, so bones are not measured directly. {errors} The skin follows rotation about a "
        "limb least well. Zero is set by the calibration and may differ from a goniometer's."
    )
    texts = [
        tr("Limbwise is not a certified medical device. These figures support an examination and do not replace it."),
        skin.format(errors=errors),
        tr("Steel and electronics near a sensor can turn its sense of north, and with it the angles."),
        tr("Accuracy was checked on healthy adults; for patients, children and the left arm, in simulation only.")
        if joints & {"shoulder", "elbow", "wrist"}
        else tr("Accuracy was checked on healthy adults; for patients and children, in simulation only."),
    ]
    if "shoulder" in joints:
        texts.append(tr("The shoulder is the arm against the trunk; the shoulder blade is not measured."))
    if any(trial.gait for trial in outcome.trials):
        texts.append(tr("Steps are timed from movement, not force. Walking speed and step length are not measured."))
    yield heading(tr("Limits of the measurement"))
    yield from (replace(bullet(text, SMALL), with_next=True) for text in texts)


def _grade_style(grade: Grade) -> Style:
    return replace(STRONG, colour=_GRADE_COLOURS[grade])
