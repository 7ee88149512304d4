"""`limbwise`: the application, with real sensors and the clinic's records."""

from argparse import Namespace
from contextlib import suppress
from functools import cache

from ...devices.source import Source
from ..display import require_display


@cache
def _live_source() -> Source:
    from ...devices.live import LiveSource

    return LiveSource()


def run(_args: Namespace) -> int:
    require_display()
    from ..patients.opening import open_store
    from ..session.clinic import Clinic
    from ..store import StoreError
    from ..window.application import choose_theme, run_window, start_qt
    from ..window.main import MainWindow

    start_qt(needs_display=True)
    choose_theme(None)
    store = open_store()
    if store is None:
        return 1
    # Closing fails only for data that the operator has agreed to lose.
    with suppress(StoreError), store:
        if theme := store.setting("theme"):
            choose_theme(theme)
        run_window(MainWindow(Clinic(store, lambda _: _live_source())))
    return 0
