"""What the analysis of a walk yields."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..body import Side
from ..rotations import Array
from ..text import Notice, tr

CYCLE_PERCENT = np.linspace(0.0, 100.0, 101)


@dataclass(frozen=True)
class GaitEvent:
    time_s: float
    side: Side
    kind: Literal["heel_strike", "toe_off"]


@dataclass(frozen=True)
class Stride:
    """From one heel strike to the same foot's next."""

    from_s: float
    toe_off_s: float
    to_s: float


@dataclass(frozen=True)
class Spread:
    """Mean and standard deviation over strides; a single stride has no `sd`."""

    mean: float
    sd: float | None

    @staticmethod
    def of(values: ArrayLike) -> "Spread":
        values = np.asarray(values, dtype=float)
        return Spread(float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else None)


@dataclass(frozen=True)
class Curve:
    """An angle at each of `CYCLE_PERCENT`, over the `strides` in which it had no gap. One stride has an SD of zero."""

    mean_deg: Array
    sd_deg: Array
    strides: int


@dataclass(frozen=True)
class SideGait:
    """One leg's steady strides. `curves` are by column, `parameters_deg` by the keys of `parameter_labels`.

    A step runs from the other foot's heel strike to this one's, so it needs both feet.
    """

    strides: tuple[Stride, ...]
    stride_time_s: Spread
    step_time_s: Spread | None
    stance_percent: Spread
    swing_percent: Spread
    curves: Mapping[str, Curve]
    parameters_deg: Mapping[str, Spread]


@dataclass(frozen=True)
class Gait:
    """`events` are all that were found. The figures leave out turns, starts and stops; a leg with no more is absent.

    `asymmetry_percent` is 100 · (right − left) ÷ their mean, for `step_time`, `stance_time` and `swing_time`.
    `doubtful_joints` (by name) border on a segment that does not swing the way the calibration expects: mark them.
    """

    events: tuple[GaitEvent, ...]
    sides: Mapping[Side, SideGait]
    cadence_per_min: float | None
    asymmetry_percent: Mapping[str, float]
    strides_left_out: int
    warnings: tuple[Notice, ...] = ()
    doubtful_joints: tuple[str, ...] = ()


def parameter_labels() -> dict[str, str]:
    """The nine parameters of Vargas-Valencia's Table 6. Values keep their angle's sign: extension is negative."""
    return {
        "HFE1": tr("Hip: most flexed in stance"),
        "HFE2": tr("Hip: most extended in stance"),
        "HFE3": tr("Hip: most flexed in swing"),
        "KFE1": tr("Knee: most flexed in early stance"),
        "KFE2": tr("Knee: most extended in later stance"),
        "KFE3": tr("Knee: most flexed in swing"),
        "AFE1": tr("Ankle: most plantarflexed in early stance"),
        "AFE2": tr("Ankle: most dorsiflexed in stance"),
        "AFE3": tr("Ankle: most plantarflexed in swing"),
    }
