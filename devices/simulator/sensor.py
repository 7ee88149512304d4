"""One simulated sensor: how it sits on the skin, and what it makes of the movement."""

from collections.abc import Mapping
from math import inf

import numpy as np

from ...core import rotations as rot
from ...core.body import Segment, Side
from ...core.rotations import Array, X, Y, Z
from ...core.samples import GRAVITY_M_S2, Samples
from ..movements import ease
from .flaws import Flaws

_SHAKE_S = 1.4
_SHAKE_HZ = 4.0
_CARRY_S = 1.0
# The sensor turns on its bone about a segment axis, by this share of a joint angle (after Zabat et al., 2019).
_SKIN = {
    "upper_arm": {"shoulder_rotation_deg": -0.18 * Y, "elbow_flexion_deg": 0.04 * Y - 0.02 * Z},
    "forearm": {"elbow_pronation_deg": -0.07 * Y, "elbow_flexion_deg": 0.02 * Y},
    "hand": {"wrist_flexion_deg": -0.06 * X},
    "thigh": {"knee_flexion_deg": 0.04 * Y, "hip_rotation_deg": -0.2 * Y},
    "shank": {"ankle_dorsiflexion_deg": 0.03 * Z},
}
# How the skin under the sensor slopes, about the segment's sideways axis.
_SLOPE_DEG = {"thorax": 10.0, "pelvis": -10.0, "foot": -15.0}
# From a segment's own joint to the next one, in its frame.
_LENGTH_M = {"thorax": 0.45 * Y, "upper_arm": -0.3 * Y, "forearm": -0.26 * Y, "hand": -0.08 * Y}
_LENGTH_M |= {"pelvis": -0.05 * Y, "thigh": -0.42 * Y, "shank": -0.42 * Y, "foot": 0.12 * X}


def _position_m(segment: Segment, pose: Mapping[Segment, Array], along: float = 0.75) -> Array:
    """Where a point on a segment is, with the hips at the origin."""
    joint_m = _position_m(segment.parent, pose, 1.0) if segment.parent else 0.0
    return joint_m + rot.rotate(pose[segment], along * _LENGTH_M[segment.part])


class Sensor:
    """`to_sensor` is its true mounting. It may be moved to another `segment`, shaken, put on a table or silenced."""

    def __init__(self, segment: Segment, to_sensor: Array, flaws: Flaws, rng: np.random.Generator) -> None:
        self.segment = segment
        self._flaws = flaws
        self._rng = rng
        slope_rad = np.radians(_SLOPE_DEG.get(segment.part, 0.0) if flaws.mounting_deg else 0.0) * Z
        # A strap slips round a limb more easily than it tilts.
        askew_rad = np.radians(flaws.mounting_deg) * rng.normal(size=3) * (0.6, 1.0, 0.6)
        self.to_sensor = rot.multiply(to_sensor, rot.from_rotvec(askew_rad - slope_rad))
        self._north_deg, self._drift_deg_min = rng.normal(size=2) * (flaws.north_deg, flaws.drift_deg_min)
        self._gyr_offset_rad_s = np.radians(flaws.gyr_offset_deg_s) * rng.normal(size=3)
        self._full_percent = rng.uniform(62, 100)
        self.shaken_s = -inf
        self.on_table_s = (inf, inf)
        self.silent_s = (inf, inf)

    def battery_percent(self, time_s: float) -> int:
        return max(0, round(self._full_percent - time_s / 360))

    def measure(self, time_s: Array, angles_deg: Mapping[str, Array], pose: Mapping[Segment, Array]) -> Samples:
        """The samples that get through. The first and last instant only serve to take differences."""
        step_s = time_s[1] - time_s[0]
        quat, position_m = self._true_path(time_s, angles_deg, pose)
        gyr_rad_s = rot.to_rotvec(rot.relative(quat[:-2], quat[2:])) / (2 * step_s)
        time_s, quat = time_s[1:-1], quat[1:-1]
        acc_m_s2 = rot.rotate(rot.inverse(quat), np.diff(position_m, 2, axis=0) / step_s**2 + GRAVITY_M_S2 * Z)
        noise = np.radians(self._flaws.noise_deg) * self._rng.normal(size=(3, len(time_s), 3))
        north = rot.about(Z, np.radians(self._north_deg + self._drift_deg_min * time_s / 60))
        samples = Samples(
            time_s,
            rot.multiply(north, quat, rot.from_rotvec(noise[0])),
            gyr_rad_s + self._gyr_offset_rad_s + 4 * noise[1],
            acc_m_s2 + 30 * noise[2],
        )
        heard = self._rng.random(len(time_s)) * 100 >= self._flaws.loss_percent
        return samples[heard & ((time_s < self.silent_s[0]) | (time_s >= self.silent_s[1]))]

    def _true_path(
        self, time_s: Array, angles_deg: Mapping[str, Array], pose: Mapping[Segment, Array]
    ) -> tuple[Array, Array]:
        skin_deg = np.zeros((len(time_s), 3))
        for angle, share in _SKIN.get(self.segment.part, {}).items():
            skin_deg += np.outer(angles_deg[f"{self.segment.side}_{angle}"], self._flaws.skin * share)
        skin = rot.from_rotvec(np.radians(skin_deg))
        skin = rot.mirror(skin) if self.segment.side is Side.LEFT else skin
        quat = rot.multiply(pose[self.segment], skin, rot.inverse(self.to_sensor))
        position_m = _position_m(self.segment, pose)

        if time_s[-1] > self.on_table_s[0] and time_s[0] < self.on_table_s[1] + _CARRY_S:
            worn = 1 - ease((time_s - self.on_table_s[0]) / _CARRY_S) + ease((time_s - self.on_table_s[1]) / _CARRY_S)
            quat, position_m = rot.from_rotvec(rot.to_rotvec(quat) * worn[:, None]), position_m * worn[:, None]
        if time_s[0] < self.shaken_s + _SHAKE_S:
            size_rad = 0.5 * np.sin(np.pi * np.clip((time_s - self.shaken_s) / _SHAKE_S, 0, 1)) ** 2
            quat = rot.multiply(quat, rot.about(Y, size_rad * np.sin(2 * np.pi * _SHAKE_HZ * time_s)))
        return quat, position_m
