"""Every real sensor as one source, on the host's clock."""

from collections.abc import Callable, Sequence
from threading import Event, RLock, Thread

from ...core.samples import Samples
from ...core.text import Notice
from ..source import SensorStatus, Source
from .feed import Feed
from .port import Port
from .port_list import present_ports
from .radio_thread import BleakBackend, RadioThread
from .timing import Timing, host_s


class LiveSource(Source):
    """Finds sensors over Bluetooth LE and on serial ports. With no arguments, it uses this computer's own.

    `bluetooth` may be False for none, or another bleak backend; `serial_ports` names the only ports to offer. A port is
    not opened until it, or a sensor that was behind it before, is connected. `stop` forgets all sensors.
    """

    def __init__(
        self,
        *,
        bluetooth: BleakBackend | bool = True,
        serial_ports: Sequence[str] | None = None,
        timing: Timing | None = None,
    ) -> None:
        self._backend = BleakBackend() if bluetooth is True else bluetooth or None
        self._serial_ports = serial_ports
        self._timing = timing or Timing()
        self._lock = RLock()
        self._feeds: dict[str, Feed] = {}
        self._ports: dict[str, Port] = {}
        self._wanted: set[str] = set()
        self._radio: RadioThread | None = None
        self._lister: Thread | None = None
        self._stopping = Event()

    def start(self) -> None:
        with self._lock:
            if self._lister is not None:
                return
            self._stopping = Event()
            self._lister = Thread(target=self._list_ports, args=(self._stopping,), name="limbwise-ports", daemon=True)
            self._lister.start()
            if self._backend is not None:
                self._radio = RadioThread(self._backend, self._timing, self._feed)
                self._radio.choose(frozenset(self._wanted))

    def stop(self) -> None:
        with self._lock:
            self._stopping.set()
            lister, radio, ports = self._lister, self._radio, list(self._ports.values())
            self._lister, self._radio, self._ports, self._wanted = None, None, {}, set()
        for port in ports:
            port.close()
        if radio is not None:
            radio.stop()
        for port in ports:
            port.join()
        if lister is not None:
            lister.join(self._timing.request_s)
        with self._lock:
            self._feeds.clear()

    def now_s(self) -> float:
        return host_s()

    def sensors(self) -> list[SensorStatus]:
        with self._lock:
            feeds = sorted(self._feeds.values(), key=lambda feed: (len(feed.id), feed.id))  # node 2 before node 10
            ports = list(self._ports.values())
        return [feed.status(host_s()) for feed in feeds] + [status for port in ports if (status := port.status())]

    def read(self) -> dict[str, Samples]:
        with self._lock:
            feeds = list(self._feeds.values())
        return {feed.id: samples for feed in feeds if (samples := feed.take(host_s())) is not None}

    def connect(self, sensor_ids: list[str]) -> None:
        """Sensors that have not been found yet are connected when they are. DOTs are synchronised as a group."""
        with self._lock:
            self._wanted.update(sensor_ids)
            self._pass_on(sensor_ids, Port.open)

    def disconnect(self, sensor_ids: list[str]) -> None:
        with self._lock:
            self._wanted.difference_update(sensor_ids)
            self._pass_on(sensor_ids, Port.close)

    def identify(self, sensor_id: str) -> None:
        if (radio := self._radio) is not None:
            radio.blink(sensor_id)

    def problems(self) -> list[Notice]:
        radio = self._radio
        return [problem] if radio is not None and (problem := radio.problem) is not None else []

    def _pass_on(self, changed_ids: list[str], switch: Callable[[Port], None]) -> None:
        for port in self._ports.values():
            if any(map(port.owns, changed_ids)):
                switch(port)
        if self._radio is not None:
            self._radio.choose(frozenset(self._wanted))

    def _feed(self, sensor_id: str, name: str) -> Feed:
        with self._lock:
            return self._feeds.setdefault(sensor_id, Feed(sensor_id, name))

    def _list_ports(self, stopping: Event) -> None:
        while True:
            present = {info.id: info for info in present_ports(self._serial_ports)}
            with self._lock:
                if stopping.is_set():
                    return
                new = [
                    Port(key, present[key].name, self._timing, self._feed) for key in present if key not in self._ports
                ]
                self._ports.update({port.id: port for port in new})
                for port in self._ports.values():
                    port.device = present[port.id].device if port.id in present else None
                for port in new:
                    if any(map(port.owns, self._wanted)):
                        port.open()
            stopping.wait(self._timing.list_ports_s)
