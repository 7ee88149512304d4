"""Sensor-to-segment calibration: one module per method, and `calibrate` to run any of them.

A method is a function from `Evidence` to a `Draft`. `pose`, `axes`, `elbow_frames` and `audit` hold what they share.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import radians

from .. import rotations as rot
from ..body import UPRIGHT, Segment, joints_between
from ..mounting import Mounting
from ..steps import Step
from ..text import InputError, tr
from . import automatic, child, functional, guided, manual, multi_posture, n_pose
from .audit import check_possible
from .axes import turned
from .evidence import Evidence
from .pose import Fits, facing
from .result import Calibration, Draft, Grade, SegmentFit
from .unanchored import first_headings_deg, warn_of_no_north

_METHODS: dict[str, Callable[[Evidence], Draft]] = {
    "guided": guided.fit,
    "n-pose": n_pose.fit,
    "manual": manual.fit,
    "functional": functional.fit,
    "automatic": automatic.fit,
    "multi-posture": multi_posture.fit,
    "child": child.fit,
}
METHODS = tuple(_METHODS)


def calibrate(method: str, steps: Sequence[Step], mounting: Mapping[Segment, Mounting]) -> Calibration:
    """Fit a method to recorded steps. Raises `InputError` when they cannot determine the answer."""
    if method not in _METHODS:
        message = tr("'{method}' is not a calibration method. The methods are: {methods}.")
        raise InputError(message.format(method=method, methods=", ".join(METHODS)))
    first_deg = first_headings_deg(Evidence(method, steps, mounting))
    first_rad = {segment: radians(deg) for segment, deg in first_deg.items()}
    evidence = Evidence(method, [replace(step, motion=turned(step.motion, first_rad)) for step in steps], mounting)
    if not steps and (method != "manual" or not mounting):
        evidence.require(["n-pose"])
    if not joints_between(evidence.segments):
        raise InputError(tr("There is no joint to measure: a joint needs a sensor on the segment either side of it."))

    draft = _METHODS[method](evidence)
    check_possible(evidence, draft.fits)
    warn_of_no_north(evidence, {*first_deg, *(segment for segment, fit in draft.fits.items() if fit.heading_deg)})
    fits = {s: _finished(evidence, s, draft.fits, first_deg.get(s, 0.0)) for s in evidence.segments}
    findings = evidence.findings
    return Calibration(
        method, fits, tuple(findings.warnings), tuple(findings.figures), draft.uncertainty_deg, tuple(draft.hinges)
    )


def _finished(evidence: Evidence, segment: Segment, fits: Fits, first_heading_deg: float) -> SegmentFit:
    fit = fits[segment]
    return replace(
        fit,
        heading_deg=fit.heading_deg + first_heading_deg,
        grade=Grade.worst(fit.grade, evidence.findings.grades.get(segment, Grade.GOOD)),
        rest=_rest(evidence, segment, fits),
    )


def _rest(evidence: Evidence, segment: Segment, fits: Fits) -> tuple[float, ...]:
    """The segment's orientation in the N-pose, with the trunk turned to face +X."""
    hold = next((hold for hold in evidence.holds(evidence.neutral_steps) if segment in hold.quat), None)
    if hold is None:
        return ()
    trunk = facing(evidence, hold, segment, fits)
    return tuple(rot.multiply(UPRIGHT, rot.relative(trunk, fits[segment].apply(hold.quat[segment]))).tolist())
