"""A trial played back: the avatar with the plots, marks and trimming."""

from collections.abc import Callable
from itertools import groupby

import numpy as np
from PySide6.QtCore import QElapsedTimer, QEvent, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QSlider, QVBoxLayout, QWidget

from ...core.angles import ANGLES, untrustworthy
from ...core.body import Side
from ...core.outcome import TrialOutcome
from ...core.samples import Frames
from ...core.text import capitalised, degrees_text, tr
from ...widgets.avatar import Avatar, Framing, View, ViewBar
from ...widgets.icons import icon
from ...widgets.parts import Role, button, label, named
from ...widgets.plots import ReviewPlot, angle_curves
from ..dialogs import ask_text, attempt
from ..shown_angles import MOST_ANGLES, both_sides, shown_columns
from ..store import Store, StoredTrial
from .wording import main_columns

_FRAME_MS = 30
_SPEEDS = (0.25, 0.5, 1.0, 2.0)
_NOTHING = Frames(np.empty(0), {}, {})


def _row(*widgets: QWidget | None) -> QWidget:
    """None is a stretch."""
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget) if widget else layout.addStretch()
    return row


def _reading(moment: Frames, column: str) -> str:
    """A value that the raised arm makes untrustworthy is in brackets."""
    value = degrees_text(float(moment.angles_deg[column][0]))
    return f"({value})" if untrustworthy(moment.angles_deg, column)[0] else value


class PlayTab(QWidget):
    """`edited` follows a change that it made in the store."""

    edited = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._stored: StoredTrial | None = None
        self._frames = _NOTHING
        self.columns: list[str] = []
        self.time_s = 0.0
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._advance)
        self.avatar = Avatar()
        self.plot = ReviewPlot()
        self.plot.cursor_moved.connect(self.seek)
        self.values = self.plot.readings
        body, top, layout = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        body.addWidget(self.avatar, 1)
        body.addWidget(ViewBar(self.avatar))
        top.setSpacing(12)
        body.setSpacing(4)
        top.addLayout(body, 1)
        top.addWidget(self.plot, 2)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.addLayout(top, 1)
        layout.addWidget(self._build_transport())
        layout.addWidget(self._build_trimming())

    def _build_transport(self) -> QWidget:
        self.play = button(tr("Play"), None, "mdi6.play", lambda: self._set_playing(not self.playing))
        self.play.setMinimumWidth(108)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), tr("Time"))
        self.slider.valueChanged.connect(lambda row: self.seek(float(self._frames.time_s[row])))
        self.speed = named(QComboBox(), tr("Speed"))
        self.speed.addItems([f"{speed:g}×" for speed in _SPEEDS])
        self.speed.setCurrentIndex(_SPEEDS.index(1.0))
        self.angles = button(tr("Angles"), None, "mdi6.angle-acute")
        self.marks = button(tr("Marks"), None, "mdi6.flag-outline")
        for opener, fill in ((self.angles, self._list_angles), (self.marks, self._list_marks)):
            opener.setMenu(QMenu(opener))
            opener.menu().aboutToShow.connect(fill)
        self.trim = button(tr("Trim"), Role.CHOICE, "mdi6.content-cut")
        self.trim.toggled.connect(self._set_trimming)
        return _row(self.play, self.slider, self.speed, self.angles, self.marks, self.trim)

    def _build_trimming(self) -> QWidget:
        self.start_here = button(tr("Start here"), on_click=lambda: self._move_trim(0))
        self.end_here = button(tr("End here"), on_click=lambda: self._move_trim(1))
        self.untrim = button(tr("Undo trim"), on_click=lambda: self._save_trim(None))
        self.keep = button(tr("Count only this part"), None, "mdi6.check", lambda: self._save_trim(self.plot.trim_s))
        hint = label(tr("Drag the handles in the plot. No samples are deleted."), Role.HINT)
        self._trimming = _row(hint, None, self.start_here, self.end_here, self.untrim, self.keep)
        self._trimming.hide()
        return self._trimming

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def show_trial(self, stored: StoredTrial, outcome: TrialOutcome, seated: bool) -> None:
        """The place and the chosen angles survive an edit of the same trial."""
        same = self._stored is not None and self._stored.id == stored.id
        frames = outcome.frames
        self._set_playing(False)
        self.trim.setChecked(False)
        self._stored, self._frames = stored, frames
        self.untrim.setEnabled(stored.trimmed)
        self.trim.setText(tr("Trimmed") if stored.trimmed else tr("Trim"))
        if not same or not set(self.columns) <= set(frames.angles_deg):
            # The angle that moved most is what the trial was about, even if Measure did not show it.
            moved = [name for most in main_columns(outcome.ranges)[:1] for name in both_sides(most, frames.angles_deg)]
            wanted = [*shown_columns(self._store, frames.segment_quat), *moved]
            self.columns = list(dict.fromkeys(wanted))[:MOST_ANGLES]
            self.avatar.set_pose({})
            self.avatar.set_seated(seated)
            self.avatar.set_framing(
                Framing.WHOLE if any(s.part in ("thigh", "shank") for s in frames.segment_quat) else Framing.UPPER
            )
            left_only = {segment.side for segment in frames.segment_quat} <= {None, Side.LEFT}
            self.avatar.set_view(View.OBLIQUE_LEFT if left_only else View.OBLIQUE_RIGHT)
        self._show_curves()
        self.plot.set_data(frames.time_s, frames.angles_deg)
        self.plot.set_marks([(mark.time_s, mark.text) for mark in stored.trial.marks])
        per_second = round(len(frames) / max(float(np.ptp(frames.time_s)), 1.0))
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(frames) - 1)
            self.slider.setSingleStep(max(1, per_second // 20))
            self.slider.setPageStep(per_second)
        self.seek(self.time_s if same else 0.0)

    def release(self) -> None:
        """Let go of the frames, which may be most of the program's memory."""
        self._set_playing(False)
        self._frames = _NOTHING
        self.plot.set_data(_NOTHING.time_s, {})

    def seek(self, time_s: float) -> None:
        times_s = self._frames.time_s
        if not len(times_s):
            return
        self.time_s = float(np.clip(time_s, times_s[0], times_s[-1]))
        row = int(np.searchsorted(times_s, self.time_s - 1e-7))
        self.avatar.set_pose(self._frames.pose(row))
        self.plot.set_cursor(self.time_s)
        moment = self._frames[row : row + 1]
        self.plot.set_readings({column: _reading(moment, column) for column in self.columns})
        with QSignalBlocker(self.slider):
            self.slider.setValue(row)

    def hideEvent(self, event: QEvent) -> None:
        self._set_playing(False)

    def _set_playing(self, playing: bool) -> None:
        if playing and len(self._frames):
            if self.time_s >= self._frames.time_s[-1]:
                self.seek(0.0)
            self._clock.start()
            self._timer.start()
        else:
            self._timer.stop()
        self.play.setText(tr("Pause") if self.playing else tr("Play"))
        self.play.setIcon(icon("mdi6.pause" if self.playing else "mdi6.play"))

    def _advance(self) -> None:
        elapsed_s = self._clock.restart() / 1000
        if not self.slider.isSliderDown():
            self.seek(self.time_s + elapsed_s * _SPEEDS[self.speed.currentIndex()])
        if self.time_s >= self._frames.time_s[-1]:
            self._set_playing(False)

    def _show_curves(self) -> None:
        self.columns.sort(key=list(ANGLES).index)
        self.plot.set_curves(angle_curves(self.columns))

    def _list_angles(self) -> None:
        menu = _emptied(self.angles.menu())
        for joint, columns in groupby(self._frames.angles_deg, key=lambda column: ANGLES[column].joint):
            submenu = menu.addMenu(capitalised(joint.label))
            for column in columns:
                action = submenu.addAction(capitalised(ANGLES[column].directions[0]))
                action.setCheckable(True)
                action.setChecked(column in self.columns)
                action.setEnabled(column in self.columns or len(self.columns) < MOST_ANGLES)
                action.triggered.connect(lambda _checked=False, column=column: self._toggle(column))

    def _toggle(self, column: str) -> None:
        self.columns = list(set(self.columns) ^ {column})
        self._show_curves()
        self.seek(self.time_s)

    def _list_marks(self) -> None:
        menu, stored, store = _emptied(self.marks.menu()), self._stored, self._store
        if stored is None:
            return
        menu.addAction(tr("Add a mark here…"), self._add_mark)
        menu.addSeparator()
        removals = QMenu(tr("Remove"), menu)
        for mark in stored.trial.marks:
            since_s = mark.time_s - self._frames.time_s[0]
            text = tr("{time:z.1f} s  {text}").format(time=since_s, text=mark.text).replace("&", "&&")
            menu.addAction(text, lambda mark=mark: self.seek(mark.time_s))
            removals.addAction(text, lambda mark=mark: self._edit(lambda: store.delete_mark(stored.id, mark.time_s)))
        if stored.trial.marks:
            menu.addSeparator()
            menu.addMenu(removals)

    def _add_mark(self) -> None:
        stored, time_s = self._stored, self.time_s

        def save(text: str) -> None:
            if stored:
                self._store.add_mark(stored.id, time_s, text.strip())
                self.edited.emit()

        self._set_playing(False)
        ask_text(self, tr("Add a mark"), tr("What happened at this moment? You may leave it empty."), "", save)

    def _set_trimming(self, trimming: bool) -> None:
        times_s = self._frames.time_s
        self._trimming.setVisible(trimming)
        self.plot.set_trim((float(times_s[0]), float(times_s[-1])) if trimming and len(times_s) else None)

    def _move_trim(self, end: int) -> None:
        if trim_s := self.plot.trim_s:
            ends_s = list(trim_s)
            ends_s[end] = self.time_s
            self.plot.set_trim((min(ends_s), max(ends_s)))

    def _save_trim(self, span_s: tuple[float, float] | None) -> None:
        if stored := self._stored:
            self._edit(lambda: self._store.trim_trial(stored.id, span_s))

    def _edit(self, change: Callable[[], None]) -> None:
        if attempt(self, tr("Change the trial"), change):
            self.edited.emit()


def _emptied(menu: QMenu) -> QMenu:
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()
    menu.clear()
    return menu
