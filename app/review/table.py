"""A read-only table of figures, and how figures are written in it."""

from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTableView

from ...widgets.painting import LEFT, RIGHT, text_width
from ...widgets.theme import colours
from ..report.range_wording import signed_text

_HEADER_PX, _HEADER_PADDING_PX = 14, 19  # as in the style sheet
_Index = QModelIndex | QPersistentModelIndex


def change_text(change_deg: float) -> str:
    return signed_text(change_deg)


class _Rows(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.headers: Sequence[str] = ()
        self.rows: Sequence[Sequence[str]] = ()
        self.greyed: Collection[int] = ()
        self.folded = False

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(self.headers)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        row = self.rows[index.row()]
        if role == Qt.ItemDataRole.ForegroundRole:
            return colours().muted if index.row() in self.greyed else None
        if role == Qt.ItemDataRole.SizeHintRole:  # a cell that spans columns widens none of them
            return QSize(0, 0) if len(row) < len(self.headers) and index.column() >= len(row) - 1 else None
        return _cell(row, index.column(), role) if index.column() < len(row) else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        headers = [_folded(header) for header in self.headers] if self.folded else self.headers
        return _cell(headers, section, role) if orientation == Qt.Orientation.Horizontal else None


def _folded(header: str) -> str:
    """On two lines, broken at the space nearest its middle."""
    spaces = [at for at, letter in enumerate(header) if letter == " "]
    at = min(spaces, key=lambda at: abs(2 * at + 1 - len(header)), default=None)
    return header if at is None else f"{header[:at]}\n{header[at + 1 :]}"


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

    def set_rows(self, headers: Sequence[str], rows: Sequence[Sequence[str]], greyed: Collection[int] = ()) -> None:
        """The last cell of a short row spans the columns that are left."""
        self.clearSpans()
        self._rows.beginResetModel()
        self._rows.headers, self._rows.rows, self._rows.greyed = headers, rows, greyed
        self._rows.endResetModel()
        for index, row in enumerate(rows):
            if len(row) < len(headers):
                self.setSpan(index, len(row) - 1, 1, len(headers) - len(row) + 1)
        self._fit_columns()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Nothing is ever cut short: a narrow table folds its headers and then scrolls; a wide one shares the room."""
        cells_px = [self.sizeHintForColumn(column) for column in range(len(self.headers))]

        def needed_px(headers: Sequence[str]) -> list[int]:
            lines_px = (max(text_width(line, _HEADER_PX, bold=True) for line in one.split("\n")) for one in headers)
            return [max(cell, round(line) + _HEADER_PADDING_PX) for cell, line in zip(cells_px, lines_px, strict=True)]

        widths = needed_px(self.headers)
        # Not by the viewport: folding can bring the scroll bar, which would change the answer.
        folded = sum(widths) > self.contentsRect().width() - self.verticalScrollBar().sizeHint().width()
        if folded:
            widths = needed_px([_folded(header) for header in self.headers])
        if widths and folded != self._rows.folded:
            self._rows.folded = folded
            self._rows.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(widths) - 1)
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
