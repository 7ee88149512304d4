"""The tour: one visit from patient to report, with a picture of each screen and state."""

import re
import sys
from pathlib import Path
from typing import TypeVar

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from ...core import rotations as rot
from ...core.body import UPRIGHT
from ...core.text import tr
from ...devices.clock import ManualClock
from ...devices.replay import Replay
from ..flow.view import Phase, StepOutcome, WizardView
from ..session.recording import Recording, Stage
from ..window.application import SIZE_PX
from ..window.calibrate.screen import CalibrateScreen
from ..window.errors import describe
from ..window.main import MainWindow
from ..window.measure.screen import MeasureScreen
from ..window.records import ReviewPage
from ..window.screen import Page, Screen
from ..window.sensors.screen import SensorsScreen
from .driver import STEP_S, Driver, TourError

_S = TypeVar("_S", bound=Screen)
_STEP_TIMEOUT_S = 120.0
_TRIAL_S = 24.0
_PICTURED_CORRECTIONS = 2
_BENT_DEG = 50.0


def run_tour(window: MainWindow, clock: ManualClock, folder: Path) -> int:
    """Returns the number of pictures. Raises `TourError` if a step does not complete, or on any unexpected error."""
    errors: list[BaseException] = []
    hook, sys.excepthook = sys.excepthook, lambda _kind, error, _trace: errors.append(error)
    tour = Tour(Driver(window, clock), folder)
    window.resize(*SIZE_PX)
    window.show()
    try:
        tour.walk()
    except TourError as error:
        tour.picture("stopped-here")
        if not errors:
            message = tr("The tour stopped at {page}. {cause}").format(page=window.page.title, cause=error)
            raise TourError(message) from error
    finally:
        window.close()
        sys.excepthook = hook
    if errors:
        raise TourError(
            tr("The tour met an unexpected error: {error}").format(error=f"{errors[0]}\n{describe(errors[0])}")
        )
    return tour.pictures


def _telling(view: WizardView, held: bool) -> bool:
    """Whether a picture now would show what the step is about."""
    moved_deg = np.degrees(rot.angle_rad(rot.relative(UPRIGHT, np.array(list(view.live.values()))))).max()
    return view.ring > 0.5 if held else view.ring > 0.8 or (view.ring > 0.25 and moved_deg > _BENT_DEG)


class Tour:
    """Each stage starts where the last one ended. Without a `folder`, no pictures are taken."""

    def __init__(self, driver: Driver, folder: Path | None = None) -> None:
        self.pictures = 0
        self._driver = driver
        self._window = driver.window
        self._folder = folder

    @property
    def recording(self) -> Recording:
        session = self._window.clinic.session
        if session is None or session.recording is None:
            raise TourError(tr("No calibration has begun."))
        return session.recording

    def screen(self, kind: type[_S]) -> _S:
        if not isinstance(self._window.current, kind):
            raise TourError(tr("Another screen is on show than expected."))
        return self._window.current

    def picture(self, name: str, widget: QWidget | None = None) -> None:
        if self._folder is None:
            return
        for _ in range(2):  # a layout that has just changed needs a second round
            self._driver.settle()
        self.pictures += 1
        path = self._folder / f"{self.pictures:02}-{re.sub(r'[^a-z0-9]+', '-', name.lower()).strip('-')[:60]}.png"
        if not (widget or self._window).grab().save(str(path)):
            raise TourError(tr("{path} cannot be written.").format(path=path))

    def walk(self) -> None:
        self.picture("patient")
        self._driver.act("continue")
        self.place_sensors()
        self._driver.act("calibrate")
        self.follow_steps()
        self.show_result()
        self.check_movement()
        self._driver.act("measure")
        if self.recording.protocol.recorded:
            self.play_trials()
        else:
            self.measure()
            self.exercise()
        self.review()

    def place_sensors(self) -> None:
        driver, screen, session = self._driver, self.screen(SensorsScreen), self._window.clinic.session
        driver.wait(1.0)
        self.picture("sensors-found")
        if self._folder and driver.offers("spot-check"):
            driver.act("spot-check")
            driver.until(lambda: screen.headline.ring.progress > 0.3, tr("the sensors lying side by side"))
            self.picture("sensors-north-check")
            driver.wait(5.0)
            self.picture("sensors-north-result")
            driver.act("spot-done")
            driver.wait(2.0)
        if session and driver.offers("shake"):
            driver.act("shake")
            driver.until(lambda: len(session.places) > 1, tr("a shaken sensor"))
            self.picture("sensors-shake")
        driver.until(lambda: driver.offers("calibrate"), tr("a sensor in every place"), _STEP_TIMEOUT_S)
        self.picture("sensors-ready")

    def follow_steps(self) -> None:
        """Watch until the last step is captured and the fit is done."""
        recording, screen = self.recording, self.screen(CalibrateScreen)
        if screen.game and self._folder:
            screen.game.view.showNormal()
            screen.game.view.resize(*SIZE_PX)
        pictured: set[str] = set()
        while recording.stage is Stage.STEPS:
            self._follow_step(recording.view.index, screen, pictured)
        self._driver.until(lambda: recording.stage is not Stage.FITTING, tr("the fit"))
        if recording.stage is Stage.REFUSED:
            raise TourError(recording.refusal)

    def _follow_step(self, index: int, screen: CalibrateScreen, pictured: set[str]) -> None:
        recording, step = self.recording, self.recording.protocol.steps[index]

        def ended() -> bool:
            view = recording.view
            if view.index != index or recording.stage is not Stage.STEPS:
                return True
            corrections = sum(name.startswith("correction") for name in pictured)
            names = {
                Phase.CORRECTING: f"correction-{step.name}" if corrections < _PICTURED_CORRECTIONS else "",
                Phase.RECORDING: step.name if _telling(view, step.held) else "",
            }
            if (name := names.get(view.phase)) and name not in pictured:
                pictured.add(name)
                self.picture(f"calibrate-{name}")
                if screen.game and view.phase is Phase.RECORDING:
                    self.picture(f"child-{name}", screen.game.view)
            return False

        source = self._window.clinic.session and self._window.clinic.session.source
        playing_s = source.cues[0].to_s - source.now_s() if isinstance(source, Replay) and source.cues else 0.0
        self._driver.until(ended, step.title, playing_s + _STEP_TIMEOUT_S)
        if recording.outcomes[index] is StepOutcome.PENDING:
            raise TourError(tr("The step '{step}' was not captured.").format(step=step.title))

    def show_result(self) -> None:
        screen = self.screen(CalibrateScreen)
        self._driver.until(lambda: not (screen.game and screen.game.view.isVisible()), tr("the game's end"))
        if tabs := screen.verdict.tabs:
            for index in range(tabs.count()):
                tabs.setCurrentIndex(index)
                self.picture(f"result-{tabs.tabText(index)}")
            tabs.setCurrentIndex(0)

    def check_movement(self) -> None:
        recording = self.recording
        if recording.protocol.recorded:
            return
        self._driver.act("check")
        self._driver.until(lambda: _telling(recording.view, held=False), tr("the check movement"))
        self.picture("check-movement")
        self._driver.until(lambda: recording.check, tr("the end of the check movement"), _STEP_TIMEOUT_S)
        self.picture("check-result")

    def measure(self) -> None:
        driver, screen = self._driver, self.screen(MeasureScreen)
        driver.wait(2.0)
        self.picture("measure-live")
        driver.act("record")
        driver.wait(_TRIAL_S / 3)
        driver.act("mark")
        driver.wait(_TRIAL_S / 6)
        self._await_bend(_TRIAL_S / 6)
        self.picture("measure-recording")
        driver.wait(_TRIAL_S / 2)
        driver.act("stop")
        driver.click(screen.choose_angles)
        self._picture_dialog("measure-choose-angles")
        driver.act("rezero")
        driver.until(lambda: self.recording.view.ring > 0.4, tr("the N-pose for the re-zero"))
        self.picture("measure-re-zero")
        driver.until(lambda: self.recording.stage is Stage.CALIBRATED, tr("the re-zero"))
        if self.recording.refusal:
            raise TourError(self.recording.refusal)

    def _await_bend(self, at_most_s: float) -> None:
        """Let time pass until a joint on show has just been at its most bent, which makes the better picture."""
        screen, until_s, before_deg = self.screen(MeasureScreen), self._driver.now_s() + at_most_s, 0.0
        while self._driver.now_s() < until_s:
            self._driver.wait(STEP_S)
            shown = [screen.newest.angles_deg[name][0] for name in screen.readouts.readouts] if screen.newest else []
            bent_deg = np.abs(np.nan_to_num(shown)).max(initial=0.0)
            if _BENT_DEG < bent_deg < before_deg:
                return
            before_deg = bent_deg

    def exercise(self) -> None:
        driver, screen = self._driver, self.screen(MeasureScreen)
        driver.click(screen.exercising)
        driver.until(lambda: screen.exercise.repetitions > 1, tr("repetitions of the exercise"), _STEP_TIMEOUT_S)
        self.picture("exercise")
        driver.click(screen.exercise.show_patient)
        view = screen.exercise.patient_view
        view.showNormal()
        view.resize(*SIZE_PX)
        self.picture("exercise-patient-view", view)
        driver.click(screen.exercising)

    def _picture_dialog(self, name: str) -> None:
        for dialog in self._window.findChildren(QDialog):
            if dialog.isVisible():
                self.picture(name, dialog)
                if not self._driver.press(Qt.Key.Key_Escape, window=dialog):
                    dialog.reject()

    def play_trials(self) -> None:
        driver, trials = self._driver, self.recording.trials
        for trial in self.recording.playlist:
            driver.act("record")
            take = trials.running
            if take is None:
                raise TourError(tr("The trial '{name}' did not start.").format(name=trial.name))
            for number, share in enumerate((0.25, 0.5, 0.75) if not trials.done else (0.4,), 1):
                length_s = take.to_s - take.from_s
                driver.wait(take.from_s + share * length_s - self.recording.stream.now_s)
                self._await_bend(0.2 * length_s)
                self.picture(f"measure-{trial.name}-{number}")
            driver.until(lambda: trials.running is None, trial.name, take.to_s - take.from_s + _STEP_TIMEOUT_S)

    def review(self) -> None:
        driver = self._driver
        driver.click(self._window.rail.buttons[Page.REVIEW])
        review = self.screen(ReviewPage).content
        driver.finish_jobs()
        if not review.ready:
            raise TourError(review.problem)
        review.seek(0.45)
        for index in range(review.tabs.count()):
            if review.tabs.isTabVisible(index):
                review.tabs.setCurrentIndex(index)
                driver.finish_jobs()
                self.picture(f"review-{review.tabs.tabText(index)}")
        if self._folder:
            review.write_report(self._folder / "report.pdf")
        driver.act("finish")
        self.picture("patient-after-the-visit")
