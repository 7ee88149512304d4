"""Follow a to-and-fro movement: count its repetitions, and judge how nearly it keeps to one axis.

Only a sensor's own angular velocity is used, in its own frame, so north plays no part.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from .. import rotations as rot
from ..body import Segment
from ..rom import turning_points
from ..rotations import Array
from ..samples import Motion
from ..text import tr
from . import corrections
from .rough_body import RoughBody

_ON_AXIS = np.cos(np.radians(50))  # wide enough for any rough mounting, and still tells one axis from the next
_IN_PLANE = np.cos(np.radians(70))  # forwards or sideways is less sure: people turn the arm as they raise it
_TURNED_S = 0.3  # a swing is over when it has gone no further for this long
_RECENT_S = 2.5
_GET_READY_S = 1.0
_IDLE_RAD_S = 0.3
_PARENT_SHARE = 0.6  # of the moving segment's speed; a sensor on the upper arm picks up some 40 % from muscle alone


@dataclass(frozen=True)
class MovementRule:
    """Which part of the body swings, about which of its axes, and at least how far.

    `up` is the long axis and `across` any at right angles to it. `quality` is the least share of the movement that must
    be about one axis. When `isolated`, the next segment towards the trunk must keep fairly still.
    """

    part: str
    axis: Literal["up", "across", "right", "forward"]
    swing_deg: float
    quality: float = 0.8
    isolated: bool = True


@dataclass(frozen=True)
class MovementProgress:
    """Two `swings` make a repetition; `span_s` covers those that counted.

    `quality` is that of the last moments, and None while the segment rests. `culprit` is who `correction` is about.
    """

    swings: int = 0
    span_s: tuple[float, float] | None = None
    quality: float | None = None
    correction: str = ""
    culprit: Segment | None = None


def _main_axis(gyr_rad_s: Array) -> tuple[Array, float]:
    """The axis that most of the movement is about, and its share of the squared speed."""
    energy, axes = np.linalg.eigh(gyr_rad_s.T @ gyr_rad_s)
    return axes[:, -1], float(energy[-1] / max(energy.sum(), 1e-12))


def _rms(gyr_rad_s: Array) -> float:
    return float(np.sqrt(np.mean(rot.dot(gyr_rad_s, gyr_rad_s))))


class MovementCheck:
    """One segment's part in a movement."""

    def __init__(self, segment: Segment, rule: MovementRule, body: RoughBody) -> None:
        self.segment = segment
        self._rule = rule
        self._axis = rule.axis if rule.axis == "up" or segment in body.declared else "across"
        self._to_segment = rot.to_matrix(body.to_sensor[segment]) if segment in body.to_sensor else None

    def follow(self, motion: Motion) -> MovementProgress:
        """Judge all of the movement so far."""
        if len(motion) < 3:
            return MovementProgress()
        gyr_rad_s, parent_gyr_rad_s = self._velocities(motion)
        whole = np.isfinite(sum(quat[:, 0] for quat in motion.quat.values()))
        good = [
            rows
            for rows in self._swings(motion.time_s, gyr_rad_s)
            if whole[rows].mean() > 0.9 and not self._fault(gyr_rad_s[rows], parent_gyr_rad_s[rows])[0]
        ]
        span_s = (float(motion.time_s[good[0].start]), float(motion.time_s[good[-1].stop])) if good else None
        recent = motion.time_s > motion.time_s[-1] - _RECENT_S
        if _rms(gyr_rad_s[recent]) < _IDLE_RAD_S:
            return MovementProgress(len(good), span_s)
        fault = ("", None)
        if motion.time_s[-1] - (span_s[1] if span_s else motion.time_s[0] + _GET_READY_S) > _RECENT_S:
            fault = self._fault(gyr_rad_s[recent], parent_gyr_rad_s[recent])
            if not fault[0] and np.ptp(self._angle_deg(motion.time_s, gyr_rad_s)[recent]) < self._rule.swing_deg:
                fault = tr("Make the movement bigger."), self.segment
        return MovementProgress(len(good), span_s, _main_axis(gyr_rad_s[recent])[1], *fault)

    def fault(self, motion: Motion) -> str:
        """Why a finished movement holds not one good repetition; empty if it does."""
        if self.follow(motion).swings >= 2:
            return ""
        gyr_rad_s, parent_gyr_rad_s = self._velocities(motion)
        moved = len(gyr_rad_s) and _rms(gyr_rad_s) >= _IDLE_RAD_S
        reason = self._fault(gyr_rad_s, parent_gyr_rad_s)[0] if moved else ""
        return reason or tr("The {segment} made no whole repetition.").format(segment=self.segment.label)

    def _velocities(self, motion: Motion) -> tuple[Array, Array]:
        """Of the segment, and of its parent if that has to keep still. Gaps read as rest."""
        gyr_rad_s, parent = np.nan_to_num(motion.gyr_rad_s[self.segment]), self.segment.parent
        if parent and self._rule.isolated and parent in motion.gyr_rad_s:
            return gyr_rad_s, np.nan_to_num(motion.gyr_rad_s[parent])
        return gyr_rad_s, np.zeros_like(gyr_rad_s)

    def _agrees(self, direction: Array) -> np.ndarray:
        if self._to_segment is None:
            return np.ones(direction.shape[:-1], dtype=bool)
        forward, up, right = np.abs(direction @ self._to_segment).T
        if self._axis == "up":
            return up > _ON_AXIS
        across = np.hypot(forward, right)
        asked = {"across": across, "forward": forward, "right": right}[self._axis]
        return (across > _ON_AXIS) & (asked > _IN_PLANE * across)

    def _angle_deg(self, time_s: Array, gyr_rad_s: Array) -> Array:
        """The turn about the movement's own axis, which getting into position must not pull aside."""
        axis, _ = _main_axis(gyr_rad_s[self._agrees(rot.unit(gyr_rad_s))])
        return np.degrees(np.cumsum(gyr_rad_s @ axis) * (time_s[1] - time_s[0]))

    def _swings(self, time_s: Array, gyr_rad_s: Array) -> list[slice]:
        angle_deg = self._angle_deg(time_s, gyr_rad_s)
        swings = []
        for start, stop in pairwise(turning_points(angle_deg, self._rule.swing_deg).tolist()):
            # A rest at either end drifts a little, and is no part of the swing.
            done = (angle_deg[start : stop + 1] - angle_deg[start]) / (angle_deg[stop] - angle_deg[start])
            first, last = start + int(np.flatnonzero(done < 0.02)[-1]), start + int(np.argmax(done > 0.98))
            if first < last and time_s[-1] - time_s[last] >= _TURNED_S:
                swings.append(slice(first, last))
        return swings

    def _fault(self, gyr_rad_s: Array, parent_gyr_rad_s: Array) -> tuple[str, Segment | None]:
        axis, quality = _main_axis(gyr_rad_s)
        if self.segment.parent and _rms(parent_gyr_rad_s) > _PARENT_SHARE * _rms(gyr_rad_s):
            return corrections.keep_still(self.segment.parent), self.segment.parent
        if not self._agrees(axis):
            text = tr("That is another movement. Copy the figure with the {segment}.")
            return text.format(segment=self.segment.label), self.segment
        if quality < self._rule.quality:
            text = tr("Only turn the {segment}.") if self._rule.axis == "up" else tr("Keep the {segment} from turning.")
            return text.format(segment=self.segment.label), self.segment
        return "", None
