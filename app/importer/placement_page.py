"""Step 2: which way round the sensors were worn."""

from dataclasses import replace

from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QVBoxLayout

from ...core.body import Segment
from ...core.mounting import Mounting
from ...core.text import InputError, capitalised, tr
from ...widgets.parts import Role, label
from .draft import Draft
from .guessing import guess_up_axis
from .page import Dropdown, Page, fill_row, make_table

_AXES = ("+x", "-x", "+y", "-y", "+z", "-z")
_DIRECTIONS = ("up", "forward", "right")


class PlacementPage(Page):
    """`choices` has, by segment, the lists for up, forward and right."""

    def __init__(self, draft: Draft) -> None:
        instruction = tr("With the person standing, arms hanging and palms on the thighs: which axis of each sensor…")
        super().__init__(draft, tr("How the sensors sat"), instruction)
        self.choices: dict[Segment, dict[str, Dropdown]] = {}
        self._headings = [tr("…pointed up?"), tr("…pointed forward?"), tr("…pointed to their right?")]
        self.table = make_table([tr("Sensor on"), *self._headings, ""], [190, 200, 200, 230, 0])
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.ignore_magnetometer = QCheckBox(tr("Ignore the magnetometer (there was iron or a motor nearby)"))
        hint = tr(
            "Any two answers are enough. The axes are printed on the sensor or in its manual, and +Z usually comes "
            "out of its top face. So with that face outwards, +Z points forward on the chest and −Z does on the sacrum."
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table, 1)
        layout.addWidget(label(hint, Role.HINT, wrap=True))
        layout.addWidget(self.ignore_magnetometer)

    def refresh(self) -> None:
        study = self.draft.study
        segments = [s for s in Segment if any(s in recording for recording in study.recordings.values())]
        options = [(tr("Not known"), ""), *((axis.upper().replace("-", "−"), axis) for axis in _AXES)]
        self.table.setRowCount(0)
        self.table.setRowCount(len(segments))
        self.choices = {}
        for row, segment in enumerate(segments):
            given = study.mounting[segment].to_dict() if segment in study.mounting else self._guess(segment)
            self.choices[segment] = {
                direction: Dropdown(f"{capitalised(segment.label)} {heading}", options, given.get(direction, ""))
                for direction, heading in zip(_DIRECTIONS, self._headings, strict=True)
            }
            need = tr("Optional") if segment.side else tr("Needed: it tells which way the person faced")
            fill_row(self.table, row, [capitalised(segment.label), *self.choices[segment].values(), need])
        sensors = [samples for recording in study.recordings.values() for samples in recording.values()]
        self.ignore_magnetometer.setVisible(all(s.gyr_rad_s is not None and s.acc_m_s2 is not None for s in sensors))
        self.ignore_magnetometer.setChecked(not study.use_magnetometer)

    def _guess(self, segment: Segment) -> dict[str, str]:
        """The trunk is mostly upright. In an unknown world, a guess would hide a wrong choice of the vertical."""
        if segment.side or self.draft.has_unknown_world():
            return {}
        samples = next(own[segment] for own in self.draft.study.recordings.values() if segment in own)
        return {"up": guess_up_axis(samples)}

    def check(self) -> None:
        """Keeps the complete answers even if it refuses."""
        mounting, faults = {}, []
        for segment, choices in self.choices.items():
            axes = {direction: choice.value() for direction, choice in choices.items() if choice.value()}
            try:
                if axes or not segment.side:
                    mounting[segment] = Mounting(**axes)
            except InputError as error:
                cause = error if len(axes) > 1 else tr("Give two of its axes, such as up and forward.")
                faults.append(f"{capitalised(segment.label)}: {cause}")
        use_magnetometer = not self.ignore_magnetometer.isChecked()
        self.draft.study = replace(self.draft.study, mounting=mounting, use_magnetometer=use_magnetometer)
        if faults:
            raise InputError(faults[0])
