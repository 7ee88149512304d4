"""Which angles are on show."""

from collections.abc import Collection, Sequence

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from ....core.angles import ANGLES, columns_for
from ....core.body import Segment, Side
from ....core.text import capitalised, tr
from ....widgets.parts import Role, label
from ...dialogs import FormDialog
from ..parts import column, scrolling

MOST_ANGLES = 9
_USUAL_COUNT = 6
# The most telling first. Elevation leads, as the one shoulder angle that holds overhead.
_USUAL = (
    "shoulder_elevation",
    "elbow_flexion",
    "hip_flexion",
    "knee_flexion",
    "ankle_dorsiflexion",
    "elbow_pronation",
    "shoulder_flexion",
    "shoulder_abduction",
    "wrist_flexion",
    "shoulder_rotation",
    "hip_abduction",
    "hip_rotation",
    "ankle_inversion",
)


def in_order(columns: Collection[str]) -> list[str]:
    """Side by side, and from the trunk outwards."""
    return [name for side in Side for name, angle in ANGLES.items() if name in columns and angle.joint.side is side]


def usual_columns(segments: Collection[Segment]) -> list[str]:
    measured = columns_for(segments)
    ranked = [name for usual in _USUAL for side in Side if (name := f"{side}_{usual}_deg") in measured]
    return in_order(ranked[:_USUAL_COUNT])


class AngleDialog(FormDialog):
    def __init__(self, parent: QWidget, measured: Sequence[str], chosen: Collection[str]) -> None:
        grid = QGridLayout()
        self.boxes = {name: QCheckBox(capitalised(ANGLES[name].directions[0])) for name in measured}
        for side_index, side in enumerate(Side):
            joints = dict.fromkeys(ANGLES[name].joint for name in measured if ANGLES[name].joint.side is side)
            for index, joint in enumerate(joints):
                boxes = [box for name, box in self.boxes.items() if ANGLES[name].joint == joint]
                group = column(label(capitalised(joint.label), Role.STRONG), *boxes, spacing=0)
                group.addStretch(1)
                grid.addLayout(group, side_index + 2 * (index // 3), index % 3)
        area = scrolling(grid)
        area.setMinimumSize(grid.sizeHint().width() + 30, min(grid.sizeHint().height() + 10, 470))
        explanation = tr("Choose up to {count}. Every angle is recorded, whichever are on show.")
        super().__init__(parent, tr("Angles on show"), explanation.format(count=MOST_ANGLES), column(area))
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
