"""A visit with a simulated person, worked through the real window faster than real time."""

from contextlib import contextmanager

from PySide6.QtWidgets import QDialog, QMessageBox

from limbwise.app.flow.catalogue import default_scope
from limbwise.app.patients.choice import Choice
from limbwise.app.tour.walk import Tour
from limbwise.core.text import capitalised
from limbwise.devices.clock import ManualClock
from limbwise.devices.simulator import Flaws, Simulator

from .window import driven_window


class SimulatedVisit:
    """Each `to_...` carries on from the Sensors screen as far as its name says."""

    def __init__(self, driver, person, clock):
        self.driver, self.window, self.person, self.tour = driver, driver.window, person, Tour(driver)
        self.store, self.clock = self.window.clinic.store, clock
        driver.act("continue")
        driver.wait(0.5)

    @classmethod
    @contextmanager
    def open(cls, folder, protocol="n-pose", *, scope=None, mistakes=False, kind=Simulator):
        choice, clock = Choice(protocol, scope or default_scope(protocol)), ManualClock()
        person = kind(choice.load().mounting, clock=clock, flaws=Flaws(mistakes=mistakes))
        with driven_window(folder, person, choice, clock) as driver:
            yield cls(driver, person, clock)

    @property
    def session(self):
        return self.window.clinic.session

    @property
    def recording(self):
        return self.session.recording

    @property
    def screen(self):
        return self.window.current

    def dialog(self):
        (shown,) = (dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible())
        return shown

    def say_yes(self):
        box = self.dialog()
        self.driver.click(next(b for b in box.buttons() if box.buttonRole(b) == QMessageBox.ButtonRole.AcceptRole))

    def place(self, sensor, segment):
        box = self.screen.table.rows[sensor].place
        box.activated.emit(box.findText(capitalised(segment.label)))

    def place_all(self):
        for segment in self.session.protocol.segments:
            self.place(self.person.sensor_on(segment), segment)

    def to_steps(self):
        self.place_all()
        self.driver.act("calibrate")
        return self

    def to_result(self):
        self.to_steps().tour.follow_steps()
        return self

    def to_measure(self):
        self.to_result().driver.act("measure")
        return self

    def record(self, seconds):
        self.driver.act("record")
        self.driver.wait(seconds)
        self.driver.act("stop")

    def setups(self):
        self.window.clinic.flush()
        return self.store.setups(self.session.visit_id)
