"""The one state machine that plays every protocol. It runs on sample time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import floor, inf

from ...core import rotations as rot
from ...core.angles import ANGLES
from ...core.body import Segment
from ...core.checks.rough_body import RoughBody
from ...core.checks.stillness import newest_quat, silent
from ...core.samples import Motion
from ...core.steps import Step
from ...core.study import Span, StepEntry
from ...core.text import InputError, Notice, tr
from ...devices.movements import body_pose, posed
from ...devices.replay import Replay
from ...devices.source import Prompt, Source
from .attempts import begin_attempt
from .presentation import Presenter, all_silent
from .protocol import Protocol, ProtocolStep
from .view import StepOutcome, WizardView

_CHECK_EVERY_S = 0.1
_SILENT_S = 0.3
_APPLAUSE_S = 0.6
_LARGEST_ANGLE_DEG = 180.0


@dataclass(frozen=True)
class Override:
    """Something the operator did to a step: `redo`, `skip`, `accept` or `angles`."""

    time_s: float
    step: str
    action: str
    detail: str = ""


@dataclass(frozen=True)
class _Capture:
    motion: Motion
    accepted_despite: str


class Wizard:
    """Asks for each step in turn, checks it, and records it. Call it from one thread at a time.

    Motion comes in blocks of any size, on the source's clock. The checks fall on fixed instants of that clock, so the
    size of the blocks changes nothing.
    """

    def __init__(self, protocol: Protocol, source: Source) -> None:
        self.protocol = protocol
        self.overrides: list[Override] = []
        self._source = source
        self._steps = list(protocol.steps)
        self._captures: dict[int, _Capture] = {}
        self._skipped: set[int] = set()
        self._capture_count = 0
        self._now_s = source.now_s()
        self._sampled_s = inf
        self._unchecked: list[Motion] = []
        self._motion: Motion | None = None
        self._newest: dict[Segment, rot.Array] = {}
        self._lost: list[Segment] = []
        self._begin(0)

    @property
    def finished(self) -> bool:
        return self._next_index() is None and self._move_on_s == inf

    @property
    def view(self) -> WizardView:
        outcomes = tuple(self._outcome(index) for index in range(len(self._steps)))
        lost = [] if self._cue else self._lost
        view = self._presenter.view(self._index, outcomes, self._now_s, self._newest, lost, self.finished)
        return replace(view, captures=self._capture_count, can_accept=self._can_accept())

    def push(self, motion: Motion) -> WizardView:
        if not len(motion):
            # With every sensor gone, sample time stands still, and only the source can tell.
            self._lost = list(self.protocol.segments) if all_silent(self._source) else self._lost
            return self.view
        self._newest |= newest_quat(motion)
        if motion.time_s[0] - self._sampled_s > _SILENT_S:
            self._resume()
        self._sampled_s = float(motion.time_s[-1])
        while len(motion):
            open_s = self._unchecked[0].time_s[0] if self._unchecked else motion.time_s[0]
            check_s = (floor(open_s / _CHECK_EVERY_S + 1e-4) + 1) * _CHECK_EVERY_S
            before, motion = motion.window(None, check_s), motion.window(check_s, None)
            self._unchecked += [before] if len(before) else []
            if len(motion):
                self._now_s = check_s
                self._check()
        self._now_s = self._sampled_s
        return self.view

    def redo(self, index: int | None = None) -> None:
        """Start the current step again, or go back to another."""
        index = self._index if index is None else index
        self._note(index, "redo")
        self._captures.pop(index, None)
        self._skipped.discard(index)
        self._begin(index)

    def skip(self) -> None:
        """Leave out the step being asked for."""
        if self._outcome(self._index) is StepOutcome.PENDING:
            self._note(self._index, "skip")
            self._skipped.add(self._index)
            self._move_on()

    def accept(self) -> None:
        """Record the step as it is, whatever its check says. A pose takes another two seconds."""
        if self._can_accept():
            self._forced_despite = self._presenter.correction
            self._note(self._index, "accept", self._forced_despite)
            self._forced = True
            self._attempt.force()

    def enter_angles(self, held_deg: Mapping[str, float], index: int | None = None) -> None:
        """Replace some of a pose's angles by those really held, before or after it is recorded."""
        index = self._index if index is None else index
        step = self._steps[index]
        if not step.held:
            raise InputError(tr("Angles can be entered for a held pose only."))
        for name, deg in held_deg.items():
            if f"right_{name}" not in ANGLES:
                raise InputError(tr("'{name}' is not a joint angle.").format(name=name))
            if not abs(deg) <= _LARGEST_ANGLE_DEG:
                raise InputError(tr("An angle must lie between −180° and 180°."))
        self._steps[index] = replace(step, held_deg={**step.held_deg, **held_deg})
        self._note(index, "angles", ", ".join(f"{name} = {deg:g}" for name, deg in held_deg.items()))
        if index == self._index and self._outcome(index) is StepOutcome.PENDING:
            self._begin(index)

    def steps(self, recording: str = "") -> list[Step]:
        """What has been recorded, for `calibrate`."""
        return [Step(s.name, own.motion, s.side, s.held_deg, recording) for s, own in self._recorded()]

    def entries(self, recording: str, zero_s: float) -> tuple[StepEntry, ...]:
        """The same as spans of a recording whose time zero is `zero_s` on the source's clock."""
        entries = []
        for step, capture in self._recorded():
            from_s = float(capture.motion.time_s[0]) - zero_s
            span = Span(recording, from_s, from_s + capture.motion.duration_s)
            entries.append(StepEntry(step.name, span, step.side, step.held_deg, capture.accepted_despite))
        return tuple(entries)

    def warnings(self) -> tuple[Notice, ...]:
        """The steps that were skipped, accepted although their check failed, or left without their angle."""
        accepted = tr("“{step}” was accepted although its check failed: {fault}")
        notices = [
            Notice("accepted-anyway", accepted.format(step=step.title, fault=capture.accepted_despite))
            for step, capture in self._recorded()
            if capture.accepted_despite
        ]
        skipped = tr("“{step}” was skipped.")
        notices += [Notice("step-skipped", skipped.format(step=self._steps[k].title)) for k in sorted(self._skipped)]
        entered = {override.step for override in self.overrides if override.action == "angles"}
        assumed = [f"“{s.title}”" for s, _ in self._recorded() if s.needs_angle and s.name not in entered]
        if assumed and not self.protocol.recorded:
            cause = tr("No angle was entered for {steps}, so a full right angle is assumed.")
            remedy = tr("If it was less, the angles will read too large: pick the step and press “Angles held…”.")
            notices.append(Notice("angle-assumed", cause.format(steps=", ".join(assumed)), remedy))
        return tuple(dict.fromkeys(notices))

    def _recorded(self) -> list[tuple[ProtocolStep, _Capture]]:
        return [(self._steps[index], self._captures[index]) for index in sorted(self._captures)]

    def _outcome(self, index: int) -> StepOutcome:
        if index in self._captures:
            return StepOutcome.ACCEPTED if self._captures[index].accepted_despite else StepOutcome.PASSED
        return StepOutcome.SKIPPED if index in self._skipped else StepOutcome.PENDING

    def _next_index(self) -> int | None:
        return next((k for k in range(len(self._steps)) if self._outcome(k) is StepOutcome.PENDING), None)

    def _can_accept(self) -> bool:
        pending = self._outcome(self._index) is StepOutcome.PENDING
        return pending and not (self._lost or self._forced or self._cue)

    def _note(self, index: int, action: str, detail: str = "") -> None:
        self.overrides.append(Override(self._now_s, self._steps[index].name, action, detail))

    def _body(self) -> RoughBody:
        """Anchored in the first pose recorded before the current step."""
        body = RoughBody.of(self.protocol.mounting)
        for index in sorted(self._captures):
            step, motion = self._steps[index], self._captures[index].motion
            if step.held and index < self._index and not step.at_rest:
                held = body_pose(posed(step.held_deg, step.side, self.protocol.scope.seated))
                return body.anchored({s: rot.mean(motion.quat[s]) for s in newest_quat(motion)}, held)
        return body

    def _begin(self, index: int) -> None:
        self._index, step, seated = index, self._steps[index], self.protocol.scope.seated
        self._move_on_s, self._forced, self._forced_despite = inf, False, ""
        self._cue = self._source.play_step(index) if isinstance(self._source, Replay) else None
        if self._cue is None:
            self._source.prompt(Prompt(step.name, step.side, held_deg=step.held_deg, seated=seated))
        body = self._body()
        from_s = self._cue.from_s if self._cue else max(self._now_s, self._source.now_s())
        self._attempt = begin_attempt(step, self.protocol.segments, from_s, body, seated)
        self._presenter = Presenter(step, body, seated, self._now_s, counts=self._cue is None)

    def _move_on(self) -> None:
        self._move_on_s = inf
        if (index := self._next_index()) is not None:
            self._begin(index)
        else:
            self._source.prompt(Prompt("rest", seated=self.protocol.scope.seated))

    def _resume(self) -> None:
        """Some motion was never pushed, and no step may reach across it."""
        self._motion, self._unchecked = None, []
        self._attempt.interrupt()
        if self._cue and self._outcome(self._index) is StepOutcome.PENDING:
            self._begin(self._index)

    def _check(self) -> None:
        now_s = self._now_s
        keep_from_s = min(now_s - self._attempt.memory_s, self._cue.from_s if self._cue else inf)
        blocks = [self._motion.window(keep_from_s, None)] if self._motion else []
        motion = self._motion = Motion.join([*blocks, *self._unchecked])
        self._unchecked = []
        self._lost = silent(motion.window(now_s - _SILENT_S, None))
        if now_s >= self._move_on_s - 1e-6:
            self._move_on()
        elif self._outcome(self._index) is not StepOutcome.PENDING:
            return
        elif self._cue:
            self._follow_recording(motion, self._cue.from_s, self._cue.to_s)
        elif self._lost:
            self._attempt.interrupt()
            self._presenter.interrupt()
        else:
            progress = self._attempt.check(motion, now_s)
            self._presenter.update(progress, now_s)
            if progress.span_s:
                self._capture(motion.window(*progress.span_s))

    def _follow_recording(self, motion: Motion, from_s: float, to_s: float) -> None:
        """A recorded person cannot mend anything: show the checks, and take the step as the study marks it."""
        if self._now_s >= to_s:
            half_s = motion.duration_s / len(motion) / 2
            self._capture(motion.window(from_s - half_s, to_s - half_s))
        elif motion.time_s[-1] > from_s:
            progress = self._attempt.check(motion.window(from_s, None), self._now_s)
            ring = (self._now_s - from_s) / (to_s - from_s)
            progress = replace(progress, under_way=True, ring=ring, ring_per_s=1 / (to_s - from_s))
            self._presenter.update(progress, self._now_s)

    def _capture(self, motion: Motion) -> None:
        fault = self._attempt.fault(motion) if self._forced or self._cue else ""
        if self._forced and not self._steps[self._index].held:
            fault = fault or self._forced_despite or tr("It was stopped early.")
        self._captures[self._index] = _Capture(motion, fault)
        self._capture_count += 1
        self._move_on_s = self._now_s + _APPLAUSE_S
