"""How far the visit has come, as the rail shows it."""

from dataclasses import dataclass

from ...core.text import tr
from ..session.clinic import Clinic
from ..store import Patient
from .screen import Page


@dataclass(frozen=True)
class StepState:
    enabled: bool = False
    done: bool = False
    detail: str = ""


def visit_progress(clinic: Clinic, picked: Patient | None, reviewing: bool) -> dict[Page, StepState]:
    """While another patient is `picked`, the visit's steps are shut: nothing may be recorded under the wrong name."""
    steps = {page: StepState() for page in Page} | {Page.PATIENT: StepState(True), Page.REVIEW: StepState(reviewing)}
    session = clinic.session
    if session is None or picked is None or not clinic.is_seeing(picked):
        return steps
    recording, trials = session.recording, clinic.trial_count
    calibration = recording.calibration if recording else None
    placed = tr("{placed} of {needed}").format(placed=len(session.places), needed=len(session.protocol.segments))
    recorded = tr("1 trial") if trials == 1 else tr("{count} trials").format(count=trials)
    grade = tr("Check failed") if recording and recording.faults else calibration.grade.label if calibration else ""
    return {
        Page.PATIENT: StepState(True, True, picked.code),
        Page.SENSORS: StepState(True, bool(recording), placed),
        Page.CALIBRATE: StepState(bool(recording), bool(calibration and recording and not recording.faults), grade),
        Page.MEASURE: StepState(bool(calibration), trials > 0, recorded if trials else ""),
        Page.REVIEW: StepState(reviewing or trials > 0),
    }
