"""Numbers only: rotations, the body, calibration, joint angles, checks, gait and statistics.

No Qt, I/O, threads or clock. The names below are public (docs/python.md); the modules themselves are internal.
"""

from .analysis import Analysis, analyze
from .body import Segment
from .calibration.result import Calibration
from .samples import Frames
from .study import Study
from .text import InputError, Notice
from .trial_run import TrialResult

__all__ = ["Analysis", "Calibration", "Frames", "InputError", "Notice", "Segment", "Study", "TrialResult", "analyze"]
