"""A patient's ranges from visit to visit, and the tables of repeats that an ICC is taken from. No Qt."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise

from ...core.angles import ANGLES
from ...core.outcome import Outcome, ProgressPoint
from ...core.text import InputError
from ..progress import Progress, share
from ..store import Setup, Store, Visit
from .results import VisitResults, setup_outcome

RETEST_DAYS = 14
"""Visits further apart than this differ by recovery as well as by measurement."""

_MAX_REPEATS = 5


@dataclass(frozen=True)
class Reading:
    """One angle at one visit. `repeats_deg` are the ranges of the whole repetitions in its widest trial."""

    point: ProgressPoint
    repeats_deg: tuple[float, ...]

    @property
    def range_deg(self) -> float:
        return self.point.max_deg - self.point.min_deg


@dataclass(frozen=True)
class History:
    """Readings by column, oldest first. `left_out` counts the visits that could not be computed in full."""

    readings: dict[str, list[Reading]]
    left_out: int

    def points(self) -> dict[str, list[ProgressPoint]]:
        return {column: [reading.point for reading in readings] for column, readings in self.readings.items()}


def patient_history(
    store: Store, patient_id: int, progress: Progress = lambda _: None, known: VisitResults | None = None
) -> History:
    """`known` saves computing a visit that is already in memory."""
    outcomes = {trial.setup.id: trial.whole for trial in known.trials} if known else {}
    visits = store.visits(patient_id)[::-1]
    readings: dict[str, list[Reading]] = {column: [] for column in ANGLES}
    left_out = 0
    for index, visit in enumerate(visits):
        part = share(progress, index / len(visits), (index + 1) / len(visits))
        setups = [setup for setup in store.setups(visit.id) if setup.trials]
        found = [_readings(store, visit, setup, outcomes.get(setup.id), part) for setup in setups]
        left_out += None in found
        for column, series in readings.items():
            if own := [one[column] for one in found if one and column in one]:
                series.append(_pooled(own))
    return History({column: series for column, series in readings.items() if series}, left_out)


def repetition_table(readings: Sequence[Reading]) -> list[list[float]]:
    """A row for each visit with repetitions, and as many of its first repetitions as they all have."""
    rows = [reading.repeats_deg for reading in readings if len(reading.repeats_deg) > 1]
    repeats = min([_MAX_REPEATS, *map(len, rows)])
    return [list(row[:repeats]) for row in rows]


def retest_table(store: Store, column: str, progress: Progress) -> list[list[float]]:
    """A row for each patient: the angle's range at their first two visits that were close together."""
    patients = store.patients()
    rows = []
    for index, patient in enumerate(patients):
        progress(index / len(patients))
        days = [visit.started.date() for visit in store.visits(patient.id)]
        if any((later - earlier).days <= RETEST_DAYS for later, earlier in pairwise(days)):
            part = share(progress, index / len(patients), (index + 1) / len(patients))
            pairs = pairwise(patient_history(store, patient.id, part).readings.get(column, []))
            close = [(a, b) for a, b in pairs if (b.point.day - a.point.day).days <= RETEST_DAYS]
            rows += [[first.range_deg, second.range_deg] for first, second in close[:1]]
    return rows


def _readings(
    store: Store, visit: Visit, setup: Setup, outcome: Outcome | None, progress: Progress
) -> dict[str, Reading] | None:
    day = visit.started.date()
    if cached := store.cache.read(setup, "readings"):
        return {
            column: Reading(ProgressPoint(**saved["point"] | {"day": day}), tuple(saved["repeats_deg"]))
            for column, saved in cached[0].items()
        }
    try:
        outcome = outcome or setup_outcome(store, setup, progress)
    except InputError:
        return None
    readings = {}
    for column, point in outcome.progress_points(day).items():
        widest = max((t.ranges[column] for t in outcome.trials if column in t.ranges), key=lambda r: r.range_deg)
        repeats_deg = tuple(one.range_deg for one in widest.repetitions if not one.partial)[:_MAX_REPEATS]
        readings[column] = Reading(point, repeats_deg)
    saved = {column: asdict(one) | {"point": asdict(one.point) | {"day": None}} for column, one in readings.items()}
    store.cache.write(setup, "readings", saved)
    return readings


def _pooled(readings: Sequence[Reading]) -> Reading:
    """Over the calibrations of one visit: the extremes, with the largest uncertainty."""
    points = [reading.point for reading in readings]
    known_deg = [point.uncertainty_deg for point in points if point.uncertainty_deg is not None]
    widest = max(readings, key=lambda reading: reading.range_deg)
    lowest, highest = min(points, key=lambda point: point.min_deg), max(points, key=lambda point: point.max_deg)
    point = ProgressPoint(
        widest.point.day,
        lowest.min_deg,
        highest.max_deg,
        max(known_deg) if len(known_deg) == len(points) else None,
        widest.point.method,
        any(point.overhead for point in points),
        lowest.min_off_plane,
        highest.max_off_plane,
    )
    return Reading(point, widest.repeats_deg)
