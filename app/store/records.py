"""What the store hands out: plain values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from ...core.study import Study, Trial


@dataclass(frozen=True)
class Patient:
    """`code` is the clinic's own patient ID; `id` is the store's. The details stay out of `repr`, and so of logs."""

    id: int
    code: str = field(repr=False)
    name: str = field(default="", repr=False)
    birth_date: date | None = field(default=None, repr=False)
    notes: str = field(default="", repr=False)

    @property
    def label(self) -> str:
        return f"{self.code} · {self.name}" if self.name else self.code


@dataclass(frozen=True)
class Visit:
    """`choice` is what the operator chose to measure; it is empty for imported files."""

    id: int
    patient_id: int
    started: datetime
    choice: Mapping[str, Any]
    trial_count: int


@dataclass(frozen=True)
class StoredTrial:
    """`trial` is as trimmed; `duration_s` is that of all that was recorded."""

    id: int
    trial: Trial
    duration_s: float
    trimmed: bool


@dataclass(frozen=True)
class Setup:
    """One calibration of a visit, and all that was measured with it.

    `outline` is the study without its samples, and `samples_digest` changes whenever they do. `calibration` is
    `Calibration.to_dict` of the fit that the operator saw. `overrides` are the operator's redos, skips and
    acceptances, each with its `time_s`, `step`, `action` and `detail`.
    """

    id: int
    visit_id: int
    outline: Study
    trials: tuple[StoredTrial, ...]
    samples_digest: str
    calibration: Mapping[str, Any] | None
    overrides: tuple[Mapping[str, Any], ...]


@dataclass(frozen=True)
class RecoveredTrial:
    """A trial that was being recorded when the program or the computer stopped."""

    trial_id: int
    name: str
    duration_s: float
    visit: Visit
    patient: Patient
