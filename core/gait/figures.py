"""One leg's timing, mean curves and the nine parameters of Vargas-Valencia et al. 2016, Table 6.

The table says "in stance" for KFE1 and AFE1, but both angles are larger still at toe-off. The paper's results are the
peaks of the loading response, so these two are sought in the first half of the stance, and KFE2 in the rest.
"""

from collections.abc import Sequence

import numpy as np

from ..angles import ANGLES
from ..body import Side
from ..rotations import Array
from ..samples import Frames
from .result import CYCLE_PERCENT, Curve, SideGait, Spread, Stride

_HEEL_STRIKE, _MID_STANCE, _TOE_OFF, _NEXT_STRIKE = range(4)
_PARAMETERS = {
    "HFE1": ("hip_flexion", np.maximum, _HEEL_STRIKE, _TOE_OFF),
    "HFE2": ("hip_flexion", np.minimum, _HEEL_STRIKE, _TOE_OFF),
    "HFE3": ("hip_flexion", np.maximum, _TOE_OFF, _NEXT_STRIKE),
    "KFE1": ("knee_flexion", np.maximum, _HEEL_STRIKE, _MID_STANCE),
    "KFE2": ("knee_flexion", np.minimum, _MID_STANCE, _TOE_OFF),
    "KFE3": ("knee_flexion", np.maximum, _TOE_OFF, _NEXT_STRIKE),
    "AFE1": ("ankle_dorsiflexion", np.minimum, _HEEL_STRIKE, _MID_STANCE),
    "AFE2": ("ankle_dorsiflexion", np.maximum, _HEEL_STRIKE, _TOE_OFF),
    "AFE3": ("ankle_dorsiflexion", np.minimum, _TOE_OFF, _NEXT_STRIKE),
}
_LEG_JOINTS = ("hip", "knee", "ankle")


def side_figures(frames: Frames, side: Side, strides: Sequence[Stride], other_strikes_s: Array) -> SideGait:
    """`other_strikes_s` are the other foot's heel strikes."""
    from_s, toe_off_s, to_s = np.array([(s.from_s, s.toe_off_s, s.to_s) for s in strides]).T
    stance_percent = 100 * (toe_off_s - from_s) / (to_s - from_s)
    phases = np.searchsorted(frames.time_s, np.column_stack([from_s, (from_s + toe_off_s) / 2, toe_off_s, to_s]))
    return SideGait(
        strides=tuple(strides),
        stride_time_s=Spread.of(to_s - from_s),
        step_time_s=_step_time_s(from_s, to_s, other_strikes_s),
        stance_percent=Spread.of(stance_percent),
        swing_percent=Spread.of(100 - stance_percent),
        curves=_curves(frames, side, from_s, to_s),
        parameters_deg=_parameters_deg(frames, side, phases),
    )


def _step_time_s(from_s: Array, to_s: Array, other_strikes_s: Array) -> Spread | None:
    first, last = np.searchsorted(other_strikes_s, [from_s, to_s])
    alternating = last - first == 1
    return Spread.of(to_s[alternating] - other_strikes_s[first[alternating]]) if alternating.any() else None


def _curves(frames: Frames, side: Side, from_s: Array, to_s: Array) -> dict[str, Curve]:
    at_s = from_s[:, None] + (to_s - from_s)[:, None] * CYCLE_PERCENT / 100
    curves = {}
    for column, values_deg in frames.angles_deg.items():
        joint = ANGLES[column].joint
        if joint.side is side and joint.kind in _LEG_JOINTS:
            cycles_deg = np.interp(at_s, frames.time_s, values_deg)
            cycles_deg = cycles_deg[np.isfinite(cycles_deg).all(axis=1)]
            if count := len(cycles_deg):
                curves[column] = Curve(cycles_deg.mean(axis=0), cycles_deg.std(axis=0, ddof=min(1, count - 1)), count)
    return curves


def _parameters_deg(frames: Frames, side: Side, phases: np.ndarray) -> dict[str, Spread]:
    parameters_deg = {}
    for name, (angle, pick, start, stop) in _PARAMETERS.items():
        values_deg = frames.angles_deg.get(f"{side}_{angle}_deg")
        if values_deg is not None:
            # Every second stretch lies between two strides' phases. A gap gives NaN.
            peaks_deg = pick.reduceat(values_deg, phases[:, [start, stop]].ravel())[::2]
            if np.isfinite(peaks_deg).any():
                parameters_deg[name] = Spread.of(peaks_deg[np.isfinite(peaks_deg)])
    return parameters_deg
