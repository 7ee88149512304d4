"""Finding, checking and converting the rows of patients, visits and trials."""

import json
import sqlite3
import unicodedata
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from ...core.text import InputError, tr
from .database import insert
from .records import Patient, Visit
from .studies import TRIALS_OF_VISITS


def fold(text: str) -> str:
    """Text without case or accents, to compare by."""
    return "".join(char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))


def only(rows: list[sqlite3.Row]) -> sqlite3.Row:
    if not rows:
        raise InputError(tr("This record has been deleted."))
    return rows[0]


def trial_row(db: sqlite3.Connection, trial_id: int) -> sqlite3.Row:
    return only(
        db.execute(f"SELECT trials.*, visit_id FROM {TRIALS_OF_VISITS} WHERE trials.id = ?", (trial_id,)).fetchall()
    )


def as_patient(row: sqlite3.Row) -> Patient:
    born = date.fromisoformat(row["birth_date"]) if row["birth_date"] else None
    return Patient(row["id"], row["code"], row["name"], born, row["notes"])


def as_visit(row: sqlite3.Row) -> Visit:
    started = datetime.fromisoformat(row["started"])
    return Visit(row["id"], row["patient_id"], started, json.loads(row["choice"]), row["trial_count"])


def insert_visit(db: sqlite3.Connection, patient_id: int, choice: Mapping[str, Any], started: datetime | None) -> int:
    only(db.execute("SELECT id FROM patients WHERE id = ?", (patient_id,)).fetchall())
    when = (started or datetime.now()).isoformat(timespec="seconds")
    return insert(db, "visits", patient_id=patient_id, started=when, choice=json.dumps(dict(choice)))


def checked(db: sqlite3.Connection, patient: Patient) -> dict[str, Any]:
    code, born = " ".join(patient.code.split()), patient.birth_date
    if not code:
        raise InputError(tr("A patient needs an ID."))
    others = db.execute("SELECT code FROM patients WHERE id != ?", (patient.id,))
    if any(other.casefold() == code.casefold() for (other,) in others.fetchall()):
        raise InputError(tr("Another patient already has this ID."))
    if born and born > date.today():
        raise InputError(tr("The birth date is in the future."))
    name = " ".join(patient.name.split())
    return {"code": code, "name": name, "birth_date": born and born.isoformat(), "notes": patient.notes.strip()}
