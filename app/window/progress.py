"""How far the visit has come, as the rail shows it."""

from dataclasses import dataclass

from ...core.text import tr
from ...widgets.notices import GRADE_TONES
from ...widgets.theme import Tone
from ..session.clinic import Clinic
from ..store import Patient
from .screen import Page


@dataclass(frozen=True)
class StepState:
    enabled: bool = False
    done: bool = False
    detail: str = ""
    tone: Tone = Tone.GOOD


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
    if recording and recording.faults:
        calibrated = StepState(True, False, tr("Check failed"), Tone.POOR)
    elif calibration:
        grade = calibration.grade
        calibrated = StepState(True, True, grade.label, GRADE_TONES[grade])
    else:
        calibrated = StepState(bool(recording))
    return {
        Page.PATIENT: StepState(True, True, picked.code),
        Page.SENSORS: StepState(True, bool(recording), placed),
        Page.CALIBRATE: calibrated,
        Page.MEASURE: StepState(bool(calibration), trials > 0, recorded if trials else ""),
        Page.REVIEW: StepState(reviewing or trials > 0),
    }
