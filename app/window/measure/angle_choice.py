"""Which angles are on show."""

from collections.abc import Collection, Sequence

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from ....core.angles import ANGLES
from ....core.body import Side
from ....core.text import capitalised, tr
from ....widgets.parts import Role, label
from ...dialogs import FormDialog
from ...shown_angles import MOST_ANGLES, in_order
from ..parts import column, scrolling


class AngleDialog(FormDialog):
    def __init__(self, parent: QWidget, measured: Sequence[str], chosen: Collection[str]) -> None:
        grid = QGridLayout()
        grid.setHorizontalSpacing(28)
        grid.setVerticalSpacing(16)
        self.boxes = {name: QCheckBox(capitalised(ANGLES[name].directions[0])) for name in measured}
        for side_index, side in enumerate(Side):
            joints = dict.fromkeys(ANGLES[name].joint for name in measured if ANGLES[name].joint.side is side)
            for index, joint in enumerate(joints):
                boxes = [box for name, box in self.boxes.items() if ANGLES[name].joint == joint]
                group = column(label(capitalised(joint.label), Role.STRONG), *boxes, spacing=0)
                group.addStretch(1)
                grid.addLayout(group, side_index + 2 * (index // 3), index % 3)
        area = scrolling(grid)
        area.setMinimumSize(max(grid.sizeHint().width() + 30, 600), min(grid.sizeHint().height() + 4, 470))
        form = column(area, stretch=area)
        if any(ANGLES[name].kind == "plane" for name in measured):
            notes = (
                tr("Plane of elevation is where the raised arm points: 0° sideways, 90° forwards."),
                tr("Axial rotation (ISB) is the research convention; clinically, use internal rotation."),
            )
            form.addWidget(label("\n".join(notes), Role.HINT, wrap=True))
        form.addSpacing(6)
        explanation = tr("Choose up to {count}. Every angle is recorded, whichever are on show.")
        super().__init__(parent, tr("Angles on show"), explanation.format(count=MOST_ANGLES), form)
        for name, box in self.boxes.items():
            box.setChecked(name in chosen)
            box.toggled.connect(self._limit)
        self._limit()

    def chosen(self) -> list[str]:
        return in_order([name for name, box in self.boxes.items() if box.isChecked()])

    def _limit(self) -> None:
        count = len(self.chosen())
        self.ok.setEnabled(count > 0)
        for box in self.boxes.values():
            box.setEnabled(box.isChecked() or count < MOST_ANGLES)
