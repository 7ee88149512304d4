"""An operator's hands."""

import time
from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from ...core.text import InputError, tr
from ...devices.clock import ManualClock
from ..jobs import Job
from ..window.main import MainWindow

STEP_S = 0.1
_PAINT_EVERY_S = 0.5
_PAUSE_S = 0.01
_JOB_TIMEOUT_S = 300.0
_FOCUS_TIMEOUT_MS = 1000


class TourError(InputError):
    """Something that the operator waited for did not happen."""


class Driver:
    """With a `clock`, which must be the source's, time passes only as the driver moves it. Without, it is real."""

    def __init__(self, window: MainWindow, clock: ManualClock | None = None) -> None:
        self.window = window
        window.bar.bounce_s = 0.0  # these hands are quick, but mean every press
        self._clock = clock
        self._painted_s = time.monotonic()

    def now_s(self) -> float:
        return self._clock() if self._clock else time.monotonic()

    def settle(self) -> None:
        """Let the window catch up, and draw."""
        self.window.refresh()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        QApplication.processEvents()
        self._painted_s = time.monotonic()

    def _tick(self) -> None:
        if self._clock is None:
            time.sleep(_PAUSE_S)
            self.settle()
            return
        self._clock.advance(STEP_S)
        self.window.clinic.pump()
        self.window.refresh()
        if Job.busy():
            self.finish_jobs()
        elif time.monotonic() - self._painted_s > _PAINT_EVERY_S:  # drawing is what takes the time
            self.settle()

    def finish_jobs(self) -> None:
        deadline_s = time.monotonic() + _JOB_TIMEOUT_S
        self.settle()
        while Job.busy():
            if time.monotonic() > deadline_s:
                raise TourError(tr("A calculation did not finish."))
            time.sleep(_PAUSE_S)
            self.settle()
        self.window.refresh()  # the last job ended after the last refresh

    def wait(self, seconds: float) -> None:
        until_s = self.now_s() + seconds - STEP_S / 2
        while self.now_s() < until_s:
            self._tick()

    def until(self, happened: Callable[[], object], what: str, timeout_s: float = 60.0) -> None:
        """Let time pass until something has `happened`. Raises `TourError`, saying `what` was awaited."""
        deadline_s = self.now_s() + timeout_s
        self.window.refresh()
        while not happened():
            if self.now_s() > deadline_s:
                raise TourError(tr("Waited in vain for: {what}").format(what=what))
            self._tick()

    def offers(self, name: str) -> bool:
        """Whether the action of that name can be done now."""
        button = self.window.bar.button(name)
        return button is not None and button.isEnabled()

    def act(self, name: str, timeout_s: float = 60.0) -> None:
        """Wait until an action is on offer, and do it: the main one by the space bar, any other by a click."""
        self.until(lambda: self.offers(name), name, timeout_s)
        button = self.window.bar.button(name)
        offer = self.window.current.offer()
        if button is not self.window.bar.main or offer.on_space or not self.press(Qt.Key.Key_Space):
            self.click(button or self.window.bar.main)

    def click(self, button: QAbstractButton) -> None:
        if not (button.isVisible() and button.isEnabled()):
            raise TourError(tr("The button '{text}' cannot be pressed.").format(text=button.text()))
        spot = button.rect().center()
        spot.setX(min(spot.x(), 12))  # a check box ends where its text does
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=spot)
        self.settle()

    def press(
        self,
        key: Qt.Key,
        modifier: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier,
        window: QWidget | None = None,
    ) -> bool:
        """Type a key wherever the focus is. False if the desktop will not give the window the keyboard."""
        window = window or self.window
        if QApplication.activeWindow() is not window:
            window.activateWindow()
            QTest.qWaitForWindowActive(window, _FOCUS_TIMEOUT_MS)
        if QApplication.activeWindow() is not window:
            return False
        QTest.keyClick(window.focusWidget() or window, key, modifier)
        self.settle()
        return True
