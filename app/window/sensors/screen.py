"""Connect the sensors, put each in its place, and see that they are fit."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedWidget

from ....core.body import Segment
from ....core.text import Notice, capitalised, tr
from ....devices.source import Link, Prompt
from ....widgets.body_map import BodyMap, SensorState
from ....widgets.notices import NoticeBanner
from ....widgets.parts import Role, card, label, plain_tooltip
from ....widgets.sound import Sound, play
from ...dialogs import confirm
from ...flow.donning import SpotResult
from ...jobs import Job
from ...session.fitter import FITTER
from ...session.health import is_sending, own_problems
from ...session.libraries import load_libraries
from ...session.session import Session
from ...store.health import low_space
from ..parts import column, holder
from ..screen import Action, Offer, Page, Screen
from .checks import Headline, ReadinessList, readiness_notices
from .laid_out import LaidOut
from .table import SensorTable


class SensorsScreen(Screen):
    """`shown` is the place that the picture and the words explain."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._placements = {placement.segment: placement for placement in session.protocol.placements}
        self.shown = session.protocol.segments[0]
        self._awaited: Segment | None = None
        self._spot_checking = self._spot_done = False
        self._space_notice: Notice | None = None
        self.body, self.table, self.banner = BodyMap(), SensorTable(session.protocol.segments), NoticeBanner()
        self.readiness, self.headline = ReadinessList(), Headline()
        self.place_title = label(role=Role.HEADING, wrap=True)
        self.place_text, self.place_sensor = label(wrap=True), label(role=Role.HINT, wrap=True)
        self.ignore_magnetometer = QCheckBox(tr("Much steel nearby: ignore the magnetometers"))
        self.laid_out, self._pictures = LaidOut(len(self._placements)), QStackedWidget()
        self._lay_out()
        Job(lambda _: (load_libraries(), FITTER.prepare(session.protocol.method))).start()
        self.body.segment_clicked.connect(self._pick)
        self.table.placed.connect(self._assign)
        self.table.blink_wanted.connect(session.source.identify)
        self.table.link_wanted.connect(self._link)
        self.ignore_magnetometer.toggled.connect(lambda ignored: setattr(session, "use_magnetometer", not ignored))

    def _lay_out(self) -> None:
        self.place_text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.place_text.setMinimumHeight(3 * self.place_text.fontMetrics().lineSpacing())
        words = card(column(self.place_title, self.place_text, self.place_sensor, spacing=4))
        self._pictures.addWidget(self.body)
        self._pictures.addWidget(self.laid_out)
        picture = holder(column(self._pictures, words, stretch=self._pictures))
        picture.setMaximumWidth(360)
        advice = tr(
            "For rooms with much steel. It needs sensors that send raw data. Headings then drift slowly, so re-zero "
            "every few minutes."
        )
        self.ignore_magnetometer.setToolTip(plain_tooltip(advice))
        self.ignore_magnetometer.setVisible(not self._session.protocol.recorded)
        title = QHBoxLayout()
        title.addWidget(label(tr("Readiness"), Role.HEADING), 1)
        title.addWidget(self.ignore_magnetometer)
        found = card(column(self.table))
        checks = card(column(title, self.readiness, spacing=4))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(12)
        row.addWidget(picture, 1)
        row.addLayout(column(self.headline, self.banner, found, checks, stretch=found), 1)

    def enter(self) -> None:
        self._session.is_donning = True
        self._space_notice = low_space(self._session.store.folder)
        self._session.source.prompt(Prompt("rest", seated=self._session.protocol.scope.seated))

    def leave(self) -> None:
        self._ask_shake(None)
        self._stop_spot_check()
        self._session.is_donning = False

    # What the operator does

    def _pick(self, segment: Segment) -> None:
        self.shown = segment
        if self._awaited:
            self._ask_shake(segment)

    def _assign(self, sensor: str, segment: Segment | None) -> None:
        with self._session.donning() as donning:
            donning.assign(sensor, segment)
        if segment:
            self.shown = segment
        self._ask_shake(None)

    def _link(self, sensor: str, wanted: bool) -> None:
        source = self._session.source
        (source.connect if wanted else source.disconnect)([sensor])

    def _ask_shake(self, segment: Segment | None) -> None:
        with self._session.donning() as donning:
            donning.ask_shake(segment)
        self._awaited, self.shown = segment, segment or self.shown

    def _take_off(self, then: Callable[[], None]) -> None:
        """A sensor never goes back on quite as it sat, so a calibration must not outlive its removal."""

        def end_and_go_on() -> None:
            self._session.end_recording()
            then()

        if self._session.recording:
            question = tr("This takes the sensors off, so they must be calibrated again. Recorded trials are kept.")
            confirm(self, question, tr("Take them off"), end_and_go_on)
        else:
            end_and_go_on()

    def _reassign(self) -> None:
        with self._session.donning() as donning:
            for sensor in list(donning.places):
                donning.assign(sensor, None)
        self._ask_shake(self._session.protocol.segments[0])

    def _start_spot_check(self) -> None:
        with self._session.donning() as donning:
            donning.start_spot_check()
        self._awaited, self._spot_checking, self._spot_done = None, True, False

    def _stop_spot_check(self) -> None:
        if self._spot_checking:
            with self._session.donning() as donning:
                donning.stop_spot_check()
            self._spot_checking = False

    def _calibrate(self) -> None:
        self._session.calibrate()
        self.page_wanted.emit(Page.CALIBRATE)

    # What is shown

    def refresh(self) -> None:
        session = self._session
        with session.donning() as donning:
            awaited, missing, spot, items = donning.awaited, donning.missing, donning.spot, donning.readiness()
        if self._awaited and awaited is None:
            play(Sound.CAPTURE)
            shaken = self._awaited
            self._ask_shake(missing[0] if missing else None)
            self.shown = shaken  # it is still in the operator's hand, and has yet to be strapped on
        statuses, places = session.statuses, session.places
        # Until all are placed, any connected sensor may be one that will be worn.
        linked = [sensor for sensor, status in statuses.items() if status.link is not Link.FOUND]
        judged = {
            statuses[sensor].name: items[sensor]
            for sensor in (linked if missing else places)
            if sensor in items and sensor in statuses
        }
        self.table.show_sensors(statuses, places, movable=not session.protocol.recorded)
        self.readiness.show_items(judged)
        if self._spot_checking and spot:
            self.headline.show_spot_check(spot)
        elif self._awaited:
            self.headline.say(self._shake_sentence(self._awaited))
        else:
            self.headline.say(self._next()[0])
        self._spot_done = bool(spot and spot.done)
        self._pictures.setCurrentWidget(self.laid_out if self._spot_checking else self.body)
        if self._spot_checking:
            self._explain_spot_check()
        else:
            self._show_places()
        connecting = any(status.link is Link.CONNECTING for status in statuses.values())
        self.banner.set_notices([*self._problems(spot), *([] if connecting else readiness_notices(judged))])

    def _shake_sentence(self, awaited: Segment) -> str:
        if self.shown is awaited:
            return tr("Shake the sensor for the {segment}.").format(segment=awaited.label)
        text = tr("Strap it on the {shaken}. Then shake one for the {segment}.")
        return text.format(shaken=self.shown.label, segment=awaited.label)

    def _problems(self, spot: SpotResult | None) -> list[Notice]:
        session = self._session
        own = own_problems(session.statuses.values())
        space = [self._space_notice] if self._space_notice else []
        return [*session.source.problems(), *own, *(spot.notices if spot else ()), *space]

    def _explain_spot_check(self) -> None:
        self.place_title.setText(tr("Check north"))
        self.place_text.setText(tr("Side by side on a wooden table, tops up, all arrows pointing the same way."))
        self.place_sensor.setText(tr("Away from steel and electronics"))

    def _show_places(self) -> None:
        statuses = self._session.statuses
        sensors = {segment: sensor for sensor, segment in self._session.places.items()}
        states = dict.fromkeys(self._placements, SensorState.MISSING)
        states |= {
            s: SensorState.ASSIGNED if is_sending(own, statuses) else SensorState.LOST for s, own in sensors.items()
        }
        self.body.set_sensors(states)
        self.body.set_current(self.shown)
        placement, sensor = self._placements[self.shown], sensors.get(self.shown)
        self.place_title.setText(capitalised(self.shown.label))
        self.place_text.setText(" ".join(f"{text}." for text in (placement.where, placement.direction) if text))
        if sensor is None:
            self.place_sensor.setText(tr("No sensor yet"))
        elif sensor in statuses:
            self.place_sensor.setText(tr("Sensor: {name}").format(name=statuses[sensor].name))
        else:
            self.place_sensor.setText(tr("Last time's sensor has not been found yet"))

    def offer(self) -> Offer:
        if self._spot_checking:
            again = Action("spot-check", tr("Check again"), "mdi6.refresh", self._start_spot_check)
            done = Action("spot-done", tr("Close the check"), "mdi6.check", self._stop_spot_check)
            hint = tr("Sensors that lie alike should report the same north.")
            if self._spot_done:
                return Offer(done, (again,), hint)
            return Offer(replace(done, text=tr("Stop the check"), icon_name="mdi6.stop"), hint=hint, quiet=True)
        if self._awaited:
            stop = Action("stop-shake", tr("Stop assigning"), "mdi6.stop", partial(self._ask_shake, None))
            return Offer(stop, hint=tr("The picture shows where the shaken sensor goes."), quiet=True)
        _, main, hint = self._next()
        if self._session.protocol.recorded:
            return Offer(main, hint=hint)
        sending = sum(is_sending(sensor, self._session.statuses) for sensor in self._session.statuses)
        others = [
            Action(
                "spot-check",
                tr("Check north"),
                "mdi6.compass-outline",
                partial(self._take_off, self._start_spot_check),
                sending > 1,
            )
        ]
        if self._session.places:
            others.append(
                Action(
                    "reassign", tr("Assign anew"), "mdi6.vibrate", partial(self._take_off, self._reassign), sending > 0
                )
            )
        if self._session.recording:
            others.append(Action("calibrate", tr("Calibrate again"), "mdi6.refresh", self._calibrate))
        return Offer(main, tuple(others), hint)

    def _next(self) -> tuple[str, Action, str]:
        """How things stand, the action that leads on, and a hint."""
        session = self._session
        if recording := session.recording:
            page = Page.MEASURE if recording.sealed else Page.CALIBRATE
            text = tr("Back to measuring") if recording.sealed else tr("Back to calibration")
            hint = tr("Giving a sensor another place needs a new calibration.")
            return tr("These sensors are in use."), Action("resume", text, "mdi6.arrow-right", self.go(page)), hint
        start = Action("calibrate", tr("Start calibration"), "mdi6.play", self._calibrate, session.ready)
        if not start.enabled:
            return self._towards_ready(start)
        hint = tr("The game opens in full screen; Esc closes it.") if session.protocol.playful else ""
        if session.protocol.recorded:
            return tr("The recorded sensors are ready."), start, hint
        return session.protocol.placing or tr("Check that each sensor sits as shown, then start."), start, hint

    def _towards_ready(self, start: Action) -> tuple[str, Action, str]:
        session = self._session
        statuses, needed = session.statuses, len(self._placements)
        found = [sensor for sensor, own in statuses.items() if own.link is Link.FOUND and not own.is_port]
        sending = {sensor for sensor in statuses if is_sending(sensor, statuses)}
        busy = next((own.activity for own in statuses.values() if own.activity), "")
        count = tr("Sensors sending: {sending}. Needed: {needed}.").format(sending=len(sending), needed=needed)
        if found and len(sending) < needed:
            connect = Action("connect", tr("Connect all"), "mdi6.link-variant", partial(session.source.connect, found))
            return tr("Connect the sensors."), connect, busy or count
        worn = {segment for sensor, segment in session.places.items() if sensor in sending}
        bare = [segment for segment in self._placements if segment not in worn]
        if bare and sending - session.places.keys():
            shake = Action("shake", tr("Assign by shaking"), "mdi6.vibrate", partial(self._ask_shake, bare[0]))
            return tr("Give each sensor its place."), shake, busy or tr("Or pick the places in the list.")
        if not bare or any(own.link is Link.CONNECTING for own in statuses.values()):
            return tr("Connecting…"), start, busy or count
        if not sending and any(own.is_port for own in statuses.values()):
            return tr("Switch the sensors on, or connect their port."), start, count
        wanted = tr("Switch on a sensor for the {segment}.").format(segment=bare[0].label)
        return wanted if sending else tr("Switch the sensors on."), start, busy or count
