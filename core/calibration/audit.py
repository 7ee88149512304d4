"""Checks that every method shares: declared mountings, held postures, north, and cross-talk."""

from collections.abc import Sequence

import numpy as np

from .. import rotations as rot
from ..angles import cardan_zxy_rad, joint_angles_deg
from ..body import Segment, Side, list_labels
from ..plausibility import ImpossiblePoses
from ..rotations import Array, Y, Z
from ..text import InputError, Notice, tr
from .axes import swapped_error
from .evidence import Evidence, Hold
from .pose import Fits, case_tilt_deg, expected_frame, rough_to_sensor
from .result import Figure, Grade, SegmentFit

CROSS_TALK_DEG = 15.0
"""The most that a real carrying angle varies over the range of flexion (An et al. 1983, cited by Bonfiglio)."""

_MAX_CASE_TILT_DEG = 50.0  # a case on the instep leans by 30° or so
_WRONG_POSTURE_DEG = 65.0  # skin moves a sensor by up to 54° (Zabat); another posture lies 90° away
# How far a segment may be turned about the vertical, against its parent, in a natural N-pose.
_NATURAL_TURN_DEG = {"upper_arm": 30.0, "forearm": 50.0, "hand": 20.0, "thigh": 35.0, "shank": 35.0, "foot": 35.0}


def check_mountings(evidence: Evidence, *, essential: bool = False) -> None:
    """Set aside a limb's declared mounting if gravity in the N-pose contradicts it; refuse if it is `essential`."""
    for segment in [s for s in evidence.mounting if s.side and evidence.has("n-pose", s.side)]:
        tilt_deg = case_tilt_deg(evidence, evidence.neutral(segment)[0], segment)
        if tilt_deg <= _MAX_CASE_TILT_DEG:
            continue
        cause = tr("In the n-pose step, the {segment} sensor lies {deg:.0f}° from its declared mounting.")
        cause = cause.format(segment=segment.label, deg=tilt_deg)
        remedy = tr("Check that it is on the right limb and the right way up, and that the limb hangs straight.")
        if essential:
            raise InputError(f"{cause} {remedy}")
        # Upside down is harmless once known. Anything between may as well be a wrong pose, which is not.
        upside_down = tilt_deg > 180 - _MAX_CASE_TILT_DEG
        set_mounting_aside(evidence, segment, cause, remedy, Grade.FAIR if upside_down else Grade.POOR)


def set_mounting_aside(evidence: Evidence, segment: Segment, cause: str, remedy: str, grade: Grade) -> None:
    del evidence.mounting[segment]
    cause += " " + tr("The declared mounting was not used.")
    evidence.findings.warn(Notice("mounting-contradicted", cause, remedy), [segment], grade)


def right_postures(evidence: Evidence, holds: Sequence[Hold]) -> list[Hold]:
    """Leave out, with a warning, the holds in which the person was in another posture than the one asked for."""
    kept = []
    for hold in holds:
        error_deg = {
            s: _posture_error_deg(evidence, hold, s) for s in hold.quat if s.side and s.trunk is Segment.THORAX
        }
        wrong = [segment for segment, deg in error_deg.items() if deg > _WRONG_POSTURE_DEG]
        _refuse_swapped(evidence, hold, wrong)
        if wrong:
            cause = tr("The {step} step was left out: the {segment} was {deg:.0f}° from the posture asked for.")
            cause = cause.format(step=hold.step.name, segment=wrong[0].label, deg=error_deg[wrong[0]])
            evidence.findings.warn(Notice("wrong-posture", cause, tr("Repeat it, or enter the angle really held.")))
        else:
            kept.append(hold)
    return kept


def _posture_error_deg(evidence: Evidence, hold: Hold, segment: Segment) -> float:
    """Judged by gravity where that can tell, because sensors may disagree about north."""
    target = hold.target()[segment]
    up_in_segment = rot.rotate(rot.inverse(target), Y)
    neutral, trunk = evidence.neutral(segment)[0], segment.trunk
    if up_in_segment @ Y > 0.99 and trunk in hold.quat and trunk in neutral.quat:
        body_turn = rot.multiply(hold.quat[trunk], rot.inverse(neutral.quat[trunk]))
        expected = rot.multiply(
            rot.about(Z, rot.twist_rad(body_turn, Z) + rot.twist_rad(target, Y)), neutral.quat[segment]
        )
        return float(np.degrees(rot.angle_rad(rot.relative(expected, hold.quat[segment]))))
    expected_up = rot.rotate(rough_to_sensor(evidence, segment), up_in_segment)
    return float(np.degrees(rot.angle_between_rad(expected_up, hold.up(segment))))


def _refuse_swapped(evidence: Evidence, hold: Hold, wrong: Sequence[Segment]) -> None:
    """No arm tips its upper arm when asked to bend the elbow and yet keeps the forearm upright."""
    for side in Side:
        upper, fore = Segment.of(side, "upper_arm"), Segment.of(side, "forearm")
        if upper in wrong and fore in wrong and rot.rotate(hold.target()[upper], Y) @ Y > 0.99:
            tipped = {s: evidence.neutral(s)[0].up(s) @ hold.up(s) < np.cos(np.pi / 4) for s in (upper, fore)}
            if tipped[upper] and not tipped[fore]:
                raise swapped_error(hold.step.name, upper, fore)


def turn_in_pose_rad(evidence: Evidence, segment: Segment, fits: Fits) -> float:
    """How far a segment must turn about the vertical to lie in the N-pose as its parent does."""
    hold = evidence.neutral(segment)[0]
    others = {other: fit for other, fit in fits.items() if other is not segment}
    expected = expected_frame(evidence, hold, segment, others)
    return float(rot.heading_rad(fits[segment].apply(hold.quat[segment]), expected))


def check_north(evidence: Evidence, fits: Fits) -> None:
    """Warn of limbs that seem turned further in the N-pose than a body turns.

    `fits` must not come from that pose, which would hide it. A limb that they lack is judged by its declared case.
    """
    fits = {**case_fits(evidence), **fits}
    suspects = {}
    for segment in fits:
        if segment.side and segment.parent in fits and evidence.has("n-pose", segment.side):
            turn_deg = abs(np.degrees(turn_in_pose_rad(evidence, segment, fits)))
            limit_deg = _NATURAL_TURN_DEG[segment.part]
            evidence.findings.figures.append(Figure("heading", segment, "n-pose", float(turn_deg), limit_deg))
            if turn_deg > limit_deg:
                suspects[segment] = turn_deg
                evidence.findings.cap(segment, Grade.of(turn_deg, limit_deg, 2 * limit_deg))
    if suspects:
        cause = tr(
            "The sensors seem to disagree about north by up to {deg:.0f}° ({segments}), or the limb was turned in the "
            "pose. Angles other than elevation may be wrong by as much."
        ).format(deg=max(suspects.values()), segments=list_labels(suspects))
        remedy = tr("Move away from steel and electronics, or calibrate with the guided method, which corrects this.")
        evidence.findings.warn(Notice("heading-disagreement", cause, remedy))


def check_possible(evidence: Evidence, fits: Fits) -> None:
    """The calibration's own movements, seen through it, must be ones that a body can make."""
    poses = ImpossiblePoses()
    for step in evidence.movements_used():
        thin = step.motion[:: max(1, len(step.motion) // 100)]
        poses.watch(joint_angles_deg({s: fits[s].apply(quat) for s, quat in thin.quat.items()}), slice(None))
    for joint, notice in poses.found():
        evidence.findings.warn(notice, [joint.child], Grade.POOR)


def case_fits(evidence: Evidence) -> dict[Segment, SegmentFit]:
    """The limb sensors' cases as segment frames."""
    basis = tr("Taken as lined up with the bone")
    return {s: SegmentFit.of(m.to_sensor, Grade.GOOD, basis) for s, m in evidence.mounting.items() if s.side}


def check_cross_talk(evidence: Evidence, side: Side, upper_quat: Array, fore_quat: Array) -> None:
    """Grade an elbow by how much its carrying angle varies while it bends. The arguments are segment orientations."""
    carrying_deg = np.degrees(cardan_zxy_rad(rot.relative(upper_quat, fore_quat))[1])
    varies_deg = float(np.ptp(np.percentile(carrying_deg, [2, 98])))
    upper, fore = Segment.of(side, "upper_arm"), Segment.of(side, "forearm")
    evidence.findings.figures.append(Figure("cross_talk", fore, "elbow-flexion", varies_deg, CROSS_TALK_DEG))
    if varies_deg > CROSS_TALK_DEG:
        cause = tr(
            "The {side} carrying angle varies by {deg:.0f}° as the elbow bends, so its angles leak into each other."
        )
        remedy = tr("Line the upper-arm sensor up with the bone, tighten the straps, and calibrate again.")
        grade = Grade.of(varies_deg, CROSS_TALK_DEG, 2 * CROSS_TALK_DEG)
        notice = Notice("cross-talk", cause.format(side=side.label, deg=varies_deg), remedy)
        evidence.findings.warn(notice, [upper, fore], grade)
