"""The readiness list, and the sentence over the screen."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSizePolicy, QWidget

from ....core.text import Notice, tr
from ....widgets.meters import HoldRing
from ....widgets.notices import Symbol
from ....widgets.parts import Role, label, plain_tooltip
from ....widgets.theme import Tone
from ...flow.donning import SpotResult
from ...flow.readiness import Item, Level
from ..parts import Sentence, column

_TONES = {Level.FAIL: Tone.POOR, Level.WARN: Tone.FAIR, Level.OK: Tone.GOOD, Level.UNKNOWN: Tone.NEUTRAL}
_WORST_FIRST = list(_TONES)
_PER_ROW = 3


def _titles() -> dict[str, str]:
    return {
        "fresh": tr("Data"),
        "rate": tr("Rate"),
        "loss": tr("Loss"),
        "battery": tr("Battery"),
        "gyroscope": tr("Gyroscope"),
        "own_calibration": tr("Self-calibration"),
    }


def readiness_notices(items: Mapping[str, Sequence[Item]]) -> list[Notice]:
    """What to mend, the worst first. `items` is by the sensor's name; sensors with one remedy share a notice."""
    faults = [(name, item) for name, own in items.items() for item in own if item.remedy]
    grouped: dict[tuple[str, str], list[str]] = {}
    for name, item in sorted(faults, key=lambda fault: _WORST_FIRST.index(fault[1].level)):
        grouped.setdefault((item.kind, item.remedy), []).append(f"{name}: {item.text}.")
    return [Notice(kind, " ".join(causes), remedy) for (kind, remedy), causes in grouped.items()]


class _Check(QWidget):
    def __init__(self, title: str, unknown: str) -> None:
        super().__init__()
        self._unknown = unknown
        self.symbol, self.text = Symbol(), label(role=Role.HINT)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.symbol)
        row.addLayout(column(label(title), self.text, spacing=0), 1)

    def show_items(self, items: Mapping[str, Item]) -> None:
        level = min((item.level for item in items.values()), key=_WORST_FIRST.index, default=Level.UNKNOWN)
        worst = {name: item.text for name, item in items.items() if item.level is level}
        if level in (Level.FAIL, Level.WARN):
            text = next(iter(worst)) if len(worst) == 1 else tr("{count} sensors").format(count=len(worst))
        elif level is Level.OK:
            text = tr("Good") if len(worst) == len(items) else tr("Good where known")
        else:
            text = self._unknown if items else tr("No sensor yet")
        self.symbol.set_tone(_TONES[level])
        self.text.setText(text)
        self.setToolTip(plain_tooltip("\n".join(f"{name}: {item.text}" for name, item in items.items())))


class ReadinessList(QWidget):
    """Each check once, for its worst sensor."""

    def __init__(self) -> None:
        super().__init__()
        unknown = {"gyroscope": tr("To test, lay them still"), "own_calibration": tr("Not reported: that is fine")}
        self.checks = {kind: _Check(title, unknown.get(kind, tr("Not reported"))) for kind, title in _titles().items()}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, check in enumerate(self.checks.values()):
            grid.addWidget(check, *divmod(index, _PER_ROW))
            grid.setColumnStretch(index % _PER_ROW, 1)

    def show_items(self, items: Mapping[str, Sequence[Item]]) -> None:
        for kind, check in self.checks.items():
            check.show_items({name: item for name, own in items.items() for item in own if item.kind == kind})


class Headline(QWidget):
    """The one thing to do now, large enough to read from the patient's side. The ring is for the check of north."""

    def __init__(self) -> None:
        super().__init__()
        self.ring, self.sentence = HoldRing(), Sentence(72)
        self.ring.setFixedSize(72, 72)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(16)
        row.addWidget(self.sentence, 1)
        row.addWidget(self.ring)

    def say(self, sentence: str) -> None:
        self.ring.hide()
        self.sentence.set_text(sentence)

    def show_spot_check(self, spot: SpotResult) -> None:
        self.ring.show()
        self.ring.set_progress(0.0 if spot.notices else spot.progress, Tone.FAIR if spot.notices else Tone.INFO)
        self.sentence.set_text(spot.sentence)
