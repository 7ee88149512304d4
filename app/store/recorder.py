"""Writes a recording while it happens."""

import json
import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ...core.body import Segment
from ...core.calibration.result import Calibration
from ...core.samples import Samples
from ...core.study import StepEntry
from ...core.text import Notice, tr
from .chunks import append_samples
from .database import Database, StoreError, insert
from .studies import insert_step, trial_names, unused_name

WRITE_EVERY_S = 0.3
"""A crash costs this much and one write, which must stay under a second together."""

_log = logging.getLogger(__name__)
_Change = Callable[[sqlite3.Connection], object]
_OPEN_TRIAL = "recording_id = ? AND state = 'recording'"


class Recorder:
    """One continuous recording, with its calibration and trials. All times are on the samples' clock.

    Any thread may call any method. Only `flush` and `close` wait for the disk or raise. When a write fails, `problem`
    says why, and the data waits in memory until one succeeds.
    """

    def __init__(self, database: Database, visit_id: int, setup_id: int, recording_id: int) -> None:
        self.visit_id = visit_id
        self.problem: Notice | None = None
        self._database = database
        self._setup_id = setup_id
        self._recording_id = recording_id
        self._blocks: list[Mapping[Segment, Samples]] = []
        self._changes: list[_Change] = []
        self._writing = threading.Lock()
        self._closing = threading.Event()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    @property
    def closed(self) -> bool:
        """Whether it has ended with everything saved."""
        return self._closed

    def add(self, samples: Mapping[Segment, Samples]) -> None:
        if not self._closing.is_set():
            self._blocks.append(dict(samples))

    def set_steps(self, steps: Sequence[StepEntry], overrides: Sequence[Any] = ()) -> None:
        """Replace the calibration steps and the wizard's overrides. The `recording` of the spans is ignored."""
        steps, saved = tuple(steps), json.dumps([asdict(override) for override in overrides])

        def change(db: sqlite3.Connection) -> None:
            db.execute("DELETE FROM steps WHERE recording_id = ?", (self._recording_id,))
            for step in steps:
                insert_step(db, self._recording_id, step)
            db.execute("UPDATE setups SET overrides = ? WHERE id = ?", (saved, self._setup_id))

        self._changes.append(change)

    def set_calibration(self, calibration: Calibration) -> None:
        saved = json.dumps(calibration.to_dict())
        self._later(
            "UPDATE setups SET calibration = ?, method = ? WHERE id = ?", saved, calibration.method, self._setup_id
        )

    def rezero(self, from_s: float, to_s: float) -> None:
        self._later(
            "INSERT INTO rezeros (recording_id, from_s, to_s) VALUES (?, ?, ?)", self._recording_id, from_s, to_s
        )

    def start_trial(self, name: str, at_s: float, kind: str = "movement") -> None:
        """Ends any running trial. A name that the visit already has gets a number."""
        self.stop_trial(at_s)

        def change(db: sqlite3.Connection) -> None:
            unused = unused_name(name.strip() or tr("Trial"), trial_names(db, self.visit_id).values())
            insert(
                db, "trials", recording_id=self._recording_id, name=unused, kind=kind, state="recording", from_s=at_s
            )

        self._changes.append(change)

    def mark(self, at_s: float, text: str = "") -> None:
        """Ignored unless a trial is running."""
        sql = f"INSERT INTO marks (trial_id, time_s, text) SELECT id, ?, ? FROM trials WHERE {_OPEN_TRIAL}"
        self._later(sql, at_s, text, self._recording_id)

    def stop_trial(self, at_s: float | None) -> None:
        """None is the end of the recording."""
        self._later(f"UPDATE trials SET to_s = ?, state = 'done' WHERE {_OPEN_TRIAL}", at_s, self._recording_id)

    def flush(self) -> None:
        """Write all that is waiting. Raises `StoreError`."""
        with self._writing:
            # Other threads only append, so what is counted here stays at the front until it is saved.
            changes, blocks = self._changes[:], self._blocks[:]
            if not (changes or blocks):
                return
            with self._database.writing() as db:
                if db.execute("SELECT 1 FROM setups WHERE id = ?", (self._setup_id,)).fetchone():  # else deleted
                    for segment in Segment:
                        if own := [block[segment] for block in blocks if len(block.get(segment, ()))]:
                            append_samples(db, self._recording_id, segment, Samples.join(own))
                    for change in changes:
                        change(db)
            del self._changes[: len(changes)], self._blocks[: len(blocks)]
            self.problem = None

    def close(self) -> None:
        """End the recording and any running trial. One with neither steps nor trials is dropped.

        Raises `StoreError` if something is still unsaved; the recorder then keeps trying, and may be closed again.
        """
        if not self._closing.is_set():
            self.stop_trial(None)
            unused = " AND ".join(
                f"NOT EXISTS (SELECT 1 FROM {t} WHERE recording_id = ?2)" for t in ("steps", "trials")
            )
            self._later(f"DELETE FROM setups WHERE id = ?1 AND {unused}", self._setup_id, self._recording_id)
            self._closing.set()
        self.flush()
        self._closed = True

    def _later(self, sql: str, *values: object) -> None:
        self._changes.append(lambda db: db.execute(sql, values))

    def _run(self) -> None:
        while not self._closed:
            time.sleep(WRITE_EVERY_S)
            try:
                last = self._closing.is_set()
                self.flush()
                self._closed = self._closed or last
            except StoreError as error:
                if self.problem is None:
                    _log.error("The recording cannot be saved: %r", error.__cause__)
                remedy = tr("The recording is kept in memory and saved as soon as possible: do not close Limbwise.")
                self.problem = Notice("not-saving", str(error), remedy)
