"""What the window and its five screens agree on."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ...core.text import tr


class Page(IntEnum):
    PATIENT = 0
    SENSORS = 1
    CALIBRATE = 2
    MEASURE = 3
    REVIEW = 4

    @property
    def title(self) -> str:
        return (tr("Patient"), tr("Sensors"), tr("Calibrate"), tr("Measure"), tr("Review"))[self]

    @property
    def icon_name(self) -> str:
        return ("mdi6.account", "mdi6.access-point", "mdi6.human", "mdi6.angle-acute", "mdi6.file-chart")[self]


@dataclass(frozen=True)
class Action:
    """A button at the foot of the window. `name` identifies it whatever its text; `run` may raise `InputError`."""

    name: str
    text: str
    icon_name: str
    run: Callable[[], object]
    enabled: bool = True
    shortcut: str = ""


@dataclass(frozen=True)
class Offer:
    """What the operator can do now: one main action, for the space bar, and others. `hint` goes between them.

    A `quiet` main action is a way out rather than the way on, and does not invite a press. One that `stops` a
    recording is red. `on_space` takes the space bar from the main action; the hint then says what it does.
    """

    main: Action
    others: tuple[Action, ...] = ()
    hint: str = ""
    quiet: bool = False
    stops: bool = False
    on_space: Callable[[], object] | None = None


class Screen(QWidget):
    """While a screen is on show, the window calls `refresh` and then `offer` every `interval_ms`."""

    page_wanted = Signal(Page)
    main_wanted = Signal()
    interval_ms = 100

    def enter(self) -> None:
        """It has come on show."""

    def leave(self) -> None:
        """It is going out of sight, perhaps for good."""

    def refresh(self) -> None:
        """Show the present state."""

    def offer(self) -> Offer:
        raise NotImplementedError

    def go(self, page: Page) -> Callable[[], None]:
        """An action's `run` that turns to another page."""
        return lambda: self.page_wanted.emit(page)
