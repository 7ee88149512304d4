"""Play the protocol's steps, fit the calibration, show its grades and check it."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedWidget

from ....core.body import Segment
from ....core.calibration.result import Grade
from ....core.text import tr
from ....widgets.parts import Role, label
from ....widgets.sound import Sound, play
from ...dialogs import confirm
from ...flow.catalogue import load_protocol
from ...flow.check_movement import check_steps
from ...flow.view import Phase, StepOutcome, WizardView
from ...jobs import Job
from ...session.recording import Recording, Stage
from ...session.session import Session
from ..parts import column, holder
from ..screen import Action, Offer, Page, Screen
from .coaching import Coaching
from .game import Game
from .held_angles import HeldAnglesDialog
from .step_list import StepList
from .verdict import Verdict


class CalibrateScreen(Screen):
    """One for each recording."""

    interval_ms = 20

    def __init__(self, session: Session, recording: Recording) -> None:
        super().__init__()
        protocol = recording.protocol
        self._session, self._recording = session, recording
        self._job: Job | None = None
        self._heard = recording.view.captures
        self.coaching, self.verdict = Coaching(protocol), Verdict(recording)
        self.steps, self.checks = StepList(protocol.steps, protocol.rounds), StepList(check_steps(protocol))
        self.checks.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.checks.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.checks.hide()
        self.game = Game(self, protocol) if protocol.playful else None
        self.seated = QCheckBox(tr("Patient is seated"))
        self.seated.setChecked(protocol.scope.seated)
        self.seated.setVisible(not protocol.recorded and protocol.trial_kind != "gait")
        self.seated.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._counter = label(role=Role.STRONG)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.coaching)
        self._pages.addWidget(self.verdict)
        side = holder(column(self._counter, self.steps, self.checks, self.seated, spacing=6))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(12)
        row.addWidget(self._pages, 1)
        row.addWidget(side)
        self.seated.clicked.connect(self._switch_seated)

    def enter(self) -> None:
        self._recording.resume()
        if self.game and self._recording.stage is Stage.STEPS:
            self.game.open()

    def leave(self) -> None:
        self._drop_fit()
        self._recording.pause()
        if self.game:
            self.game.close()

    # What is shown

    def refresh(self) -> None:
        recording = self._recording
        stage, view = recording.stage, recording.view
        if stage is Stage.FITTING and self._job is None:
            self._start_fit()
        if view.captures > self._heard:
            play(Sound.STAR if self.game else Sound.CAPTURE)
        self._heard = view.captures
        coached = stage in (Stage.STEPS, Stage.CHECKING)
        self._pages.setCurrentWidget(self.coaching if coached else self.verdict)
        if coached:
            self.coaching.show_view(view, recording.protocol.steps[view.index] if stage is Stage.STEPS else None)
        else:
            self.verdict.refresh()
        self._show_list(stage, view)
        if self.game:
            self.game.follow(view, stage, recording.stream.now_s)

    def _show_list(self, stage: Stage, view: WizardView) -> None:
        checking = stage is Stage.CHECKING
        shown, hidden = (self.checks, self.steps) if checking else (self.steps, self.checks)
        hidden.hide()
        shown.show()
        if checking:
            self.checks.show_outcomes(view.outcomes, view.index)
        else:
            self.steps.show_outcomes(self._recording.outcomes, view.index if stage is Stage.STEPS else None)
        counts = {Stage.STEPS: tr("Step {number} of {count}"), Stage.CHECKING: tr("Check {number} of {count}")}
        self._counter.setText(counts.get(stage, tr("Steps")).format(number=view.index + 1, count=len(view.outcomes)))

    # The fit

    def _start_fit(self) -> None:
        job = self._job = Job(lambda _: self._recording.fit(), self)
        job.done.connect(self._recording.adopt)
        job.refused.connect(self._recording.refuse)
        job.finished.connect(partial(self._fit_ended, job))
        job.start()

    def _fit_ended(self, job: Job) -> None:
        if job is self._job:
            self._job = None
            if self._recording.stage is Stage.FITTING:
                self._recording.refuse(tr("An unexpected error stopped the calculation."))
            if self._recording.stage is Stage.REFUSED:
                play(Sound.PROBLEM)

    def _drop_fit(self) -> None:
        if self._job:
            self._job.cancel()
            self._job = None

    def _cancel_fit(self) -> None:
        self._drop_fit()
        self._recording.refuse(tr("The calculation was cancelled."))

    # What the operator does

    def _redo(self) -> None:
        self._drop_fit()
        index = self.steps.currentRow()
        self._recording.steer(lambda wizard: wizard.redo(index))

    def _ask_angles(self) -> None:
        index, recording = self.steps.currentRow(), self._recording
        step = recording.protocol.steps[index]
        dialog = HeldAnglesDialog(self, step.title, recording.held_deg(index), recording.protocol.segments)

        def enter() -> None:
            if angles_deg := dialog.angles_deg():
                self._drop_fit()
                recording.enter_angles(index, angles_deg)

        dialog.accepted.connect(enter)
        dialog.open()

    def _switch_seated(self) -> None:
        protocol = self._recording.protocol
        self.seated.setChecked(protocol.scope.seated)
        scope = replace(protocol.scope, seated=not protocol.scope.seated)

        def restart() -> None:
            self._session.calibrate(load_protocol(protocol.name, scope, protocol.variant))
            self.page_wanted.emit(Page.CALIBRATE)

        if any(outcome is not StepOutcome.PENDING for outcome in self._recording.outcomes):
            question = tr("Sitting and standing need different steps, so the calibration starts again.")
            confirm(self, question, tr("Start again"), restart)
        else:
            restart()

    def _start_check(self) -> None:
        self._recording.start_check()
        if self.game:
            self.game.open()

    def _start_again(self) -> None:
        self._session.calibrate()
        self.page_wanted.emit(Page.CALIBRATE)

    def _ask_start_again(self) -> None:
        question = tr("Calibrate again from the first step? Trials already recorded are kept.")
        confirm(self, question, tr("Start again"), self._start_again)

    def _swap(self, pairs: list[tuple[Segment, Segment]]) -> None:
        sensors = {segment: sensor for sensor, segment in self._session.places.items()}
        with self._session.donning() as donning:
            for first, second in pairs:
                donning.assign(sensors[first], second)
                donning.assign(sensors[second], first)
        self._start_again()

    def offer(self) -> Offer:
        recording = self._recording
        if recording.stage is Stage.STEPS:
            return self._offer_in_steps()
        if recording.stage is Stage.FITTING:
            wait = Action("wait", tr("Calculating…"), "mdi6.timer-sand", self.refresh, enabled=False)
            return Offer(wait, (Action("cancel", tr("Cancel"), "mdi6.close", self._cancel_fit),))
        if recording.stage is Stage.CHECKING:
            hint = tr("Each joint moves once, to show that no sensor is swapped or upside down.")
            stop = Action("stop-check", tr("Stop the check"), "mdi6.stop", recording.rest)
            return Offer(stop, self._game_action(), hint, quiet=True)
        again = Action("again", tr("Start again"), "mdi6.restart", self._ask_start_again)
        if recording.stage is Stage.REFUSED:
            redo, angles = self._step_actions()
            retry = Action("fit", tr("Calculate again"), "mdi6.calculator", partial(recording.steer, lambda _: None))
            return Offer(redo, (angles, retry, again), tr("Pick the step to redo in the list."))
        main, others = self._ways_on()
        mendable = not (recording.sealed or recording.faults)
        mending = self._step_actions() if mendable else ()
        poor = recording.calibration is not None and recording.calibration.grade is Grade.POOR
        if poor and mendable and not recording.protocol.recorded:
            return Offer(replace(again, run=self._start_again), (*mending, main, *others))
        return Offer(main, (*mending, again, *others))

    def _offer_in_steps(self) -> Offer:
        recording, view = self._recording, self._recording.view
        accept = partial(recording.steer, lambda wizard: wizard.accept())
        skip = partial(recording.steer, lambda wizard: wizard.skip())
        pending = view.outcomes[view.index] is StepOutcome.PENDING
        redo, angles = self._step_actions()
        asked_for = recording.protocol.assisted or recording.protocol.steps[self.steps.currentRow()].needs_angle
        angles = replace(angles, text=tr("Enter the angles…") if asked_for else tr("Cannot reach the pose…"))
        others = (Action("skip", tr("Skip step"), "mdi6.skip-next", skip, pending, "S"), *self._game_action())
        main = Action("accept", tr("Accept anyway"), "mdi6.check", accept, view.can_accept)
        if recording.protocol.assisted:  # accepting a bent limb without its angles would only lead to a refusal
            correcting = view.phase is Phase.CORRECTING
            return Offer(angles, (redo, main, *others), "" if correcting else self._hint_in_steps(), not correcting)
        return Offer(main, (redo, angles, *others), self._hint_in_steps(), quiet=True)

    def _hint_in_steps(self) -> str:
        """Later steps are judged against the first pose, so a wrong one makes right ones look wrong."""
        view = self._recording.view
        if view.phase is Phase.CORRECTING and view.index > 0 and view.outcomes[0] is StepOutcome.ACCEPTED:
            return tr("If the figure is unlike the patient, redo step 1.")
        return tr("Each step is captured automatically.")

    def _step_actions(self) -> tuple[Action, Action]:
        index = self.steps.currentRow()
        redo = tr("Redo step {number}").format(number=index + 1)
        held = self._recording.protocol.steps[index].held
        return (
            Action("redo", redo, "mdi6.refresh", self._redo, shortcut="R"),
            Action("angles", tr("Angles held…"), "mdi6.angle-acute", self._ask_angles, held, "A"),
        )

    def _game_action(self) -> tuple[Action, ...]:
        return (Action("game", tr("Game"), "mdi6.star", self.game.open, shortcut="G"),) if self.game else ()

    def _ways_on(self) -> tuple[Action, tuple[Action, ...]]:
        recording, check = self._recording, self._recording.check
        measure = Action("measure", tr("Start measuring"), "mdi6.arrow-right", self.go(Page.MEASURE))
        start_check = Action("check", tr("Check movement"), "mdi6.play", self._start_check)
        if recording.protocol.recorded:
            return measure, ()
        if check is None and not recording.sealed:
            return start_check, (replace(measure, text=tr("Skip the check")),)
        if check is None or not check.findings:
            return measure, (start_check,)
        others = (replace(start_check, text=tr("Check again")), replace(measure, text=tr("Measure anyway")))
        if not recording.faults:
            return others[0], others[1:]
        if check.swapped:
            swap = partial(self._swap, check.swapped)
            return Action("swap", tr("Swap and start again"), "mdi6.swap-horizontal", swap), others
        return Action("sensors", tr("Back to Sensors"), "mdi6.arrow-left", self.go(Page.SENSORS)), others
