"""An exercise: a target band for one angle, its repetitions, and the patient's own view of both."""

from collections.abc import Sequence
from math import nan

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QSpinBox, QWidget

from ....core.angles import ANGLES, untrustworthy
from ....core.checks.exercise import Exercise, TargetBand
from ....core.samples import Frames
from ....core.text import tr
from ....widgets.gauge import TargetGauge
from ....widgets.parts import button, card, label
from ....widgets.screens import show_on_best_screen
from ....widgets.sound import Sound, play
from ..parts import column

_NARROWEST_DEG = 5
_USUAL_BANDS_DEG = {"shoulder": (80, 120), "elbow": (80, 120), "knee": (30, 70), "hip": (20, 40)}
_SMALL_BAND_DEG = (10, 30)


def _spin_box(name: str, lowest: int, highest: int, suffix: str = "") -> QSpinBox:
    box = QSpinBox(minimum=lowest, maximum=highest, suffix=suffix)
    box.setKeyboardTracking(False)  # or typing 120 would first set 1
    box.setAccessibleName(name)
    box.setSingleStep(5 if suffix else 1)
    return box


class ExercisePanel(QWidget):
    changed = Signal()

    def __init__(self, columns: Sequence[str], first: str) -> None:
        super().__init__()
        self.repetitions = self.too_far = 0
        self.gauge, self.patient_view = TargetGauge(), TargetGauge(self)
        self.patient_view.setWindowFlag(Qt.WindowType.Window)
        self.patient_view.setWindowTitle(tr("Exercise"))
        self.patient_view.set_hint(tr("Esc closes this view"))
        # While the view is on a second screen, the keys go to the operator's window.
        QShortcut(QKeySequence(Qt.Key.Key_Escape), self).activated.connect(self.patient_view.close)
        self.angle = QComboBox(minimumContentsLength=18)
        self.angle.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.angle.setAccessibleName(tr("Angle"))
        for name in columns:
            self.angle.addItem(ANGLES[name].label, name)
        self.angle.setCurrentIndex(columns.index(first))
        self.low = _spin_box(tr("Target from"), -180, 180 - _NARROWEST_DEG, "°")
        self.high = _spin_box(tr("Target to"), -180 + _NARROWEST_DEG, 180, "°")
        self.goal = _spin_box(tr("Repetitions"), 1, 200)
        self.goal.setValue(10)
        self.show_patient = button(tr("Show the patient"), None, "mdi6.monitor", self._show_patient)
        self._lay_out()
        self._choose_angle()
        self.angle.currentIndexChanged.connect(self._choose_angle)
        self.low.valueChanged.connect(lambda deg: self._set_band(deg, max(self.high.value(), deg + _NARROWEST_DEG)))
        self.high.valueChanged.connect(lambda deg: self._set_band(min(self.low.value(), deg - _NARROWEST_DEG), deg))
        self.goal.valueChanged.connect(self._show_count)

    def _lay_out(self) -> None:
        form = QGridLayout()
        form.addWidget(self.angle, 0, 0, 1, 4)
        for place, widget in enumerate((label(tr("Target")), self.low, label(tr("to")), self.high)):
            form.addWidget(widget, 1, place)
            form.setColumnStretch(place, place % 2)
        form.addWidget(label(tr("Repetitions")), 2, 0)
        form.addWidget(self.goal, 2, 1)
        form.setRowStretch(3, 1)
        settings = card(column(form, self.show_patient))
        settings.setFixedWidth(340)
        self.setFixedHeight(280)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.gauge, 1)
        row.addWidget(settings)

    @property
    def column(self) -> str:
        return self.angle.currentData()

    @property
    def band(self) -> TargetBand:
        return TargetBand(self.low.value(), self.high.value())

    def restart(self) -> None:
        """Count from zero."""
        self._exercise, self.repetitions, self.too_far = Exercise(self.band), 0, 0
        self._show_count()

    def push(self, frames: Frames) -> None:
        trusted_deg = np.where(untrustworthy(frames.angles_deg, self.column), nan, frames.angles_deg[self.column])
        state = self._exercise.push(frames.time_s, trusted_deg)
        if state.repetitions > self.repetitions:
            play(Sound.STAR if state.repetitions == self.goal.value() else Sound.CAPTURE)
        if (state.repetitions, state.too_far) != (self.repetitions, self.too_far):
            self.repetitions, self.too_far = state.repetitions, state.too_far
            self._show_count()
        self.show_value(state.angle_deg)

    def show_value(self, angle_deg: float) -> None:
        for gauge in (self.gauge, self.patient_view):
            gauge.set_value(angle_deg)

    def _choose_angle(self) -> None:
        angle = ANGLES[self.column]
        large = angle.kind in ("elevation", "flexion", "abduction")
        self._set_band(*(_USUAL_BANDS_DEG.get(angle.joint.kind, _SMALL_BAND_DEG) if large else _SMALL_BAND_DEG))

    def _set_band(self, low_deg: int, high_deg: int) -> None:
        for box, deg in ((self.low, low_deg), (self.high, high_deg)):
            box.blockSignals(True)
            box.setValue(deg)
            box.blockSignals(False)
        for gauge in (self.gauge, self.patient_view):
            gauge.set_title(ANGLES[self.column].label)
            gauge.set_band(low_deg, high_deg)
        self.restart()
        self.changed.emit()

    def _show_count(self) -> None:
        for gauge in (self.gauge, self.patient_view):
            gauge.set_repetitions(self.repetitions, self.goal.value(), self.too_far)

    def _show_patient(self) -> None:
        show_on_best_screen(self.patient_view)
