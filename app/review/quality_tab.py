"""How far a trial can be trusted: its warnings and its calibration."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QWidget

from ...core.text import Notice, capitalised, tr
from ...widgets.icons import icon
from ...widgets.notices import GRADE_TONES
from ...widgets.parts import Role, label
from ...widgets.theme import Tone
from ..report.wording import calibration_title
from .results import Measured
from .wording import override_lines


class _Lines(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)

    def set_lines(self, lines: Sequence[tuple[Tone, str]]) -> None:
        self.clear()
        for tone, text in lines:
            self.addItem(QListWidgetItem(icon(tone.icon_name, tone), text))


class QualityTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.warnings = _Lines(tr("Warnings"))
        self.grades = _Lines(tr("Calibration"))
        self._method = label(role=Role.STRONG)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.setHorizontalSpacing(12)
        layout.addWidget(label(tr("Warnings for this trial"), Role.STRONG), 0, 0)
        layout.addWidget(self._method, 0, 1)
        layout.addWidget(self.warnings, 1, 0)
        layout.addWidget(self.grades, 1, 1)

    def show_trial(self, measured: Measured, warnings: Sequence[Notice]) -> None:
        self.warnings.set_lines([(Tone.FAIR, str(notice)) for notice in warnings] or [(Tone.GOOD, tr("None."))])
        title = calibration_title(measured.setup.outline.method, measured.setup.outline.trials)
        self._method.setText(tr("Calibration: {method}").format(method=title))
        fits = measured.whole.calibration.segments if measured.whole else {}
        grades = [
            (GRADE_TONES[fit.grade], f"{capitalised(segment.label)}: {fit.grade.label}\n{fit.basis}")
            for segment, fit in fits.items()
        ]
        self.grades.set_lines([*grades, *((Tone.INFO, line) for line in override_lines([measured.setup]))])
