"""From aligned sensor orientations to segment frames and joint angles: one computation, live and offline."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from . import rotations as rot
from .angles import Angle, joint_angles_deg
from .body import UPRIGHT, Segment, joint_into, joints_between
from .calibration.evidence import Hold
from .calibration.result import Calibration, Hinge
from .heading import TICK_S, HeadingTracker, JumpWatch, SidewaysWatch, track
from .plausibility import ImpossiblePoses
from .rotations import Array, Z
from .samples import Frames, Motion
from .skin import SkinCorrection
from .steps import Step
from .text import InputError, Notice, tr

_SIDEWAYS = {"elbow": "carrying", "knee": "abduction"}
_REZERO_TILT_DEG = 25.0
_REZERO_STILL_DEG = 10.0


class Pipeline:
    """Applies a calibration block by block. The result does not depend on the size of the blocks.

    `elapsed_s` is the time from the end of the calibration to the first block, where that is known.
    """

    def __init__(self, calibration: Calibration, elapsed_s: float = 0.0) -> None:
        self._fits = dict(calibration.segments)
        self._segments = [segment for segment in Segment if segment in self._fits]
        self._rest = {segment: np.array(fit.rest or UPRIGHT) for segment, fit in self._fits.items()}
        terms = {segment: fit.skin for segment, fit in self._fits.items() if fit.skin}
        self._skin = SkinCorrection(terms) if terms else None
        self._hinges = [self._in_segments(hinge) for hinge in calibration.hinges]
        self._watched = [Angle(j, _SIDEWAYS[j.kind]) for j in joints_between(self._fits) if j.kind in _SIDEWAYS]
        self._tick_s = np.nan
        self._restart(elapsed_s)

    def _in_segments(self, hinge: Hinge) -> Hinge:
        """Its axes in the frames of the segments, rather than of their sensors."""

        def moved(segment: Segment, axis: Sequence[float]) -> tuple[float, ...]:
            return tuple(rot.rotate(rot.inverse(np.array(self._fits[segment].to_sensor)), np.array(axis)).tolist())

        parent_axis = moved(joint_into(hinge.child).parent, hinge.parent_axis)
        return replace(hinge, parent_axis=parent_axis, child_axis=moved(hinge.child, hinge.child_axis))

    def _restart(self, elapsed_s: float) -> None:
        north = rot.about(Z, np.radians([[self._fits[segment].heading_deg] for segment in self._segments]))
        to_sensor = np.array([self._fits[segment].to_sensor for segment in self._segments])[:, None]
        # Turning north and going from sensor to segment are both linear in the quaternion.
        self._to_segment = rot.multiply(north, np.eye(4), to_sensor).swapaxes(1, 2)
        self._trackers = [HeadingTracker(hinge, elapsed_s) for hinge in self._hinges]
        rest_deg = joint_angles_deg(self._rest)
        children = [angle.joint.child for angle in self._watched]
        self._sideways = SidewaysWatch(children, [float(rest_deg[angle.column]) for angle in self._watched])
        self._jumps = JumpWatch(self._segments)
        self._impossible = ImpossiblePoses()

    def process(self, motion: Motion) -> Frames:
        """Calibrated sensors that the motion lacks are unknown; sensors that were not calibrated are ignored."""
        gap = np.full((len(motion), 4), np.nan)
        sensor_quat = np.array([motion.quat.get(segment, gap).T for segment in self._segments]).swapaxes(1, 2)
        if not len(motion):
            pose = dict(zip(self._segments, sensor_quat, strict=True))
            return Frames(motion.time_s, pose, joint_angles_deg(pose))
        self._jumps.watch(motion, sensor_quat)
        segment_quat = (self._to_segment @ sensor_quat.swapaxes(1, 2)).swapaxes(1, 2)
        ticks, since_tick_s = self._ticks(motion.time_s)
        self._follow_headings(segment_quat, ticks, since_tick_s, motion.unanchored)
        pose = dict(zip(self._segments, segment_quat, strict=True))
        if self._skin:
            pose = self._skin.apply(pose)
        angles_deg = joint_angles_deg(pose)
        if len(ticks):
            self._impossible.watch(angles_deg, ticks)
        if self._watched and len(ticks):
            self._sideways.watch(np.array([angles_deg[angle.column][ticks] for angle in self._watched]))
        return Frames(motion.time_s, pose, angles_deg)

    def _ticks(self, time_s: Array) -> tuple[np.ndarray, Array]:
        """The rows at which the clock passes a multiple of `TICK_S`, and each row's time since the last multiple."""
        tick_s = np.floor(time_s / TICK_S + 1e-6) * TICK_S
        ticks = np.flatnonzero(tick_s > np.concatenate([[self._tick_s], tick_s[:-1]]))
        self._tick_s = tick_s[-1]
        return ticks, time_s - tick_s

    def _follow_headings(
        self, segment_quat: Array, ticks: np.ndarray, since_tick_s: Array, unanchored: frozenset[Segment]
    ) -> None:
        by_segment = dict(zip(self._segments, segment_quat, strict=True))
        for tracker in self._trackers:
            child = tracker.hinge.child
            tracker.drifts |= child in unanchored or child.parent in unanchored
            corrections_rad, slews_rad_s = track(tracker, by_segment, ticks)
            if any(corrections_rad) or any(slews_rad_s):
                last = np.searchsorted(ticks, np.arange(len(since_tick_s)), side="right")
                turn = rot.about(Z, np.take(corrections_rad, last) + np.take(slews_rad_s, last) * since_tick_s)
                # Either sensor may be the one that drifts. Turning the hand or foot too leaves its joint no worse.
                rows = [k for k, segment in enumerate(self._segments) if child in (segment, segment.parent)]
                segment_quat[rows] = rot.multiply(turn, segment_quat[rows])

    def rezero(self, held: Motion) -> None:
        """Take the sensors' headings anew from a held N-pose. Raises `InputError`, changing nothing, if it was not one.

        Each limb returns to the heading that it had in the person's own N-pose at calibration. Tilts are untouched, so
        a joint that does not straighten still shows as much.
        """
        hold = Hold.of(Step("n-pose", held))
        turn_rad = {segment: self._turn_to_rest_rad(hold, segment) for segment in self._segments}
        for segment, fit in self._fits.items():
            # The way the person faces now is taken from the top of each chain.
            top = segment
            while top.parent is not None and top.parent in turn_rad:
                top = top.parent
            heading_rad = rot.wrap_rad(np.radians(fit.heading_deg) + turn_rad[segment] - turn_rad[top])
            self._fits[segment] = replace(fit, heading_deg=float(np.degrees(heading_rad)))
        self._restart(0.0)

    def _turn_to_rest_rad(self, hold: Hold, segment: Segment) -> float:
        if segment not in hold.quat:
            raise InputError(tr("The {segment} sensor sent no data during the re-zero.").format(segment=segment.label))
        if hold.movement_deg[segment] > _REZERO_STILL_DEG:
            message = tr("The {segment} moved by {deg:.0f}° during the re-zero. Hold still.")
            raise InputError(message.format(segment=segment.label, deg=hold.movement_deg[segment]))
        to_rest = rot.multiply(self._rest[segment], rot.inverse(self._fits[segment].apply(hold.quat[segment])))
        tilt_deg = np.degrees(rot.tilt_rad(to_rest))
        if tilt_deg > _REZERO_TILT_DEG:
            message = tr(
                "The {segment} was {deg:.0f}° from its N-pose during the re-zero. Stand as in the calibration."
            )
            raise InputError(message.format(segment=segment.label, deg=tilt_deg))
        return float(rot.twist_rad(to_rest, Z))

    def warnings(self) -> tuple[Notice, ...]:
        """What has gone wrong since the calibration or the last re-zero."""
        drifts = [notice for tracker in self._trackers if (notice := tracker.warning())]
        impossible = [notice for _, notice in self._impossible.found()]
        return (*impossible, *self._jumps.warnings(), *drifts, *self._sideways.warnings())
