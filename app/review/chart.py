"""A chart of the report, on screen."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from ...widgets.painting import Canvas, draw_card
from ...widgets.theme import colours, font
from ..report.charts import Chart, Ink, draw_chart


class ChartView(Canvas):
    def __init__(self, text_px: int) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self._text_px = text_px
        self.setMinimumSize(200, 150)

    def set_chart(self, chart: Chart | None) -> None:
        self.chart = chart
        self.setAccessibleName(chart.title if chart else "")
        self.update()

    def draw(self, painter: QPainter) -> None:
        draw_card(painter, self)
        if self.chart:
            theme = colours()
            ink = Ink(theme.text.name(), theme.muted.name(), theme.border.name(), [c.name() for c in theme.curves])
            painter.setFont(font(self._text_px))
            draw_chart(painter, QRectF(self.rect()).adjusted(12, 8, -8, -6), self.chart, ink)
