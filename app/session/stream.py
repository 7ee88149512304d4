"""Raw samples on their way to the store, and onto one clock."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping

from ...core.alignment import Aligner
from ...core.body import Segment
from ...core.samples import Motion, Samples
from ...core.study import time_zero_s
from ..store import Recorder

_RECENT_S = 1.0
_ENOUGH_SAMPLES = 10


class Recent:
    """Each sensor's last second. A stream starts with it, and so knows its rate and its time zero at once."""

    def __init__(self) -> None:
        self._blocks: dict[str, deque[Samples]] = defaultdict(deque)

    def push(self, samples: Mapping[str, Samples]) -> None:
        for sensor, block in samples.items():
            if len(block):
                blocks, oldest_s = self._blocks[sensor], block.time_s[-1] - _RECENT_S
                blocks.append(block)
                while len(blocks) > _ENOUGH_SAMPLES and blocks[0].time_s[-1] < oldest_s:
                    blocks.popleft()

    def has(self, sensors: Iterable[str]) -> bool:
        return all(sum(map(len, self._blocks[sensor])) >= _ENOUGH_SAMPLES for sensor in sensors)

    def of(self, sensors: Iterable[str]) -> dict[str, Samples]:
        return {sensor: Samples.join(list(self._blocks[sensor])) for sensor in sensors}


class Stream:
    """Aligns on the ticks that `analyze` will use for the stored samples, so that both see the same motion.

    `zero_s` is the stored recording's time zero and `now_s` the next tick, both on the source's clock.
    """

    def __init__(
        self, places: Mapping[str, Segment], first: Mapping[str, Samples], recorder: Recorder, use_magnetometer: bool
    ) -> None:
        self.places = dict(places)
        self.use_magnetometer = use_magnetometer
        self._recorder = recorder
        placed = {segment: first[sensor] for sensor, segment in places.items()}
        rate_hz = max(samples.rate_hz() for samples in placed.values())
        self._tick_s = 1 / rate_hz
        self.now_s = self.zero_s = time_zero_s(placed)
        segments = [segment for segment in Segment if segment in placed]
        self._aligner = Aligner(segments, rate_hz, self.zero_s, use_magnetometer=use_magnetometer)
        self.push(first)

    def push(self, samples: Mapping[str, Samples]) -> Motion:
        placed = {self.places[s]: block for s, block in samples.items() if s in self.places and len(block)}
        # The store comes first: whatever goes wrong further on, the raw samples are kept.
        if placed:
            self._recorder.add(placed)
        motion = self._aligner.push(placed)
        if len(motion):
            self.now_s = float(motion.time_s[-1]) + self._tick_s
        return motion
