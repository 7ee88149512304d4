"""Labels, buttons and cards in the roles that the style sheet knows."""

import html
from collections.abc import Callable
from enum import StrEnum
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QLabel, QLayout, QPushButton, QSizePolicy, QWidget

from .icons import icon
from .theme import Tone

_Widget = TypeVar("_Widget", bound=QWidget)


class Role(StrEnum):
    TITLE = "title"
    HEADING = "heading"
    INSTRUCTION = "instruction"
    BODY = "body"
    STRONG = "strong"
    HINT = "hint"
    PRIMARY = "primary"
    STOP = "stop"
    DANGER = "danger"
    QUIET = "quiet"
    CHOICE = "choice"
    CARD = "card"


def set_style_property(widget: QWidget, name: str, value: str) -> None:
    """Change a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def set_role(widget: QWidget, role: Role) -> None:
    set_style_property(widget, "role", role.value)


def named(widget: _Widget, name: str) -> _Widget:
    """For screen readers, where no label stands beside a control."""
    widget.setAccessibleName(name)
    return widget


def label(text: str = "", role: Role = Role.BODY, wrap: bool = False) -> QLabel:
    """A label that never reads its text as markup."""
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setWordWrap(wrap)
    result.setProperty("role", role.value)
    return result


class ElidedLabel(QLabel):
    """One line of a user's text. It takes the width that is left, and shortens the text in the middle to fit."""

    def __init__(self, role: Role) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role.value)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideMiddle, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def button(
    text: str, role: Role | None = None, icon_name: str | None = None, on_click: Callable[[], object] | None = None
) -> QPushButton:
    result = QPushButton(text.replace("&", "&&"))
    result.setCheckable(role is Role.CHOICE)
    # A click must not take the focus, or the space bar would repeat that button instead of doing the main action.
    result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if role:
        result.setProperty("role", role.value)
    if icon_name:
        result.setIcon(icon(icon_name, Tone.POOR if role is Role.DANGER else None, role in (Role.PRIMARY, Role.STOP)))
    if on_click:
        result.clicked.connect(lambda: on_click())
    return result


def card(layout: QLayout | None = None) -> QFrame:
    result = QFrame()
    result.setProperty("role", Role.CARD.value)
    if layout is not None:
        layout.setContentsMargins(16, 14, 16, 14)
        result.setLayout(layout)
    return result


def plain_tooltip(text: str) -> str:
    """Tool tips guess at markup. This one shows the text as it is, wrapped."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""
