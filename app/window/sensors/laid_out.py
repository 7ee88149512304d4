"""How the sensors lie for the check of north."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from ....core.text import tr
from ....widgets.icons import paint_icon
from ....widgets.painting import Canvas, draw_box, draw_card, draw_text, pen, square
from ....widgets.theme import colours


class LaidOut(Canvas):
    """A row of sensors on a table, seen from above."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = count
        self.setAccessibleName(tr("The sensors side by side, arrows pointing the same way"))

    def draw(self, painter: QPainter) -> None:
        theme, centre = colours(), QRectF(self.rect()).center()
        draw_card(painter, self)
        draw_text(painter, QRectF(0, 10, self.width(), 26), tr("From above"), 17, theme.text, bold=True)
        pitch = min(70.0, (self.width() - 56) / self._count)
        table = QRectF(16, centre.y() - 90, self.width() - 32, 180)
        draw_box(painter, table, 10, theme.raised, pen(theme.border, 2))
        for k in range(self._count):
            middle = QPointF(centre.x() + (k - (self._count - 1) / 2) * pitch, centre.y())
            case = square(middle, 0.76 * pitch).adjusted(0, -0.15 * pitch, 0, 0.15 * pitch)
            draw_box(painter, case, 0.15 * pitch, theme.surface, pen(theme.accent, 2))
            paint_icon(painter, square(middle, 0.7 * pitch).toRect(), "mdi6.arrow-up-thick", theme.accent)
