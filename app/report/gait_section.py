"""The report's section on one walk."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ...core.body import Side
from ...core.gait.result import Gait, SideGait, parameter_labels
from ...core.references import References
from ...core.text import UNKNOWN, number_text, tr
from .blocks import FIGURE, GUTTER, Cell, beside, chart_row, heading, note, paragraph, row, stack, table_head
from .document import Block
from .plots import gait_chart
from .wording import isolated, left_out_text, mean_and_sd

_CURVES = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion")
_JOINTS = {"H": "hip", "K": "knee", "A": "ankle"}
_TIMING_WIDTHS = (290, 210, 210)
_PARAMETER_WIDTHS = (630, 210, 210)


def gait_section(name: str, gait: Gait, references: References) -> Iterator[Block]:
    yield heading(tr("Gait: {trial}").format(trial=isolated(name)))
    if not gait.sides:
        yield paragraph(tr("No steady walking was found."))
        return
    tables = beside(stack(list(_timing(gait))), stack(list(_parameters(gait))), sum(_TIMING_WIDTHS) + GUTTER)
    yield replace(tables, with_next=True)
    if charts := [chart for angle in _CURVES if (chart := gait_chart(gait, angle, references))]:
        yield replace(chart_row(charts, len(_CURVES), 450), with_next=True)
    yield note(" ".join(_notes(gait, references)))


def _per_side(gait: Gait, text: Callable[[Side, SideGait], str]) -> list[Cell]:
    return [Cell(text(side, gait.sides[side]) if side in gait.sides else UNKNOWN, FIGURE) for side in Side]


def _timing(gait: Gait) -> Iterator[Block]:
    yield table_head([tr("Timing"), tr("Right"), tr("Left")], _TIMING_WIDTHS)
    rows = {
        tr("Steady strides"): lambda _, leg: str(len(leg.strides)),
        tr("Stride time (s)"): lambda _, leg: mean_and_sd(leg.stride_time_s, 2),
        tr("Step time (s)"): lambda _, leg: mean_and_sd(leg.step_time_s, 2),
        tr("Stance (%)"): lambda _, leg: mean_and_sd(leg.stance_percent, 1),
        tr("Swing (%)"): lambda _, leg: mean_and_sd(leg.swing_percent, 1),
    }
    for label, text in rows.items():
        yield row([Cell(label), *_per_side(gait, text)], _TIMING_WIDTHS, rule=True, padding=1)
    both = {tr("Cadence"): tr("{cadence} steps/min").format(cadence=number_text(gait.cadence_per_min))}
    labels = {"step_time": tr("Step time"), "stance_time": tr("Stance time"), "swing_time": tr("Swing time")}
    for name, percent in gait.asymmetry_percent.items():
        longer = tr("right {percent} % longer") if percent > 0 else tr("left {percent} % longer")
        both[labels[name]] = (
            longer.format(percent=number_text(abs(percent))) if round(percent) else tr("same on both sides")
        )
    for label, text in both.items():
        yield row([Cell(label), Cell(text, FIGURE)], (_TIMING_WIDTHS[0], sum(_TIMING_WIDTHS[1:])), rule=True, padding=1)


def _parameters(gait: Gait) -> Iterator[Block]:
    measured = {key for leg in gait.sides.values() for key in leg.parameters_deg}
    if measured:
        yield table_head([tr("Peak angle (°)"), tr("Right"), tr("Left")], _PARAMETER_WIDTHS)
    for key, label in parameter_labels().items():

        def text(side: Side, leg: SideGait, key: str = key) -> str:
            return "‡ " * (f"{side}_{_JOINTS[key[0]]}" in gait.doubtful_joints) + mean_and_sd(
                leg.parameters_deg.get(key), 1
            )

        if key in measured:
            yield row([Cell(label), *_per_side(gait, text)], _PARAMETER_WIDTHS, rule=True, padding=1)


def _notes(gait: Gait, references: References) -> Iterator[str]:
    yield tr("Mean ± SD from stride to stride: the spread of the walk, not the error of the measurement.")
    yield left_out_text(gait.strides_left_out)
    yield tr(
        "The cycle starts at heel strike, and the upright lines mark toe-off. Extension and plantarflexion are "
        "negative."
    )
    if gait.doubtful_joints:
        yield tr("‡ Doubtful: see the warnings.")
    if sources := dict.fromkeys(band.source for name in _CURVES if (band := references.gait_bands.get(name))):
        yield tr("Normal bands: {sources}.").format(sources="; ".join(sources))
