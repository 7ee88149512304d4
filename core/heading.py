"""Watch the sensors' headings after calibration, and correct them where a joint's own geometry allows.

An elbow or knee bends about an axis fixed in the upper segment, which keeps a constant angle to the long axis of the
lower one (Laidig et al. 2017, whose Eq. 4 is the derivative of this). Turning one sensor's north changes that angle,
unless either axis is vertical. Nothing here knows of a normal pose: the angle is the person's own, and no joint is
drawn towards any value of flexion or rotation.
"""

from collections.abc import Mapping, Sequence
from math import asin, cos, degrees, exp, radians, sin, sqrt

import numpy as np

from . import rotations as rot
from .body import Segment, joint_into
from .calibration.result import Hinge
from .rotations import Array
from .samples import Motion
from .text import Notice, tr

TICK_S = 0.2

_SLACK_TIME_S = 3.0  # the joint's own sideways give lasts about as long as one movement
_MIN_SLACK_DEG = 0.5
_DRIFT_DEG_S = 0.05  # a gyroscope's residual bias
_DRIFT_CHANGE_DEG_S = 0.15  # per √s, when walking through a disturbed field
_DRIFT_TIME_S = 20.0
_SIGNIFICANT = 3.0
_MIN_CORRECTION_DEG = 10.0  # less is within the error of a compass, and of the hinge model
_MAX_SLEW_DEG_S = 15.0
_IMPLAUSIBLE_DEG = 25.0
_JUMP_DEG = 10.0
_MAX_SPEED_RAD_S = radians(1500)


def rezero_remedy() -> str:
    return tr("Move away from steel and electronics, then re-zero in the N-pose.")


class HeadingTracker:
    """A Kalman filter on a child's heading error, its rate, and the slack in the joint.

    A real joint is only nearly a hinge, and following its slack would add error where the sensors are sound. So the
    estimate is applied only once it is large and certain, or if the sensors are known to drift.
    """

    def __init__(self, hinge: Hinge, elapsed_s: float = 0.0) -> None:
        self.hinge = hinge
        self._slack_rad = radians(max(_MIN_SLACK_DEG, 2 * hinge.spread_deg))
        self._engaged = hinge.drift_deg_s != 0
        drift_rad_s = radians(hinge.drift_deg_s)
        self._state = [drift_rad_s * max(-30.0, min(elapsed_s, 30.0)), drift_rad_s, 0.0]
        # The covariance's upper triangle: heading, heading-rate, heading-slack, rate, rate-slack, slack.
        self._cov = [
            radians(2) ** 2,
            0.0,
            0.0,
            radians(_DRIFT_DEG_S) ** 2 + drift_rad_s**2 / 4,
            0.0,
            self._slack_rad**2,
        ]
        self.correction_rad = self._state[0]
        self.slew_rad_s = drift_rad_s
        self._largest_rad = 0.0

    def engage(self) -> None:
        self._engaged = True

    def tick(self, along: float, across: float, upright: float) -> None:
        """Advance one tick. The cosine between the axes is along·cos(δ) + across·sin(δ) + upright; NaN in a gap."""
        self.correction_rad += self.slew_rad_s * TICK_S
        self._predict()
        if along == along:
            self._update(along, across, upright)
        heading_rad, drift_rad_s, _ = self._state
        if abs(heading_rad) > max(radians(_MIN_CORRECTION_DEG), _SIGNIFICANT * sqrt(self._cov[0])):
            self._engaged = True
        if self._engaged:
            limit_rad_s = radians(_MAX_SLEW_DEG_S)
            self.slew_rad_s = max(
                -limit_rad_s, min(drift_rad_s + (heading_rad - self.correction_rad) / TICK_S, limit_rad_s)
            )
            self._largest_rad = max(self._largest_rad, abs(self.correction_rad))

    def _predict(self) -> None:
        heading, drift, slack = self._state
        hh, hd, hs, dd, ds, ss = self._cov
        fade, keep, t = exp(-TICK_S / _SLACK_TIME_S), exp(-TICK_S / _DRIFT_TIME_S), TICK_S
        self._state = [heading + t * drift, keep * drift, fade * slack]
        self._cov = [
            hh + 2 * t * hd + t * t * dd,
            keep * (hd + t * dd),
            fade * (hs + t * ds),
            keep * keep * dd + radians(_DRIFT_CHANGE_DEG_S) ** 2 * t,
            keep * fade * ds,
            fade * fade * ss + (1 - fade * fade) * self._slack_rad**2,
        ]

    def _update(self, along: float, across: float, upright: float) -> None:
        heading, drift, slack = self._state
        hh, hd, hs, dd, ds, ss = self._cov
        cosine = max(-0.99, min(along * cos(heading) + across * sin(heading) + upright, 0.99))
        # How much the angle off square changes with the heading: nothing when either axis is vertical.
        slope = (across * cos(heading) - along * sin(heading)) / sqrt(1 - cosine * cosine)
        surprise = radians(90 - self.hinge.angle_deg) - asin(cosine) - slack
        h, d, s = slope * hh + hs, slope * hd + ds, slope * hs + ss
        variance = slope * h + s + self._slack_rad**2
        variance = max(variance, surprise * surprise / _SIGNIFICANT**2)  # an outlier has only so much say
        gain = surprise / variance
        self._state = [heading + h * gain, drift + d * gain, slack + s * gain]
        self._cov = [
            hh - h * h / variance,
            hd - h * d / variance,
            hs - h * s / variance,
            dd - d * d / variance,
            ds - d * s / variance,
            ss - s * s / variance,
        ]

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
        width = round(2 / TICK_S)
        recent_deg = np.hstack([self._recent_deg, np.nan_to_num(np.abs(sideways_deg - self._rest_deg[:, None]))])
        if recent_deg.shape[1] >= width:
            sums_deg = np.cumsum(np.hstack([np.zeros((len(recent_deg), 1)), recent_deg]), axis=1)
            self._worst_deg = np.maximum(
                self._worst_deg, (sums_deg[:, width:] - sums_deg[:, :-width]).max(axis=1) / width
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
            if worst_deg > _IMPLAUSIBLE_DEG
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
        alike = np.abs(rot.dot(sensor_quat, np.concatenate([last_quat, sensor_quat[:, :-1]], axis=1)))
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
    """Run a tracker over a block's ticks. Returns its correction and slew before the first, and after each."""
    corrections_rad, slews_rad_s = [tracker.correction_rad], [tracker.slew_rad_s]
    if len(ticks):
        hinge = tracker.hinge
        u = rot.rotate(sensor_quat[joint_into(hinge.child).parent][ticks], np.array(hinge.parent_axis)).tolist()
        v = rot.rotate(sensor_quat[hinge.child][ticks], np.array(hinge.child_axis)).tolist()
        for (ux, uy, uz), (vx, vy, vz) in zip(u, v, strict=True):
            tracker.tick(ux * vx + uy * vy, uy * vx - ux * vy, uz * vz)
            corrections_rad.append(tracker.correction_rad)
            slews_rad_s.append(tracker.slew_rad_s)
    return corrections_rad, slews_rad_s
