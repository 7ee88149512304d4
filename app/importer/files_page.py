"""Step 1: the files, and the recording and segment that each sensor belongs to."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDoubleSpinBox, QFileDialog, QHBoxLayout, QStackedWidget, QVBoxLayout

from ...core.body import Segment
from ...core.text import InputError, capitalised, tr
from ...devices.files.limits import MAX_RATE_HZ
from ...devices.files.plausibility import TO_Z_UP
from ...devices.files.summary import summarise
from ...widgets.parts import Role, button, card, label
from .draft import Draft, Row
from .loading import SUFFIXES, Loaded
from .page import Dropdown, Page, fill_row, make_table


class FilesPage(Page):
    """`read_wanted` carries the paths to read, and the rate for those that state none, or None."""

    read_wanted = Signal(list, object)

    def __init__(self, draft: Draft) -> None:
        instruction = tr("Say where each sensor was worn. Files that were recorded together share a recording.")
        super().__init__(draft, tr("Files and sensors"), instruction)
        self._without_rate: list[Path] = []
        self._choices: list[tuple[Row, Dropdown, Dropdown]] = []
        headings = [tr("File"), tr("Sensor"), tr("Holds"), tr("Recording"), tr("Worn on")]
        self.table = make_table(headings, [0, 190, 220, 180, 200])
        self.add_button = button(tr("Add files…"), icon_name="mdi6.file-plus-outline", on_click=self._pick)
        self.choose_button = button(tr("Choose files…"), Role.PRIMARY, on_click=self._pick)
        self.remove_button = button(tr("Remove file"), on_click=self._remove)
        self.table.itemSelectionChanged.connect(lambda: self.remove_button.setEnabled(bool(self.table.selectedItems())))
        self.world = Dropdown(tr("Up in these files"), ((axis.upper(), axis) for axis in TO_Z_UP), "+z")
        self.world.activated.connect(lambda: setattr(draft, "world_up", self.world.value()))
        self._world_label = label(tr("Vertical axis in these files (usually +Z)"))
        self.rate = QDoubleSpinBox(maximum=MAX_RATE_HZ, suffix=tr(" Hz"))
        self.rate.setAccessibleName(tr("Sample rate"))
        self.rate_button = button(tr("Read at this rate"), on_click=self._use_rate)
        self.rate.valueChanged.connect(lambda rate_hz: self.rate_button.setEnabled(rate_hz > 0))
        self._rate_label = label(wrap=True)
        self._lay_out()

    def _lay_out(self) -> None:
        invitation = QVBoxLayout()
        formats = tr("Movella DOT, Xsens, APDM Opal, x-IMU3, WitMotion, OpenSim .sto, plain CSV, or a study file")
        invitation.addStretch()
        drop = label(tr("Drop sensor files or a folder here"), Role.INSTRUCTION)
        invitation.setSpacing(14)
        for part in (drop, label(formats, Role.HINT), self.choose_button):
            invitation.addWidget(part, 0, Qt.AlignmentFlag.AlignHCenter)
        invitation.addStretch()
        self._middle = QStackedWidget()
        self._middle.addWidget(card(invitation))
        self._middle.addWidget(self.table)
        rate_row = QHBoxLayout()
        rate_row.addWidget(self._rate_label, 1)
        rate_row.addWidget(self.rate)
        rate_row.addWidget(self.rate_button)
        rate_row.addWidget(button(tr("Leave them out"), on_click=self._forget_without_rate))
        self.rate_card = card(rate_row)
        actions = QHBoxLayout()
        actions.addWidget(self.add_button)
        actions.addWidget(self.remove_button)
        actions.addStretch()
        actions.addWidget(self._world_label)
        actions.addWidget(self.world)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.rate_card)
        layout.addWidget(self._middle, 1)
        layout.addLayout(actions)

    def take(self, loaded: Loaded) -> None:
        if loaded.study:
            self.draft.open(*loaded.study)
            self._without_rate = []
        for file in loaded.files:
            self.draft.add(file)
        read = {file.path for file in loaded.files}
        self._without_rate = sorted({*self._without_rate, *loaded.without_rate} - read)
        self.refresh()

    def refresh(self) -> None:
        order = self.draft.recordings()
        rows = sorted(self.draft.rows, key=lambda row: order.index(row.recording))
        self.table.setRowCount(0)
        self.table.setRowCount(len(rows))
        self._choices = [self._show_row(number, row) for number, row in enumerate(rows)]
        self._show_choices()
        self._middle.setCurrentIndex(bool(rows))
        self.add_button.setVisible(bool(rows))
        self.remove_button.setVisible(bool(rows))
        self.remove_button.setEnabled(False)
        self.world.set_value(self.draft.world_up)
        for widget in (self.world, self._world_label):
            widget.setVisible(self.draft.has_unknown_world())
        self.rate_card.setVisible(bool(self._without_rate))
        self.rate_button.setEnabled(self.rate.value() > 0)
        if self._without_rate:
            text = tr(
                "Files that do not state their sample rate: {count}, such as {name}. Enter the rate that was set."
            )
            self._rate_label.setText(text.format(count=len(self._without_rate), name=self._without_rate[0].name))

    def check(self) -> None:
        if self._without_rate:
            raise InputError(tr("Enter the sample rate of the files that state none, or leave them out."))
        if not self.draft.rows:
            raise InputError(tr("Add the sensor files first."))

    def _show_row(self, number: int, row: Row) -> tuple[Row, Dropdown, Dropdown]:
        file, name = row.sensor.file, row.sensor.name
        summary = summarise(name, file.sensors[name])
        holds = tr("{seconds:.1f} s, {rate:.0f} Hz").format(seconds=summary.duration_s, rate=summary.rate_hz)
        if lost := round(100 * summary.lost_samples / (summary.samples + summary.lost_samples)):
            holds = tr("{holds}, {lost} % lost").format(holds=holds, lost=lost)
        recording = Dropdown(tr("Recording of {sensor}").format(sensor=name))
        segments = [(tr("Not used"), ""), *((capitalised(segment.label), segment) for segment in Segment)]
        segment = Dropdown(tr("Where {sensor} was worn").format(sensor=name), segments)
        recording.activated.connect(lambda: self._move(row, recording.value()))
        segment.activated.connect(lambda: self._assign(row, segment.value()))
        fill_row(self.table, number, [file.path.name, name, holds, recording, segment])
        return row, recording, segment

    def _show_choices(self) -> None:
        recordings = [*((name, name) for name in self.draft.recordings()), (tr("A new recording"), "")]
        for row, recording, segment in self._choices:
            recording.offer(recordings, row.recording)
            segment.set_value(row.segment or "")

    def _assign(self, row: Row, segment: str) -> None:
        self.draft.assign(row, Segment(segment) if segment else None)
        self._show_choices()

    def _move(self, row: Row, recording: str) -> None:
        recording = recording or self.draft.new_recording_name()
        for other in self.draft.rows:
            if other.sensor.file is row.sensor.file:
                other.recording = recording
        self._show_choices()

    def _remove(self) -> None:
        for index in self.table.selectionModel().selectedRows():
            self.draft.remove(self._choices[index.row()][0].sensor.file)
        self.refresh()

    def _pick(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in (*SUFFIXES, ".toml"))
        filters = tr("Sensor and study files ({patterns});;All files (*)").format(patterns=patterns)
        names, _ = QFileDialog.getOpenFileNames(self, tr("Add files"), "", filters)
        if names:
            self.read_wanted.emit([Path(name) for name in names], None)

    def _use_rate(self) -> None:
        self.read_wanted.emit(self._without_rate, self.rate.value())

    def _forget_without_rate(self) -> None:
        self._without_rate = []
        self.refresh()
