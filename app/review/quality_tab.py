"""How far a trial can be trusted: its warnings and its calibration."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from ...core.text import Notice, capitalised, tr
from ...widgets.notices import GRADE_TONES, Symbol
from ...widgets.parts import Role, label
from ...widgets.theme import Tone
from ..flow.advice import fair_reasons
from ..report.wording import calibration_title
from .results import Measured
from .wording import override_lines


class _Lines(QFrame):
    """Texts with a symbol each. They wrap and scroll, and are never cut short."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.texts: list[str] = []
        self.setAccessibleName(name)
        self.setProperty("role", Role.CARD.value)
        self._area = QScrollArea(widgetResizable=True)
        QVBoxLayout(self).addWidget(self._area)

    def set_lines(self, lines: Sequence[tuple[Tone, str]]) -> None:
        self.texts, page = [text for _, text in lines], QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(10)
        for row, (tone, text) in enumerate(lines):
            grid.addWidget(Symbol(tone), row, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(label(text, wrap=True), row, 1)
        grid.setRowStretch(len(lines), 1)
        self._area.setWidget(page)
        page.setAutoFillBackground(False)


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
        reasons = fair_reasons(measured.whole.calibration) if measured.whole else []
        texts = [*map(str, warnings), *(notice.cause for notice in reasons)]
        self.warnings.set_lines([(Tone.FAIR, text) for text in texts] or [(Tone.GOOD, tr("None."))])
        title = calibration_title(measured.setup.outline.method, measured.setup.outline.trials)
        self._method.setText(tr("Calibration: {method}").format(method=title))
        fits = measured.whole.calibration.segments if measured.whole else {}
        grades = [
            (GRADE_TONES[fit.grade], f"{capitalised(segment.label)}: {fit.grade.label}\n{fit.basis}")
            for segment, fit in fits.items()
        ]
        self.grades.set_lines([*grades, *((Tone.INFO, line) for line in override_lines([measured.setup]))])
