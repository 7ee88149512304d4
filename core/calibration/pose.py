"""Segment frames from the held N-pose: the trunk's for every method, and any segment's as a fallback."""

from collections.abc import Mapping

import numpy as np

from .. import rotations as rot
from ..angles import joint_rotation
from ..body import Segment, joint_into, upright_facing
from ..rotations import Array, X, Y
from ..text import InputError, Notice, tr
from .evidence import Evidence, Hold
from .result import Grade, SegmentFit

Fits = Mapping[Segment, SegmentFit]

_TRUNK = (Segment.THORAX, Segment.PELVIS)
_MAX_TRUNK_TILT_DEG = 60.0  # a sensor on the sternum or sacrum leans by up to 40°


def case_tilt_deg(evidence: Evidence, hold: Hold, segment: Segment) -> float:
    """How far gravity lies from where the declared mounting and the pose put it."""
    expected = rot.rotate(evidence.mounting[segment].to_sensor, rot.rotate(rot.inverse(hold.target()[segment]), Y))
    return float(np.degrees(rot.angle_between_rad(expected, hold.up(segment))))


def facing(evidence: Evidence, hold: Hold, segment: Segment, fits: Fits) -> Array:
    """The upright trunk's orientation during a hold, as seen by the best witness for a segment.

    That is its own trunk sensor, else the other one. Without any, it is the limbs of known mounting.
    """
    trunks = [trunk for trunk in (segment.trunk, *_TRUNK) if trunk in hold.quat and trunk in evidence.mounting]
    if trunks:
        forward = rot.rotate(hold.quat[trunks[0]], evidence.mounting[trunks[0]].axis("forward"))
    elif segment.trunk in hold.quat:
        message = tr("The mounting of the {segment} sensor is not declared, so forward is unknown.")
        raise InputError(message.format(segment=segment.trunk.label))
    else:
        limbs = {s: fit.apply(hold.quat[s]) for s, fit in fits.items() if s in hold.quat} or {
            s: rot.multiply(hold.quat[s], mounting.to_sensor)
            for s, mounting in evidence.mounting.items()
            if s in hold.quat
        }
        if not limbs and evidence.movement_shows_forward:
            return upright_facing(X)  # any first guess will do
        if not limbs:
            raise InputError(
                tr("Forward is unknown: there is no trunk sensor, and no limb sensor's mounting is declared.")
            )
        nearest = next(s for s in Segment if s in limbs)
        forward = rot.rotate(rot.multiply(limbs[nearest], rot.inverse(hold.target()[nearest])), X)
    return upright_facing(forward)


def expected_frame(evidence: Evidence, hold: Hold, segment: Segment, fits: Fits) -> Array:
    """Where the pose puts a segment: on from its parent if that is a calibrated limb, otherwise from the trunk."""
    parent = segment.parent
    if parent is not None and parent.side and parent in fits and parent in hold.quat:
        bend = joint_rotation(joint_into(segment), hold.step.columns_deg())
        return rot.multiply(fits[parent].apply(hold.quat[parent]), bend)
    return rot.multiply(facing(evidence, hold, segment, fits), hold.target()[segment])


def pose_to_sensor(evidence: Evidence, segment: Segment, fits: Fits) -> Array:
    """The segment-to-sensor rotation that makes the N-pose true, averaged over its repeats."""
    holds = evidence.neutral(segment)
    return rot.mean(
        np.array([rot.relative(h.quat[segment], expected_frame(evidence, h, segment, fits)) for h in holds])
    )


def rough_to_sensor(evidence: Evidence, segment: Segment) -> Array:
    """A first guess: the declared mounting, levelled by the N-pose if there is one; otherwise the N-pose alone."""
    if segment not in evidence.mounting:
        return pose_to_sensor(evidence, segment, {})
    declared = evidence.mounting[segment].to_sensor
    if not evidence.has("n-pose", segment.side):
        return declared
    hold = evidence.neutral(segment)[0]
    up_in_segment = rot.rotate(rot.inverse(hold.target()[segment]), Y)
    return rot.multiply(rot.shortest_turn(rot.rotate(declared, up_in_segment), hold.up(segment)), declared)


def trunk_fits(evidence: Evidence) -> dict[Segment, SegmentFit]:
    """Level each trunk sensor with gravity; its declared forward axis gives the facing."""
    fits = {}
    for trunk in (segment for segment in _TRUNK if segment in evidence.segments):
        hold = evidence.neutral(trunk)[0]
        if trunk in evidence.mounting and (tilt_deg := case_tilt_deg(evidence, hold, trunk)) > _MAX_TRUNK_TILT_DEG:
            message = tr(
                "In the n-pose step, the {segment} sensor's declared up axis is {deg:.0f}° from the vertical. "
                "Check its mounting, that the person was upright, and which axis of the file's world points up."
            )
            raise InputError(message.format(segment=trunk.label, deg=tilt_deg))
        fits[trunk] = SegmentFit.of(
            pose_to_sensor(evidence, trunk, {}), Grade.GOOD, tr("Taken as upright in the still pose")
        )
    return fits


def pose_basis() -> str:
    return tr("From the still pose alone")


def _fallback_basis() -> str:
    return tr("Falls back to the still pose: no other step measures it")


def rests_on_pose(fit: SegmentFit) -> bool:
    """Whether a fit made in this language has nothing but the pose behind it."""
    return fit.basis in (pose_basis(), _fallback_basis())


def complete_from_pose(evidence: Evidence, fits: Fits, basis: str | None = None) -> dict[Segment, SegmentFit]:
    """Add the segments that a method left out. Unless `basis` says otherwise, that is stated as a fallback."""
    left_out = [segment for segment in evidence.segments if segment not in fits]
    if basis is None and left_out and not any(segment.side for segment in fits):
        cause = tr("The {method} method measures none of these limb sensors, so all fall back to the still pose.")
        evidence.findings.warn(
            Notice("method-unsuited", cause.format(method=evidence.method), tr("Use the guided method."))
        )
    basis = basis or _fallback_basis()
    complete = dict(fits)
    for segment in left_out:
        # A standing leg is nearly straight and square. A hanging arm may be turned by tens of degrees.
        grade = Grade.GOOD if segment.trunk is Segment.PELVIS else Grade.FAIR
        to_sensor = pose_to_sensor(evidence, segment, complete)
        complete[segment] = SegmentFit.of(to_sensor, grade, basis.format(method=evidence.method))
    return complete
