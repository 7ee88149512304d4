"""Watch the sensors' headings after calibration, and correct them where a joint's own geometry allows.

An elbow or knee bends about an axis fixed in the upper segment, which keeps a constant angle to the long axis of the
lower one (Laidig et al. 2017, whose Eq. 4 is the derivative of this). Turning one sensor's north changes that angle,
unless either axis is vertical. Nothing here knows of a normal pose: the angle is the person's own, and no joint is
drawn towards any value of flexion or rotation.
"""

from collections.abc import Mapping, Sequence
from math import asin, copysign, cos, degrees, exp, isnan, radians, sin, sqrt

import numpy as np

from . import rotations as rot
from .body import Segment, joint_into
from .calibration.result import Hinge
from .rotations import Array
from .samples import Motion
from .text import Notice, tr

TICK_S = 0.2

_MIN_SLACK_DEG = 1.5
_SLACK_KEPT = exp(-TICK_S / 2)
_LOOSE_DEG = {"forearm": 15.0, "shank": 8.0}  # how far skin turns a sensor; for the arm, Zabat's mean
_EXERCISE_S = 10.0
# Doubt in the joint's tightness grows with each squared misfit above the expected, and takes minutes to clear.
_EXPECTED_MISFIT, _LOOSE_DOUBT, _MAX_DOUBT = 2.0, 20.0, 2000.0
_DRIFT_DEG_S = 0.05  # a gyroscope's residual bias
_DRIFT_CHANGE = radians(0.15) ** 2 * TICK_S  # 0.15°/s per √s, as when moving through a disturbed field
_DRIFT_KEPT = exp(-TICK_S / 20)
_SIGNIFICANT = 3.0
_OUTLIER = _SIGNIFICANT**2
_MIN_CORRECTION_DEG = 10.0  # less is within the error of a compass, and of the hinge model
_MAX_SLEW_RAD_S = radians(15)
_IMPLAUSIBLE_DEG = {"forearm": 35.0, "shank": 20.0}  # the joint's own give, and the skin's
_IMPLAUSIBLE_FOR_S = 10.0
_JUMP_DEG = 10.0
_MAX_SPEED_RAD_S = radians(1500)


def rezero_remedy() -> str:
    return tr("Move away from steel and electronics, then re-zero in the N-pose.")


class _Filter:
    """A Kalman filter on the child's heading error, its rate, and the slack in the joint.

    It is written out in scalars, with few calls, because it runs for every tick of an hour's recording.
    """

    def __init__(self, hinge: Hinge, elapsed_s: float, slack_deg: float, noise_deg: float) -> None:
        self._off_square_rad = radians(90 - hinge.angle_deg)
        self._slack_renewed = (1 - _SLACK_KEPT**2) * radians(slack_deg) ** 2
        self._noise = radians(noise_deg) ** 2
        drift_rad_s = radians(hinge.drift_deg_s)
        heading_rad = drift_rad_s * max(-30.0, min(elapsed_s, 30.0))
        hh, dd, ss = radians(2) ** 2, radians(_DRIFT_DEG_S) ** 2 + drift_rad_s**2 / 4, radians(slack_deg) ** 2
        # Heading, rate and slack, and then the upper triangle of their covariance.
        self.state = (heading_rad, drift_rad_s, 0.0, hh, 0.0, 0.0, dd, 0.0, ss)

    def step(self, along: float, across: float, upright: float) -> float:
        """Predict, and update unless in a gap. Returns the squared misfit, in variances; NaN in a gap."""
        heading, drift, slack, hh, hd, hs, dd, ds, ss = self.state
        fade, keep, t = _SLACK_KEPT, _DRIFT_KEPT, TICK_S
        heading, drift, slack = heading + t * drift, keep * drift, fade * slack
        hh, hd, hs = hh + t * (hd + hd + t * dd), keep * (hd + t * dd), fade * (hs + t * ds)
        dd, ds, ss = keep * keep * dd + _DRIFT_CHANGE, keep * fade * ds, fade * fade * ss + self._slack_renewed
        if isnan(along):
            self.state = (heading, drift, slack, hh, hd, hs, dd, ds, ss)
            return along
        cos_heading, sin_heading = cos(heading), sin(heading)
        cosine = along * cos_heading + across * sin_heading + upright
        if not -0.99 < cosine < 0.99:
            cosine = copysign(0.99, cosine)
        # How much the angle off square changes with the heading: nothing when either axis is vertical.
        slope = (across * cos_heading - along * sin_heading) / sqrt(1.0 - cosine * cosine)
        surprise = self._off_square_rad - asin(cosine) - slack
        h, d, s = slope * hh + hs, slope * hd + ds, slope * hs + ss
        variance = slope * h + s + self._noise
        misfit = surprise * surprise / variance
        if misfit > _OUTLIER:  # it has only so much say
            variance *= misfit / _OUTLIER
        gain_h, gain_d, gain_s = h / variance, d / variance, s / variance
        self.state = (
            heading + gain_h * surprise,
            drift + gain_d * surprise,
            slack + gain_s * surprise,
            hh - gain_h * h,
            hd - gain_h * d,
            hs - gain_h * s,
            dd - gain_d * d,
            ds - gain_d * s,
            ss - gain_s * s,
        )
        return misfit


class HeadingTracker:
    """Follows one joint's heading error, as closely as that joint deserves.

    On real arms the skin lets the two axes stray by 15° or more for seconds on end, and following that would add error
    where the sensors are sound. So a quick filter is believed only while the joint is as tight as it was in
    calibration, and a slow one otherwise. Either is applied only while its estimate is large and certain, or if the
    sensors are known to drift.
    """

    def __init__(self, hinge: Hinge, elapsed_s: float = 0.0) -> None:
        self.hinge = hinge
        spread_deg = max(_MIN_SLACK_DEG, hinge.spread_deg)
        self._quick = _Filter(hinge, elapsed_s, spread_deg, spread_deg)
        # Slack repeats with the pose, so the ticks of a whole exercise count as one measurement.
        self._slow = _Filter(hinge, elapsed_s, 0.0, _LOOSE_DEG[hinge.child.part] * sqrt(_EXERCISE_S / TICK_S))
        self.drifts = hinge.drift_deg_s != 0
        self._least_rad = radians(_MIN_CORRECTION_DEG + 2 * hinge.spread_deg)
        self._doubt = 0.0
        self._engaged = False
        self.correction_rad, self.slew_rad_s = self._quick.state[:2]
        self._largest_rad = 0.0

    def tick(self, along: float, across: float, upright: float) -> None:
        """Advance one tick. The cosine between the axes is along·cos(δ) + across·sin(δ) + upright; NaN in a gap."""
        self.correction_rad += self.slew_rad_s * TICK_S
        self._slow.step(along, across, upright)
        doubt = self._doubt + self._quick.step(along, across, upright) - _EXPECTED_MISFIT
        if not isnan(doubt):
            self._doubt = 0.0 if doubt < 0.0 else min(doubt, _MAX_DOUBT)
        heading_rad, drift_rad_s, _, variance = (self._quick if self._doubt < _LOOSE_DOUBT else self._slow).state[:4]
        held_rad = abs(heading_rad + heading_rad if self._engaged else heading_rad)  # once begun, half is enough
        self._engaged = self.drifts or (held_rad > self._least_rad and held_rad > _SIGNIFICANT * sqrt(variance))
        if self._engaged or self.correction_rad or self.slew_rad_s:
            wanted_rad = (heading_rad + drift_rad_s * TICK_S) * self._engaged - self.correction_rad
            self.slew_rad_s = max(-_MAX_SLEW_RAD_S, min(wanted_rad / TICK_S, _MAX_SLEW_RAD_S))
            self._largest_rad = max(self._largest_rad, abs(self.correction_rad))

    def warning(self) -> Notice | None:
        if degrees(self._largest_rad) < _MIN_CORRECTION_DEG:
            return None
        cause = tr(
            "The sensors either side of the {joint} have drifted apart by up to {deg:.0f}°. That joint is being "
            "corrected; its neighbours may be off."
        ).format(joint=joint_into(self.hinge.child).label, deg=degrees(self._largest_rad))
        return Notice("heading-drift", cause, rezero_remedy())


class SidewaysWatch:
    """Notices an elbow or knee that goes on bending sideways further than such a joint can."""

    def __init__(self, children: Sequence[Segment], rest_deg: Sequence[float]) -> None:
        self._children = children
        self._rest_deg = np.array(rest_deg)
        self._recent_deg = np.zeros((len(children), 0))
        self._worst_deg = np.zeros(len(children))

    def watch(self, sideways_deg: Array) -> None:
        """Take the joints' sideways angles at some ticks, as (joints, ticks)."""
        width = round(_IMPLAUSIBLE_FOR_S / TICK_S)
        recent_deg = np.hstack([self._recent_deg, np.nan_to_num(sideways_deg - self._rest_deg[:, None])])
        if recent_deg.shape[1] >= width:
            sums_deg = np.cumsum(np.hstack([np.zeros((len(recent_deg), 1)), recent_deg]), axis=1)
            self._worst_deg = np.maximum(
                self._worst_deg, np.abs(sums_deg[:, width:] - sums_deg[:, :-width]).max(axis=1) / width
            )
        self._recent_deg = recent_deg[:, 1 - width :]

    def warnings(self) -> list[Notice]:
        cause = tr(
            "The {joint} seems to bend sideways by {deg:.0f}°. Its sensors may disagree about north or have slipped, "
            "or the calibration does not fit."
        )
        remedy = tr("Check the straps and re-zero. If it persists, calibrate again with the guided method.")
        return [
            Notice("heading-suspect", cause.format(joint=joint_into(child).label, deg=worst_deg), remedy)
            for child, worst_deg in zip(self._children, self._worst_deg, strict=True)
            if worst_deg > _IMPLAUSIBLE_DEG[child.part]
        ]


class JumpWatch:
    """Notices orientations that jump further than the gyroscope explains, and heading lost in a gap."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        self._segments = segments
        self._last: tuple[Array, Array] | None = None
        self._jump_deg = np.zeros(len(segments))
        self._lost: set[Segment] = set()

    def watch(self, motion: Motion, sensor_quat: Array) -> None:
        """`sensor_quat` stacks the motion's orientations as (segments, n, 4)."""
        last_s, last_quat = self._last or (motion.time_s[:1], sensor_quat[:, :1])
        self._last = motion.time_s[-1:], sensor_quat[:, -1:]
        first, others = rot.dot(sensor_quat[:, :1], last_quat), rot.dot(sensor_quat[:, 1:], sensor_quat[:, :-1])
        alike = np.abs(np.concatenate([first, others], axis=1))
        for k, row in np.argwhere(alike < cos(radians(_JUMP_DEG) / 2)):
            step_s = motion.time_s[row] - (motion.time_s[row - 1] if row else last_s[0])
            speed_rad_s = min(float(rot.norm(motion.gyr_rad_s[self._segments[k]][row])), _MAX_SPEED_RAD_S)
            unexplained_deg = degrees(2 * np.arccos(alike[k, row]) - 2 * speed_rad_s * step_s)
            if unexplained_deg > _JUMP_DEG and step_s < 0.06:
                self._jump_deg[k] = max(self._jump_deg[k], degrees(2 * np.arccos(alike[k, row])))
        for segment in motion.unanchored.intersection(self._segments):
            k = self._segments.index(segment)
            known = np.isfinite(np.concatenate([last_quat[k, :, 0], sensor_quat[k, :, 0]]))
            if (known[1:] > known[:-1]).any():
                self._lost.add(segment)

    def warnings(self) -> list[Notice]:
        jumped = tr("The {segment} sensor's orientation jumped by {deg:.0f}° with no movement to explain it.")
        lost = tr("The {segment} sensor has no compass and lost its heading in a gap.")
        return [
            Notice("heading-jump", jumped.format(segment=segment.label, deg=jump_deg), rezero_remedy())
            for segment, jump_deg in zip(self._segments, self._jump_deg, strict=True)
            if jump_deg
        ] + [
            Notice("heading-lost", lost.format(segment=segment.label), tr("Re-zero in the N-pose."))
            for segment in self._segments
            if segment in self._lost
        ]


def track(
    tracker: HeadingTracker, sensor_quat: Mapping[Segment, Array], ticks: np.ndarray
) -> tuple[list[float], list[float]]:
    """Run a tracker over a block's ticks. Returns its correction and slew before the first, and after each.

    The orientations are those of the frames in which the hinge's axes are given.
    """
    corrections_rad, slews_rad_s = [tracker.correction_rad], [tracker.slew_rad_s]
    if len(ticks):
        hinge = tracker.hinge
        ux, uy, uz = rot.rotate(sensor_quat[joint_into(hinge.child).parent][ticks], np.array(hinge.parent_axis)).T
        vx, vy, vz = rot.rotate(sensor_quat[hinge.child][ticks], np.array(hinge.child_axis)).T
        for terms in np.array([ux * vx + uy * vy, uy * vx - ux * vy, uz * vz]).T.tolist():
            tracker.tick(*terms)
            corrections_rad.append(tracker.correction_rad)
            slews_rad_s.append(tracker.slew_rad_s)
    return corrections_rad, slews_rad_s
