"""What the dialog's pages share."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from ...widgets.parts import plain_tooltip
from .draft import Draft

_ROW_PX = 46


class Page(QWidget):
    """One step of the import."""

    def __init__(self, draft: Draft, title: str, instruction: str) -> None:
        super().__init__()
        self.draft, self.title, self.instruction = draft, title, instruction

    def refresh(self) -> None:
        """Show the draft as it now is."""

    def check(self) -> None:
        """Raise `InputError` with what is still missing."""


class Dropdown(QComboBox):
    """A list of (text, value). The wheel leaves it alone, so that scrolling a table cannot change an assignment."""

    def __init__(self, name: str, options: Iterable[tuple[str, str]] = (), value: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(16)
        self.offer(options, value)

    def offer(self, options: Iterable[tuple[str, str]], value: str) -> None:
        self.clear()
        for text, data in options:
            self.addItem(text, str(data))
        self.set_value(value)

    def value(self) -> str:
        return self.currentData() or ""

    def set_value(self, value: str) -> None:
        self.setCurrentIndex(max(0, self.findData(str(value))))

    def wheelEvent(self, e: QWheelEvent) -> None:
        e.ignore()


def make_table(headings: Sequence[str], widths_px: Sequence[int]) -> QTableWidget:
    """A read-only table. A column of width 0 takes the spare room."""
    table = QTableWidget(0, len(headings))
    table.setHorizontalHeaderLabels(list(headings))
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setTabKeyNavigation(False)
    table.setWordWrap(False)
    table.setShowGrid(False)
    table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(_ROW_PX)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    for column, width_px in enumerate(widths_px):
        if width_px:
            table.setColumnWidth(column, width_px)
        else:
            table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
    return table


def wrap_rows(table: QTableWidget) -> None:
    """Let long texts take several lines, however wide the table becomes."""
    table.setWordWrap(True)
    table.verticalHeader().setMinimumSectionSize(_ROW_PX)
    table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.horizontalHeader().sectionResized.connect(lambda: table.resizeRowsToContents())


def fill_row(table: QTableWidget, row: int, cells: Sequence[str | QWidget]) -> None:
    for column, cell in enumerate(cells):
        if isinstance(cell, QWidget):
            table.setCellWidget(row, column, cell)
        else:
            item = QTableWidgetItem(cell)
            item.setToolTip(plain_tooltip(cell))
            table.setItem(row, column, item)
