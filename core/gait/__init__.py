"""Gait. `swing` gives the legs' sagittal speeds, `events` finds heel strike and toe-off in them, `strides` picks the
steady walking, and `figures` averages it into the values of `result`.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from ..body import JOINTS, Segment, Side, list_labels
from ..samples import Frames
from ..text import Notice, tr
from .events import find_events
from .figures import side_figures
from .result import Gait, SideGait
from .strides import all_strides, steady_strides
from .swing import Swing, leg_swings

_FEW_STRIDES = 5  # the paper takes five from each walk
_ASKEW_DEG = 30.0  # toeing out explains up to about 20°; at 30°, half of the flexion shows as sideways movement


def analyze_gait(frames: Frames) -> Gait:
    """Never refuses: what cannot be measured is absent, and a warning says why."""
    swings = {side: leg_swings(frames, side) for side in Side}
    events = {side: find_events(frames.time_s, side, swings[side]) for side in Side}
    sides: dict[Side, SideGait] = {}
    left_out = 0
    for side, other in zip(Side, reversed(Side), strict=True):
        strides = all_strides(events[side])
        steady = steady_strides(strides, frames, Segment.of(side, "foot" if "foot" in swings[side] else "shank"))
        left_out += len(strides) - len(steady)
        if steady:
            other_strikes_s = np.array([event.time_s for event in events[other] if event.kind == "heel_strike"])
            sides[side] = side_figures(frames, side, steady, other_strikes_s)
    durations_s = [stride.to_s - stride.from_s for figures in sides.values() for stride in figures.strides]
    askew = {
        Segment.of(side, part): swing.askew_deg
        for side in sides
        for part, swing in swings[side].items()
        if swing.askew_deg > _ASKEW_DEG
    }
    return Gait(
        events=tuple(sorted((event for side in Side for event in events[side]), key=lambda event: event.time_s)),
        sides=sides,
        cadence_per_min=120 / float(np.mean(durations_s)) if durations_s else None,
        asymmetry_percent=_asymmetry_percent(sides),
        strides_left_out=left_out,
        warnings=(*_shortfalls(swings, sides), *_askew_warning(askew)),
        doubtful_joints=tuple(joint.name for joint in JOINTS if joint.parent in askew or joint.child in askew),
    )


def _asymmetry_percent(sides: Mapping[Side, SideGait]) -> dict[str, float]:
    if len(sides) < 2:
        return {}
    left, right = _mean_times_s(sides[Side.LEFT]), _mean_times_s(sides[Side.RIGHT])
    return {name: 200 * (right[name] - left[name]) / (right[name] + left[name]) for name in left if name in right}


def _mean_times_s(figures: SideGait) -> dict[str, float]:
    times_s = {"step_time": figures.step_time_s.mean} if figures.step_time_s else {}
    times_s["stance_time"] = float(np.mean([stride.toe_off_s - stride.from_s for stride in figures.strides]))
    times_s["swing_time"] = float(np.mean([stride.to_s - stride.toe_off_s for stride in figures.strides]))
    return times_s


def _shortfalls(swings: Mapping[Side, Mapping[str, Swing]], sides: Mapping[Side, SideGait]) -> Iterator[Notice]:
    measured = [side for side in Side if swings[side].keys() & {"foot", "shank"}]
    if not measured:
        cause = tr("Steps cannot be found without data from a foot or a shank.")
        yield Notice("gait-no-sensor", cause, tr("Put a sensor on each foot."))
    further = tr("Record a longer straight walk, of 10 m or more.")
    for side in measured:
        if side not in sides:
            cause = tr("No steady walking was found for the {side} leg.")
            yield Notice("gait-no-strides", cause.format(side=side.label), further)
            continue
        if (count := len(sides[side].strides)) < _FEW_STRIDES:
            one = tr("The {side} leg's figures rest on a single stride.")
            cause = one if count == 1 else tr("The {side} leg's figures rest on only {count} strides.")
            yield Notice("gait-few-strides", cause.format(side=side.label, count=count), further)
        if "foot" not in swings[side]:
            cause = tr("The {side} leg's steps were timed from the shank, so stance and swing are less exact.")
            yield Notice("gait-from-shank", cause.format(side=side.label), tr("Put a sensor on the foot."))


def _askew_warning(askew_deg: Mapping[Segment, float]) -> Iterator[Notice]:
    if askew_deg:
        cause = tr(
            "The swing of the {segments} is up to {angle:.0f}° off the calibrated forward direction. Unless the leg "
            "really is turned so far, the angles next to it are wrong. Step timing is not affected."
        )
        remedy = tr("Calibrate again, away from steel and motors, with the feet pointing forwards.")
        yield Notice("gait-askew", cause.format(segments=list_labels(askew_deg), angle=max(askew_deg.values())), remedy)
