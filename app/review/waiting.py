"""What Review shows in place of figures."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from ...widgets.parts import Role, button, label


class Waiting(QWidget):
    """Stands in for the figures while they are computed, or when there are none."""

    def __init__(self) -> None:
        super().__init__()
        self.text = label(role=Role.HEADING, wrap=True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setFixedWidth(420)
        self.action = button("")
        layout = QVBoxLayout(self)
        layout.setSpacing(14)
        layout.addStretch(2)
        layout.addWidget(self.text)
        for widget in (self.bar, self.action):
            layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)

    def say(self, text: str, action: str = "", working: bool = False) -> None:
        self.text.setText(text)
        self.action.setText(action)
        self.action.setVisible(bool(action))
        self.bar.setVisible(working)
        self.bar.setValue(0)

    def advance(self, fraction: float) -> None:
        self.bar.setValue(round(100 * fraction))
