"""Live angles, and the recording of trials."""

from math import inf, nan

import numpy as np
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit

from ....core.angles import OVERHEAD_DEG, columns_for, untrustworthy
from ....core.samples import Frames
from ....core.text import Notice, tr
from ....widgets.avatar import ViewBar
from ....widgets.meters import HoldRing
from ....widgets.notices import NoticeBanner
from ....widgets.parts import Role, button, label
from ....widgets.plots import LivePlot, angle_curves
from ....widgets.readouts import ReadoutPanel
from ....widgets.sound import Sound, play
from ....widgets.theme import Tone
from ...session.health import is_sending, sensor_notices
from ...session.recording import Recording, Stage
from ...session.session import Session
from ...shown_angles import in_order, remember_columns, shown_columns
from ..calibrate.coaching import PHASE_TONES
from ..figure import avatar_for, ghost_of, without
from ..keys import on_space
from ..parts import Sentence, column, holder
from ..screen import Action, Offer, Page, Screen
from .angle_choice import AngleDialog
from .exercise import ExercisePanel
from .trial_state import TrialState, age_text

_SETTLING_S = 1.0  # on arrival the limb may still be coming back from the check movement


class MeasureScreen(Screen):
    """One for each recording."""

    interval_ms = 10

    def __init__(self, session: Session, recording: Recording) -> None:
        super().__init__()
        self._session, self._recording = session, recording
        segments = recording.protocol.segments
        self._measured = in_order(columns_for(segments))
        self.newest: Frames | None = None
        self._was_rezeroing = False
        self._ranges_from_s = -inf
        self._trials_seen = len(recording.trials.done)
        self._columns = shown_columns(session.store, segments)
        self.avatar, self.readouts, self.plot = avatar_for(recording.protocol), ReadoutPanel(), LivePlot()
        self.view_bar, self.banner, self.state = ViewBar(self.avatar), NoticeBanner(), TrialState()
        usual = next((name for name in self._columns if "_elbow_" in name or "_knee_" in name), self._columns[0])
        self.exercise = ExercisePanel(self._measured, usual)
        self.trial_name, self.playlist = QLineEdit(maxLength=60), QComboBox()
        self.choose_angles = button(tr("Angles…"), None, "mdi6.format-list-checks", self._ask_angles)
        self.exercising = button(tr("Exercise"), Role.CHOICE, "mdi6.target", self._arrange)
        self.age = label(role=Role.HINT)
        self._rezero_ring, self.rezero_pose, self.rezero_sentence = HoldRing(), Sentence(76), Sentence(90)
        self._lay_out()
        self._arrange()
        self.exercise.changed.connect(self._arrange)
        self.trial_name.returnPressed.connect(self.setFocus)  # so that Space records again
        self.banner.action_clicked.connect(recording.start_rezero)
        on_space(self.exercise.patient_view, self.main_wanted.emit)

    def _lay_out(self) -> None:
        self.playlist.addItems([trial.name for trial in self._recording.playlist])
        self.playlist.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        name = self.playlist if self._recording.protocol.recorded else self.trial_name
        name.setAccessibleName(tr("Trial"))
        name.setMinimumWidth(110)
        name.setMaximumWidth(250)
        tools = QHBoxLayout()
        tools.setSpacing(10)
        tools.addWidget(label(tr("Trial")))
        tools.addWidget(name, 1)
        tools.addWidget(self.state, 1)
        for widget in (self.age, self.choose_angles, self.exercising):
            tools.addWidget(widget)
        self._rezero_ring.setFixedSize(130, 130)
        rezero = QHBoxLayout()
        rezero.setSpacing(20)
        rezero.addWidget(self._rezero_ring)
        rezero.addLayout(column(self.rezero_pose, self.rezero_sentence, spacing=0), 1)
        self._rezero = holder(rezero)
        figure = holder(column(self.avatar, self.view_bar, stretch=self.avatar, spacing=4))
        row = QHBoxLayout()
        row.setSpacing(12)
        row.addWidget(figure, 35)
        row.addLayout(column(self._rezero, self.readouts, self.exercise, self.plot, stretch=self.plot), 65)
        self.setLayout(column(tools, self.banner, row, stretch=row))

    def enter(self) -> None:
        recording = self._recording
        recording.resume()
        recording.note_check()
        recording.measure()
        recording.tracking.take()  # what happened out of sight counts towards no range
        self._ranges_from_s = self._session.source.now_s() + _SETTLING_S
        self.readouts.reset_ranges()
        self.plot.clear()
        self.readouts.set_uncertainty(recording.calibration.uncertainty_deg if recording.calibration else {})

    def leave(self) -> None:
        self._recording.pause()
        self.exercise.patient_view.close()

    # The angles on show

    def _ask_angles(self) -> None:
        dialog = AngleDialog(self, self._measured, self._columns)
        dialog.accepted.connect(lambda: self._choose(dialog.chosen()))
        dialog.open()

    def _choose(self, columns: list[str]) -> None:
        self._columns = columns
        self._arrange()
        remember_columns(self._session.store, self._recording.protocol.segments, columns)

    def _arrange(self) -> None:
        exercising, rezeroing = self.exercising.isChecked(), self._was_rezeroing
        self.avatar.reframe()
        wanted = self._rezero if rezeroing else self.exercise if exercising else self.readouts
        for panel in {self._rezero, self.exercise, self.readouts} - {wanted}:
            panel.hide()  # first, or the window would grow to hold two of them
        wanted.show()
        self.choose_angles.setEnabled(not exercising)
        if list(self.readouts.readouts) != self._columns:
            self.readouts.set_columns(self._columns)
        band = self.exercise.band
        self.plot.set_curves(angle_curves([self.exercise.column] if exercising else self._columns))
        self.plot.set_band(self.exercise.column if exercising else None, band.low_deg, band.high_deg)
        if not exercising:
            self.exercise.patient_view.close()

    # What is shown

    def refresh(self) -> None:
        recording, session = self._recording, self._session
        session.freshen()
        if frames := recording.tracking.take():
            self._show_frames(frames)
        elif self._all_silent():
            # With every sensor silent no frames come, and the last numbers must not stand as if they were true.
            self.avatar.set_pose(without({}, session.places.values()))
            self.readouts.append({name: np.array([nan]) for name in self._measured})
            self.exercise.show_value(nan)
        self._show_rezero()
        self._show_trial()
        self._show_warnings()
        age_s = session.source.now_s() - recording.tracking.zeroed_s
        text = tr("Re-zeroed {time} ago") if recording.rezeroed else tr("Calibrated {time} ago")
        self.age.setText(text.format(time=age_text(age_s)))

    def _all_silent(self) -> bool:
        return not any(is_sending(sensor, self._session.statuses) for sensor in self._session.places)

    def _show_frames(self, frames: Frames) -> None:
        running = self._recording.trials.running
        if running and frames.time_s[0] < running.from_s:  # a replayed person is still on the way to the trial
            self.readouts.reset_ranges()
        self.avatar.set_pose(frames.pose(-1))
        settled = frames.time_s[-1] >= self._ranges_from_s
        self.readouts.append(frames.angles_deg, counted=settled)
        if settled:
            self.plot.append(frames.time_s, frames.angles_deg)
        self.newest = frames[-1:]
        if self.exercising.isChecked():
            self.exercise.push(frames)

    def _show_rezero(self) -> None:
        view, rezeroing = self._recording.view, self._recording.stage is Stage.REZEROING
        if rezeroing:
            self.avatar.set_target(ghost_of(view))
            self.rezero_pose.set_text(view.instruction)
            self.rezero_sentence.set_text("" if view.sentence == view.instruction else view.sentence)
            self._rezero_ring.set_progress(view.ring, PHASE_TONES.get(view.phase, Tone.INFO))
        if rezeroing != self._was_rezeroing:
            self._was_rezeroing = rezeroing
            self.avatar.set_target(None)
            self._arrange()
            if not rezeroing and view.captures:
                play(Sound.PROBLEM if self._recording.refusal else Sound.CAPTURE)

    def _show_trial(self) -> None:
        trials = self._recording.trials
        running, done = trials.running, trials.done
        if len(done) > self._trials_seen:
            self._trials_seen = len(done)
            self.trial_name.clear()
            self.playlist.setCurrentIndex(min(self.playlist.currentIndex() + 1, self.playlist.count() - 1))
        self.trial_name.setPlaceholderText(running.name if running else self._default_name())
        self.trial_name.setEnabled(running is None)
        self.playlist.setEnabled(running is None)
        if running:
            self.state.show_running(self._recording.stream.now_s - running.from_s)
        elif done:
            self.state.show_ended(done[-1], saved=not any(each.problem for each in self._session.recorders))
        else:
            self.state.set_state(tr("Not recording"), Tone.NEUTRAL)

    def _show_warnings(self) -> None:
        recording, session = self._recording, self._session
        sensors, drift = sensor_notices(session.places, session.statuses), recording.tracking.warnings
        refused = [Notice("rezero-refused", recording.refusal)] if recording.refusal else []
        check = recording.faults
        self.banner.set_notices([*sensors, *refused, *drift, *check], Tone.POOR if sensors or check else Tone.FAIR)
        self.banner.set_action(tr("Re-zero") if (drift or refused) and self._may_rezero() else None)

    # What the operator does

    def _default_name(self) -> str:
        text = tr("Walk {number}") if self._recording.protocol.trial_kind == "gait" else tr("Trial {number}")
        return text.format(number=self._session.trial_count + 1)

    def _may_rezero(self) -> bool:
        recording = self._recording
        return recording.stage is Stage.CALIBRATED and not (recording.trials.running or recording.protocol.recorded)

    def _record(self) -> None:
        self.setFocus()
        self._reset()
        if self._recording.protocol.recorded:
            self._recording.play(self.playlist.currentIndex())
        else:
            self._recording.record(self.trial_name.text().strip() or self._default_name())

    def _reset(self) -> None:
        self._ranges_from_s = -inf
        self.readouts.reset_ranges()
        self.avatar.reframe()
        self.exercise.restart()

    def _mark(self) -> None:
        if mark := self._recording.mark():
            self.plot.add_mark(*mark)

    def offer(self) -> Offer:
        recording = self._recording
        if recording.stage is Stage.REZEROING:
            hint = tr("Holding this pose removes drift.")
            return Offer(Action("cancel", tr("Cancel re-zero"), "mdi6.close", recording.measure), (), hint, quiet=True)
        running = recording.trials.running is not None
        reset = tr("Reset count") if self.exercising.isChecked() else tr("Reset ranges")
        others = (
            Action("mark", tr("Mark"), "mdi6.flag", self._mark, running, "M"),
            Action("rezero", tr("Re-zero"), "mdi6.crosshairs", recording.start_rezero, self._may_rezero(), "Z"),
            Action("reset", reset, "mdi6.restart", self._reset, shortcut="R"),
            Action("review", tr("Review"), "mdi6.file-chart", self.go(Page.REVIEW), self._session.trial_count > 0),
        )
        overhead = tr("Above {deg:.0f}° only elevation holds. Other shoulder angles are left out of the range.")
        marked = self.newest and any(untrustworthy(self.newest.angles_deg, name)[0] for name in self._columns)
        hint = overhead.format(deg=OVERHEAD_DEG) if marked else ""
        if running:
            return Offer(Action("stop", tr("Stop"), "mdi6.stop", recording.stop_trial), others, hint, stops=True)
        possible = bool(recording.playlist) if recording.protocol.recorded else not self._all_silent()
        return Offer(Action("record", tr("Record"), "mdi6.record", self._record, possible), others, hint)
