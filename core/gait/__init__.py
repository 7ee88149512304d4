"""Gait: `events` finds heel strike and toe-off, `strides` picks the steady ones, `figures` averages them."""

from ..samples import Frames
from .result import Gait


def analyze_gait(frames: Frames) -> Gait:
    return Gait((), {}, None, {}, 0)
