"""A walk: its timing, its nine parameters, and the mean cycle of each joint."""

from collections.abc import Callable
from itertools import zip_longest

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from ...core.body import Side, joint_of
from ...core.gait.result import Gait, SideGait, parameter_labels
from ...core.references import References
from ...core.text import UNKNOWN, number_text, tr
from ...widgets.parts import Role, label, named
from ..report.plots import gait_chart
from ..report.wording import left_out_text, mean_and_sd
from .chart import ChartView
from .table import FigureTable

_JOINTS = ("hip", "knee", "ankle")
_TWO_ACROSS_PX = 1120  # any narrower, and the charts stand in one column
_PLANES = (
    ("hip_flexion", "knee_flexion", "ankle_dorsiflexion"),
    ("hip_abduction", "knee_abduction", "ankle_inversion"),
    ("hip_rotation", "knee_rotation"),
)


class GaitTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._gait: Gait | None = None
        self._references = References()
        self.summary = label(role=Role.STRONG, wrap=True)
        self.table = FigureTable(tr("Gait figures"))
        self.plane = named(QComboBox(), tr("Plane of the curves"))
        self.plane.addItems([tr("Seen from the side"), tr("Seen from the front"), tr("Rotation")])
        self.plane.currentIndexChanged.connect(self._draw_curves)
        self.charts = [ChartView(13) for _ in _JOINTS]
        self.note = label(role=Role.HINT, wrap=True)
        self._words = QWidget()
        words, layout = QVBoxLayout(self._words), QHBoxLayout(self)
        self._figures, self._curves = QVBoxLayout(), QGridLayout()
        words.setContentsMargins(0, 0, 0, 0)
        words.addWidget(self.summary)
        words.addWidget(self.note)
        words.addStretch()
        words.addWidget(self.plane)
        for chart in self.charts:
            chart.setMinimumSize(170, 130)
        self._figures.addWidget(self.table, 1)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.addLayout(self._figures)
        layout.addLayout(self._curves)
        self._layout, self._across = layout, 0
        self._arrange(1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange(2 if self.width() >= _TWO_ACROSS_PX else 1)
        super().resizeEvent(event)

    def _arrange(self, across: int) -> None:
        """The words take the fourth place of two across, and otherwise go under the table."""
        if across == self._across:
            return
        self._across = across
        self._figures.removeWidget(self._words)
        for widget in (*self.charts, self._words):
            self._curves.removeWidget(widget)
        for index, chart in enumerate(self.charts):
            self._curves.addWidget(chart, *divmod(index, across))
            self._curves.setRowStretch(index, int(index * across < len(self.charts)))
            self._curves.setColumnStretch(index, int(index < across))
        if across == 2:
            self._curves.addWidget(self._words, 1, 1)
        else:
            self._figures.addWidget(self._words)
        self._layout.setStretch(0, 16 if across == 2 else 40)
        self._layout.setStretch(1, 10)

    def show_gait(self, gait: Gait, references: References) -> None:
        self._gait, self._references = gait, references

        def row(name: str, text: Callable[[SideGait], str], asymmetry: str = "") -> list[str]:
            percent = gait.asymmetry_percent.get(asymmetry)
            sides = (text(gait.sides[side]) if side in gait.sides else UNKNOWN for side in Side)
            return [
                name,
                *sides,
                "" if percent is None else "+" * (round(percent) > 0) + number_text(percent, unit=" %"),
            ]

        rows = [
            row(tr("Strides"), lambda leg: str(len(leg.strides))),
            row(tr("Stride time (s)"), lambda leg: mean_and_sd(leg.stride_time_s, 2)),
            row(tr("Step time (s)"), lambda leg: mean_and_sd(leg.step_time_s, 2), "step_time"),
            row(tr("Stance (%)"), lambda leg: mean_and_sd(leg.stance_percent, 1), "stance_time"),
            row(tr("Swing (%)"), lambda leg: mean_and_sd(leg.swing_percent, 1), "swing_time"),
        ]
        for key, name in parameter_labels().items():
            kind = next(kind for kind in _JOINTS if kind[0] == key[0].lower())
            rows.append(row(f"{name} (°)", lambda leg, key=key: mean_and_sd(leg.parameters_deg.get(key), 1)))
            for place, side in enumerate(Side, 1):
                rows[-1][place] += " ‡" * (joint_of(side, kind).name in gait.doubtful_joints)
        self.table.set_rows([tr("Mean ± SD"), tr("Right"), tr("Left"), tr("Asymmetry")], rows if gait.sides else [])
        cadence = tr("Cadence {cadence:.0f} steps/min.").format(cadence=gait.cadence_per_min or 0)
        self.summary.setText(cadence if gait.cadence_per_min else tr("No steady walking was found."))
        self._draw_curves()

    def _draw_curves(self) -> None:
        gait = self._gait
        if gait is None:
            return
        names = _PLANES[self.plane.currentIndex()]
        for view, name in zip_longest(self.charts, names):
            chart = gait_chart(gait, name, self._references) if name else None
            view.set_chart(chart)
        sources = dict.fromkeys(band.source for name in names if (band := self._references.gait_bands.get(name)))
        notes = [tr("± is the SD from stride to stride, not the error. Asymmetry: + is longer on the right.")]
        notes += [tr("Upright lines are toe-off."), left_out_text(gait.strides_left_out)]
        if sources:
            notes.append(tr("Normal: {sources}.").format(sources="; ".join(sources)))
        if gait.doubtful_joints:
            notes.append(tr("‡ Doubtful: see the warnings."))
        self.note.setText(" ".join(notes))
