"""The protocol's steps, with what became of each."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from ....core.text import tr
from ....widgets.icons import icon
from ....widgets.painting import LEFT, draw_text
from ....widgets.theme import Tone, colours
from ...flow.protocol import ProtocolStep
from ...flow.view import StepOutcome

_SYMBOL_AND_BAR_PX = 52
_STEPS_AHEAD = 2
_HEADING_PX = 30
_SYMBOLS = {
    StepOutcome.PENDING: ("mdi6.circle-outline", Tone.NEUTRAL),
    StepOutcome.PASSED: ("mdi6.check-circle", Tone.GOOD),
    StepOutcome.ACCEPTED: ("mdi6.alert", Tone.FAIR),
    StepOutcome.SKIPPED: ("mdi6.skip-next-circle-outline", Tone.NEUTRAL),
}


class _RoundHeadings(QStyledItemDelegate):
    """A heading over the first step of each round. It is no row of its own, so rows and steps keep one numbering."""

    def __init__(self, parent: QListWidget, steps_per_round: int) -> None:
        super().__init__(parent)
        self._steps_per_round = steps_per_round

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return super().sizeHint(option, index) + QSize(0, 0 if index.row() % self._steps_per_round else _HEADING_PX)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        earlier_rounds, place = divmod(index.row(), self._steps_per_round)
        below = QStyleOptionViewItem(option)
        if place == 0:
            band = QRectF(option.rect.x(), option.rect.y(), option.rect.width(), _HEADING_PX)
            text = tr("Round {number}").format(number=earlier_rounds + 1)
            painter.save()
            painter.fillRect(band.adjusted(0, 0, 0, 1 - _HEADING_PX) if earlier_rounds else QRectF(), colours().border)
            draw_text(painter, band.adjusted(10, 4, 0, 0), text, 15, colours().muted, LEFT, bold=True)
            painter.restore()
            below.rect = option.rect.adjusted(0, _HEADING_PX, 0, 0)
        super().paint(painter, below, index)


def _title(step: ProtocolStep, with_side: bool) -> str:
    if with_side and step.side:
        return tr("{step}: {side}").format(step=step.title, side=step.side.label)
    return step.title


class StepList(QListWidget):
    """The selection follows the wizard. The operator may move it, to redo or correct another step."""

    def __init__(self, steps: Sequence[ProtocolStep], rounds: int = 1) -> None:
        super().__init__()
        sides_differ = len({step.side for step in steps} - {None}) > 1
        self._titles = [f"{number}. {_title(step, sides_differ)}" for number, step in enumerate(steps, 1)]
        if rounds > 1:
            self.setItemDelegate(_RoundHeadings(self, len(steps) // rounds))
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
