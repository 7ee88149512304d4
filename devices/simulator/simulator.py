"""The simulated person and their sensors, as a source of samples."""

from collections.abc import Mapping
from math import ceil, inf
from threading import Lock

import numpy as np

from ...core import rotations as rot
from ...core.angles import joint_angles_deg
from ...core.body import Segment
from ...core.mounting import Mounting
from ...core.rotations import Array, Z
from ...core.samples import Frames, Samples
from ...core.text import tr
from ..clock import Clock, scaled_clock
from ..movements import body_pose
from ..source import STALE_S, Link, Prompt, SensorStatus, Source
from .flaws import Flaws
from .person import Person
from .sensor import Sensor

_CHUNK_S = 0.4  # made ahead in one go, which is far cheaper than sample by sample; a person is slower to react anyway


class Simulator(Source):
    """A person who wears a sensor on each segment of `mounting`, roughly as it says, and follows the prompts.

    Samples are made when they are read, up to the `clock`'s present. The same seed and prompts give the same samples.
    `truth`, and the methods after it, are for tests.
    """

    def __init__(
        self,
        mounting: Mapping[Segment, Mounting],
        seed: int = 0,
        clock: Clock | None = None,
        flaws: Flaws | None = None,
        rate_hz: float = 100.0,
    ) -> None:
        self.rate_hz = rate_hz
        self._clock = clock or scaled_clock()
        self._flaws = flaws or Flaws()
        self._lock = Lock()
        rng = np.random.default_rng(seed)
        self._facing = rot.about(Z, rng.uniform(-np.pi, np.pi))
        self._person = Person(self._flaws, rng.spawn(1)[0], walks=any(s.part == "thigh" for s in mounting))
        worn = [Sensor(segment, own.to_sensor, self._flaws, rng.spawn(1)[0]) for segment, own in mounting.items()]
        # Shuffled, so that their order gives nothing away.
        self._sensors = {f"sim-{number:02}": worn[k] for number, k in enumerate(rng.permutation(len(worn)), 1)}
        self._ahead: dict[str, Samples] = {}
        self._heard_s: dict[str, float] = {}
        self._next_tick = 0
        self._read_s = 0.0
        self._running = False

    def start(self) -> None:
        with self._lock:
            if not self._running:
                self._running = True
                self._next_tick = max(self._next_tick, ceil(self._clock() * self.rate_hz))
                self._ahead = {}
                self._heard_s = dict.fromkeys(self._sensors, self._clock())

    def stop(self) -> None:
        self._running = False

    def now_s(self) -> float:
        return self._clock()

    def sensors(self) -> list[SensorStatus]:
        with self._lock:
            return [self._status(sensor_id) for sensor_id in self._sensors] if self._running else []

    def read(self) -> dict[str, Samples]:
        with self._lock:
            if not self._running:
                return {}
            now_s = self._clock()
            chunks = [self._ahead] if self._ahead else []
            while self._next_tick / self.rate_hz <= now_s:
                chunks.append(self._next_chunk())
            blocks = {}
            for sensor_id in self._sensors if chunks else ():
                made = Samples.join([chunk[sensor_id] for chunk in chunks]) if len(chunks) > 1 else chunks[0][sensor_id]
                due = int(made.time_s.searchsorted(now_s, side="right"))
                self._ahead[sensor_id] = made[due:]
                if due:
                    blocks[sensor_id] = made[:due]
                    self._heard_s[sensor_id] = float(made.time_s[due - 1])
            self._read_s = now_s
            return blocks

    def prompt(self, prompt: Prompt) -> None:
        with self._lock:
            seen_s = self._open_from_s()
            self._person.follow(prompt, seen_s)
            for sensor in self._sensors.values():
                laid_s, lifted_s = sensor.on_table_s
                lying = laid_s < inf and lifted_s == inf
                if prompt.action == "shake":
                    sensor.shaken_s = seen_s if sensor.segment is prompt.segment else sensor.shaken_s
                elif lying != (prompt.action == "spot-check"):
                    sensor.on_table_s = (laid_s, seen_s) if lying else (seen_s, inf)

    def _open_from_s(self) -> float:
        """The first instant whose samples are not yet made."""
        return max(self._clock(), (self._next_tick + 1) / self.rate_hz)

    def _status(self, sensor_id: str) -> SensorStatus:
        age_s = max(0.0, self._read_s - self._heard_s[sensor_id])
        return SensorStatus(
            sensor_id,
            tr("Simulated {number}").format(number=list(self._sensors).index(sensor_id) + 1),
            Link.LOST if age_s > STALE_S else Link.STREAMING,
            self.rate_hz,
            self._flaws.loss_percent,
            age_s,
            self._sensors[sensor_id].battery_percent(self._read_s),
        )

    def _pose(self, angles_deg: Mapping[str, Array]) -> dict[Segment, Array]:
        pose = body_pose(angles_deg)
        return dict(zip(pose, rot.multiply(self._facing, np.array(list(pose.values()))), strict=True))

    def _next_chunk(self) -> dict[str, Samples]:
        count = ceil(_CHUNK_S * self.rate_hz)
        time_s = np.arange(self._next_tick - 1, self._next_tick + count + 1) / self.rate_hz
        self._next_tick += count
        angles_deg = self._person.angles_deg(time_s)
        pose = self._pose(angles_deg)
        return {sensor_id: sensor.measure(time_s, angles_deg, pose) for sensor_id, sensor in self._sensors.items()}

    def truth(self, time_s: Array) -> Frames:
        """What the bones really did, at rising times."""
        with self._lock:
            pose = self._pose(self._person.angles_deg(time_s))
        return Frames(time_s, pose, joint_angles_deg(pose))

    def sensor_on(self, segment: Segment) -> str:
        return next(sensor_id for sensor_id, sensor in self._sensors.items() if sensor.segment is segment)

    def hold_wrong(self, angles_deg: Mapping[str, float], for_s: float = inf) -> None:
        """Hold the pose asked for with some angles (as in `Step.held_deg`) changed, until the next prompt at most."""
        with self._lock:
            self._person.hold_wrong(angles_deg, self._open_from_s(), for_s)

    def fidget(self) -> None:
        with self._lock:
            self._person.fidget(self._open_from_s())

    def swap(self, first: Segment, second: Segment) -> None:
        """Put each of two sensors in the other's place."""
        with self._lock:
            a, b = self._sensors[self.sensor_on(first)], self._sensors[self.sensor_on(second)]
            a.segment, b.segment, a.to_sensor, b.to_sensor = second, first, b.to_sensor, a.to_sensor

    def flip(self, segment: Segment, axis: Array = Z) -> None:
        """Give a sensor half a turn about one of its own axes: Z reverses its arrow, X lays its top on the skin."""
        with self._lock:
            sensor = self._sensors[self.sensor_on(segment)]
            sensor.to_sensor = rot.multiply(rot.about(axis, np.pi), sensor.to_sensor)

    def drop(self, segment: Segment, for_s: float = inf) -> None:
        """Silence a sensor."""
        with self._lock:
            self._sensors[self.sensor_on(segment)].silent_s = (self._open_from_s(), self._open_from_s() + for_s)

    def restore(self, segment: Segment) -> None:
        self.drop(segment, 0.0)
