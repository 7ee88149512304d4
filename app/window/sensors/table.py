"""The list of sensors found, each with its health and its place."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QWidget

from ....core.body import Segment
from ....core.text import capitalised, tr
from ....devices.source import Link, SensorStatus
from ....widgets.notices import Badge
from ....widgets.parts import Role, button, label, plain_tooltip
from ....widgets.theme import Tone
from ...flow.readiness import is_fresh
from ..parts import column, holder, scrolling

_NAME_PX = 96
_WIDTHS_PX = (176, 130, 58, 62, 46, 40, 46)  # of the columns after the name


def _row_layout(cells: Sequence[QWidget]) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(6)
    cells[0].setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    cells[0].setMinimumWidth(_NAME_PX)
    row.addWidget(cells[0], 1)
    for cell, width_px in zip(cells[1:], _WIDTHS_PX, strict=True):
        cell.setFixedWidth(width_px)
        row.addWidget(cell)
    return row


def _link_state(status: SensorStatus) -> tuple[str, Tone]:
    if status.link is Link.FOUND:
        return (tr("Problem"), Tone.POOR) if status.problem else (tr("Found"), Tone.NEUTRAL)
    if status.link is Link.CONNECTING:
        return tr("Connecting"), Tone.INFO
    return (tr("Sending"), Tone.GOOD) if is_fresh(status) else (tr("No data"), Tone.POOR)


def _figure(value: float | None, unit: str) -> str:
    return "–" if value is None else f"{value:.0f} {unit}"


class _PlaceBox(QComboBox):
    def wheelEvent(self, e: QWheelEvent) -> None:
        """Scrolling the list must not move a sensor to another limb."""
        e.ignore()


class SensorRow(QWidget):
    def __init__(self, table: "SensorTable", sensor: str, segments: Sequence[Segment]) -> None:
        super().__init__()
        self._places = [None, *segments]
        self.name, self.state = label(role=Role.STRONG), Badge()
        self.battery, self.rate, self.loss = label(), label(), label()
        self.place = _PlaceBox()
        self.place.setAccessibleName(tr("Place"))
        self.place.setMaxVisibleItems(len(self._places))
        self.place.addItems([tr("Not assigned"), *(capitalised(segment.label) for segment in segments)])
        self.place.activated.connect(lambda index: table.placed.emit(sensor, self._places[index]))
        self.blink = button("", Role.QUIET, "mdi6.lightbulb-on-outline", lambda: table.blink_wanted.emit(sensor))
        self.unlink = button("", Role.QUIET, "mdi6.link-variant-off", lambda: table.link_wanted.emit(sensor, False))
        self.link = button(tr("Connect"), on_click=lambda: table.link_wanted.emit(sensor, True))
        self.link.setFixedWidth(sum(_WIDTHS_PX[3:5]) + 6)
        for each, text in ((self.blink, tr("Make it blink")), (self.unlink, tr("Disconnect"))):
            each.setToolTip(text)
            each.setAccessibleName(text)
        cells = (self.name, self.place, self.state, self.battery, self.rate, self.loss, self.blink, self.unlink)
        row = _row_layout(cells)
        row.insertWidget(cells.index(self.rate), self.link)  # in place of the figures that it does not have yet
        self.setLayout(row)

    def show_status(self, status: SensorStatus, place: Segment | None, movable: bool) -> None:
        self.name.setText(
            self.name.fontMetrics().elidedText(status.name, Qt.TextElideMode.ElideMiddle, self.name.width())
        )
        self.name.setToolTip(plain_tooltip(f"{status.name}\n{status.id}"))
        self.state.set_state(*_link_state(status))
        self.battery.setText(_figure(status.battery_percent, "%"))
        self.rate.setText(_figure(status.rate_hz, "Hz"))
        self.loss.setText(_figure(status.loss_percent, "%"))
        self.place.setEnabled(movable and not status.is_port)
        if not self.place.view().isVisible():
            self.place.setCurrentIndex(self._places.index(place) if place in self._places else 0)
        found = status.link is Link.FOUND
        for widget, shown in ((self.link, found), (self.rate, not found), (self.loss, not found)):
            widget.setVisible(shown)
        self.unlink.setEnabled(movable and not found)
        self.blink.setEnabled(movable and status.link in (Link.FOUND, Link.STREAMING) and not status.is_port)


class SensorTable(QWidget):
    placed = Signal(str, object)
    blink_wanted = Signal(str)
    link_wanted = Signal(str, bool)

    def __init__(self, segments: Sequence[Segment]) -> None:
        super().__init__()
        self.rows: dict[str, SensorRow] = {}
        self._segments = segments
        titles = (tr("Sensor"), tr("Place"), tr("State"), tr("Battery"), tr("Rate"), tr("Loss"))
        titles += (tr("Blink"), tr("Unlink"))
        self._empty = label(tr("Looking for sensors. Switch them on, or plug them in."), Role.HINT, wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._empty.setMinimumHeight(80)
        self._list = column(self._empty, spacing=4)
        area = scrolling(self._list)
        header = holder(_row_layout([label(title, Role.HINT) for title in titles]))
        bar = area.verticalScrollBar()
        bar.rangeChanged.connect(
            lambda _, most: header.setContentsMargins(0, 0, bar.sizeHint().width() * bool(most), 0)
        )
        self.setLayout(column(header, area, stretch=area, spacing=4))

    def show_sensors(self, statuses: Mapping[str, SensorStatus], places: Mapping[str, Segment], movable: bool) -> None:
        for sensor in self.rows.keys() - statuses.keys():
            self.rows[sensor].hide()
            self.rows.pop(sensor).deleteLater()
        for sensor, status in statuses.items():
            if sensor not in self.rows:
                self.rows[sensor] = SensorRow(self, sensor, self._segments)
                self._list.addWidget(self.rows[sensor])
            self.rows[sensor].show_status(status, places.get(sensor), movable)
        self._empty.setVisible(not statuses)
