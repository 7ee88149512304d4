"""The protocol's steps, with what became of each."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget

from ....core.text import tr
from ....widgets.icons import icon
from ....widgets.theme import Tone
from ...flow.protocol import ProtocolStep
from ...flow.view import StepOutcome

_SYMBOL_AND_BAR_PX = 52
_STEPS_AHEAD = 2
_SYMBOLS = {
    StepOutcome.PENDING: ("mdi6.circle-outline", Tone.NEUTRAL),
    StepOutcome.PASSED: ("mdi6.check-circle", Tone.GOOD),
    StepOutcome.ACCEPTED: ("mdi6.alert", Tone.FAIR),
    StepOutcome.SKIPPED: ("mdi6.skip-next-circle-outline", Tone.NEUTRAL),
}


class StepList(QListWidget):
    """The selection follows the wizard. The operator may move it, to redo or correct another step."""

    def __init__(self, steps: Sequence[ProtocolStep]) -> None:
        super().__init__()
        self._titles = [f"{number}. {step.title}" for number, step in enumerate(steps, 1)]
        self._shown: tuple[Sequence[StepOutcome], int | None] = ((), None)
        self.setAccessibleName(tr("Steps"))
        self.setIconSize(QSize(22, 22))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.addItems(self._titles)
        self.ensurePolished()
        self.setFixedWidth(min(max(self.sizeHintForColumn(0) + _SYMBOL_AND_BAR_PX, 220), 320))

    def show_outcomes(self, outcomes: Sequence[StepOutcome], current: int | None) -> None:
        """With no `current` step, the first that did not pass is selected."""
        if (outcomes, current) == self._shown:
            return
        self._shown = (outcomes, current)
        for index, (title, outcome) in enumerate(zip(self._titles, outcomes, strict=True)):
            overridden = outcome in (StepOutcome.ACCEPTED, StepOutcome.SKIPPED) and index != current
            symbol = ("mdi6.arrow-right-circle", Tone.INFO) if index == current else _SYMBOLS[outcome]
            self.item(index).setIcon(icon(*symbol))
            self.item(index).setText(f"{title}\n{outcome.label}" if overridden else title)
        doubtful = (index for index, outcome in enumerate(outcomes) if outcome is not StepOutcome.PASSED)
        self.setCurrentRow(next(doubtful, 0) if current is None else current)
        self.scrollToItem(self.item(min(self.currentRow() + _STEPS_AHEAD, self.count() - 1)))
