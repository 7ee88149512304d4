from contextlib import ExitStack

import pytest

from support.visit import SimulatedVisit


@pytest.fixture
def open_visit(qapp, tmp_path):
    """Opens the window on a simulated person. Takes the arguments of `SimulatedVisit`."""
    with ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(SimulatedVisit.open(tmp_path, *args, **options))
