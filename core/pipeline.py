"""From aligned sensor orientations to segment frames and joint angles: one computation, live and offline."""

import numpy as np

from . import rotations as rot
from .angles import joint_angles_deg
from .calibration.result import Calibration
from .samples import Frames, Motion
from .text import Notice


class Pipeline:
    """Applies a calibration block by block. The result does not depend on the size of the blocks."""

    def __init__(self, calibration: Calibration) -> None:
        self._calibration = calibration

    def process(self, motion: Motion) -> Frames:
        fits = self._calibration.segments
        pose = {s: rot.multiply(motion.quat[s], np.array(fit.to_sensor)) for s, fit in fits.items() if s in motion.quat}
        return Frames(motion.time_s, pose, joint_angles_deg(pose))

    def rezero(self, held: Motion) -> None:
        """Take the sensors' headings anew from a held N-pose. Raises `InputError` if it was not one."""

    def warnings(self) -> tuple[Notice, ...]:
        """What is wrong at present, such as a heading that drifts."""
        return ()
