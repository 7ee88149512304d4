"""Poses that no body takes. They mean swapped sensors or a wrong mounting, whatever the calibration's grade."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from .body import JOINTS, Joint
from .rotations import Array
from .text import Notice, tr

_LEAST_FLEXION_DEG = {"elbow": -30.0, "knee": -30.0, "hip": -55.0}
_LEAST_INSTANTS = 3  # one may be a corrupt sample


def _impossible(joint: Joint, angles_deg: Mapping[str, Array]) -> np.ndarray:
    flexion_deg = angles_deg[f"{joint.name}_flexion_deg"]
    if joint.kind != "shoulder":
        return flexion_deg < _LEAST_FLEXION_DEG[joint.kind]
    # An arm crosses the body only in front of it. Overhead, these two angles mean little.
    abduction_deg = angles_deg[f"{joint.name}_abduction_deg"]
    return (abduction_deg < -45) & (abduction_deg > -120) & (np.abs(flexion_deg) < 20)


class ImpossiblePoses:
    """Counts the instants at which each joint was past its anatomy."""

    def __init__(self) -> None:
        self._counts: Counter[Joint] = Counter()
        self._joints = [joint for joint in JOINTS if joint.kind in (*_LEAST_FLEXION_DEG, "shoulder")]

    def watch(self, angles_deg: Mapping[str, Array], rows: np.ndarray | slice) -> None:
        for joint in (joint for joint in self._joints if f"{joint.name}_flexion_deg" in angles_deg):
            self._counts[joint] += int(np.count_nonzero(_impossible(joint, angles_deg)[rows]))

    def found(self) -> Iterator[tuple[Joint, Notice]]:
        for joint in (joint for joint in self._joints if self._counts[joint] >= _LEAST_INSTANTS):
            if joint.kind == "shoulder":
                cause = tr("The {side} arm seems to pass through the trunk, so its angles are wrong.")
            else:
                cause = tr("The {joint} seems to bend the wrong way, so its angles are wrong.")
            remedy = tr("Check that no two sensors are swapped, and which way the trunk's sensor faces.")
            yield joint, Notice("impossible-pose", cause.format(side=joint.side.label, joint=joint.label), remedy)
