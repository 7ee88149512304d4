"""`limbwise replay`: the application with a study's recordings playing the sensors."""

from argparse import Namespace

from ...core.analysis import analyze
from ...core.text import InputError, tr
from ...devices.replay import Replay
from ...devices.study_file import read_study
from ..flow.catalogue import protocol_from_study
from ..patients.choice import Choice
from ..rehearsal import Rehearsal, rehearse


def run(args: Namespace) -> int:
    study = read_study(args.study)
    try:
        # What cannot be computed or played is refused here, before a window opens.
        analyze(study, args.method)
        Replay(study)
        protocol = protocol_from_study(study, args.method)
    except InputError as error:
        raise InputError(f"{args.study}: {error}") from error
    rehearsal = Rehearsal(
        tr("Replay: recorded person, nothing is kept"),
        lambda _, clock: Replay(study, clock=clock),
        Choice(protocol.name, protocol.scope),
        protocol,
    )
    return rehearse(rehearsal, args.tour, args.theme)
