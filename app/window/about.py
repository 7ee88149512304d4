"""The About box."""

from PySide6.QtWidgets import QWidget

from ...core.text import tr
from ...widgets.theme import app_icon
from ..dialogs import show_message
from ..version import VERSION


def show_about(parent: QWidget) -> None:
    paragraphs = (
        tr("Limbwise {version}").format(version=VERSION),
        tr("Measures joint angles with wearable inertial sensors."),
        tr("Limbwise is not a certified medical device. Check its figures against your own examination."),
        tr(
            "Keys: Space or a foot pedal does the main action. Tab moves on and Enter presses. "
            "Ctrl+1 to Ctrl+5 go to the steps."
        ),
    )
    show_message(parent, tr("About Limbwise"), "\n\n".join(paragraphs)).setIconPixmap(app_icon().pixmap(64, 64))
