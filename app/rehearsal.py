"""A visit with a simulated or recorded person and a throw-away store: what `demo` and `replay` share."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ..core.text import InputError, tr
from ..devices.clock import Clock, ManualClock, scaled_clock
from ..devices.source import Source
from .display import require_display
from .flow.protocol import Protocol
from .patients.choice import Choice
from .store import Store

PATIENT_ID = "P-001"


@dataclass(frozen=True)
class Rehearsal:
    """`note` tells it from a real visit. With a `fixed_protocol`, the operator has nothing to choose.

    The report of a `simulated` person says so.
    """

    note: str
    open_source: Callable[[Protocol, Clock], Source]
    choice: Choice
    fixed_protocol: Protocol | None = None
    simulated: bool = False


def rehearse(rehearsal: Rehearsal, tour: Path | None, theme: str | None) -> int:
    """Open the window for the operator, or walk through it and leave the pictures in `tour`."""
    if tour is None:
        require_display()
    else:
        _make_folder(tour)
    from .session.clinic import Clinic
    from .window.application import choose_theme, run_window, start_qt
    from .window.main import MainWindow

    start_qt(needs_display=tour is None)
    choose_theme(theme)
    tour_clock = ManualClock()
    clock = tour_clock if tour else scaled_clock()
    with TemporaryDirectory(prefix="limbwise-", ignore_cleanup_errors=True) as folder, Store(Path(folder)) as store:
        store.set_setting("simulated", rehearsal.simulated)
        patient = store.add_patient(PATIENT_ID)

        def open_source(protocol: Protocol) -> Source:
            store.set_setting("assignments", {})  # each source is a new set of sensors, though their ids repeat
            return rehearsal.open_source(protocol, clock)

        window = MainWindow(Clinic(store, open_source, rehearsal.fixed_protocol), rehearsal.note)
        window.patients.content.select(patient.id)
        window.patients.content.set_choice(rehearsal.choice, locked=rehearsal.fixed_protocol is not None)
        if tour is None:
            run_window(window)
        else:
            from .tour.walk import run_tour

            pictures = run_tour(window, tour_clock, tour)
            print(tr("Saved {count} pictures and report.pdf in {folder}").format(count=pictures, folder=tour))
    return 0


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder):
            pass
    except OSError as error:
        cause = tr("it is a file") if folder.is_file() else error.strerror
        raise InputError(
            tr("{folder}: cannot be used as the folder for the pictures: {cause}.").format(folder=folder, cause=cause)
        ) from error
