"""What an emulated sensor goes through: its true orientation at each instant of the host's clock."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

Movement = Callable[[float], Rotation]

_TILT = Rotation.from_euler("ZYX", [70, 20, -35], degrees=True)
_AXIS = np.array([2.0, -1.0, 2.0]) / 3


def swing(time_s):
    """To and fro at up to 60°/s about a skew axis, so that no two axes can be confused. Takes arrays too."""
    angle_deg = 30 * np.sin(2 * np.asarray(time_s))
    return _TILT * Rotation.from_rotvec(angle_deg[..., None] * _AXIS, degrees=True)


class Measured(NamedTuple):
    rotation: Rotation
    quat: np.ndarray
    gyr_deg_s: np.ndarray
    acc_m_s2: np.ndarray


def measure(movement: Movement, time_s: float) -> Measured:
    rotation = movement(time_s)
    gyr_deg_s = (movement(time_s - 1e-3).inv() * rotation).as_rotvec(degrees=True) / 1e-3
    return Measured(rotation, rotation.as_quat(scalar_first=True), gyr_deg_s, 9.81 * rotation.as_matrix()[2])
