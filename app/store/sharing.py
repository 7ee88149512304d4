"""A visit as study folders that do not say whose it is."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...core.study import Study, Trial
from ...core.text import InputError, tr
from ..export.output import whole_folder
from .records import Patient
from .store import Store
from .studies import unused_name

_REMOVED = "x"
# The other warnings may quote the names of imported files.
_OWN_WARNINGS = ("angle-assumed", "check-failed", "damaged-samples")


def export_visit(store: Store, visit_id: int, folder: Path, progress: Callable[[float], None] = lambda _: None) -> None:
    """Write a study into a new or empty folder. A visit with several calibrations gets a subfolder for each."""
    from ...devices.study_file import write_study

    patient = store.patient(store.visit(visit_id).patient_id)
    setups = [setup for setup in store.setups(visit_id) if setup.trials]
    if not setups:
        raise InputError(tr("This visit has no trials to export."))
    with whole_folder(folder) as stage:
        if any(entry != stage.parent for entry in folder.iterdir()):
            raise InputError(tr("{path} is not empty. Choose a new folder for the study.").format(path=folder))
        for index, setup in enumerate(setups):
            progress(index / len(setups))
            study = pseudonymous(store.study(setup), patient)
            progress((index + 0.2) / len(setups))
            write_study(study, stage / f"calibration-{index + 1}" if len(setups) > 1 else stage)
        progress(1.0)


def pseudonymous(study: Study, patient: Patient) -> Study:
    """A stored study holds no dates, but the operator may have named the patient in a trial or mark."""
    identity = _identity(patient)
    trials: list[Trial] = []
    for trial in study.trials:
        name = unused_name(identity.sub(_REMOVED, trial.name), (other.name for other in trials))
        marks = tuple(replace(mark, text=identity.sub(_REMOVED, mark.text)) for mark in trial.marks)
        trials.append(replace(trial, name=name, marks=marks))
    # An imported study file may hold any text in these.
    steps = tuple(replace(step, accepted_despite=identity.sub(_REMOVED, step.accepted_despite)) for step in study.steps)
    warnings = tuple(
        replace(notice, cause=identity.sub(_REMOVED, notice.cause), remedy=identity.sub(_REMOVED, notice.remedy))
        for notice in study.warnings
        if notice.code in _OWN_WARNINGS
    )
    return replace(study, steps=steps, trials=tuple(trials), warnings=warnings)


def _identity(patient: Patient) -> re.Pattern[str]:
    """The ID, each part of the name, and the birth date in its usual numeric forms."""
    patterns = [r"[\W_]*".join(map(re.escape, _words(patient.code))) or re.escape(patient.code)]
    patterns += [re.escape(word) for word in _words(patient.name) if len(word) > 1 or not word.isascii()]
    if born := patient.birth_date:
        day, month, year = f"0?{born.day}", f"0?{born.month}", f"(?:{born.year // 100})?{born.year % 100:02}"
        patterns += [r"[\W_]?".join(order) for order in ((year, month, day), (day, month, year), (month, day, year))]
    # Only Latin letters and digits continue a word: other scripts may write a name with no space around it.
    return re.compile(f"(?<![a-z0-9])(?:{'|'.join(patterns)})(?![a-z0-9])", re.IGNORECASE)


def _words(text: str) -> list[str]:
    return [word for word in re.split(r"[\s_,.;:/()'\"-]+", text) if word]
