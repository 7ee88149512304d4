"""The one door to the clinic's records."""

import json
import sqlite3
from collections.abc import Mapping
from contextlib import ExitStack
from datetime import date, datetime
from pathlib import Path
from typing import Any, Self

from ...core.body import Segment
from ...core.mounting import Mounting
from ...core.study import Study
from ...core.text import InputError, tr
from ..progress import Progress
from . import backup, studies
from .cache import Cache
from .database import FILE_NAME, Database, StoreError, data_folder, insert, lock
from .recorder import Recorder
from .records import Patient, RecoveredTrial, Setup, Visit
from .rows import as_patient, as_visit, checked, fold, insert_visit, only, trial_row
from .studies import TRIALS_OF_VISITS

MIN_TRIAL_S = 0.2
_TRIAL_COUNT = f"SELECT count(*) FROM {TRIALS_OF_VISITS} WHERE visit_id = visits.id AND NOT {studies.TOO_SHORT}"
_VISITS = f"SELECT *, ({_TRIAL_COUNT}) AS trial_count FROM visits"


def _unwatched(_fraction: float) -> None:
    pass


class Store:
    """Opens the records in `folder`, by default the user's, and holds them against other running copies.

    Any thread may call any method. Each raises `StoreError` when the disk fails it, and `InputError` for a refusal.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or data_folder()
        self.cache = Cache(self.folder / "cache")
        self._database = Database(self.folder / FILE_NAME)
        self._recorders: list[Recorder] = []
        with ExitStack() as held:
            held.callback(lock(self.folder).close)
            held.callback(self._database.close)
            self._open()
            self._held = held.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends any recording first. If that cannot be saved, raises `StoreError` and stays open."""
        for recorder in self._recorders:
            recorder.close()
        self._held.close()

    def _open(self) -> None:
        self._database.open()
        self._prune_cache()  # a computation may have ended after its visit was deleted
        if self._rows("SELECT 1 FROM trials WHERE state = 'recording'"):
            self._change("UPDATE trials SET state = 'recovered' WHERE state = 'recording'")

    def _prune_cache(self) -> None:
        self.cache.keep_only(visit_id for (visit_id,) in self._rows("SELECT id FROM visits"))

    def _rows(self, sql: str, *values: object) -> list[sqlite3.Row]:
        with self._database.reading() as db:
            return db.execute(sql, values).fetchall()

    def _change(self, sql: str, *values: object) -> None:
        with self._database.writing() as db:
            db.execute(sql, values)

    # Remembered choices

    def setting(self, key: str, default: Any = None) -> Any:
        rows = self._rows("SELECT value FROM settings WHERE key = ?", key)
        return json.loads(rows[0][0]) if rows else default

    def set_setting(self, key: str, value: Any) -> None:
        """`value` is anything that JSON can hold."""
        self._change("INSERT OR REPLACE INTO settings VALUES (?, ?)", key, json.dumps(value))

    def assignments(self) -> dict[str, Segment]:
        """Where each sensor, by its id, was last worn."""
        return {sensor: Segment(name) for sensor, name in self.setting("assignments", {}).items()}

    def remember_assignments(self, places: Mapping[str, Segment]) -> None:
        """Other sensors keep their places, unless one of these has taken it."""
        others = {sensor: place for sensor, place in self.assignments().items() if place not in places.values()}
        self.set_setting("assignments", others | dict(places))

    # Patients

    def patients(self, search: str = "") -> list[Patient]:
        """Those whose ID, name, birth date or notes hold every word, whatever its case or accents. Last seen first."""
        last_seen = "SELECT max(started) FROM visits WHERE patient_id = patients.id"
        rows = self._rows(f"SELECT * FROM patients ORDER BY ({last_seen}) DESC, id DESC")
        words = fold(search).split()
        texts = (fold(" ".join(row[key] or "" for key in ("code", "name", "birth_date", "notes"))) for row in rows)
        return [as_patient(row) for row, text in zip(rows, texts, strict=True) if all(word in text for word in words)]

    def patient(self, patient_id: int) -> Patient:
        return as_patient(only(self._rows("SELECT * FROM patients WHERE id = ?", patient_id)))

    def add_patient(self, code: str, name: str = "", birth_date: date | None = None, notes: str = "") -> Patient:
        with self._database.writing() as db:
            patient_id = insert(db, "patients", **checked(db, Patient(0, code, name, birth_date, notes)))
        return self.patient(patient_id)

    def update_patient(self, patient: Patient) -> None:
        sql = "UPDATE patients SET code = :code, name = :name, birth_date = :birth_date, notes = :notes WHERE id = :id"
        with self._database.writing() as db:
            db.execute(sql, checked(db, patient) | {"id": patient.id})
        self._database.scrub()

    def delete_patient(self, patient_id: int) -> None:
        """With every visit and sample, and no trace in the file."""
        self._change("DELETE FROM patients WHERE id = ?", patient_id)
        self._prune_cache()
        self._database.scrub()

    # Visits

    def visits(self, patient_id: int) -> list[Visit]:
        """Those in which anything was recorded, newest first."""
        sql = f"{_VISITS} WHERE patient_id = ? AND id IN (SELECT visit_id FROM setups) ORDER BY started DESC, id DESC"
        return [as_visit(row) for row in self._rows(sql, patient_id)]

    def visit(self, visit_id: int) -> Visit:
        return as_visit(only(self._rows(f"{_VISITS} WHERE id = ?", visit_id)))

    def last_choice(self, patient_id: int) -> Mapping[str, Any] | None:
        sql = "SELECT choice FROM visits WHERE patient_id = ? AND choice != '{}' ORDER BY id DESC LIMIT 1"
        return next((json.loads(choice) for (choice,) in self._rows(sql, patient_id)), None)

    def add_visit(self, patient_id: int, choice: Mapping[str, Any], started: datetime | None = None) -> Visit:
        with self._database.writing() as db:
            visit_id = insert_visit(db, patient_id, choice, started)
        return self.visit(visit_id)

    def import_study(
        self, patient_id: int, study: Study, started: datetime | None = None, progress: Progress = _unwatched
    ) -> Visit:
        """Save a study as a new visit: all of it, or nothing."""
        with self._database.writing() as db:
            visit_id = insert_visit(db, patient_id, {}, started)
            studies.save_study(db, visit_id, study, progress)
        return self.visit(visit_id)

    def set_visit_date(self, visit_id: int, started: datetime) -> None:
        self._change("UPDATE visits SET started = ? WHERE id = ?", started.isoformat(timespec="seconds"), visit_id)

    def delete_visit(self, visit_id: int) -> None:
        self._change("DELETE FROM visits WHERE id = ?", visit_id)
        self._prune_cache()
        self._database.scrub()

    def record(
        self, visit_id: int, method: str, mounting: Mapping[Segment, Mounting], *, use_magnetometer: bool = True
    ) -> Recorder:
        """Begin a new set-up of a visit: one calibration and its trials, in one continuous recording."""
        with self._database.writing() as db:
            only(db.execute("SELECT id FROM visits WHERE id = ?", (visit_id,)).fetchall())
            setup_id = studies.insert_setup(db, visit_id, method, mounting, use_magnetometer)
            recording_id = insert(db, "recordings", setup_id=setup_id)
        recorder = Recorder(self._database, visit_id, setup_id, recording_id)
        self._recorders = [*(other for other in self._recorders if not other.closed), recorder]
        return recorder

    def setups(self, visit_id: int) -> list[Setup]:
        """A visit's calibrations in order, each with its trials. Quick: no samples are read."""
        with self._database.reading() as db:
            rows = db.execute("SELECT * FROM setups WHERE visit_id = ? ORDER BY id", (visit_id,)).fetchall()
            return [studies.load_setup(db, row) for row in rows]

    def study(self, setup: Setup, *, lean: bool = False) -> Study:
        """A `lean` study is for `analyze`: it has only the channels which that reads, in a third of the memory."""
        with self._database.reading() as db:
            only(db.execute("SELECT id FROM setups WHERE id = ?", (setup.id,)).fetchall())
            return studies.load_study(db, setup, lean)

    def set_method(self, setup_id: int, method: str) -> None:
        self._change("UPDATE setups SET method = ? WHERE id = ?", method, setup_id)

    # Trials

    def rename_trial(self, trial_id: int, name: str) -> None:
        name = " ".join(name.split())
        if not name:
            raise InputError(tr("A trial needs a name."))
        with self._database.writing() as db:
            names = studies.trial_names(db, trial_row(db, trial_id)["visit_id"])
            if studies.unused_name(name, (other for key, other in names.items() if key != trial_id)) != name:
                raise InputError(tr("This visit already has a trial called '{name}'.").format(name=name))
            db.execute("UPDATE trials SET name = ? WHERE id = ?", (name, trial_id))

    def trim_trial(self, trial_id: int, span_s: tuple[float, float] | None) -> None:
        """Count only part of a trial, given in the study's time; None counts all of it again. No sample is lost."""
        with self._database.writing() as db:
            row = trial_row(db, trial_id)
            ends_s = (None, None)
            if span_s:
                clock = studies.Clock(db, row["recording_id"])
                first_s, last_s = clock.limits_s(clock.span(row["from_s"], row["to_s"]))
                ends_s = (clock.zero_s + max(span_s[0], first_s), clock.zero_s + min(span_s[1], last_s))
                if not ends_s[1] - ends_s[0] >= MIN_TRIAL_S:
                    raise InputError(tr("That would leave nothing of the trial. Choose a longer part of it."))
            db.execute("UPDATE trials SET trim_from_s = ?, trim_to_s = ? WHERE id = ?", (*ends_s, trial_id))

    def add_mark(self, trial_id: int, time_s: float, text: str = "") -> None:
        """`time_s` is in the study's time."""
        with self._database.writing() as db:
            zero_s = studies.Clock(db, trial_row(db, trial_id)["recording_id"]).zero_s
            insert(db, "marks", trial_id=trial_id, time_s=zero_s + time_s, text=text)

    def delete_mark(self, trial_id: int, time_s: float) -> None:
        nearest = "SELECT id FROM marks WHERE trial_id = ? ORDER BY abs(time_s - ?) LIMIT 1"
        with self._database.writing() as db:
            zero_s = studies.Clock(db, trial_row(db, trial_id)["recording_id"]).zero_s
            db.execute(f"DELETE FROM marks WHERE id = ({nearest})", (trial_id, zero_s + time_s))

    def delete_trial(self, trial_id: int) -> None:
        """Its samples stay while the calibration or another trial shares their recording."""
        unused = " AND ".join(f"id NOT IN (SELECT recording_id FROM {t})" for t in ("steps", "rezeros", "trials"))
        with self._database.writing() as db:
            row = trial_row(db, trial_id)
            db.execute("DELETE FROM trials WHERE id = ?", (trial_id,))
            db.execute(f"DELETE FROM recordings WHERE id = ? AND {unused}", (row["recording_id"],))
        self.cache.forget(row["visit_id"])
        self._database.scrub()

    def recovered(self) -> list[RecoveredTrial]:
        """Trials that a crash cut short, until `acknowledge_recovered`. They are in their visits like any other."""
        found = []
        for trial_id, visit_id in self._rows(
            f"SELECT trials.id, visit_id FROM {TRIALS_OF_VISITS} WHERE state = 'recovered'"
        ):
            visit = self.visit(visit_id)
            found += [
                RecoveredTrial(trial_id, stored.trial.name, stored.duration_s, visit, self.patient(visit.patient_id))
                for setup in self.setups(visit_id)
                for stored in setup.trials
                if stored.id == trial_id
            ]
        return found

    def acknowledge_recovered(self, trial_id: int) -> None:
        self._change("UPDATE trials SET state = 'done' WHERE id = ?", trial_id)

    # The whole store

    def back_up(self, target: Path, progress: Progress = _unwatched) -> None:
        backup.refuse_own_file(target, self.folder)
        with self._database.reading() as db:
            backup.back_up(db, target, progress)

    def restore(self, source: Path, progress: Progress = _unwatched) -> Path:
        """Replace the records with a backup, once that has passed its checks. Returns where the old ones are kept."""
        if not all(recorder.closed for recorder in self._recorders):
            raise StoreError(tr("A visit is being recorded. Finish it before you restore a backup."))
        backup.refuse_own_file(source, self.folder)
        with backup.checked_copy(source, self.folder, progress) as copy:
            self._database.close()
            try:
                return backup.replace_store(self.folder, copy)
            finally:
                self.cache.clear()
                self._open()


def replace_damaged(folder: Path, source: Path | None, progress: Progress = _unwatched) -> Path:
    """Set aside a store that will not open, for a backup or for none. Returns where it is kept."""
    with ExitStack() as stack:
        stack.callback(lock(folder).close)
        copy = stack.enter_context(backup.checked_copy(source, folder, progress)) if source else None
        Cache(folder / "cache").clear()
        return backup.replace_store(folder, copy)
