"""Small pieces that several screens use."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLayout, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from ...widgets.painting import LEFT, Canvas
from ...widgets.theme import colours, font

_SENTENCE_SIZES_PX = (32, 30, 28, 26, 24, 22, 20, 18, 16, 15)


def column(*items: QWidget | QLayout, stretch: QWidget | QLayout | None = None, spacing: int = 8) -> QVBoxLayout:
    """Items one above the other, without margins. Spare height goes to `stretch`."""
    layout = QVBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for item in items:
        if isinstance(item, QLayout):
            layout.addLayout(item, int(item is stretch))
        else:
            layout.addWidget(item, int(item is stretch))
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    """The layout at its natural height, with a scroll bar when that is too much."""
    outer = column(layout)
    outer.addStretch(1)
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    area.setWidget(holder(outer))
    return area


class Sentence(Canvas):
    """The large line that says what to do. It keeps its height, and a long text is set smaller rather than cut."""

    _alignment, _bold, _largest_px = LEFT, True, 32

    def __init__(self, height_px: int) -> None:
        super().__init__()
        self._text = ""
        self.setFixedHeight(height_px)

    def text(self) -> str:
        return self._text

    def set_text(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self.setAccessibleName(text)
            self.update()

    def draw(self, painter: QPainter) -> None:
        flags = self._alignment | Qt.TextFlag.TextWordWrap
        for size_px in (size_px for size_px in _SENTENCE_SIZES_PX if size_px <= self._largest_px):
            painter.setFont(font(size_px, bold=self._bold))
            needed = painter.boundingRect(self.rect(), flags, self._text)
            if needed.height() <= self.height() and needed.width() <= self.width():
                break
        painter.setPen(colours().text)
        painter.drawText(self.rect(), flags, self._text)


class Paragraph(Sentence):
    """Takes the height that is left, and sets its text as large as fits."""

    _alignment, _bold, _largest_px = Qt.AlignmentFlag.AlignCenter, False, 28

    def __init__(self, least_height_px: int) -> None:
        super().__init__(least_height_px)
        self.setMaximumHeight(10 * least_height_px)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
