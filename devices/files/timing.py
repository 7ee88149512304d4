"""Timestamps as loggers write them, into rising times: stray, out of order, repeated, or stamped on arrival."""

from dataclasses import replace

import numpy as np

from ...core.alignment import MAX_GAP_S
from ...core.rotations import Array
from ...core.samples import Samples
from ...core.text import InputError, Notice, tr

_MAX_DISORDER_S = 1.0  # packets overtake each other by less; more is a restarted clock
_MAX_REPEATED = 0.3
_MAX_BURST_S = 0.08  # radios deliver more often than this; coarser times were rounded
_BUNCHED_STEP, _BUNCHED_SHARE = 0.2, 0.25  # of the mean step; of all steps


def rising(samples: Samples, warnings: list[Notice]) -> Samples:
    """The samples at strictly rising times. Refuses times that cannot be mended."""
    total = len(samples)
    disordered = bool((np.diff(samples.time_s) <= 0).any())
    if disordered:
        samples = _without_copies(_sorted(samples))
    if _in_bursts(samples.time_s):
        samples = replace(samples, time_s=evened_s(samples.time_s, MAX_GAP_S / 2))
        cause = tr("The times come in bursts, as when samples are stamped on arrival. They were spread evenly.")
        warnings.append(Notice("arrival-times", cause, tr("For fast movements, log the sensor's own clock.")))
        samples = _without_repeats(samples)
        disordered = len(samples) < total
    elif disordered:
        samples = _without_repeats(samples)
    if disordered:
        cause = tr("Some samples were out of order or repeated. They were sorted, and {count} left out.")
        warnings.append(Notice("sample-order", cause.format(count=total - len(samples))))
    return samples


def evened_s(arrival_s: Array, max_delay_s: float) -> Array:
    """The sensor samples evenly and the radio delivers in bursts: fit a line to each run between losses."""
    time_s = arrival_s.copy()
    runs = [(0, len(arrival_s))]
    while runs:
        start, stop = runs.pop()
        if stop - start < 3:
            continue
        rows, own_s = np.arange(stop - start), arrival_s[start:stop] - arrival_s[start]
        line_s = np.polyval(np.polyfit(rows, own_s, 1), rows)
        if np.abs(own_s - line_s).max() <= max_delay_s:
            time_s[start:stop] = arrival_s[start] + line_s
            continue
        pauses_s = np.abs(np.diff(own_s))
        # Of pauses that are alike, the middle one: peeling off the first each time would take quadratic time.
        longest = np.flatnonzero(pauses_s > max(max_delay_s, pauses_s.max() / 2))
        cut = start + 1 + int(longest[len(longest) // 2]) if len(longest) else (start + stop) // 2
        runs += [(start, cut), (cut, stop)]
    return time_s


def _sorted(samples: Samples) -> Samples:
    """A lone time far from two neighbours that agree is corrupt, and its sample is left out."""
    steps_s = np.diff(samples.time_s)
    stray = (np.abs(steps_s[:-1]) > _MAX_DISORDER_S) & (np.abs(steps_s[:-1] + steps_s[1:]) < _MAX_DISORDER_S)
    rows = np.delete(np.arange(len(samples)), np.flatnonzero(stray) + 1)
    steps_s = np.diff(samples.time_s[rows])
    if steps_s.min() < -_MAX_DISORDER_S:
        message = tr(
            "Time runs backwards by {size:.1f} s after sample {row}: a sensor restarted, or two recordings were "
            "joined. Split the file there."
        )
        raise InputError(message.format(size=-steps_s.min(), row=int(rows[steps_s.argmin()]) + 1))
    return samples[rows[np.argsort(samples.time_s[rows], kind="stable")]]


def _without_copies(samples: Samples) -> Samples:
    """A row that was written twice loses nothing by going."""
    copy = np.diff(samples.time_s) == 0
    for values in samples.channels().values():
        copy &= ((values[1:] == values[:-1]) | np.isnan(values[1:])).all(axis=1)
    return samples[np.r_[True, ~copy]]


def _in_bursts(time_s: Array) -> bool:
    steps_s = np.diff(time_s)
    steps_s = steps_s[steps_s < _MAX_BURST_S]
    if len(steps_s) < 0.9 * len(time_s):
        return False
    return bool((steps_s < _BUNCHED_STEP * steps_s.mean()).mean() > _BUNCHED_SHARE)


def _without_repeats(samples: Samples) -> Samples:
    _, first = np.unique(samples.time_s, return_index=True)
    repeated = len(samples) - len(first)
    if repeated > _MAX_REPEATED * len(samples):
        message = tr("{count} of {total} samples repeat an earlier time. A spreadsheet may have rounded the times.")
        raise InputError(message.format(count=repeated, total=len(samples)))
    return samples[first]
