"""The dialog for the angles that were really held."""

from collections.abc import Collection, Mapping

from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from ....core.angles import ANGLES, columns_for
from ....core.body import Segment
from ....core.steps import POSTURE_ANGLES
from ....core.text import capitalised, tr
from ...dialogs import FormDialog

_LEG_ANGLES = ("hip_flexion_deg", "knee_flexion_deg", "ankle_dorsiflexion_deg")


class HeldAnglesDialog(FormDialog):
    def __init__(
        self, parent: QWidget, step_title: str, held_deg: Mapping[str, float], segments: Collection[Segment]
    ) -> None:
        form = QFormLayout()
        measured = {column.split("_", 1)[1] for column in columns_for(segments)}
        self.fields = {name: QSpinBox() for name in (*POSTURE_ANGLES, *_LEG_ANGLES) if name in measured}
        self._held_deg = dict(held_deg)
        for name, field in self.fields.items():
            field.setRange(-180, 180)
            field.setSingleStep(5)
            field.setSuffix("°")
            field.setValue(round(held_deg.get(name, 0)))
            angle = ANGLES[f"right_{name}"]
            joint = angle.joint.kind_label
            text = tr("{joint} {positive} (− is {negative})")
            positive, negative = angle.directions
            form.addRow(capitalised(text.format(joint=joint, positive=positive, negative=negative)), field)
        explanation = tr(
            "Enter the angles that the patient does hold, by eye or by goniometer. "
            "Otherwise the shortfall is taken for an error of the sensors."
        )
        super().__init__(parent, tr("Angles held: {step}").format(step=step_title), explanation, form)
        next(iter(self.fields.values())).selectAll()

    def angles_deg(self) -> dict[str, float]:
        """Those that the operator changed."""
        entered = {name: float(field.value()) for name, field in self.fields.items()}
        return {name: deg for name, deg in entered.items() if deg != round(self._held_deg.get(name, 0))}
