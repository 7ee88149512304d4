"""One set of sensors on one person: where they sit, and the recording made with them."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ...core.body import Segment
from ...core.samples import Samples
from ...core.text import InputError, tr
from ...devices.source import SensorStatus
from ..flow.donning import Donning
from ..flow.protocol import Protocol
from ..store import Recorder, Store, StoreError
from .acquisition import Acquisition
from .health import is_sending
from .recording import Recording
from .stream import Recent, Stream

_UNATTENDED_S = 30 * 60


class Session:
    """The acquisition thread feeds it; the GUI thread calls it.

    `recording` is None before the first calibration, and while the sensors are placed otherwise than they were for it.
    """

    def __init__(
        self, acquisition: Acquisition, store: Store, visit_id: int, protocol: Protocol, earlier_trials: int
    ) -> None:
        self.source = acquisition.source
        self.visit_id = visit_id
        self.protocol = protocol
        self.use_magnetometer = True
        self.is_donning = False
        self.store = store
        self._lock = threading.RLock()
        self._recent = Recent()
        self._recording: Recording | None = None
        self.recorders: list[Recorder] = []
        self._earlier_trials = earlier_trials
        self._acquisition = acquisition
        saved = {} if protocol.recorded else store.assignments()
        remembered = {sensor: place for sensor, place in saved.items() if place in protocol.segments}
        self._donning = Donning(protocol, self.source, remembered)
        self.places: dict[str, Segment] = dict(self._donning.places)
        if wanted := [sensor for sensor in remembered if not is_sending(sensor, self.statuses)]:
            self.source.connect(wanted)
        acquisition.deliver_to(self._take)

    def _take(self, samples: dict[str, Samples]) -> None:
        with self._lock:
            self._recent.push(samples)
            if self._recording:
                self._recording.push(samples)
            if self.is_donning:
                with self.donning() as donning:
                    donning.push(samples)

    @property
    def statuses(self) -> dict[str, SensorStatus]:
        return self._acquisition.statuses

    def freshen(self) -> None:
        """Take in the newest samples, just before drawing them."""
        self._acquisition.freshen()

    @contextmanager
    def donning(self) -> Iterator[Donning]:
        """The assignment and the checks of the sensors. They follow the data only while `is_donning`."""
        with self._lock:
            try:
                yield self._donning
            finally:
                self.places = dict(self._donning.places)

    @property
    def ready(self) -> bool:
        with self._lock:
            return self._donning.ready and self._recent.has(self.places)

    @property
    def recording(self) -> Recording | None:
        stream = self._recording.stream if self._recording else None
        unchanged = stream and (stream.places, stream.use_magnetometer) == (self.places, self.use_magnetometer)
        return self._recording if unchanged else None

    @property
    def trial_count(self) -> int:
        """The finished trials of the whole visit."""
        return self._earlier_trials + (len(self._recording.trials.done) if self._recording else 0)

    def calibrate(self, protocol: Protocol | None = None) -> None:
        """Start a new recording, perhaps with another protocol for the same sensors. Raises `InputError`."""
        with self._lock:
            if self._donning.missing or not self._recent.has(self.places):
                raise InputError(tr("Not every place has a sensor that sends data. Go to Sensors."))
        protocol = protocol or self.protocol
        if not protocol.recorded:
            self.store.remember_assignments(self.places)
        recorder = self.store.record(
            self.visit_id, protocol.method, protocol.mounting, use_magnetometer=self.use_magnetometer
        )
        with self._lock:
            self.recorders.append(recorder)
            self._earlier_trials = self.trial_count
            stream = Stream(self.places, self._recent.of(self.places), recorder, self.use_magnetometer)
            self.protocol, self._recording = protocol, Recording(protocol, self.source, stream, recorder)
        _close(self.recorders[:-1])

    def end_recording(self) -> None:
        """Its trials are kept. Measuring again needs a new calibration."""
        with self._lock:
            self._earlier_trials, self._recording = self.trial_count, None
        _close(self.recorders)

    def end_if_unattended(self) -> None:
        """A window left on Review must not record all night, nor offer a calibration for sensors long taken off."""
        paused_s = self._recording.paused_s if self._recording else None
        if paused_s is not None and self.source.now_s() - paused_s > _UNATTENDED_S:
            self.end_recording()

    def close(self) -> None:
        self._acquisition.deliver_to(None)
        _close(self.recorders)


def _close(recorders: list[Recorder]) -> None:
    for recorder in recorders:
        with suppress(StoreError):  # it keeps trying, and says why in its `problem`
            recorder.close()
