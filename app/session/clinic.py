"""What lasts as long as the window: the store, the connected sensors, and the visit in progress."""

from collections.abc import Callable

from ...core.text import InputError, Notice
from ...devices.source import Source
from ..flow.protocol import Protocol
from ..patients.choice import Choice
from ..store import Patient, Recorder, Store
from .acquisition import Acquisition
from .session import Session

OpenSource = Callable[[Protocol], Source]
"""Gives the sensors for a protocol. For as long as it gives the same ones, they stay connected."""


class Clinic:
    """`fixed_protocol` overrules the operator's choice: a replayed study brings its own."""

    def __init__(self, store: Store, open_source: OpenSource, fixed_protocol: Protocol | None = None) -> None:
        self.store = store
        self.fixed_protocol = fixed_protocol
        self.session: Session | None = None
        self.patient: Patient | None = None
        self.choice: Choice | None = None
        self._open_source = open_source
        self._acquisition: Acquisition | None = None
        self._unsaved: list[Recorder] = []

    def is_seeing(self, patient: Patient | None) -> bool:
        return bool(patient and self.patient and patient.id == self.patient.id)

    @property
    def trial_count(self) -> int:
        """The finished trials of the visit in progress."""
        return self.session.trial_count if self.session else 0

    def begin(self, patient: Patient, choice: Choice) -> None:
        """Start a session. Another choice for the same patient, such as the other arm, stays in the same visit."""
        protocol = self.fixed_protocol or choice.load()
        same_visit = self.session and self.is_seeing(patient) and self.session.visit_id
        visit_id = same_visit or self.store.add_visit(patient.id, choice.to_dict()).id
        earlier_trials = self.trial_count if same_visit else 0
        self.finish()
        source = self._open_source(protocol)
        if self._acquisition is None or self._acquisition.source is not source:
            self._release()
            self._acquisition = Acquisition(source)
        self.session = Session(self._acquisition, self.store, visit_id, protocol, earlier_trials)
        self.patient, self.choice = patient, choice

    def finish(self) -> None:
        """End the visit. The sensors stay connected for the next."""
        if self.session:
            self.session.close()
        self._unsaved = self._recorders()
        self.session = self.patient = self.choice = None

    def visit_exists(self) -> bool:
        try:
            return bool(self.session and self.store.visit(self.session.visit_id))
        except InputError:
            return False

    def pump(self) -> None:
        """Catch up with the sensors now, for a caller that moves their clock."""
        if self._acquisition:
            self._acquisition.pump()

    def flush(self) -> None:
        """Have everything so far on disk. Raises `StoreError`."""
        for recorder in self._recorders():
            recorder.flush()

    def save_problems(self) -> list[Notice]:
        return [problem for recorder in self._recorders() if (problem := recorder.problem)]

    def close(self) -> None:
        self.finish()
        self._release()

    def _recorders(self) -> list[Recorder]:
        recorders = [*self._unsaved, *(self.session.recorders if self.session else ())]
        return [recorder for recorder in recorders if not recorder.closed]

    def _release(self) -> None:
        if self._acquisition:
            self._acquisition.stop()
            self._acquisition = None
