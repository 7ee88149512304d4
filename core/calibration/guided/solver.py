"""Find the most probable calibration, and how far each angle may be off."""

from collections.abc import Collection, Sequence

import numpy as np

from ... import rotations as rot
from ...angles import columns_for, joint_angles_deg, pose_from_angles
from ...body import Segment, Side
from ...rotations import Array, Z
from ..least_squares import Residuals, Solution, heavy_tailed, jacobian, solve
from . import trust
from .clues import Clue
from .unknowns import Unknowns

# Poses over which a calibration's error is averaged: an error shows in different angles as the limb moves.
_TYPICAL_DEG = {
    "shoulder_flexion": [15, 20, 80, 20, 45, 10],
    "shoulder_abduction": [15, 15, 15, 80, 30, 20],
    "shoulder_rotation": [0, 0, 20, -20, 40, -30],
    "elbow_flexion": [10, 90, 30, 90, 120, 60],
    "elbow_pronation": [0, 60, 0, 30, -30, -60],
    "wrist_flexion": [0, 40, -40, 0, 20, -20],
    "hip_flexion": [0, 25, -10, 20, 10, 70],
    "knee_flexion": [0, 5, 10, 60, 20, 90],
    "ankle_dorsiflexion": [0, 0, 10, -10, 5, 15],
}


class Problem:
    def __init__(self, unknowns: Unknowns, clues: Sequence[Clue], arbitrary_north: Collection[Segment]) -> None:
        self.unknowns = unknowns
        self.clues = clues
        self._headings = [unknowns.heading_index(segment) for segment in unknowns.segments]
        self._arbitrary = np.array([segment in arbitrary_north for segment in unknowns.segments])

    def _residuals(self, north_deg: float) -> Residuals:
        north_rad = self._north_rad(north_deg)

        def residuals(parameters: Array) -> Array:
            candidates = self.unknowns.unpack(parameters)
            misfits = heavy_tailed(np.hstack([clue.misfit(candidates) for clue in self.clues]))
            return np.hstack([misfits, candidates.relaxed, rot.wrap_rad(parameters[:, self._headings]) / north_rad])

        return residuals

    def _north_rad(self, north_deg: float) -> Array:
        return np.radians(np.where(self._arbitrary, max(north_deg, trust.ARBITRARY_NORTH_DEG), north_deg))

    def solve(self) -> Solution:
        """Fit under each belief about the compasses, and average the fits by how well each explains the clues.

        Taking only the best would snap between "north is right" and "north is wrong" on the slightest evidence.
        """
        fits, evidences = [], []
        narrow, wide = (sorted(trust.NORTH_DEG)[:2], sorted(trust.NORTH_DEG)[:1:-1])
        for beliefs_deg in (narrow, wide):  # each pair starts from its extreme, the second of it from the first's fit
            start = self._coarse_search(self._residuals(beliefs_deg[0]), np.zeros(self.unknowns.size))
            for north_deg in beliefs_deg:
                found = solve(self._residuals(north_deg), start)
                # Laplace's approximation, which charges a wide belief for the freedom that it did not need.
                volume = np.linalg.slogdet(found.covariance)[1] / 2 - np.log(self._north_rad(north_deg)).sum()
                fits.append(found)
                evidences.append(np.log(trust.NORTH_DEG[north_deg]) - found.cost / 2 + volume)
                start = found.parameters
        weights = np.exp(evidences - np.max(evidences))
        weights /= weights.sum()
        best = fits[weights.argmax()]
        apart = rot.wrap_rad([found.parameters - best.parameters for found in fits])
        shift = weights @ apart
        covariance = np.average([found.covariance for found in fits], axis=0, weights=weights)
        return Solution(best.parameters + shift, best.cost, covariance + (apart - shift).T * weights @ (apart - shift))

    def _coarse_search(self, residuals: Residuals, parameters: Array) -> Array:
        """Turn each sensor right round in steps, alone or with those beyond it, keeping what fits best."""
        unknowns = self.unknowns
        turns_rad = np.radians(np.arange(-180, 180, 30))[:, None]
        for segment in [*reversed(unknowns.segments), *unknowns.segments]:
            beyond = [s for s in unknowns.segments if segment in (s, s.parent, s.parent and s.parent.parent)]
            moves = []
            for group in ([segment], beyond) if len(beyond) > 1 else (beyond,):
                for north, twist in ((1, 0), (1, -1), (0, 1)):  # with the opposite twist, the N-pose looks the same
                    move = np.zeros(unknowns.size)
                    move[[unknowns.heading_index(s) for s in group]] = north
                    move[[unknowns.twist_index(s) for s in group]] = twist
                    moves.append(parameters + turns_rad * move)
            tried = np.vstack(moves)
            parameters = tried[np.square(residuals(tried)).sum(axis=1).argmin()]
        return parameters

    def uncertainty_deg(self, solution: Solution) -> dict[str, float]:
        """Half the width of each angle's 95 % band: the fit's covariance, and the sensors' own error."""
        columns = columns_for(self.unknowns.segments)
        if not columns:
            return {}
        pose = pose_from_angles({f"{side}_{name}_deg": deg for name, deg in _TYPICAL_DEG.items() for side in Side})
        best = self.unknowns.unpack(solution.parameters[None])
        sensor_quat = {
            s: rot.multiply(rot.about(Z, -best.heading_rad[s]), pose[s], rot.inverse(best.to_sensor[s]))[:, None]
            for s in self.unknowns.segments
        }

        def angles(parameters: Array) -> Array:
            candidates = self.unknowns.unpack(parameters)
            angles_deg = joint_angles_deg({s: candidates.frame(s, quat) for s, quat in sensor_quat.items()})
            return np.vstack([angles_deg[column] for column in columns]).T

        slope = jacobian(angles, solution.parameters)[1]
        variance = ((slope @ solution.covariance) * slope).sum(axis=1).reshape(len(columns), -1).mean(axis=1)
        half_width_deg = np.minimum(1.96 * np.sqrt(variance + trust.SENSOR_DEG**2), 180)
        return {column: float(deg) for column, deg in zip(columns, half_width_deg, strict=True)}

    def segment_sd_deg(self, solution: Solution, segment: Segment) -> float:
        """The standard deviation of a mounting about its least certain axis."""
        own = slice(self.unknowns.twist_index(segment) - 1, self.unknowns.heading_index(segment))
        return float(np.degrees(np.sqrt(np.linalg.eigvalsh(solution.covariance[own, own])[-1])))
