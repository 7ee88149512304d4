"""Gather the clues for the arms and for the legs, solve each, and say what was found."""

from collections.abc import Iterator, Sequence

import numpy as np

from ... import rotations as rot
from ...body import Segment, joint_into, list_labels
from ...rotations import Array, Y
from ...samples import Motion
from ...steps import HELD_STEPS, Step, step_label
from ...text import Notice, tr
from ..audit import check_cross_talk, check_mountings, right_postures
from ..axes import MIN_TRAVEL_DEG, movement_fault, own_axis, turned
from ..elbow_frames import check_sideways, hinge, off_axis_deg, rough_flexion_axis
from ..evidence import Evidence, Hold
from ..pose import rough_to_sensor, trunk_fits
from ..result import Draft, Figure, Grade, SegmentFit
from . import clues, trust
from .clues import Clue
from .solver import Problem
from .unknowns import Candidates, Unknowns

_BENDING_STEPS = {"forearm": ("elbow-flexion", "free-movement"), "shank": ("knee-flexion", "walk")}
_WANTED_STEPS = {
    ("upper_arm", "forearm"): (_BENDING_STEPS["forearm"], ("pronation", "free-movement")),
    ("thigh", "shank"): (("walk", "knee-flexion"),),
}
_MOST_THIGH_TRAVEL = 1.15  # times the shank's, which is the greater unless the knee is quite stiff
_CONTRADICTED = 4.0  # standard deviations
_GOOD_SD_DEG, _FAIR_SD_DEG = 12.0, 60.0  # fair is what a pose alone gives
_NOTABLE_HEADING_DEG = 10.0


def fit(evidence: Evidence) -> Draft:
    evidence.require(["n-pose"])
    trunk_fits(evidence)  # refuses a trunk sensor that cannot be levelled
    check_mountings(evidence)
    # Only an elbow or knee, which bends one way, can tell a limb's front from its back.
    hinged = [s for s in evidence.segments if s.part in _BENDING_STEPS and s.parent in evidence.segments]
    limbs = {(s.side, s.trunk) for s in hinged if _bending(evidence, s)}
    evidence.movement_shows_forward = all((s.side, s.trunk) in limbs for s in evidence.segments)
    for side in evidence.sides_with("upper_arm", "forearm"):
        upper, fore = Segment.of(side, "upper_arm"), Segment.of(side, "forearm")
        if steps := _bending(evidence, fore):
            motion = Motion.join([step.motion.of(upper, fore) for step in steps])
            check_sideways(evidence, upper, rough_flexion_axis(evidence, motion, upper, fore))
    for side in evidence.sides_with("thigh", "shank"):
        _check_leg_order(evidence, Segment.of(side, "thigh"), Segment.of(side, "shank"))
    holds = right_postures(evidence, evidence.holds())
    draft = Draft()
    for trunk in (Segment.THORAX, Segment.PELVIS):
        if segments := [segment for segment in evidence.segments if segment.trunk is trunk]:
            _fit_half(evidence, segments, holds, draft)
    _report_missing(evidence)
    return draft


def _check_leg_order(evidence: Evidence, thigh: Segment, shank: Segment) -> None:
    """The fit could turn two swapped sensors round until the knee looks right, and leave the hip far off."""
    if walks := evidence.movements(["walk"], thigh, shank):
        thigh_deg, shank_deg = (own_axis(walks, segment).travel_deg for segment in (thigh, shank))
        if thigh_deg > _MOST_THIGH_TRAVEL * shank_deg + MIN_TRAVEL_DEG:
            cause = tr("In walking, the {thigh} sensor swung further than the {shank} sensor.")
            notice = Notice(
                "swapped", cause.format(thigh=thigh.label, shank=shank.label), tr("The two are probably swapped.")
            )
            evidence.findings.warn(notice, [thigh, shank], Grade.POOR)


def _report_missing(evidence: Evidence) -> None:
    for parts, wanted in _WANTED_STEPS.items():
        for side in evidence.sides_with(*parts):
            if missing := [names[0] for names in wanted if not any(evidence.has(name, side) for name in names)]:
                cause = tr("Without these steps the result leans on the still pose, and is less certain: {steps}.")
                notice = Notice("steps-missing", cause.format(steps=", ".join(missing)), tr("Add them if you can."))
                evidence.findings.warn(notice)


def _fit_half(evidence: Evidence, segments: Sequence[Segment], holds: Sequence[Hold], draft: Draft) -> None:
    first_guess = {segment: rough_to_sensor(evidence, segment) for segment in segments}
    found = [*clues.pose_clues(holds, segments), *_swing_clues(evidence, segments)]
    found += [clues.case_clue(evidence, segment) for segment in segments if segment in evidence.mounting]
    bending = {s: _bending(evidence, s) for s in segments if s.part in _BENDING_STEPS and s.parent in segments}
    with_axis = []
    for child, steps in bending.items():
        assert child.parent is not None
        if steps:
            found.append(clues.bends_forward_clue(steps, child.parent, child))
        if child.part == "forearm":
            with_axis += [child.parent, child]
            found += _elbow_clues(evidence, steps, child.parent, child)
        else:
            with_axis.append(child.parent)
            found += [clues.hinge_clue(step, child.parent, child) for step in steps]
            found += [clues.thigh_leads_clue(step, child.parent, child) for step in steps if step.name == "walk"]
    for child in (s for s in segments if s.part in trust.TOGETHER and s.parent in segments):
        parent, rule = joint_into(child).parent, trust.TOGETHER[child.part]
        found += clues.together_clues(evidence.movements(rule.steps, parent, child), parent, child, rule)
    found += [clues.working_axis_clue(segment) for segment in with_axis]
    for top in (segment for segment in segments if segment.parent not in segments and segment not in evidence.mounting):
        found.append(clues.facing_clue(top, first_guess[top], witnessed=bool(evidence.mounting)))

    problem = Problem(Unknowns(first_guess, with_axis), found, [s for s in segments if evidence.north_is_arbitrary(s)])
    solution = problem.solve()
    best = problem.unknowns.unpack(solution.parameters[None])
    draft.uncertainty_deg |= problem.uncertainty_deg(solution)
    for segment in segments:
        grade = Grade.of(problem.segment_sd_deg(solution, segment), _GOOD_SD_DEG, _FAIR_SD_DEG)
        heading_rad = float(rot.wrap_rad(best.heading_rad[segment] - best.heading_rad[segments[0]])[0])
        basis = _basis([clue.about for clue in found if clue.segment is segment and clue.about])
        draft.fits[segment] = SegmentFit.of(best.to_sensor[segment][0], grade, basis, heading_rad)
    _report_contradictions(evidence, found, best)
    _report_headings(evidence, {segment: draft.fits[segment].heading_deg for segment in segments[1:]})
    for child in (child for child, steps in bending.items() if steps):
        _add_hinge(evidence, bending[child], child, best, draft)


def _basis(abouts: Sequence[str]) -> str:
    poses = {step_label(name) for name in HELD_STEPS}
    used = dict.fromkeys(tr("holding still") if about in poses else about for about in abouts)
    return tr("From {clues}").format(clues=", ".join(used))


def _made(evidence: Evidence, name: str, mover: Segment, *others: Segment) -> list[Step]:
    """The recorded steps of a name, if the movement was really made; otherwise a warning."""
    if not evidence.has(name, mover.side):
        return []
    steps = evidence.movements([name], mover, *others)
    if fault := movement_fault(name, steps, mover):
        evidence.findings.warn(Notice("no-movement", fault, tr("It was left out. Repeat it for a closer result.")))
        return []
    return steps


def _along(evidence: Evidence, segment: Segment) -> Array:
    return rot.rotate(rough_to_sensor(evidence, segment), Y)


def _bending(evidence: Evidence, child: Segment) -> list[Step]:
    assert child.parent is not None
    if child.part == "shank":  # the thigh moves more than the shank in a squat, and a gait trial may hold no walking
        return evidence.movements(_BENDING_STEPS["shank"], child, child.parent)
    return [step for name in _BENDING_STEPS["forearm"] for step in _made(evidence, name, child, child.parent)]


def _swing_clues(evidence: Evidence, segments: Sequence[Segment]) -> Iterator[Clue]:
    by_part = {(segment.side, segment.part): segment for segment in segments}
    for name, swings in trust.SWINGS.items():
        for swing in swings:
            for mover in (segment for segment in segments if segment.part == swing.part):
                against = by_part.get((mover.side, swing.against or "")) or by_part.get((None, swing.against or ""))
                steps = (
                    _made(evidence, name, mover) if mover.trunk is Segment.THORAX else evidence.movements([name], mover)
                )
                shared = evidence.movements([name], mover, against) if against and steps else []
                if steps:
                    along = _along(evidence, mover)
                    yield from clues.swing_clues(swing, shared or steps, mover, against if shared else None, along)


def _elbow_clues(evidence: Evidence, bending: list[Step], upper: Segment, fore: Segment) -> Iterator[Clue]:
    turning = _made(evidence, "pronation", fore, upper)
    along = _along(evidence, fore)
    for step in [*turning, *bending]:
        off_bone_deg = off_axis_deg(own_axis([step], fore).direction, along)
        if step.name != "free-movement" and (off_bone_deg > 45) == (step.name == "pronation"):
            cause = tr("The {step} step was left out: the {segment} made another movement than the one asked for.")
            notice = Notice("wrong-movement", cause.format(step=step.name, segment=fore.label), tr("Repeat it."))
            evidence.findings.warn(notice, [fore])
        elif step.name == "pronation":
            yield clues.pronation_clue([step], fore, len(turning))
        else:
            yield clues.hinge_clue(step, upper, fore)


def _add_hinge(evidence: Evidence, steps: Sequence[Step], child: Segment, best: Candidates, draft: Draft) -> None:
    parent = child.parent
    assert parent is not None and child.side is not None
    motion = Motion.join([step.motion.of(parent, child) for step in steps])
    pose = {segment: draft.fits[segment].apply(motion.quat[segment]) for segment in (parent, child)}
    if child.part == "forearm":
        check_cross_talk(evidence, child.side, pose[parent], pose[child])
    axes = best.joint_axis[parent][0], best.joint_axis[child][0]
    headings_rad = {segment: float(np.radians(draft.fits[segment].heading_deg)) for segment in (parent, child)}
    draft.hinges.append(hinge(turned(motion, headings_rad), child, *axes))


def _report_contradictions(evidence: Evidence, found: Sequence[Clue], best: Candidates) -> None:
    for clue in found:
        if clue.about and (misfit := float(np.abs(clue.misfit(best)).max())) > _CONTRADICTED:
            cause = tr("For the {segment}, one clue ({clue}) contradicts the others and was given little weight.")
            remedy = tr("Check where the sensor sits, and that left and right are not swapped; then calibrate again.")
            notice = Notice("clue-contradicted", cause.format(segment=clue.segment.label, clue=clue.about), remedy)
            evidence.findings.warn(notice, [clue.segment], Grade.of(misfit, _CONTRADICTED, 1.5 * _CONTRADICTED))


def _report_headings(evidence: Evidence, headings_deg: dict[Segment, float]) -> None:
    sizes_deg = {s: abs(deg) for s, deg in headings_deg.items() if not evidence.north_is_arbitrary(s)}
    label = tr("Correction of north")
    evidence.findings.figures += [
        Figure("heading", s, label, deg, _NOTABLE_HEADING_DEG) for s, deg in sizes_deg.items()
    ]
    if large := [segment for segment, deg in sizes_deg.items() if deg > _NOTABLE_HEADING_DEG]:
        cause = tr(
            "The sensors disagreed about north by {deg:.0f}° or so ({segments}). "
            "That has been allowed for, but some error may remain."
        )
        cause = cause.format(deg=max(sizes_deg.values()), segments=list_labels(large))
        remedy = tr("The error may change as the person moves about: keep away from steel and electronics.")
        evidence.findings.warn(Notice("heading-corrected", cause, remedy), large)
