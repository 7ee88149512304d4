"""The trials of one recording."""

from dataclasses import dataclass, replace
from math import inf

from ...core.text import tr
from ..store import Recorder
from ..store.store import MIN_TRIAL_S


@dataclass(frozen=True)
class Take:
    """A trial on the source's clock. One that runs until it is stopped has no `to_s` yet."""

    name: str
    from_s: float
    to_s: float = inf
    marks: int = 0


class Trials:
    def __init__(self, recorder: Recorder) -> None:
        self.running: Take | None = None
        self.done: tuple[Take, ...] = ()
        self._recorder = recorder

    def start(self, take: Take, kind: str) -> None:
        self._recorder.start_trial(take.name, take.from_s, kind)
        self.running = take

    def mark(self, now_s: float) -> str | None:
        """Returns the mark's text, if a trial has begun."""
        if self.running is None or now_s < self.running.from_s:
            return None
        self.running = replace(self.running, marks=self.running.marks + 1)
        text = tr("Mark {number}").format(number=self.running.marks)
        self._recorder.mark(now_s, text)
        return text

    def stop(self, now_s: float) -> None:
        """A trial is never shorter than `MIN_TRIAL_S`: one stopped sooner runs on until then."""
        if self.running:
            self.running = replace(
                self.running, to_s=min(self.running.to_s, max(now_s, self.running.from_s + MIN_TRIAL_S))
            )
            self.advance(now_s)

    def advance(self, now_s: float) -> None:
        if self.running and now_s >= self.running.to_s:
            self._recorder.stop_trial(self.running.to_s)
            self.running, self.done = None, (*self.done, self.running)
