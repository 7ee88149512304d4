"""Several held postures: how each sensor turns on the skin as the joints move.

Zabat et al., "IMU-based sensor-to-segment multiple calibration for upper limb joint angle measurement - a proof of
concept", Med. Biol. Eng. Comput. 57, 2019. Departures:

- The postures are our own set, made to agree with the paper's text; its Figure 2 was not available.
- The alignment difference is stated in the sensor's frame. In the world's (Eq. 3) it changes when the person turns.
- Eq. 5 and 7 have their knots at the true angles but are read at the uncorrected ones, which under-corrects. The
  pipeline solves for the corrected angle (see `skin`).
- The one or two joint angles that drive each sensor are chosen from the data, by the Bayesian information criterion.
  Where the postures cannot tell, the paper's drivers are preferred.
- The interpolation is a least-squares fit in place of Eq. 4's means, so any subset of postures, and any angle that was
  really held, will do. All postures set the zero, not the case alone as in Eq. 1.
- Where postures tip a segment, its heading offset is fitted too; it would otherwise be learnt as skin movement.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from .. import rotations as rot
from ..angles import ANGLES
from ..body import Segment, Side
from ..rotations import Array, Z
from ..steps import NEUTRAL_STEPS, POSTURE_ANGLES
from ..text import InputError, Notice, tr
from .audit import case_fits, check_mountings, check_north, right_postures
from .evidence import Evidence, Hold
from .pose import complete_from_pose, facing, trunk_fits
from .result import Draft, Figure, Grade, SegmentFit, SkinTerm

_PAPER_DRIVERS = {
    "upper_arm": {"elbow_flexion_deg", "shoulder_rotation_deg"},
    "forearm": {"elbow_flexion_deg", "elbow_pronation_deg"},
    "hand": {"wrist_flexion_deg"},
}
_MIN_DRIVER_RANGE_DEG = 30.0
_NOISE_DEG = 0.3  # no sensor repeats better, so no model gains by fitting closer
_SURPRISE = 6.0  # the price of a driver that the paper did not find: "strong" evidence on the scale of Kass and Raftery
_GOOD_RESIDUAL_DEG = 10.0
_LARGEST_SEEN_DEG = 54.0


@dataclass(frozen=True)
class _Model:
    terms: tuple[tuple[str, ...], ...]
    heading_rad: float
    to_sensor: Array
    slopes_deg: Array
    residual_deg: float
    score: float


def fit(evidence: Evidence) -> Draft:
    evidence.require(["posture-1"])
    trunk = trunk_fits(evidence)
    check_mountings(evidence)
    holds = right_postures(evidence, evidence.holds())
    if all(hold.step.name in NEUTRAL_STEPS for hold in holds):
        message = tr(
            "The multi-posture method needs posture-1 and at least one usable step of posture-2 to posture-21."
        )
        raise InputError(
            " ".join([message, *(n.cause for n in evidence.findings.warnings if n.code == "wrong-posture")])
        )
    fits = dict(trunk)
    for segment in (segment for segment in evidence.segments if segment.part in _PAPER_DRIVERS):
        own = [hold for hold in holds if segment in hold.quat]
        if any(hold.step.name not in NEUTRAL_STEPS for hold in own):
            fits[segment] = _fit_segment(evidence, segment, own, trunk)
    cases = {
        segment: replace(case, heading_deg=fits[segment].heading_deg) if segment in fits else case
        for segment, case in case_fits(evidence).items()
    }
    check_north(evidence, trunk | cases)
    return Draft(complete_from_pose(evidence, fits))


def _fit_segment(
    evidence: Evidence, segment: Segment, holds: Sequence[Hold], trunk: dict[Segment, SegmentFit]
) -> SegmentFit:
    side = segment.side
    assert side is not None
    sensor = np.array([hold.quat[segment] for hold in holds])
    body = np.array(
        [rot.multiply(_trunk_frame(evidence, hold, segment, trunk), hold.target()[segment]) for hold in holds]
    )
    held = {name: np.array([hold.step.held_deg.get(name, 0.0) for hold in holds]) / 90 for name in POSTURE_ANGLES}
    drivers = [name for name in POSTURE_ANGLES if _usable(evidence, side, name, held[name])]
    tipped = np.array([rot.rotate(hold.target()[segment], rot.Y)[1] < 0.5 for hold in holds])
    headings_rad = [np.zeros(1)] + [np.radians(np.arange(-180, 180, 1.0))] * int(tipped.sum() >= 3)
    models = (
        _regress(sensor, body, held, terms, candidates, _PAPER_DRIVERS[segment.part])
        for terms in _term_sets(drivers)
        for candidates in headings_rad
    )
    model = min((model for model in models if model), key=lambda model: model.score)

    skin = tuple(
        SkinTerm(tuple(f"{side}_{name}" for name in term), tuple(slope_deg.tolist()))
        for term, slope_deg in zip(model.terms, model.slopes_deg, strict=True)
    )
    _report(evidence, segment, holds, model, rot.relative(rot.multiply(rot.about(Z, model.heading_rad), sensor), body))
    labels = [ANGLES[term.drivers[0]].label.lower() for term in skin if len(term.drivers) == 1]
    corrected = tr("From {count} postures. Corrected for the skin's movement with {drivers}")
    basis = corrected if skin else tr("From {count} postures. No movement of the skin was found")
    basis = basis.format(count=len(holds), drivers=tr(" and ").join(labels))
    grade = Grade.of(model.residual_deg, _GOOD_RESIDUAL_DEG, 2 * _GOOD_RESIDUAL_DEG)
    evidence.findings.figures += [
        Figure("driver", segment, ANGLES[term.drivers[0]].label, float(np.linalg.norm(term.rotvec_deg)))
        for term in skin
        if len(term.drivers) == 1
    ]
    return replace(SegmentFit.of(model.to_sensor, grade, basis, model.heading_rad), skin=skin)


def _trunk_frame(evidence: Evidence, hold: Hold, segment: Segment, trunk: dict[Segment, SegmentFit]) -> Array:
    if Segment.THORAX in hold.quat:
        return trunk[Segment.THORAX].apply(hold.quat[Segment.THORAX])
    # Without a chest sensor, the person is taken to keep facing as in the N-pose.
    return facing(evidence, evidence.neutral(segment)[0], segment, {})


def _usable(evidence: Evidence, side: Side, name: str, held: Array) -> bool:
    """A driver must have varied over the postures, and be measurable afterwards."""
    joint = ANGLES[f"{side}_{name}"].joint
    return float(np.ptp(held)) * 90 >= _MIN_DRIVER_RANGE_DEG and {joint.parent, joint.child} <= set(evidence.segments)


def _term_sets(drivers: Sequence[str]) -> Iterator[tuple[tuple[str, ...], ...]]:
    """Constant; linear (Eq. 5); bilinear (Eq. 7), with and without its cross term."""
    yield ()
    yield from (((driver,),) for driver in drivers)
    for first, second in combinations(drivers, 2):
        yield (first,), (second,)
        yield (first,), (second,), (first, second)


def _regress(
    sensor: Array,
    body: Array,
    held: Mapping[str, Array],
    terms: tuple[tuple[str, ...], ...],
    headings_rad: Array,
    expected: set[str],
) -> _Model | None:
    """Fit the alignment differences at the best of some headings. None if the postures cannot separate the terms."""
    design = np.column_stack(
        [np.ones(len(sensor)), *(np.prod([held[name] for name in term], axis=0) for term in terms)]
    )
    fits_heading = len(headings_rad) > 1
    if np.linalg.svd(design, compute_uv=False).min() < 0.15 or len(sensor) < design.shape[1] + 2 * fits_heading:
        return None
    solver = np.linalg.pinv(design)
    alignment = rot.relative(rot.multiply(rot.about(Z, headings_rad[:, None]), sensor), body)
    # The differences are taken from the zero, which is only known after a fit; twice is enough.
    to_sensor = alignment[:, np.abs(design[:, 1:]).sum(axis=1).argmin()]
    for _ in range(2):
        zero_rad = solver[0] @ rot.to_rotvec(rot.relative(to_sensor[:, None], alignment))
        to_sensor = rot.multiply(to_sensor, rot.from_rotvec(zero_rad))
    difference_deg = np.degrees(rot.to_rotvec(rot.relative(to_sensor[:, None], alignment)))
    coefficients_deg = solver @ difference_deg
    squares = np.square(difference_deg - design @ coefficients_deg).sum(axis=(1, 2))
    best, count = int(squares.argmin()), 3 * len(sensor)
    unexpected = len({name for term in terms for name in term} - expected)
    score = count * np.log(squares[best] / count + _NOISE_DEG**2) + (3 * len(terms) + fits_heading) * np.log(count)
    return _Model(
        terms,
        float(headings_rad[best]),
        to_sensor[best],
        coefficients_deg[best, 1:],
        float(np.sqrt(squares[best] / len(sensor))),
        float(score + _SURPRISE * (unexpected + fits_heading)),
    )


def _report(evidence: Evidence, segment: Segment, holds: Sequence[Hold], model: _Model, alignment: Array) -> None:
    findings = evidence.findings
    difference_deg = np.degrees(rot.angle_rad(rot.relative(model.to_sensor, alignment)))
    findings.figures += [
        Figure("alignment", segment, hold.step.name, float(deg), _LARGEST_SEEN_DEG)
        for hold, deg in zip(holds, difference_deg, strict=True)
    ]
    if model.residual_deg > _GOOD_RESIDUAL_DEG:
        cause = tr("The postures disagree by {deg:.0f}° about how the {segment} sensor sits.")
        remedy = tr("Hold them more exactly, or enter the angles really held.")
        findings.warn(Notice("poor-fit", cause.format(deg=model.residual_deg, segment=segment.label), remedy))
    if abs(heading_deg := np.degrees(model.heading_rad)) > 15:
        cause = tr("The {segment} sensor disagreed with the trunk about north by {deg:.0f}°. This is corrected.")
        remedy = tr("The error may change: keep away from steel and electronics.")
        findings.warn(Notice("heading-corrected", cause.format(segment=segment.label, deg=abs(heading_deg)), remedy))
