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
- Afterwards the heading is tracked by the constant carrying angle, of which Eq. 4 is the derivative (see `heading`).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import rotations as rot
from ..body import Segment, Side
from ..rotations import Array
from ..samples import Motion
from ..steps import Step
from ..text import InputError, Notice, tr
from .audit import check_mountings, check_north
from .axes import movement_fault, thinned, turned
from .coverage import Coverage, coverage
from .elbow_frames import elbow_frames, frame_basis, hinge, long_axis
from .evidence import Evidence, Hold
from .functional import elbow_sides
from .least_squares import Solution, solve
from .pose import complete_from_pose, trunk_fits
from .result import Draft, Figure, Grade, SegmentFit

_STEPS = ("free-movement", "elbow-flexion", "pronation")
_MIN_COVERAGE = 0.3
_MIN_UPPER_ARM_COVERAGE = 0.7
_MAX_SAMPLES = 1500
_MAX_EXTRAPOLATION_S = 15.0  # Eq. 5 holds for short times only
_GOOD_RESIDUAL_DEG = 12.0


@dataclass(frozen=True)
class _Elbow:
    """The axes in their sensors, and the forearm's heading: `heading_rad` at `end_s`, changing at `drift_rad_s`."""

    flexion_axis: Array
    pronation_axis: Array
    heading_rad: float
    drift_rad_s: float
    end_s: float
    residual_deg: float

    def heading_at_rad(self, time_s: Array) -> Array:
        return self.heading_rad + self.drift_rad_s * (time_s - self.end_s)


def fit(evidence: Evidence) -> Draft:
    sides = elbow_sides(evidence)
    for side in sides:
        if not any(evidence.has(name, side) for name in _STEPS):
            evidence.require(["free-movement"], side)
    draft = Draft(trunk_fits(evidence))
    check_mountings(evidence)
    for side in sides:
        _fit_arm(evidence, side, draft)
    check_north(evidence, draft.fits)
    draft.fits = complete_from_pose(evidence, draft.fits)
    return draft


def _fit_arm(evidence: Evidence, side: Side, draft: Draft) -> None:
    upper, fore = Segment.of(side, "upper_arm"), Segment.of(side, "forearm")
    steps = evidence.movements(_STEPS, upper, fore)
    if fault := movement_fault(steps[0].name if steps else _STEPS[0], steps, fore):
        raise InputError(fault + " " + tr("Repeat the step with a clear movement."))
    motion = Motion.join([step.motion.of(upper, fore) for step in steps])
    long_axes = long_axis(evidence, upper), long_axis(evidence, fore)
    _require_both_movements(coverage(motion, side, long_axes[1]), side)
    # An upper arm that merely rests differently in two steps has not moved.
    fits_heading = max(coverage(step.motion, side, long_axes[1]).upper_arm for step in steps) >= _MIN_UPPER_ARM_COVERAGE
    one_clock = len({step.recording for step in steps}) == 1
    elbow = _find_axes(motion, upper, fore, long_axes, np.array([fits_heading, fits_heading and one_clock], float))
    motion = turned(motion, {fore: elbow.heading_at_rad(motion.time_s)})
    # A wrong north passes for movement of the elbow, so look again now that it is mended.
    _require_both_movements(coverage(motion, side, long_axes[1]), side)
    _report(evidence, side, elbow, fits_heading)

    frames = elbow_frames(
        evidence, side, elbow.flexion_axis, elbow.pronation_axis, motion, lambda hold: _heading_in(hold, elbow, steps)
    )
    grade = Grade.of(elbow.residual_deg, _GOOD_RESIDUAL_DEG, 2 * _GOOD_RESIDUAL_DEG)
    for segment, to_sensor, heading_rad in zip((upper, fore), frames, (0.0, elbow.heading_rad), strict=True):
        basis = frame_basis(evidence, segment, tr("Elbow axes from free movement"))
        draft.fits[segment] = SegmentFit.of(to_sensor, grade, basis, heading_rad)
    draft.hinges.append(hinge(motion, fore, elbow.flexion_axis, elbow.pronation_axis, elbow.drift_rad_s))
    for hold in evidence.holds(["n-pose", "posture-1"]):
        evidence.turn_hold(hold, fore, _heading_in(hold, elbow, steps) - elbow.heading_rad)


def _heading_in(hold: Hold, elbow: _Elbow, steps: Sequence[Step]) -> float:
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


def _report(evidence: Evidence, side: Side, elbow: _Elbow, fits_heading: bool) -> None:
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


class _Constraint:
    """Eq. 8 on a thinned set of samples, for whole batches of candidates."""

    def __init__(self, motion: Motion, upper: Segment, fore: Segment, count: int) -> None:
        picked = thinned(motion, fore, count)
        self.before_end_s = picked.time_s - motion.time_s.max()
        self.upper, self.fore = rot.to_matrix(picked.quat[upper]), rot.to_matrix(picked.quat[fore])
        self.upper_rad_s, self.fore_rad_s = (rot.rotate(picked.quat[s], picked.gyr_rad_s[s]) for s in (upper, fore))

    def error_rad_s(self, j1: Array, j2: Array, heading_rad: Array) -> Array:
        """The joint's velocity about the forbidden axis, as (candidates, samples)."""
        first = np.einsum("nij,bj->bni", self.upper, j1)
        second = rot.turn_about_z(np.einsum("nij,bj->bni", self.fore, j2), heading_rad)
        return rot.dot(self.velocity_rad_s(heading_rad), rot.unit(np.cross(first, second)))

    def velocity_rad_s(self, heading_rad: Array) -> Array:
        return self.upper_rad_s - rot.turn_about_z(self.fore_rad_s, heading_rad)

    def best_on_grid(self, heading_rad: float, long_axes: tuple[Array, Array]) -> tuple[float, Array, Array]:
        """The cost and axes of the best pair among evenly spread directions: one across its bone, one along."""
        k = np.arange(120) + 0.5
        height, longitude_rad = k / len(k), np.pi * (1 + np.sqrt(5)) * k
        level = np.sqrt(1 - height**2)
        directions = np.column_stack([level * np.cos(longitude_rad), level * np.sin(longitude_rad), height])
        across = directions[np.abs(directions @ long_axes[0]) < 0.5]
        along = directions[np.abs(directions @ long_axes[1]) > 0.85]
        first = across @ self.upper.swapaxes(1, 2)
        second = rot.turn_about_z(along @ self.fore.swapaxes(1, 2), np.array(heading_rad)).swapaxes(1, 2)
        triple = np.cross(self.velocity_rad_s(np.array(heading_rad))[:, None], first) @ second
        cost = (np.square(triple) / np.maximum(1 - np.square(first @ second), 1e-6)).sum(axis=0)
        i, j = np.unravel_index(cost.argmin(), cost.shape)
        return float(cost[i, j]), across[i], along[j]


def _find_axes(motion: Motion, upper: Segment, fore: Segment, long_axes: tuple[Array, Array], free: Array) -> _Elbow:
    """`free` is 1 where the heading's offset, and its rate, are to be fitted, and 0 where they are held."""
    coarse, fine = _Constraint(motion, upper, fore, 200), _Constraint(motion, upper, fore, _MAX_SAMPLES)
    headings_rad = np.radians(np.arange(-180, 180, 20)) if free[0] else [0.0]
    starts = sorted(((*coarse.best_on_grid(h, long_axes), h) for h in headings_rad), key=lambda start: start[0])[:6]
    refined = [_refine(coarse, j1, j2, np.array([heading_rad, 0.0]), free) for _, j1, j2, heading_rad in starts]
    _, j1, j2, heading = min(refined, key=lambda result: result[0].cost)
    solution, j1, j2, heading = _refine(fine, j1, j2, heading, free)
    speed_squared = np.square(fine.velocity_rad_s(heading[0] + heading[1] * fine.before_end_s)).sum()
    residual_deg = float(np.degrees(np.arcsin(np.sqrt(min(1.0, solution.cost / speed_squared)))))
    return _Elbow(j1, j2, float(rot.wrap_rad(heading[0])), float(heading[1]), float(motion.time_s.max()), residual_deg)


def _refine(
    constraint: _Constraint, j1: Array, j2: Array, heading: Array, free: Array
) -> tuple[Solution, Array, Array, Array]:
    """`heading` is the offset at the end and its rate."""
    tangents = [np.linalg.svd(axis[None])[2][1:] for axis in (j1, j2)]

    def unpack(parameters: Array) -> tuple[Array, Array, Array]:
        first = rot.unit(j1 + parameters[..., 0:2] @ tangents[0])
        second = rot.unit(j2 + parameters[..., 2:4] @ tangents[1])
        return first, second, heading + parameters[..., 4:] * free

    def residuals(parameters: Array) -> Array:
        first, second, line = unpack(parameters)
        return constraint.error_rad_s(first, second, line[:, :1] + line[:, 1:] * constraint.before_end_s)

    solution = solve(residuals, np.zeros(6))
    return solution, *unpack(solution.parameters)
