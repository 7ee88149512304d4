"""QtAwesome's symbols, in the colours of the theme."""

from functools import cache

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QIconEngine, QPainter, QPixmap

from .theme import Tone, colours


def paint_icon(painter: QPainter, rect: QRect, name: str, colour: QColor) -> None:
    """Draw a QtAwesome symbol, such as `mdi6.play`."""
    _symbol(name, colour.rgba()).paint(painter, rect)


@cache
def _symbol(name: str, rgba: int) -> QIcon:
    import qtawesome

    return qtawesome.icon(name, color=QColor.fromRgba(rgba))


class _ThemedIcon(QIconEngine):
    """Picks its colour when it is drawn, and so follows the theme."""

    def __init__(self, name: str, colour_name: str) -> None:
        super().__init__()
        self._name, self._colour_name = name, colour_name

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        enabled = mode != QIcon.Mode.Disabled
        paint_icon(painter, rect, self._name, getattr(colours(), self._colour_name) if enabled else colours().disabled)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap

    def clone(self) -> QIconEngine:
        return _ThemedIcon(self._name, self._colour_name)


@cache
def icon(name: str, tone: Tone | None = None, on_accent: bool = False) -> QIcon:
    """A QtAwesome symbol in the colour of text, of a tone, or of text on a primary button."""
    by_tone = {None: "text", Tone.NEUTRAL: "muted", Tone.INFO: "accent"}.get(tone, str(tone))
    return QIcon(_ThemedIcon(name, "on_accent" if on_accent else by_tone))
