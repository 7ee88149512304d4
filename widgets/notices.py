"""Warnings and verdicts: the notice banner and the badges."""

from collections.abc import Iterable

from PySide6.QtCore import QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QWidget

from ..core.calibration.result import Grade
from ..core.text import Notice, tr
from .icons import paint_icon
from .painting import LEFT, Canvas, draw_box, draw_text, text_width
from .parts import Role, button, label, set_style_property
from .theme import Tone, colours

GRADE_TONES = {Grade.GOOD: Tone.GOOD, Grade.FAIR: Tone.FAIR, Grade.POOR: Tone.POOR}
_SHOWN_NOTICES = 2


class Symbol(Canvas):
    """A tone's symbol, so that its colour never speaks alone."""

    def __init__(self, tone: Tone = Tone.NEUTRAL, size_px: int = 24) -> None:
        super().__init__()
        self.tone = tone
        self.setFixedSize(size_px, size_px)

    def set_tone(self, tone: Tone) -> None:
        if tone is not self.tone:
            self.tone = tone
            self.update()

    def draw(self, painter: QPainter) -> None:
        paint_icon(painter, self.rect(), self.tone.icon_name, self.tone.colour)


class NoticeBanner(QFrame):
    """Causes with their remedies. Beyond the first two, they wait behind a button. Hidden when there are none."""

    action_clicked = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.notices: tuple[Notice, ...] = ()
        self._symbol = Symbol(Tone.FAIR, 28)
        self._text = label(wrap=True)
        self._more = button("", Role.QUIET, on_click=self._show_text)
        self._more.setCheckable(True)
        self._action = button("", on_click=self.action_clicked.emit)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 7, 10, 7)
        row.setSpacing(10)
        row.addWidget(self._symbol, 0, Qt.AlignmentFlag.AlignVCenter)
        row.addWidget(self._text, 1)
        row.addWidget(self._more)
        row.addWidget(self._action)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._action.hide()
        self.hide()

    def set_notices(self, notices: Iterable[Notice], tone: Tone = Tone.FAIR) -> None:
        notices = tuple(dict.fromkeys(notices))
        if (notices, tone) == (self.notices, self._symbol.tone):
            return
        self.notices, self._symbol.tone = notices, tone
        set_style_property(self, "tone", tone.value)
        self._show_text()
        self.setVisible(bool(notices))
        self.update()

    def set_action(self, text: str | None) -> None:
        """Offer the remedy as a button."""
        self._action.setText((text or "").replace("&", "&&"))
        self._action.setVisible(bool(text))

    def _show_text(self) -> None:
        shown = self.notices if self._more.isChecked() else self.notices[:_SHOWN_NOTICES]
        self._text.setText("\n".join(map(str, shown)))
        self._more.setText(tr("Show all {count}").format(count=len(self.notices)))
        self._more.setVisible(len(self.notices) > _SHOWN_NOTICES)


class Badge(Canvas):
    """A word and a symbol on a coloured pill."""

    def __init__(self, text: str = "", tone: Tone = Tone.NEUTRAL, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.text, self.tone = text, tone
        self._icon_name: str | None = None
        self.setAccessibleName(text)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def set_state(self, text: str, tone: Tone, icon_name: str | None = None) -> None:
        """The symbol is the tone's own, unless another is named."""
        if (text, tone, icon_name) != (self.text, self.tone, self._icon_name):
            self.text, self.tone, self._icon_name = text, tone, icon_name
            self.setAccessibleName(text)
            self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(round(text_width(self.text, 16, bold=True)) + 47, 30)

    def draw(self, painter: QPainter) -> None:
        if not self.text:
            return
        pill = QRectF(0, (self.height() - 30) // 2, min(self.width(), self.sizeHint().width()), 30)
        draw_box(painter, pill, 15, colours().wash(self.tone.colour))
        paint_icon(
            painter, QRect(7, round(pill.top()) + 4, 22, 22), self._icon_name or self.tone.icon_name, self.tone.colour
        )
        draw_text(painter, pill.adjusted(33, 0, -10, 0), self.text, 16, self.tone.colour, LEFT, bold=True)


class GradeBadge(Badge):
    def __init__(self, grade: Grade | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent=parent)
        self.set_grade(grade)

    def set_grade(self, grade: Grade | None) -> None:
        self.set_state(*((grade.label, GRADE_TONES[grade]) if grade else (tr("Not graded"), Tone.NEUTRAL)))
