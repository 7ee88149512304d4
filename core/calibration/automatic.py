"""Free movement: the elbow's two axes and the sensors' heading offset, from the joint's own constraint.

Laidig, Müller and Seel, "Automatic anatomical calibration for IMU-based elbow angle measurement in disturbed magnetic
fields", Curr. Dir. Biomed. Eng. 3(2), 2017. Departures:

- j1 × j2 is normalised in Eq. 8. Otherwise two parallel axes make the error vanish.
- Gauss-Newton starts from the best points of a coarse search over the heading and plausible axes, and moves each axis
  in its tangent plane instead of switching between Eq. 6 and 7. Derivatives are numerical.
- Samples count by the angle moved, not by time, so that resting adds no noise.
- The data are checked first. Without both flexion and pronation the method refuses; without movement of the upper arm
  it holds the heading fixed and says so. The paper's fit would be wrong by tens of degrees in either case.
- The zeros come from the declared mounting, or else from gravity and the held pose (see `elbow_frames`), not from an
  optical system as in Eq. 14 and 15. An elbow that cannot straighten is thus not taken for straight.
- Eq. 4 is the derivative of "the carrying angle is constant". That statement itself is blind to gyroscope noise, so it
  joins the last round of a fit of the heading, and alone tracks the heading afterwards (see `heading`).
"""

from collections.abc import Sequence

import numpy as np

from ..body import Segment, Side
from ..samples import Motion
from ..steps import Step
from ..text import InputError, Notice, tr
from .axes import require_movement, turned
from .coverage import Coverage, coverage
from .elbow_constraint import ElbowAxes, find_axes
from .elbow_frames import elbow_frames, fit_elbows, frame_basis, hinge, long_axis
from .evidence import Evidence, Hold
from .result import Draft, Figure, Grade, SegmentFit

_STEPS = ("free-movement", "elbow-flexion", "pronation")
_MIN_COVERAGE = 0.3
_MIN_UPPER_ARM_COVERAGE = 0.7
_MAX_EXTRAPOLATION_S = 15.0  # Eq. 5 holds for short times only
_GOOD_RESIDUAL_DEG = 12.0


def fit(evidence: Evidence) -> Draft:
    sides = evidence.sides_with("upper_arm", "forearm")
    for side in sides or [None]:
        if not any(evidence.has(name, side) for name in _STEPS):
            evidence.require(["free-movement"], side)
    return fit_elbows(evidence, sides, _fit_arm)


def _fit_arm(evidence: Evidence, side: Side, draft: Draft) -> None:
    upper, fore = Segment.of(side, "upper_arm"), Segment.of(side, "forearm")
    steps = evidence.movements(_STEPS, upper, fore)
    require_movement(steps[0].name if steps else _STEPS[0], steps, fore)
    motion = Motion.join([step.motion.of(upper, fore) for step in steps])
    long_axes = long_axis(evidence, upper), long_axis(evidence, fore)
    _require_both_movements(coverage(motion, side, long_axes[1]), side)
    # An upper arm that merely rests differently in two steps has not moved.
    fits_heading = max(coverage(step.motion, side, long_axes[1]).upper_arm for step in steps) >= _MIN_UPPER_ARM_COVERAGE
    one_clock = len({step.recording for step in steps}) == 1
    elbow = find_axes(motion, upper, fore, long_axes, fits_heading=fits_heading, fits_drift=fits_heading and one_clock)
    motion = turned(motion, {fore: elbow.heading_at_rad(motion.time_s)})
    # A wrong north passes for movement of the elbow, so look again now that it is mended.
    _require_both_movements(coverage(motion, side, long_axes[1]), side)
    _report(evidence, side, elbow, fits_heading)

    frames = elbow_frames(
        evidence, side, elbow.flexion_axis, elbow.pronation_axis, motion, lambda hold: _heading_in(hold, elbow, steps)
    )
    grade = Grade.of(elbow.residual_deg, _GOOD_RESIDUAL_DEG, 2 * _GOOD_RESIDUAL_DEG)
    for segment, to_sensor, heading_rad in zip((upper, fore), frames, (0.0, float(elbow.heading_rad)), strict=True):
        basis = frame_basis(evidence, segment, tr("From the free movement"))
        draft.fits[segment] = SegmentFit.of(to_sensor, grade, basis, heading_rad)
    draft.hinges.append(hinge(motion, fore, elbow.flexion_axis, elbow.pronation_axis, float(elbow.drift_rad_s)))
    for hold in evidence.holds(["n-pose", "posture-1"]):
        evidence.turn_hold(hold, fore, _heading_in(hold, elbow, steps) - float(elbow.heading_rad))


def _heading_in(hold: Hold, elbow: ElbowAxes, steps: Sequence[Step]) -> float:
    start_s = min(step.motion.time_s[0] for step in steps)
    time_s = hold.step.motion.time_s.mean() if hold.step.recording == steps[0].recording else start_s
    limited_s = np.clip(time_s, start_s - _MAX_EXTRAPOLATION_S, elbow.end_s + _MAX_EXTRAPOLATION_S)
    return float(elbow.heading_at_rad(limited_s))


def _require_both_movements(covered: Coverage, side: Side) -> None:
    if covered.flexion < _MIN_COVERAGE:
        message = tr(
            "The {side} elbow bent too little (flexion) to find its axes. Repeat, bending and straightening it."
        )
    elif covered.pronation < _MIN_COVERAGE:
        message = tr("The {side} forearm turned too little (pronation) to find its axes. Repeat, turning the palm too.")
    else:
        return
    raise InputError(message.format(side=side.label))


def _report(evidence: Evidence, side: Side, elbow: ElbowAxes, fits_heading: bool) -> None:
    fore = Segment.of(side, "forearm")
    findings = evidence.findings
    findings.figures.append(Figure("dispersion", fore, "free-movement", elbow.residual_deg, _GOOD_RESIDUAL_DEG))
    if elbow.residual_deg > _GOOD_RESIDUAL_DEG:
        cause = tr("The {side} elbow's movement strayed by {deg:.0f}° from that of a joint with two axes.")
        remedy = tr("Tighten the straps, check that each sensor is on its segment, and move more slowly.")
        findings.warn(Notice("poor-fit", cause.format(side=side.label, deg=elbow.residual_deg), remedy))
    if not fits_heading:
        cause = tr("The {side} upper arm stayed still, so the heading was held fixed: the sensors' north is trusted.")
        remedy = tr("Raise and lower the arm during the free movement to have it checked.")
        findings.warn(Notice("heading-held", cause.format(side=side.label), remedy))
    elif (offset_deg := abs(np.degrees(elbow.heading_rad))) > 15 and fore not in evidence.unanchored:
        cause = tr("The {side} arm's two sensors disagreed about north by {deg:.0f}°. The elbow is corrected for that.")
        remedy = tr("The shoulder and wrist are not: move away from steel and electronics if they matter.")
        findings.warn(Notice("heading-corrected", cause.format(side=side.label, deg=offset_deg), remedy))
