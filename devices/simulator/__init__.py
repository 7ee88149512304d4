"""A simulated person wearing imperfect sensors, for the demonstration and for tests that need the truth."""

from .flaws import Flaws
from .simulator import Simulator

__all__ = ["Flaws", "Simulator"]
