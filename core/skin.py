"""Undo a sensor's movement on the skin, as a multi-posture calibration measured it."""

from collections.abc import Mapping

import numpy as np

from . import rotations as rot
from .angles import ANGLES, joint_angles_deg
from .body import Segment
from .calibration.result import SkinTerm
from .rotations import Array

_MAX_DRIVER_DEG = 150.0  # the postures reach 90°; the elbow's full range is as far as it is safe to extrapolate
_SETTLED_DEG = 0.05
_MAX_ROUNDS = 30


class SkinCorrection:
    """The correction depends on the true joint angles, which depend on the correction: solved by iteration."""

    def __init__(self, terms: Mapping[Segment, tuple[SkinTerm, ...]]) -> None:
        self._segments = list(terms)
        self._drivers = sorted({driver for own in terms.values() for term in own for driver in term.drivers})
        joints = [ANGLES[driver].joint for driver in self._drivers]
        self._involved = {*terms, *(joint.parent for joint in joints), *(joint.child for joint in joints)}
        # Each segment's terms as products of two factors, padded alike; the factor past the drivers is the constant 1.
        shape = len(terms), max(map(len, terms.values()))
        self._factors = np.full((2, *shape), len(self._drivers))
        self._slopes_rad = np.zeros((*shape, 3))
        for i, own in enumerate(terms.values()):
            for j, term in enumerate(own):
                self._factors[: len(term.drivers), i, j] = [self._drivers.index(driver) for driver in term.drivers]
                self._slopes_rad[i, j] = np.radians(term.rotvec_deg)

    def apply(self, pose: Mapping[Segment, Array]) -> dict[Segment, Array]:
        """Correct segment-to-world orientations (n, 4). A segment is unknown wherever one of its drivers is."""
        on_skin = np.array([pose[segment] for segment in self._segments])
        involved = {segment: pose[segment] for segment in self._involved}
        guess_deg = self._drivers_deg(involved)
        last: tuple[Array, Array] | None = None
        for _ in range(_MAX_ROUNDS):
            involved.update(zip(self._segments, rot.multiply(on_skin, self._turns(guess_deg)), strict=True))
            result_deg = self._drivers_deg(involved)
            change_deg = result_deg - guess_deg
            change_deg[np.isnan(change_deg)] = 0
            unsettled = np.abs(change_deg).max(axis=0) > _SETTLED_DEG
            if not unsettled.any():
                break
            better_deg = _accelerated(result_deg, change_deg, *last) if last else result_deg
            # A settled sample is left alone, so that its value does not depend on its neighbours in the block.
            guess_deg, last = np.where(unsettled, better_deg, guess_deg), (result_deg, change_deg)
        return {**pose, **involved}

    def _drivers_deg(self, pose: Mapping[Segment, Array]) -> Array:
        angles_deg = joint_angles_deg(pose)
        return np.array([angles_deg[driver] for driver in self._drivers]).clip(-_MAX_DRIVER_DEG, _MAX_DRIVER_DEG)

    def _turns(self, drivers_deg: Array) -> Array:
        factors = np.vstack([drivers_deg / 90, np.ones(drivers_deg.shape[1])])[self._factors]
        return rot.from_rotvec((factors[0] * factors[1]).swapaxes(1, 2) @ self._slopes_rad)


def _accelerated(result: Array, change: Array, last_result: Array, last_change: Array) -> Array:
    """A secant step (Anderson's, of depth one): plain iteration crawls where the skin takes up half the movement."""
    difference = change - last_change
    share = (change * difference).sum(axis=0) / (np.square(difference).sum(axis=0) + 1e-12)
    return result - share.clip(-3, 0.5) * (result - last_result)
