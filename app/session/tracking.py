"""The calibrated body, live."""

from collections import deque
from dataclasses import replace

from ...core.calibration.result import Calibration
from ...core.pipeline import Pipeline
from ...core.samples import Frames, Motion
from ...core.text import Notice

_BACKLOG_S = 60.0
_UNDRAWN_BLOCKS = 1000


class Tracking:
    """Turns motion into frames as `analyze` does: from the end of the last step on, and on the recording's clock.

    Until there is a calibration, the last minute of motion waits for it. Times given and returned are the source's.
    """

    def __init__(self, zero_s: float) -> None:
        self.warnings: tuple[Notice, ...] = ()
        self.zeroed_s = zero_s
        self._zero_s = zero_s
        self._pipeline: Pipeline | None = None
        self._waiting: deque[Motion] = deque()
        self._undrawn: deque[Frames] = deque(maxlen=_UNDRAWN_BLOCKS)

    def start(self, calibration: Calibration, calibrated_s: float) -> None:
        self._waiting = deque(part for block in self._waiting if len(part := block.window(calibrated_s, None)))
        missed_s = float(self._waiting[0].time_s[0]) - calibrated_s if self._waiting else 0.0
        self._pipeline = Pipeline(calibration, missed_s)
        self.zeroed_s = calibrated_s

    def stop(self) -> None:
        self._pipeline, self.warnings = None, ()
        self._undrawn.clear()

    def push(self, motion: Motion) -> Frames | None:
        if not len(motion):
            return None
        self._waiting.append(motion)
        if self._pipeline is None:
            while self._waiting[0].time_s[-1] < motion.time_s[-1] - _BACKLOG_S:
                self._waiting.popleft()
            return None
        if len(self._waiting) > 1:
            motion = Motion.join(list(self._waiting))
        self._waiting.clear()
        frames = self._pipeline.process(replace(motion, time_s=motion.time_s - self._zero_s))
        frames = replace(frames, time_s=motion.time_s)
        self.warnings = self._pipeline.warnings()
        self._undrawn.append(frames)
        return frames

    def rezero(self, held: Motion) -> None:
        """Raises `InputError`, changing nothing, if the pose was not the N-pose."""
        if self._pipeline:
            self._pipeline.rezero(held)
            self.zeroed_s, self.warnings = float(held.time_s[-1]), ()

    def take(self) -> Frames | None:
        """The frames since the last call, for one other thread to draw. A screen that falls far behind loses some."""
        blocks = [self._undrawn.popleft() for _ in range(len(self._undrawn))]
        return Frames.join(blocks) if len(blocks) > 1 else next(iter(blocks), None)
