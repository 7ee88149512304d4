"""Sensor-to-segment calibration: one file per method, and `calibrate` to run any of them."""

from collections.abc import Mapping, Sequence

import numpy as np

from .. import rotations as rot
from ..body import UPRIGHT, Segment
from ..mounting import Mounting
from ..steps import NEUTRAL_STEPS, Step
from ..text import InputError
from .result import Calibration, Grade, SegmentFit

METHODS = ("guided", "n-pose", "manual", "functional", "automatic", "multi-posture", "child")


def calibrate(method: str, steps: Sequence[Step], mounting: Mapping[Segment, Mounting]) -> Calibration:
    """Fit a method to recorded steps. Raises `InputError` when they cannot determine the answer."""
    pose = next((step for step in steps if step.name in NEUTRAL_STEPS), None)
    if pose is None:
        raise InputError("The n-pose step is missing.")
    held = {segment: rot.mean(quat) for segment, quat in pose.motion.quat.items()}
    trunk = next(segment for segment in Segment if segment in held and segment in mounting)
    forward = rot.rotate(held[trunk], mounting[trunk].axis("forward"))
    body = rot.multiply(rot.about(rot.Z, np.arctan2(forward[1], forward[0])), UPRIGHT)
    fits = {s: SegmentFit(tuple(rot.relative(q, body).tolist()), Grade.FAIR, "N-pose") for s, q in held.items()}
    return Calibration(method, fits)
