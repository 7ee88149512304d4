"""The rail of steps at the left of the window."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QAbstractButton, QFrame, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from .icons import paint_icon
from .painting import LEFT, draw_box, draw_focus, draw_text, square
from .parts import Role, label, plain_tooltip
from .theme import Tone, app_icon, colours, mix


class _StepButton(QAbstractButton):
    def __init__(self, title: str, icon_name: str) -> None:
        super().__init__()
        self.icon_name, self.detail = icon_name, ""
        self.done = self.current = False
        self.tone = Tone.GOOD
        self.setText(title)
        self.setFixedHeight(60)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def paintEvent(self, e: object) -> None:
        theme = colours()
        ink = theme.text if self.isEnabled() or self.current else mix(theme.muted, theme.surface, 0.3)
        warns = self.tone is not Tone.GOOD
        if self.current:
            disc, symbol = theme.accent, theme.on_accent
        elif self.done or warns:
            disc, symbol = theme.wash(self.tone.colour, 0.18), self.tone.colour
        else:
            disc, symbol = theme.raised, ink
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.current or (self.underMouse() and self.isEnabled()):
                draw_box(painter, QRectF(self.rect()), 11, theme.wash(theme.accent) if self.current else theme.window)
            centre = QPointF(27, self.height() / 2)
            draw_box(painter, square(centre, 36), 18, disc)
            verdict = self.tone.icon_name if warns else "mdi6.check-bold"
            name = verdict if (self.done or warns) and not self.current else self.icon_name
            paint_icon(painter, square(centre, 22).toRect(), name, symbol)
            line = QRectF(54, 8 if self.detail else 18, self.width() - 58, 24)
            draw_text(painter, line, self.text(), 18, ink, LEFT, bold=self.current)
            draw_text(painter, line.translated(0, 21), self.detail, 14, theme.muted, LEFT)
            draw_focus(painter, self)


class StepRail(QFrame):
    """Shows where the visit stands. A click only asks: the window answers with `set_current`."""

    step_clicked = Signal(int)

    def __init__(self, steps: Sequence[tuple[str, str]], parent: QWidget | None = None) -> None:
        """`steps` holds each step's title and the name of its icon."""
        super().__init__(parent)
        self.setFixedWidth(184)
        self.buttons = [_StepButton(title, icon_name) for title, icon_name in steps]
        logo = QLabel()
        logo.setPixmap(app_icon().pixmap(38, 38))
        brand = QHBoxLayout()
        brand.setContentsMargins(8, 4, 0, 16)
        brand.setSpacing(8)
        brand.addWidget(logo)
        brand.addWidget(label("Limbwise", Role.HEADING), 1)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(8, 14, 8, 12)
        self._column.setSpacing(4)
        self._column.addLayout(brand)
        for index, step in enumerate(self.buttons):
            step.clicked.connect(lambda _=False, index=index: self.step_clicked.emit(index))
            self._column.addWidget(step)
        self._column.addStretch()

    def set_current(self, index: int) -> None:
        for k, step in enumerate(self.buttons):
            step.current = k == index
            step.update()

    def set_step(
        self, index: int, enabled: bool = True, done: bool = False, detail: str = "", tone: Tone = Tone.GOOD
    ) -> None:
        """Any `tone` but good puts its own symbol in place of the tick."""
        step = self.buttons[index]
        if (enabled, done, detail, tone) != (step.isEnabled(), step.done, step.detail, step.tone):
            step.done, step.detail, step.tone = done, detail, tone
            step.setEnabled(enabled)
            step.setToolTip(plain_tooltip(detail))
            step.update()

    def add_footer(self, widget: QWidget) -> None:
        self._column.addWidget(widget)
