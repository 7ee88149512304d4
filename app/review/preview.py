"""The start of a long trial, to play while the rest is computed."""

from dataclasses import dataclass

from PySide6.QtCore import QElapsedTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from ...core.outcome import TrialOutcome
from ...core.samples import Frames
from ...core.text import tr
from ...widgets.parts import ElidedLabel, Role, button
from ..store import Store, StoredTrial
from .play_tab import PlayTab

_AFTER_MS = 1000  # a visit that is ready sooner appears in one go
_GROW_EVERY_MS = 2000


@dataclass
class Begun:
    """What the computing thread has so far of one trial: the wanted one, or else the first."""

    trial_id: int | None = None
    seated: bool = False
    newest: tuple[StoredTrial, Frames] | None = None

    def take(self, stored: StoredTrial, frames: Frames) -> None:
        if self.trial_id in (None, stored.id):
            self.trial_id, self.newest = stored.id, (stored, frames)


class Preview(QWidget):
    """Its angles are final. It shows no range or grade, and lets nothing be edited."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.text = ElidedLabel(Role.STRONG)
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setFixedWidth(200)
        self.cancel = button(tr("Cancel"))
        self.player = PlayTab(store)
        self.player.marks.hide()
        self.player.trim.hide()
        self._clock = QElapsedTimer()
        heading, layout = QHBoxLayout(), QVBoxLayout(self)
        heading.addWidget(self.text, 1)
        heading.addWidget(self.bar)
        heading.addWidget(self.cancel)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(heading)
        layout.addWidget(self.player, 1)
        self.reset()

    def reset(self, trial_id: int | None = None) -> None:
        """Let go of the frames, and wait from now for those of a trial."""
        self.begun, self.showing = Begun(trial_id), False
        self.player.release()
        self._clock.start()

    def advance(self, done: float) -> None:
        """Show what has `begun`, if it is time to. Playing is not interrupted."""
        self.bar.setValue(round(100 * done))
        due = self._clock.elapsed() >= (_GROW_EVERY_MS if self.showing else _AFTER_MS)
        if due and (newest := self.begun.newest) and not self.player.playing:
            stored, frames = newest
            text = tr("The start of '{name}'. The rest, the warnings and the figures are being computed.")
            self.text.setText(text.format(name=stored.trial.name))
            self.player.show_trial(stored, TrialOutcome(stored.trial, frames, {}, None, ()), self.begun.seated)
            self.showing = True
            self._clock.start()

    def sought_s(self, trial_id: int | None) -> float | None:
        """Where the operator has gone to in that trial, if anywhere."""
        moved = self.showing and self.begun.trial_id == trial_id and self.player.slider.value() > 0
        return self.player.time_s if moved else None
