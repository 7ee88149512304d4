"""A pose and six movements, three times over: each segment's frame from its two steadiest axes.

Ricci et al., "An experimental protocol for the definition of upper limb anatomical frames on children using
magneto-inertial sensors", IEEE EMBC 2013. Departures:

- The two axes of lowest dispersion must not be near parallel, as gravity and pronation are in a hanging forearm.
- The frame is labelled anatomically (X forward, Y up, Z right), which Eq. 2 leaves open. The signs come from the pose.
- The pose is the N-pose and no rod is held: the paper found that children cannot keep their elbows at 90°, and that
  the rod adds pronation. An elbow-90-pose step is used when there is no N-pose.
- Eq. 1 needs repeats. A step that was recorded once is cut into thirds, which flatters it; a warning says so.
- A movement that was not made is left out with a warning, as long as two usable axes remain.
- The paper gives no parameters for DBSCAN. Here the radius holds a twentieth of the points, on the median.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .. import rotations as rot
from ..body import Segment
from ..rotations import Array, X, Y, Z
from ..steps import NEUTRAL_STEPS, step_label
from ..text import InputError, Notice, tr
from .audit import check_mountings, check_north
from .axes import interval_s, movement_fault, signed_like
from .elbow_frames import off_axis_deg
from .evidence import Evidence
from .pose import complete_from_pose, rough_to_sensor, trunk_fits
from .result import Draft, Figure, Grade, SegmentFit

# Per segment: the movement, the anatomical axis that it turns about, and Table I's mean and SD of ε for children.
_MOVEMENTS = {
    "thorax": {"thorax-flexion": (Z, 1.89, 0.87), "thorax-side-bend": (X, 6.11, 1.96)},
    "upper_arm": {"shoulder-flexion": (Z, 4.92, 2.05), "shoulder-abduction": (X, 3.96, 0.97)},
    "forearm": {"elbow-flexion": (Z, 2.52, 0.82), "pronation": (Y, 3.37, 2.81)},
}
_GRAVITY = {"thorax": (1.25, 0.62), "upper_arm": (3.07, 2.03), "forearm": (9.90, 5.94)}
_CUTOFF_HZ = 10.0
_MIN_SEPARATION_DEG = 45.0
_MAX_POINTS = 400


@dataclass(frozen=True)
class _Axis:
    step: str
    anatomical: Array
    in_sensor: Array
    dispersion_deg: float
    limit_deg: float


def fit(evidence: Evidence) -> Draft:
    segments = [segment for segment in evidence.segments if segment.part in _MOVEMENTS]
    if not segments:
        evidence.require([name for own in _MOVEMENTS.values() for name in own])
    if not evidence.has("n-pose") and evidence.has("elbow-90-pose"):
        evidence.neutral_steps = ("elbow-90-pose",)
    for side in dict.fromkeys(segment.side for segment in segments):
        names = [name for segment in segments if segment.side is side for name in _MOVEMENTS[segment.part]]
        evidence.require(["n-pose", *names], side)
    fits = trunk_fits(evidence)
    check_mountings(evidence)
    for segment in segments:
        fits[segment] = _fit_segment(evidence, segment)
    check_north(evidence, fits)
    return Draft(complete_from_pose(evidence, fits))


def _fit_segment(evidence: Evidence, segment: Segment) -> SegmentFit:
    axes = [_gravity_axis(evidence, segment)]
    axes += [axis for name in _MOVEMENTS[segment.part] if (axis := _movement_axis(evidence, segment, name))]
    axes.sort(key=lambda axis: axis.dispersion_deg)
    evidence.findings.figures += [Figure("dispersion", segment, a.step, a.dispersion_deg, a.limit_deg) for a in axes]
    for first, second in combinations(axes, 2):
        apart_deg = off_axis_deg(first.anatomical, second.anatomical), off_axis_deg(first.in_sensor, second.in_sensor)
        if min(apart_deg) >= _MIN_SEPARATION_DEG:
            to_sensor = rot.from_axes(first.anatomical, first.in_sensor, second.anatomical, second.in_sensor)
            basis = tr("Axes from {first} and {second}").format(
                first=step_label(first.step), second=step_label(second.step)
            )
            return SegmentFit.of(
                to_sensor, Grade.worst(*(_grade(evidence, segment, a) for a in (first, second))), basis
            )
    message = tr("The {segment} has no two usable axes: its movements ({steps}) were missing, parallel or askew.")
    causes = [n.cause for n in evidence.findings.warnings if n.code == "wrong-movement" and segment.label in n.cause]
    raise InputError(
        " ".join([message.format(segment=segment.label, steps=", ".join(_MOVEMENTS[segment.part])), *causes])
    )


def _grade(evidence: Evidence, segment: Segment, axis: _Axis) -> Grade:
    if axis.dispersion_deg > axis.limit_deg:
        cause = tr(
            "The {segment} repeated the {step} step with a dispersion of {deg:.1f}°; children reach {limit:.1f}°."
        )
        cause = cause.format(segment=segment.label, step=axis.step, deg=axis.dispersion_deg, limit=axis.limit_deg)
        evidence.findings.warn(Notice("dispersion", cause, tr("Play that move again, more slowly.")))
    return Grade.of(axis.dispersion_deg, axis.limit_deg, 2 * axis.limit_deg)


def _averaged(step: str, anatomical: Array, repeats: list[Array], mean_deg: float, sd_deg: float) -> _Axis:
    """Eq. 1, with two standard deviations above the paper's children as the limit."""
    average = rot.unit(np.mean(repeats, axis=0))
    dispersion_deg = float(np.degrees(rot.angle_between_rad(np.array(repeats), average).mean()))
    return _Axis(step, anatomical, average, dispersion_deg, mean_deg + 2 * sd_deg)


def _thirds(evidence: Evidence, values: Array) -> list[Array]:
    cause = tr("Some steps were recorded only once, so their dispersion looks better than it is.")
    evidence.findings.warn(Notice("no-repeats", cause, tr("Play all three rounds.")))
    return np.array_split(values, 3)


def _gravity_axis(evidence: Evidence, segment: Segment) -> _Axis:
    holds = evidence.neutral(segment)
    repeats = [hold.up(segment) for hold in holds]
    if len(holds) == 1:
        parts = _thirds(evidence, holds[0].step.motion.complete(segment).quat[segment])
        repeats = [rot.up_in(rot.mean(part)) for part in parts]
    anatomical = rot.rotate(rot.inverse(holds[0].target()[segment]), Y)
    name = "n-pose" if holds[0].step.name in NEUTRAL_STEPS else holds[0].step.name
    return _averaged(name, anatomical, repeats, *_GRAVITY[segment.part])


def _movement_axis(evidence: Evidence, segment: Segment, name: str) -> _Axis | None:
    recorded = evidence.movements([name], segment)
    steps = [step for step in recorded if not movement_fault(name, [step], segment)]
    if not steps:
        fault = movement_fault(name, recorded[:1], segment) or ""
        evidence.findings.warn(Notice("no-movement", fault, tr("Play that move again.")), [segment])
        return None
    repeats = [step.motion.gyr_rad_s[segment] for step in steps]
    if len(repeats) == 1:
        speed_rad_s = rot.norm(repeats[0])
        repeats = _thirds(evidence, repeats[0][speed_rad_s > 0.05 * speed_rad_s.max()])
    anatomical, mean_deg, sd_deg = _MOVEMENTS[segment.part][name]
    expected = rot.rotate(rough_to_sensor(evidence, segment), anatomical)
    directions = [rotation_axis(gyr_rad_s, 1 / interval_s(steps[0].motion)) for gyr_rad_s in repeats]
    reference = signed_like(directions[0], expected)
    axis = _averaged(name, anatomical, [signed_like(d, reference) for d in directions], mean_deg, sd_deg)
    if (off_deg := off_axis_deg(axis.in_sensor, expected)) > 65:
        cause = tr("In the {step} step the {segment} turned about an axis {deg:.0f}° from the one asked for.")
        cause = cause.format(step=name, segment=segment.label, deg=off_deg)
        evidence.findings.warn(Notice("wrong-movement", cause, tr("It was left out. Play that move again.")), [segment])
        return None
    return axis


def rotation_axis(gyr_rad_s: Array, rate_hz: float) -> Array:
    """One trial's axis, of either sign: filter, threshold, normalise, 2-means, flip, DBSCAN, average."""
    from scipy.signal import butter, sosfiltfilt
    from sklearn.cluster import DBSCAN, KMeans

    if rate_hz > 2.2 * _CUTOFF_HZ and len(gyr_rad_s) > 15:
        gyr_rad_s = sosfiltfilt(butter(4, _CUTOFF_HZ, fs=rate_hz, output="sos"), gyr_rad_s, axis=0)
    speed_rad_s = rot.norm(gyr_rad_s)
    points = rot.unit(gyr_rad_s[speed_rad_s >= 0.05 * speed_rad_s.max()])
    points = points[:: len(points) // _MAX_POINTS + 1]
    if len(points) < 10:
        return rot.unit(gyr_rad_s[speed_rad_s.argmax()])
    # Starting from the two ends of the main direction makes the clustering repeatable.
    main = np.linalg.eigh(points.T @ points)[1][:, 2]
    if (points @ main).min() < 0 < (points @ main).max():
        halves = KMeans(2, init=np.array([main, -main]), n_init=1).fit_predict(points)  # pyright: ignore[reportArgumentType]
        points = np.where(halves[:, None] == 0, points, -points)
    neighbours = max(4, len(points) // 20)
    radius = np.median(np.sort(rot.norm(points[:, None] - points), axis=1)[:, neighbours])
    dense = DBSCAN(eps=2 * float(radius) + 1e-6, min_samples=neighbours).fit_predict(points) >= 0
    return rot.unit(points[dense].mean(axis=0))
