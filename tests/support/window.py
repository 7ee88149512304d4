"""The real window on a throw-away store, and the means to work it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtWidgets import QApplication

from limbwise.app.patients.choice import Choice
from limbwise.app.session.clinic import Clinic
from limbwise.app.store import Store
from limbwise.app.tour.driver import Driver
from limbwise.app.window.application import SIZE_PX
from limbwise.app.window.main import MainWindow
from limbwise.devices.clock import ManualClock
from limbwise.devices.source import Source
from limbwise.widgets.theme import Mode, apply_theme


@contextmanager
def driven_window(folder: Path, source: Source, choice: Choice, clock: ManualClock | None = None) -> Iterator[Driver]:
    """On the Patient screen, with P-001 and the choice selected. Without the source's `clock`, time is real."""
    if not QApplication.instance().styleSheet():
        apply_theme(Mode.LIGHT)
    with Store(folder) as store:
        patient = next(iter(store.patients()), None) or store.add_patient("P-001")
        window = MainWindow(Clinic(store, lambda _: source))
        window.patients.content.select(patient.id)
        window.patients.content.set_choice(choice)
        window.resize(*SIZE_PX)
        window.show()
        try:
            yield Driver(window, clock)
        finally:
            window.close()
            window.deleteLater()
