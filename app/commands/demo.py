"""`limbwise demo`: the application with a simulated person."""

from argparse import Namespace
from itertools import count

from ...core.text import tr
from ...devices.clock import Clock
from ...devices.source import Source
from ..flow.catalogue import default_scope
from ..flow.protocol import Protocol
from ..patients.choice import Choice
from ..rehearsal import Rehearsal, rehearse


def run(args: Namespace) -> int:
    seeds = count()

    def simulate(protocol: Protocol, clock: Clock) -> Source:
        from ...devices.simulator import Simulator

        return Simulator(protocol.mounting, seed=next(seeds), clock=clock)

    choice = Choice(args.protocol, default_scope(args.protocol))
    rehearsal = Rehearsal(tr("Demo: simulated person, nothing is kept"), simulate, choice, simulated=True)
    return rehearse(rehearsal, args.tour, args.theme)
