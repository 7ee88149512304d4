"""Heel strike and toe-off from the foot's sagittal angular velocity (Vargas-Valencia et al. 2016, section 4.2).

The paper takes the two minima of that velocity. We depart from it in three ways:

1. Swings are found first, by the angle that shank and foot sweep. A slow or stiff leg has shallow minima, but it
   still has to travel.
2. The minimum before a swing is the height of the push-off, when the toes still bear weight. Toe-off is where half of
   that speed is lost.
3. The foot starts to turn down while still in the air, and falls fastest once the heel has landed. Heel strike is
   midway between the two.
"""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from ..body import Side
from ..rom import turning_points
from ..rotations import Array
from .result import GaitEvent
from .swing import Swing

_MIN_SWEEP_DEG = 8.0  # swaying while standing stays below this; a shuffle sweeps twice as much
_MIN_SWEEP_SHARE = 0.25  # of the usual sweep: half steps count, the bounce after landing does not
_SMOOTHING_S = 0.03  # well under the 70 ms in which the forefoot comes down
_CORE = (0.1, 0.9)  # between these shares of its sweep, the leg is surely in the air
_CORE_S = (0.08, 2.0)  # faster is a knock on the sensor, slower is a change of posture


def find_events(time_s: Array, side: Side, swings: Mapping[str, Swing]) -> list[GaitEvent]:
    """One leg's events in order. Where the foot has a gap or shows no event, the shank stands in."""
    rates = [swings[part].rate_deg_s for part in ("foot", "shank") if part in swings]
    if not rates:
        return []
    rates = [_smoothed(rate, time_s) for rate in rates]
    between_s = (time_s[:-1] + time_s[1:]) / 2
    events = []
    for start, stop in _swing_cores(time_s, np.array(rates)):
        # Push-off and landing each take less time than the swing, at any pace.
        before = slice(max(0, start - (stop - start)), start + 1)
        after = slice(stop - 1, stop + (stop - start))
        if (at_s := _first_found_s(_toe_off_s, between_s, rates, before)) is not None:
            events.append(GaitEvent(at_s, side, "toe_off"))
        if (at_s := _first_found_s(_heel_strike_s, between_s, rates, after)) is not None:
            events.append(GaitEvent(at_s, side, "heel_strike"))
    return events


def _first_found_s(
    locate: Callable[[Array, Array], float | None], time_s: Array, rates: list[Array], rows: slice
) -> float | None:
    found_s = (locate(time_s[rows], rate[rows]) for rate in rates if not np.isnan(rate[rows]).any())
    return next((at_s for at_s in found_s if at_s is not None), None)


def _smoothed(rate_deg_s: Array, time_s: Array) -> Array:
    """A centred mean, without delay. Differenced orientations are noisy, and the more so at high rates."""
    half = int(_SMOOTHING_S / 2 / (time_s[1] - time_s[0]))
    return np.convolve(np.pad(rate_deg_s, half, mode="edge"), np.full(2 * half + 1, 1 / (2 * half + 1)), "valid")


def _swing_cores(time_s: Array, rates_deg_s: Array) -> Iterator[tuple[int, int]]:
    known = np.isfinite(rates_deg_s).sum(axis=0)
    angle_deg = np.cumsum(np.nansum(rates_deg_s, axis=0) / np.maximum(known, 1) * np.diff(time_s))
    sweeps_deg = np.abs(np.diff(angle_deg[turning_points(angle_deg, _MIN_SWEEP_DEG)]))
    if not len(sweeps_deg):
        return
    turns = turning_points(angle_deg, max(_MIN_SWEEP_DEG, _MIN_SWEEP_SHARE * float(np.percentile(sweeps_deg, 75))))
    for low, high in zip(turns[:-1].tolist(), turns[1:].tolist(), strict=True):
        if angle_deg[high] > angle_deg[low]:
            share = (angle_deg[low : high + 1] - angle_deg[low]) / (angle_deg[high] - angle_deg[low])
            stop = int(np.argmax(share >= _CORE[1]))
            start = int(np.flatnonzero(share[:stop] <= _CORE[0])[-1])
            if _CORE_S[0] <= time_s[low + stop] - time_s[low + start] <= _CORE_S[1]:
                yield low + start, low + stop


def _toe_off_s(time_s: Array, rate_deg_s: Array) -> float | None:
    level = min(float(rate_deg_s.min()) / 2, 0.0)
    pushing = np.flatnonzero(rate_deg_s[:-1] <= level)
    return _crossing_s(time_s, rate_deg_s, int(pushing[-1]), level) if len(pushing) else None


def _heel_strike_s(time_s: Array, rate_deg_s: Array) -> float | None:
    falling = np.flatnonzero(rate_deg_s[1:] <= 0)
    if not len(falling):
        return None
    row = int(falling[0])
    return (_crossing_s(time_s, rate_deg_s, row, 0.0) + float(time_s[row + rate_deg_s[row:].argmin()])) / 2


def _crossing_s(time_s: Array, values: Array, row: int, level: float) -> float:
    """When the level is passed, between a row and the next."""
    change = float(values[row + 1] - values[row])
    share = min(1.0, max(0.0, (level - float(values[row])) / change)) if change else 0.0
    return float(time_s[row] + share * (time_s[row + 1] - time_s[row]))
