"""Several BNO055 nodes behind one radio hub, in the line protocol that docs/devices.md defines."""

import re
from collections.abc import Callable
from functools import reduce
from operator import xor
from typing import NamedTuple

from .bno055 import CalibrationState, from_counts
from .clock import RESONATOR_DRIFT, ClockMap
from .feed import Feed
from .reading import Reading
from .timing import Timing
from .wire import LineSplitter, SerialDriver, Wire

_LINE = re.compile(r"\$(([QB]),(\d{1,2})((?:,-?\d{1,10})+))\*([0-9A-Fa-f]{2})$", re.ASCII)
_WRAP_S = 2**32 / 1000
_RESTART_S = 1.0  # a step back in time that cannot be two packets overtaking each other


class NodeSample(NamedTuple):
    node: int
    reading: Reading
    calibration: CalibrationState


class NodeBattery(NamedTuple):
    node: int
    percent: int


def parse_line(line: str) -> NodeSample | NodeBattery | None:
    """None for a damaged line, or one of another kind."""
    match = _LINE.search(line)
    if match is None or reduce(xor, match[1].encode()) != int(match[5], 16):
        return None
    node, values = int(match[3]), [int(value) for value in match[4][1:].split(",")]
    if match[2] == "B":
        return NodeBattery(node, values[0]) if len(values) == 1 and 0 <= values[0] <= 100 else None
    if len(values) not in (6, 9, 12):
        return None
    reading = from_counts(values[1:5], gyr=values[6:9], acc=values[9:], clock_s=values[0] / 1000)
    return NodeSample(node, reading, CalibrationState.from_register(values[5]))


class Bno055HubDriver(SerialDriver):
    def __init__(self, wire: Wire, timing: Timing, feed: Callable[[str, str], Feed]) -> None:
        super().__init__(wire, timing, feed)
        self._splitter = LineSplitter()
        self._clock = ClockMap(_WRAP_S, RESONATOR_DRIFT)
        self._stamps_s: dict[int, float] = {}

    @staticmethod
    def recognises(heard: bytes) -> bool:
        return sum(parse_line(line) is not None for line in LineSplitter().feed(heard)) > 1

    def stream(self) -> None:
        self._pump(self._take)

    def _take(self, data: bytes, arrival_s: float) -> bool:
        messages = [message for line in self._splitter.feed(data) if (message := parse_line(line)) is not None]
        for message in messages:
            feed = self.feed(f"node-{message.node}", f"BNO055 #{message.node}")
            if isinstance(message, NodeBattery):
                feed.battery_percent = message.percent
            else:
                self._share_clock(message, feed)
                message.calibration.report_to(feed)
                feed.add([message.reading], arrival_s)
        return bool(messages)

    def _share_clock(self, sample: NodeSample, feed: Feed) -> None:
        """Keep all nodes on one map of the hub's clock, also after the hub has restarted."""
        stamp_s = sample.reading.clock_s or 0.0
        if _RESTART_S < self._stamps_s.get(sample.node, stamp_s) - stamp_s < _WRAP_S / 2:
            self._clock = ClockMap(_WRAP_S, RESONATOR_DRIFT)
            self._stamps_s.clear()
        if sample.node not in self._stamps_s:
            feed.use_clock(self._clock)
        self._stamps_s[sample.node] = stamp_s
