"""A read-only table of figures, and how figures are written in it."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTableView

from ...core.text import degrees_text
from ...widgets.painting import LEFT, RIGHT, text_width

_HEADER_PX, _HEADER_PADDING_PX = 14, 19  # as in the style sheet
_Index = QModelIndex | QPersistentModelIndex


def change_text(change_deg: float) -> str:
    return ("+" if round(change_deg) > 0 else "") + degrees_text(change_deg)


class _Rows(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.headers: Sequence[str] = ()
        self.rows: Sequence[Sequence[str]] = ()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(self.headers)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return _cell(self.rows[index.row()], index.column(), role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return _cell(self.headers, section, role) if orientation == Qt.Orientation.Horizontal else None


def _cell(row: Sequence[str], column: int, role: int) -> Any:
    if role == Qt.ItemDataRole.TextAlignmentRole:
        return RIGHT if column else LEFT
    return row[column] if role == Qt.ItemDataRole.DisplayRole else None


class FigureTable(QTableView):
    """The first column names the row. Copying takes the whole table, for pasting into notes."""

    row_chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._rows = _Rows()
        self._rows.setParent(self)
        self.setModel(self._rows)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(28)
        self.horizontalHeader().setMinimumSectionSize(24)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(60)
        self.selectionModel().currentRowChanged.connect(self._announce)

    @property
    def headers(self) -> Sequence[str]:
        return self._rows.headers

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._rows.rows

    def set_rows(self, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self._rows.beginResetModel()
        self._rows.headers, self._rows.rows = headers, rows
        self._rows.endResetModel()
        self._fit_columns()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Nothing is ever cut short: a narrow table scrolls, and a wide one shares out the room."""
        headings = (round(text_width(header, _HEADER_PX, bold=True)) + _HEADER_PADDING_PX for header in self.headers)
        widths = [max(self.sizeHintForColumn(column), width) for column, width in enumerate(headings)]
        spare = max(0, self.viewport().width() - sum(widths))
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + spare // len(widths))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QGuiApplication.clipboard().setText("\n".join("\t".join(row) for row in (self.headers, *self.rows)))
        else:
            super().keyPressEvent(event)

    def _announce(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(index.row())
