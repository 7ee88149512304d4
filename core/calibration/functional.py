"""Two single-axis movements: bending the elbow and turning the palm.

"FC" in Bonfiglio et al., "Effects of IMU sensor-to-segment calibration on clinical 3D elbow joint angles estimation",
Front. Bioeng. Biotechnol. 12, 2024. Departures:

- Table 1 repeats one cross product and defines another by itself. The frames here are right-handed by construction.
- With a declared mounting, the upper arm keeps its case's long axis as Y and takes the flexion axis second, and the
  forearm takes its case's sideways axis second. The flexion axis is not square to the humerus, and a hanging forearm is
  a poor witness for zero pronation. Without a mounting, Table 1 and the pose apply.
- Each axis is the principal direction of the angular velocity. Its sign comes from the way the elbow bends and from
  the mounting or pose.
- The carrying-angle check of §4.1 is applied to the calibration movement, and graded.
"""

from ..body import Segment, Side
from ..samples import Motion
from ..text import InputError, Notice, tr
from .axes import MIN_TRAVEL_DEG, Axis, joint_axis, own_axis, require_movement
from .elbow_frames import elbow_frames, fit_elbows, frame_basis, hinge, off_axis_deg
from .evidence import Evidence
from .result import Draft, Figure, Grade, SegmentFit

_SINGLE_AXIS_DEG = 20.0  # a third of the speed lies off the axis
_MIN_SEPARATION_DEG = 45.0


def fit(evidence: Evidence) -> Draft:
    sides = evidence.sides_with("upper_arm", "forearm")
    for side in sides or [None]:
        evidence.require(["elbow-flexion", "pronation"], side)
    return fit_elbows(evidence, sides, _fit_arm)


def _fit_arm(evidence: Evidence, side: Side, draft: Draft) -> None:
    upper, fore = Segment.of(side, "upper_arm"), Segment.of(side, "forearm")
    bending, turning = (evidence.movements([name], upper, fore) for name in ("elbow-flexion", "pronation"))
    require_movement("elbow-flexion", bending, fore)
    require_movement("pronation", turning, fore)
    flexion, pronation = joint_axis(bending, upper, fore), own_axis(turning, fore)
    if flexion.travel_deg < MIN_TRAVEL_DEG:
        message = tr("The {side} arm moved as a whole during the elbow-flexion step. Repeat it, bending the elbow.")
        raise InputError(message.format(side=side.label))
    if off_axis_deg(own_axis(bending, fore).direction, pronation.direction) < _MIN_SEPARATION_DEG:
        message = tr(
            "The {side} forearm turned about nearly parallel axes in the elbow-flexion and pronation steps. "
            "Repeat them as two different movements."
        )
        raise InputError(message.format(side=side.label))

    motion = Motion.join([step.motion.of(upper, fore) for step in bending])
    frames = elbow_frames(evidence, side, flexion.direction, pronation.direction, motion)
    axes = {upper: tr("From bending the elbow"), fore: tr("From turning the palm")}
    grades = _grade(evidence, upper, "elbow-flexion", flexion), _grade(evidence, fore, "pronation", pronation)
    for segment, to_sensor, grade in zip((upper, fore), frames, grades, strict=True):
        draft.fits[segment] = SegmentFit.of(to_sensor, grade, frame_basis(evidence, segment, axes[segment]))
    draft.hinges.append(hinge(motion, fore, flexion.direction, pronation.direction))


def _grade(evidence: Evidence, segment: Segment, step: str, axis: Axis) -> Grade:
    evidence.findings.figures.append(Figure("dispersion", segment, step, axis.spread_deg, _SINGLE_AXIS_DEG))
    if axis.spread_deg > _SINGLE_AXIS_DEG:
        cause = tr("The {step} movement strayed by {deg:.0f}° from a single axis.")
        remedy = tr("Repeat it slowly, with the elbow supported.")
        evidence.findings.warn(Notice("not-single-axis", cause.format(step=step, deg=axis.spread_deg), remedy))
    return Grade.of(axis.spread_deg, _SINGLE_AXIS_DEG, 1.5 * _SINGLE_AXIS_DEG)
