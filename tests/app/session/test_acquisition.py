import threading

from limbwise.app.session.acquisition import Acquisition
from limbwise.devices.simulator import Simulator
from support.rig import SQUARE, arm


def test_the_thread_carries_on_when_the_screen_stops_asking():
    acquisition = Acquisition(Simulator(dict.fromkeys(arm("right"), SQUARE)))
    takers, by_the_thread = [], threading.Event()

    def take(_samples):
        takers.append(threading.current_thread())
        if takers[-1] is not threading.main_thread() and threading.main_thread() in takers:
            by_the_thread.set()

    try:
        acquisition.deliver_to(take)
        while threading.main_thread() not in takers:
            acquisition.freshen()
        assert by_the_thread.wait(timeout=30)
    finally:
        acquisition.stop()
