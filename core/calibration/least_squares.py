"""Damped Gauss-Newton for the small, non-linear fits of calibration.

SciPy's solver takes longer to import than these fits take to run, and evaluates one parameter vector at a time. Here
the residual function receives a whole batch, so that a numerical Jacobian costs one call.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..rotations import Array

Residuals = Callable[[Array], Array]
"""From parameter vectors (batch, parameters) to residuals (batch, residuals)."""

_NUDGE = 1e-6
_SETTLED = 2e-4  # a hundredth of a degree
_MAX_ITERATIONS = 60


@dataclass(frozen=True)
class Solution:
    """`covariance` assumes independent residuals of unit variance."""

    parameters: Array
    cost: float
    covariance: Array


def jacobian(function: Residuals, parameters: Array) -> tuple[Array, Array]:
    """A function's value, and its derivatives as (residuals, parameters)."""
    values = function(parameters + np.vstack([np.zeros(len(parameters)), _NUDGE * np.eye(len(parameters))]))
    return values[0], (values[1:] - values[0]).T / _NUDGE


def solve(residuals: Residuals, start: Array) -> Solution:
    """Find the nearest minimum of the sum of squares."""
    parameters = start
    dampings = np.array([1e-6, 1e-3, 1e-2, 1e-1, 1.0, 10.0])
    for _ in range(_MAX_ITERATIONS):
        value, slope = jacobian(residuals, parameters)
        curvature = slope.T @ slope
        scale = np.diag(np.diag(curvature) + 1e-9)
        steps = np.array([np.linalg.solve(curvature + damping * scale, -slope.T @ value) for damping in dampings])
        costs = np.square(residuals(parameters + steps)).sum(axis=1)
        best = int(np.argmin(costs))
        if not costs[best] < value @ value:
            break
        parameters = parameters + steps[best]
        if np.abs(steps[best]).max() < _SETTLED:
            break
    value, slope = jacobian(residuals, parameters)
    return Solution(parameters, float(value @ value), np.linalg.inv(slope.T @ slope + 1e-9 * np.eye(len(start))))


def heavy_tailed(standardised: Array, freedom: float = 4.0) -> Array:
    """Reshape residuals so that their squares sum to a Student-t cost: a clue that is far out loses its say."""
    return np.sign(standardised) * np.sqrt((freedom + 1) * np.log1p(np.square(standardised) / freedom))
