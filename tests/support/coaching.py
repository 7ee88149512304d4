"""Run the wizard against a source without a window, as fast as it will go."""

import numpy as np

from limbwise.app.flow.catalogue import load_protocol, protocol_from_study
from limbwise.app.flow.wizard import Wizard
from limbwise.core.alignment import Aligner
from limbwise.core.calibration import calibrate
from limbwise.core.samples import Motion
from limbwise.devices.clock import ManualClock
from limbwise.devices.replay import Replay
from limbwise.devices.simulator import Flaws, Simulator

CAREFUL = Flaws(mistakes=False)


class Bench:
    """A source on a manual clock, whose samples come out aligned."""

    def __init__(self, protocol, source, clock, places, block_s=0.2):
        self.protocol, self.source, self.clock, self.places, self.block_s = protocol, source, clock, places, block_s
        self.aligner = Aligner(protocol.segments, source.rate_hz, 0.0)
        self.views = []
        source.start()

    @staticmethod
    def simulated(name, scope=None, variant="", *, seed=0, flaws=CAREFUL, block_s=0.2):
        protocol, clock = load_protocol(name, scope, variant), ManualClock()
        source = Simulator(protocol.mounting, seed, clock, flaws)
        return Bench(protocol, source, clock, {source.sensor_on(s): s for s in protocol.segments}, block_s)

    @staticmethod
    def replayed(study, method=None):
        clock = ManualClock()
        source = Replay(study, clock)
        return Bench(protocol_from_study(study, method), source, clock, source.known_places(), block_s=0.5)

    def advance(self, by_s=None) -> Motion:
        self.clock.advance(by_s or self.block_s)
        return self.aligner.push({self.places[sensor_id]: own for sensor_id, own in self.source.read().items()})

    def run(self, push, until, limit_s=400.0):
        """Feed `push` until its view satisfies `until`, and return that view."""
        end_s = self.clock() + limit_s
        while self.clock() < end_s:
            self.views.append(push(self.advance()))
            if until(self.views[-1]):
                return self.views[-1]
        raise AssertionError(f"still at '{self.views[-1].title}': {self.views[-1].sentence}")

    def wait(self, push, for_s):
        """Feed `push` for a while, and return the views meanwhile."""
        return [push(self.advance()) for _ in range(int(np.ceil(for_s / self.block_s)))]

    def wizard(self) -> Wizard:
        return Wizard(self.protocol, self.source)

    def finish(self, wizard=None) -> Wizard:
        wizard = wizard or self.wizard()
        self.run(wizard.push, lambda _: wizard.finished)
        return wizard

    def calibrate(self, wizard):
        return calibrate(self.protocol.method, wizard.steps(), self.protocol.mounting)
