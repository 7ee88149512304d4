"""The one interface of live, replayed and simulated sensors."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from ..core.body import Segment, Side
from ..core.samples import Samples
from ..core.text import Notice

STALE_S = 1.0
"""A sensor whose newest sample is older than this counts as lost."""


class Link(StrEnum):
    FOUND = "found"
    CONNECTING = "connecting"
    STREAMING = "streaming"
    LOST = "lost"


@dataclass(frozen=True)
class SensorStatus:
    """`id` is the device's lasting identity. None means unknown; `own_calibration` runs from 0 (none) to 1.

    `activity` says what a connecting or lost sensor is busy with. An entry that `is_port` is a serial port, never to be
    put on a segment: once it is connected, the sensors behind it take its place in the list.
    """

    id: str
    name: str
    link: Link
    rate_hz: float | None = None
    loss_percent: float | None = None
    age_s: float | None = None
    battery_percent: int | None = None
    own_calibration: float | None = None
    problem: Notice | None = None
    activity: str = ""
    is_port: bool = False


@dataclass(frozen=True)
class Prompt:
    """What the screen asks of the person.

    `action` is a calibration step's name, or `rest`, `spot-check`, `shake` (the sensor for `segment`),
    `check-movement` or `measure`. `held_deg` is as in `Step`.
    """

    action: str
    side: Side | None = None
    segment: Segment | None = None
    held_deg: Mapping[str, float] = field(default_factory=dict)
    seated: bool = False


class Source(ABC):
    """A set of sensors on one clock. Any thread may call any method, and only `stop` may take time."""

    @abstractmethod
    def start(self) -> None:
        """Begin looking for sensors. May be called again after `stop`."""

    @abstractmethod
    def stop(self) -> None:
        """Release every device and thread."""

    @abstractmethod
    def now_s(self) -> float:
        """The present, on the clock of the samples."""

    @abstractmethod
    def sensors(self) -> list[SensorStatus]:
        """Every sensor found so far."""

    @abstractmethod
    def read(self) -> dict[str, Samples]:
        """The samples that arrived since the last call, by sensor id. A sensor's times only ever rise."""

    def connect(self, sensor_ids: list[str]) -> None:
        """Start streaming from found sensors, and keep at it. Sources that need no asking ignore this."""

    def disconnect(self, sensor_ids: list[str]) -> None:
        """Let go of sensors, and of those that share a serial port with them. Sources that cannot ignore this."""

    def identify(self, sensor_id: str) -> None:
        """Make a sensor blink, if it can."""

    def prompt(self, prompt: Prompt) -> None:
        """Tell a simulated or recorded person what the screen asks. Real people read it themselves."""

    def problems(self) -> list[Notice]:
        """What keeps sensors from being found, such as Bluetooth being off."""
        return []

    def known_places(self) -> dict[str, Segment]:
        """Where each sensor sits, for a source that knows: a replayed study."""
        return {}
