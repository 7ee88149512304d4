"""What each kind of chart shows."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import count

import numpy as np

from ...core.angles import ANGLES
from ...core.body import Side
from ...core.gait.result import CYCLE_PERCENT, Gait
from ...core.outcome import ProgressPoint, TrialOutcome
from ...core.references import References
from ...core.rom import trusted_deg
from ...core.text import capitalised, degrees_text, number_text, tr
from .charts import Chart, Guide, Series
from .range_wording import movement_title, shown_range_deg
from .wording import angle_title, isolated

_LAST_VISITS = 12
_MAX_MARKS = 30


def trial_chart(trial: TrialOutcome, columns: Sequence[str]) -> Chart:
    """Angles of one kind of joint against time, from 0 s. The subtitle gives the repetitions of the first."""
    frames, main = trial.frames, trial.ranges[columns[0]]
    start_s = float(frames.time_s[0])
    sides = {ANGLES[column].joint.side for column in columns}

    def label(column: str) -> str:
        angle = ANGLES[column]
        text = tr("{side} {angle}") if len(sides) > 1 else "{angle}"
        text = text.format(side=angle.joint.side.label, angle=angle.directions[0])
        return capitalised(text) + " †" * trial.ranges[column].overhead

    # The first two styles stand for right and left throughout the report, so each side's first curve has its own.
    by_side, others = {side: style for style, side in enumerate(Side)}, count(len(Side))
    series = []
    for column in sorted(columns, key=list(ANGLES).index):
        side = ANGLES[column].joint.side
        style = by_side.pop(side) if side in by_side else next(others)
        series.append(Series(label(column), frames.time_s - start_s, trusted_deg(frames, column), style=style))
    range_deg = shown_range_deg(main)
    subtitle = tr("{angle}: range {range}°").format(angle=label(main.column), range=number_text(range_deg))
    if len(main.repetitions) > 1 and not any(one.partial for one in main.repetitions):
        each_deg = [shown_range_deg(one) for one in main.repetitions]
        largest, smallest = degrees_text(max(each_deg)), degrees_text(min(each_deg))
        text = tr("{angle}: {count} repetitions, largest range {largest}, smallest {smallest}")
        text = tr("{angle}: {count} repetitions of {largest}") if largest == smallest else text
        subtitle = text.format(angle=label(main.column), count=len(each_deg), largest=largest, smallest=smallest)
    marks = [Guide(mark.time_s - start_s, mark.text) for mark in trial.trial.marks[:_MAX_MARKS]]
    joint = ANGLES[main.column].joint.label if len(sides) == 1 else ANGLES[main.column].joint.kind_label
    return Chart(f"{isolated(trial.trial.name)}: {joint}", tr("Time (s)"), series, marks, subtitle)


def gait_chart(gait: Gait, name: str, references: References) -> Chart | None:
    """Mean ± SD of an angle (such as `knee_flexion`) over the cycle, with each leg's toe-off. None without data."""
    series, guides, column = [], [], ""
    for style, side in enumerate(Side):
        if (leg := gait.sides.get(side)) and (curve := leg.curves.get(f"{side}_{name}_deg")):
            column = f"{side}_{name}_deg"
            label = capitalised(side.label) + " ‡" * (ANGLES[column].joint.name in gait.doubtful_joints)
            mean_deg, sd_deg = curve.mean_deg, curve.sd_deg
            series.append(Series(label, CYCLE_PERCENT, mean_deg, mean_deg - sd_deg, mean_deg + sd_deg, style))
            guides.append(Guide(leg.stance_percent.mean, style=style))
    if not series:
        return None
    if band := references.band_for(column):
        percent, low_deg, high_deg = np.array([band.percent, band.min_deg, band.max_deg], dtype=float)
        series.insert(0, Series(tr("Normal"), percent, None, low_deg, high_deg, style=None))
    return Chart(angle_title(column), tr("Gait cycle (%)"), series, guides)


def progress_chart(
    column: str, points: Sequence[ProgressPoint], day_text: Callable[[date], str] = date.isoformat
) -> Chart:
    """The highest and lowest value at each of the last visits, with their 95 % uncertainty where it is known."""
    points = sorted(points, key=lambda point: point.day)[-_LAST_VISITS:]
    visits = np.arange(len(points), dtype=float)
    margin_deg = np.array([point.uncertainty_deg for point in points], dtype=float)
    ends = {
        tr("Highest") + " §" * any(point.max_off_plane for point in points): [point.max_deg for point in points],
        tr("Lowest") + " §" * any(point.min_off_plane for point in points): [point.min_deg for point in points],
    }
    series = [
        Series(label, visits, np.array(end_deg), end_deg - margin_deg, end_deg + margin_deg, style, dots=True)
        for style, (label, end_deg) in enumerate(ends.items())
    ]
    first_deg, last_deg = (number_text(shown_range_deg(p)) for p in (points[0], points[-1]))
    subtitle = tr("Range went from {first}° to {last}°").format(first=first_deg, last=last_deg)
    title = movement_title(column) + " †" * any(point.overhead for point in points)
    return Chart(title, "", series, subtitle=subtitle, x_labels=[day_text(p.day) for p in points])
