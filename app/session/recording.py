"""One calibration and all that is measured with it, in one unbroken stream."""

import threading
from collections.abc import Callable, Mapping
from enum import Enum, auto

from ...core.calibration.result import Calibration
from ...core.samples import Frames, Motion, Samples
from ...core.study import Trial
from ...core.text import InputError, Notice
from ...devices.replay import Replay
from ...devices.source import Prompt, Source
from ..flow.catalogue import rezero_protocol
from ..flow.check_movement import CheckMovement
from ..flow.protocol import Protocol
from ..flow.view import StepOutcome, WizardView
from ..flow.wizard import Override, Wizard
from ..store import Recorder
from .fitter import FITTER
from .stream import Stream
from .tracking import Tracking
from .trials import Take, Trials


class Stage(Enum):
    STEPS = auto()
    FITTING = auto()
    REFUSED = auto()
    CALIBRATED = auto()
    CHECKING = auto()
    REZEROING = auto()


class Recording:
    """The acquisition thread calls `push`; the GUI thread calls the rest, and reads the attributes.

    `view` is what the wizard, the check movement or the re-zero shows. `check` is the last finished check movement.
    `refusal` says why the fit or the last re-zero was refused.
    """

    def __init__(self, protocol: Protocol, source: Source, stream: Stream, recorder: Recorder) -> None:
        self.protocol = protocol
        self.stream = stream
        self.stage = Stage.STEPS
        self.calibration: Calibration | None = None
        self.check: CheckMovement | None = None
        self.refusal = ""
        self.tracking = Tracking(stream.zero_s)
        self.trials = Trials(recorder)
        self._source = source
        self._recorder = recorder
        self._lock = threading.RLock()
        self._wizard = Wizard(protocol, source)
        self._checking: CheckMovement | None = None
        self._rezeroing: Wizard | None = None
        self.paused_s: float | None = None
        self.rezeroed = self._check_noted = False
        self.view: WizardView = self._wizard.view
        self.outcomes = self.view.outcomes

    @property
    def sealed(self) -> bool:
        """Whether something rests on the steps, so that they may no longer change."""
        return bool(self.rezeroed or self.trials.done or self.trials.running)

    @property
    def faults(self) -> tuple[Notice, ...]:
        """What the check movement found wrong, as against what it could not see."""
        return tuple(notice for notice in (self.check.findings if self.check else ()) if notice.code != "not-checked")

    def push(self, samples: Mapping[str, Samples]) -> None:
        with self._lock:
            motion = self.stream.push(samples)
            self.trials.advance(self.stream.now_s)
            frames = self.tracking.push(motion)
            if self.stage is Stage.STEPS and self.paused_s is None:
                captures = self.view.captures
                self.view = self._wizard.push(motion)
                if self.view.captures > captures or self._wizard.finished:
                    self._after_steps_changed()
            elif self._checking and frames:
                self._push_check(self._checking, frames)
            elif self._rezeroing:
                self._push_rezero(self._rezeroing, motion)

    # Calibration

    def step_warnings(self) -> tuple[Notice, ...]:
        with self._lock:
            return self._wizard.warnings()

    def held_deg(self, index: int) -> Mapping[str, float]:
        """A step's angles, as the operator last entered them."""
        return dict(self.protocol.steps[index].held_deg)

    def enter_angles(self, index: int, held_deg: Mapping[str, float]) -> None:
        self.steer(lambda wizard: wizard.enter_angles(held_deg, index))
        # The check movement and the re-zero start from the person's own pose.
        self.protocol = self.protocol.with_angles(index, held_deg)

    def steer(self, change: Callable[[Wizard], None]) -> None:
        """Redo, skip, accept or correct a step. Any fit that rested on the steps is dropped."""
        with self._lock:
            change(self._wizard)
            self.calibration = self.check = self._checking = None
            self._check_noted = False
            self.tracking.stop()
            self.stage, self.view, self.refusal = Stage.STEPS, self._wizard.view, ""
            self._after_steps_changed()

    def _after_steps_changed(self) -> None:
        self.outcomes = self.view.outcomes
        self._save_steps()
        if self._wizard.finished:
            self.stage = Stage.FITTING

    def _save_steps(self) -> None:
        """An angle that was assumed rather than entered is kept with the overrides, for Review to warn of."""
        assumed = [
            Override(self.stream.now_s, "", notice.code, notice.cause)
            for notice in self._wizard.warnings()
            if notice.code == "angle-assumed"
        ]
        self._recorder.set_steps(self._wizard.entries("", 0.0), [*self._wizard.overrides, *assumed])

    def fit(self) -> Calibration:
        """Slow: call it on a thread of its own, and hand the outcome to `adopt` or `refuse`."""
        with self._lock:
            steps = self._wizard.steps()
        return FITTER.fit(self.protocol.method, steps, self.protocol.mounting)

    def adopt(self, calibration: Calibration) -> None:
        with self._lock:
            ends_s = [float(step.motion.time_s[-1]) for step in self._wizard.steps()]
            self.tracking.start(calibration, max(ends_s, default=self.stream.now_s))
            self._recorder.set_calibration(calibration)
            self.calibration, self.stage = calibration, Stage.CALIBRATED

    def refuse(self, reason: str) -> None:
        with self._lock:
            self.stage, self.refusal = Stage.REFUSED, reason

    def pause(self) -> None:
        """End any trial, and capture nothing while the operator is looking at another screen."""
        with self._lock:
            self.paused_s = self._source.now_s()
            self.stop_trial()
            self.rest()

    def resume(self) -> None:
        with self._lock:
            interrupted = self.stage is Stage.STEPS and self.outcomes[self.view.index] is StepOutcome.PENDING
            if interrupted and self.paused_s is not None:
                self.steer(lambda wizard: wizard.redo())
            self.paused_s = None

    # Check movement and re-zero

    def start_check(self) -> None:
        with self._lock:
            self._checking = CheckMovement(self.protocol, self._source)
            self.stage, self.view = Stage.CHECKING, self._checking.view

    def _push_check(self, checking: CheckMovement, frames: Frames) -> None:
        self.view = checking.push(frames)
        if checking.finished:
            self.check, self._check_noted = checking, False
            self.rest()

    def note_check(self) -> None:
        """Record that the operator goes on without the check movement, or in spite of it."""
        with self._lock:
            if not (self.protocol.recorded or self._check_noted or (self.check and not self.check.findings)):
                detail = " ".join(fault.cause for fault in self.faults)
                action = "check-failed" if self.faults else "check-skipped"
                self._wizard.overrides.append(Override(self.stream.now_s, "check-movement", action, detail))
                self._save_steps()
                self._check_noted = True

    def start_rezero(self) -> None:
        with self._lock:
            self._rezeroing = Wizard(rezero_protocol(self.protocol), self._source)
            self.stage, self.view, self.refusal = Stage.REZEROING, self._rezeroing.view, ""

    def _push_rezero(self, wizard: Wizard, motion: Motion) -> None:
        self.view = wizard.push(motion)
        if not self.view.captures:
            return
        try:
            self.tracking.rezero(wizard.steps()[0].motion)
        except InputError as error:
            self.refusal = str(error)
        else:
            span = wizard.entries("", 0.0)[0].span
            self._recorder.rezero(span.from_s or 0.0, span.to_s or self.stream.now_s)
            self.rezeroed = True
        self.measure()

    def rest(self) -> None:
        """End any check movement or re-zero, and ask nothing of the person."""
        self._ask(Prompt("rest", seated=self.protocol.scope.seated))

    def measure(self) -> None:
        """End any check movement or re-zero, and let the person move. A replayed one waits for `record`."""
        scope = self.protocol.scope
        self._ask(Prompt("rest") if self.protocol.recorded else Prompt("measure", scope.side, seated=scope.seated))

    def _ask(self, prompt: Prompt) -> None:
        with self._lock:
            self._checking = self._rezeroing = None
            if self.calibration:
                self.stage = Stage.CALIBRATED
            self._source.prompt(prompt)

    # Trials

    @property
    def playlist(self) -> tuple[Trial, ...]:
        """The trials of a replayed study."""
        return tuple(self._source.trials) if isinstance(self._source, Replay) else ()

    def record(self, name: str) -> None:
        with self._lock:
            self.trials.start(Take(name, self.stream.now_s), self.protocol.trial_kind)

    def play(self, index: int) -> None:
        """Record one trial of the `playlist`, from its start to its end."""
        with self._lock:
            if isinstance(self._source, Replay):
                cue = self._source.play_trial(index)
                self.trials.start(Take(cue.name, cue.from_s, cue.to_s), cue.kind)

    def mark(self) -> tuple[float, str] | None:
        with self._lock:
            text = self.trials.mark(self.stream.now_s)
            return (self.stream.now_s, text) if text else None

    def stop_trial(self) -> None:
        with self._lock:
            self.trials.stop(self.stream.now_s)
