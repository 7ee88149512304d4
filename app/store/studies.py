"""Between a `Study` and the rows of one set-up.

Rows count time on the samples' clock, because a live recording's time zero is not known until every sensor has been
heard. A study counts from time zero.
"""

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from itertools import count
from math import inf
from typing import Any

import numpy as np

from ...core.body import Segment, Side, list_labels
from ...core.mounting import Mounting
from ...core.samples import Samples
from ...core.study import Mark, Span, StepEntry, Study, Trial, time_zero_s
from ...core.text import Notice, tr
from .chunks import append_samples, digest, read_streams
from .database import insert
from .records import Setup, StoredTrial

_SHORTEST_S = 0.05  # a key that bounces makes a trial without a sample, which no analysis could use
_MARGIN_S = 2.0
TOO_SHORT = f"coalesce(to_s - from_s < {_SHORTEST_S}, FALSE)"
TRIALS_OF_VISITS = "trials JOIN recordings ON recordings.id = recording_id JOIN setups ON setups.id = setup_id"


def insert_setup(
    db: sqlite3.Connection,
    visit_id: int,
    method: str,
    mounting: Mapping[Segment, Mounting],
    use_magnetometer: bool,
    warnings: Iterable[Notice] = (),
) -> int:
    return insert(
        db,
        "setups",
        visit_id=visit_id,
        method=method,
        mounting=json.dumps({segment: axes.to_dict() for segment, axes in mounting.items()}),
        use_magnetometer=use_magnetometer,
        warnings=json.dumps([asdict(notice) for notice in warnings], ensure_ascii=False),
    )


def insert_step(db: sqlite3.Connection, recording_id: int, step: StepEntry) -> None:
    insert(
        db,
        "steps",
        recording_id=recording_id,
        name=step.name,
        from_s=step.span.from_s,
        to_s=step.span.to_s,
        side=step.side,
        held_deg=json.dumps({name: float(deg) for name, deg in step.held_deg.items()}),
        accepted_despite=step.accepted_despite,
    )


def unused_name(name: str, taken: Iterable[str]) -> str:
    """Trials become files, so their names must differ by more than letter case."""
    folded = {other.casefold() for other in taken}
    candidates = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(candidate for candidate in candidates if candidate.casefold() not in folded)


def trial_names(db: sqlite3.Connection, visit_id: int) -> dict[int, str]:
    return dict(db.execute(f"SELECT trials.id, name FROM {TRIALS_OF_VISITS} WHERE visit_id = ?", (visit_id,)))


def save_study(db: sqlite3.Connection, visit_id: int, study: Study, progress: Callable[[float], None]) -> None:
    setup_id = insert_setup(db, visit_id, study.method, study.mounting, study.use_magnetometer, study.warnings)
    ids = {name: insert(db, "recordings", setup_id=setup_id) for name in study.recordings}
    for done, (name, recording) in enumerate(study.recordings.items()):
        zero_s = time_zero_s(recording)
        for number, (segment, samples) in enumerate(recording.items()):
            progress((done + number / len(recording)) / len(ids))
            append_samples(db, ids[name], segment, samples.shifted(-zero_s))
    for step in study.steps:
        insert_step(db, ids[step.span.recording], step)
    for span in study.rezeros:
        insert(db, "rezeros", recording_id=ids[span.recording], from_s=span.from_s, to_s=span.to_s)
    for trial in study.trials:
        trial_id = insert(
            db,
            "trials",
            recording_id=ids[trial.span.recording],
            name=unused_name(trial.name, trial_names(db, visit_id).values()),
            kind=trial.kind,
            state="done",
            from_s=trial.span.from_s,
            to_s=trial.span.to_s,
        )
        for mark in trial.marks:
            insert(db, "marks", trial_id=trial_id, time_s=mark.time_s, text=mark.text)


class Clock:
    """Turns a recording's stored times into a study's."""

    def __init__(self, db: sqlite3.Connection, recording_id: int) -> None:
        self.id, self.name = recording_id, f"recording-{recording_id}"
        self.streams = db.execute(
            "SELECT * FROM streams WHERE recording_id = ? ORDER BY id", (recording_id,)
        ).fetchall()
        self.zero_s: float = max((stream["first_s"] for stream in self.streams), default=0.0)
        self.duration_s: float = max((stream["last_s"] for stream in self.streams), default=0.0) - self.zero_s

    def span(self, from_s: float | None, to_s: float | None) -> Span:
        """An end beyond the samples is open: a recording may stop before its last samples have arrived."""
        start_s = None if from_s is None else max(from_s - self.zero_s, 0.0)
        return Span(
            self.name, start_s, None if to_s is None or to_s - self.zero_s > self.duration_s else to_s - self.zero_s
        )

    def limits_s(self, span: Span) -> tuple[float, float]:
        return span.from_s or 0.0, self.duration_s if span.to_s is None else span.to_s

    def holds(self, span: Span) -> bool:
        first_s, last_s = self.limits_s(span)
        return last_s - first_s >= _SHORTEST_S


def _clocks(db: sqlite3.Connection, setup_id: int) -> dict[int, Clock]:
    ids = db.execute("SELECT id FROM recordings WHERE setup_id = ? ORDER BY id", (setup_id,)).fetchall()
    return {recording_id: Clock(db, recording_id) for (recording_id,) in ids}


def _needed_until_s(db: sqlite3.Connection, clock: Clock) -> float:
    """The sensors stream on while the operator reads Review. That must not slow it, nor outdate its cache."""
    ends = " UNION ALL ".join(f"SELECT to_s FROM {t} WHERE recording_id = ?1" for t in ("steps", "rezeros", "trials"))
    ends_s = [inf if to_s is None else to_s for (to_s,) in db.execute(ends, (clock.id,))]
    return max([clock.zero_s, *ends_s]) + _MARGIN_S if ends_s else inf


def _check_warnings(overrides: Iterable[Mapping[str, Any]]) -> Iterator[Notice]:
    for override in overrides:
        if override["action"] == "check-failed":
            cause = tr("Measured although the check movement found a fault: {fault}").format(fault=override["detail"])
            yield Notice("check-failed", cause)
        elif override["action"] == "angle-assumed":
            yield Notice("angle-assumed", override["detail"], tr("If it was less, the angles read too large."))


def _stored_trial(db: sqlite3.Connection, row: sqlite3.Row, clock: Clock) -> StoredTrial:
    whole = clock.span(row["from_s"], row["to_s"])
    first_s, last_s = clock.limits_s(whole)
    trimmed = row["trim_from_s"] is not None
    span = clock.span(row["trim_from_s"], row["trim_to_s"]) if trimmed else whole
    rows = db.execute("SELECT time_s, text FROM marks WHERE trial_id = ? ORDER BY time_s", (row["id"],))
    marks = tuple(Mark(time_s - clock.zero_s, text) for time_s, text in rows)
    if trimmed:
        marks = tuple(m for m in marks if row["trim_from_s"] <= m.time_s + clock.zero_s <= row["trim_to_s"])
    return StoredTrial(row["id"], Trial(row["name"], span, row["kind"], marks), last_s - first_s, trimmed)


def load_setup(db: sqlite3.Connection, setup: sqlite3.Row) -> Setup:
    clocks = _clocks(db, setup["id"])

    def rows(table: str) -> list[tuple[sqlite3.Row, Clock, Span]]:
        """Those of a table's spans that hold any samples."""
        sql = f"SELECT * FROM {table} WHERE recording_id IN (SELECT id FROM recordings WHERE setup_id = ?) ORDER BY id"
        found = [(row, clocks[row["recording_id"]]) for row in db.execute(sql, (setup["id"],))]
        spans = [(row, clock, clock.span(row["from_s"], row["to_s"])) for row, clock in found]
        return [(row, clock, span) for row, clock, span in spans if clock.holds(span)]

    trials = tuple(_stored_trial(db, row, clock) for row, clock, _ in rows("trials"))
    overrides = tuple(json.loads(setup["overrides"]))
    digests = (
        f"{stream['segment']}:{digest(db, stream['id'], _needed_until_s(db, clock))}"
        for clock in clocks.values()
        for stream in clock.streams
    )
    outline = Study(
        recordings={},
        mounting={Segment(name): Mounting(**axes) for name, axes in json.loads(setup["mounting"]).items()},
        steps=tuple(
            StepEntry(r["name"], span, r["side"] and Side(r["side"]), json.loads(r["held_deg"]), r["accepted_despite"])
            for r, _, span in rows("steps")
        ),
        trials=tuple(stored.trial for stored in trials),
        method=setup["method"],
        rezeros=tuple(span for _, _, span in rows("rezeros")),
        use_magnetometer=bool(setup["use_magnetometer"]),
        warnings=(*_check_warnings(overrides), *(Notice(**notice) for notice in json.loads(setup["warnings"]))),
    )
    return Setup(
        setup["id"],
        setup["visit_id"],
        outline,
        trials,
        " ".join(digests),
        json.loads(setup["calibration"] or "null"),
        overrides,
    )


def load_study(db: sqlite3.Connection, setup: Setup, lean: bool) -> Study:
    recordings: dict[str, dict[Segment, Samples]] = {}
    harmed: set[Segment] = set()
    lean = lean and setup.outline.use_magnetometer
    for clock in _clocks(db, setup.id).values():
        read = read_streams(db, [stream["id"] for stream in clock.streams], _needed_until_s(db, clock), lean=lean)
        for stream in clock.streams:
            segment = Segment(stream["segment"])
            samples, damaged_chunks = read.pop(stream["id"])
            if damaged_chunks:
                harmed.add(segment)
                samples = _with_start(samples, stream["first_s"])
            recordings.setdefault(clock.name, {})[segment] = samples.shifted(-clock.zero_s)
    warnings = setup.outline.warnings
    if harmed:
        cause = tr("Some saved samples of the {segments} are damaged and have been left out as gaps.")
        remedy = tr("Have the disk checked, and restore a backup if you have one.")
        warnings += (Notice("damaged-samples", cause.format(segments=list_labels(harmed)), remedy),)
    return replace(setup.outline, recordings=recordings, warnings=warnings)


def _with_start(samples: Samples, first_s: float) -> Samples:
    """Keep time zero where it was when a stream's first chunk is lost; otherwise every span would shift."""
    if len(samples) and samples.time_s[0] == first_s:
        return samples
    return Samples.join([Samples(np.array([first_s])), samples])
