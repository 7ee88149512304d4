from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from limbwise.app.window.screen import Page
from limbwise.core.body import Segment
from limbwise.core.text import Notice
from limbwise.devices.simulator import Simulator
from limbwise.devices.source import Link, SensorStatus


class Radio(Simulator):
    """Sensors that must be connected first, beside a serial port."""

    def __init__(self, *args, **options):
        super().__init__(*args, **options)
        self.linked, self.blinked, self.trouble = set(), [], []

    def sensors(self):
        own = [s if s.id in self.linked else SensorStatus(s.id, s.name, Link.FOUND) for s in super().sensors()]
        return [replace(own[0], battery_percent=5), *own[1:], SensorStatus("COM3", "<b>COM3", Link.FOUND, is_port=True)]

    def read(self):
        return {sensor: block for sensor, block in super().read().items() if sensor in self.linked}

    def connect(self, sensor_ids):
        self.linked |= set(sensor_ids)

    def identify(self, sensor_id):
        self.blinked.append(sensor_id)

    def problems(self):
        return self.trouble


def true_places(visit):
    return {visit.person.sensor_on(segment): segment for segment in visit.session.protocol.segments}


def test_shaking_gives_every_sensor_its_true_place(open_visit):
    visit = open_visit()
    assert not visit.driver.offers("calibrate")
    visit.driver.act("shake")
    assert visit.screen.headline.sentence.text() == "Shake the sensor for the chest."
    visit.driver.until(lambda: visit.screen.headline.sentence.text().startswith("Strap"), "the first shake")
    assert visit.screen.headline.sentence.text() == "Strap it on the chest. Then shake one for the right upper arm."
    assert visit.screen.place_title.text() == "Chest"
    visit.driver.until(lambda: visit.driver.offers("calibrate"), "all places")
    assert visit.session.places == true_places(visit)


def test_places_are_remembered_and_connected_at_the_next_visit(open_visit):
    first = open_visit().to_steps()
    first.window.close()
    first.store.close()
    visit = open_visit(kind=Radio)
    assert visit.session.places == true_places(visit)
    visit.driver.until(lambda: visit.driver.offers("calibrate"), "readiness", 5)


def test_connect_all_leaves_serial_ports_alone(open_visit):
    visit = open_visit(kind=Radio)
    rows = visit.screen.table.rows
    assert not rows["COM3"].place.isEnabled()
    assert rows["COM3"].name.textFormat() is Qt.TextFormat.PlainText
    visit.driver.act("connect")
    assert visit.person.linked == set(true_places(visit))

    visit.driver.wait(1)
    assert (rows["sim-02"].state.text, rows["sim-02"].rate.text()) == ("Sending", "100 Hz")
    visit.driver.click(rows["sim-02"].blink)
    visit.driver.click(rows["COM3"].link)
    assert visit.person.blinked == ["sim-02"]
    assert "COM3" in visit.person.linked


def test_problems_are_shown_with_their_remedies(open_visit):
    visit = open_visit(kind=Radio)
    visit.person.trouble = [Notice("bluetooth-off", "Bluetooth is off.", "Switch it on.")]
    visit.driver.act("connect")
    visit.driver.wait(1)
    shown = [str(notice) for notice in visit.screen.banner.notices]
    assert shown == ["Bluetooth is off. Switch it on.", "Simulated 1: Battery 5 %. Charge the sensor."]
    assert visit.screen.readiness.checks["battery"].text.text() == "Simulated 1"


def test_a_silent_sensor_holds_up_the_start_and_is_named(open_visit):
    visit = open_visit()
    visit.place_all()
    visit.person.drop(Segment.RIGHT_HAND)
    visit.driver.wait(2)
    assert not visit.driver.offers("calibrate")
    assert "right hand" in visit.screen.headline.sentence.text()
    visit.person.restore(Segment.RIGHT_HAND)
    visit.driver.until(lambda: visit.driver.offers("calibrate"), "its return", 3)


def test_a_click_on_the_body_explains_that_place(open_visit):
    screen = open_visit().screen
    QTest.mouseClick(screen.body, Qt.MouseButton.LeftButton, pos=screen.body.point_of(Segment.RIGHT_FOREARM))
    screen.refresh()
    assert screen.place_title.text() == "Right forearm"
    assert "Arrow towards the elbow" in screen.place_text.text()


def test_the_spot_check_says_whether_the_sensors_agree(open_visit):
    visit = open_visit()
    visit.driver.act("spot-check")
    visit.driver.until(lambda: visit.screen.headline.ring.progress > 0.3, "the sensors lying still")
    assert "arrows pointing the same way" in visit.screen.headline.sentence.text()
    assert visit.screen.laid_out.isVisible() and not visit.screen.body.isVisible()
    assert visit.window.bar.main.text() == "Stop the check"
    visit.driver.until(lambda: "about north" in visit.screen.headline.sentence.text(), "the verdict")
    assert visit.window.bar.main.text() == "Close the check"
    visit.driver.act("spot-done")
    assert visit.driver.offers("shake")


def test_the_choice_to_ignore_the_magnetometers_reaches_the_record(open_visit):
    visit = open_visit()
    visit.driver.click(visit.screen.ignore_magnetometer)
    visit.to_measure()
    assert not visit.setups()[0].outline.use_magnetometer
    visit.driver.wait(1)
    assert visit.screen.readouts.readouts["right_elbow_flexion_deg"].value_text.endswith("°")


def test_a_moved_sensor_shuts_measure_until_it_is_back(open_visit):
    visit = open_visit().to_measure()
    measure = visit.window.rail.buttons[Page.MEASURE]
    visit.driver.click(visit.window.rail.buttons[Page.SENSORS])
    visit.place(visit.person.sensor_on(Segment.RIGHT_HAND), Segment.RIGHT_FOREARM)
    visit.driver.settle()
    assert not measure.isEnabled()

    visit.place_all()
    visit.driver.settle()
    visit.driver.click(measure)
    visit.record(1)
    assert len(visit.setups()[0].trials) == 1


def test_taking_the_sensors_off_ends_the_calibration_but_keeps_the_trials(open_visit):
    visit = open_visit().to_measure()
    visit.record(1)
    visit.driver.click(visit.window.rail.buttons[Page.SENSORS])
    visit.driver.act("spot-check")
    assert visit.recording is not None
    visit.say_yes()
    assert not visit.window.rail.buttons[Page.MEASURE].isEnabled()
    assert visit.window.rail.buttons[Page.REVIEW].isEnabled()
    assert len(visit.setups()[0].trials) == 1


def test_the_sensors_names_stay_readable_in_the_narrowest_window(open_visit):
    visit = open_visit()
    visit.window.resize(1, 1)
    visit.driver.settle()
    visit.driver.settle()
    assert visit.window.width() <= 1280
    assert all(row.name.width() >= 90 for row in visit.screen.table.rows.values())
