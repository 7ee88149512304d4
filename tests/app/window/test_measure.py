from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from limbwise.app.flow.protocol import Scope
from limbwise.app.window.measure.trial_state import age_text
from limbwise.app.window.screen import Page
from limbwise.core import rotations as rot
from limbwise.core.body import Segment
from limbwise.core.text import Notice
from limbwise.devices.source import Prompt
from limbwise.widgets.theme import colours
from support.pixels import near, pixels

ELBOW = "right_elbow_flexion_deg"


@pytest.fixture
def visit(open_visit):
    return open_visit().to_measure()


def hold(visit, **angles_deg):
    visit.person.prompt(Prompt("n-pose", held_deg=angles_deg))
    visit.driver.wait(4)


def shown_deg(visit, column):
    return int(visit.screen.readouts.readouts[column].value_text.removesuffix("°").replace("−", "-"))


def test_a_named_trial_is_stored_with_its_marks(visit):
    visit.screen.trial_name.setFocus()
    QTest.keyClicks(visit.screen.trial_name, "Reach")
    assert visit.driver.press(Qt.Key.Key_Space)
    QTest.keyClicks(visit.screen.trial_name, "up")
    assert visit.recording.trials.running is None  # in a text field, Space is a space

    visit.driver.press(Qt.Key.Key_Return)
    visit.driver.press(Qt.Key.Key_Space)
    visit.driver.wait(2)
    visit.driver.press(Qt.Key.Key_M)
    visit.driver.wait(1)
    assert visit.screen.state.text in ("Recording 0:02", "Recording 0:03")
    visit.driver.press(Qt.Key.Key_Space)
    (stored,) = visit.setups()[0].trials
    assert (stored.trial.name, stored.duration_s) == ("Reach up", pytest.approx(3, abs=0.1))
    assert [mark.time_s - stored.trial.span.from_s for mark in stored.trial.marks] == pytest.approx([2], abs=0.1)


def test_space_records_whatever_has_the_focus_and_enter_presses_that(visit):
    visit.screen.exercising.setFocus()
    assert visit.driver.press(Qt.Key.Key_Space)
    assert visit.recording.trials.running and not visit.screen.exercising.isChecked()
    visit.screen.exercising.setFocus()
    visit.driver.press(Qt.Key.Key_Return)
    assert visit.screen.exercising.isChecked()


def test_a_double_press_leaves_a_trial_that_review_can_open(visit):
    visit.record(0)
    visit.driver.act("review")
    visit.driver.finish_jobs()
    assert visit.screen.content.ready


@pytest.mark.parametrize("count", [1, 4])
def test_silent_sensors_are_named_and_their_angles_blank(visit, count):
    visit.driver.wait(1)
    silent = [Segment.RIGHT_FOREARM, Segment.RIGHT_HAND, Segment.RIGHT_UPPER_ARM, Segment.THORAX][:count]
    for segment in silent:
        visit.person.drop(segment, for_s=4)
    visit.driver.wait(3)
    assert "right forearm" in visit.screen.banner.notices[0].cause
    assert visit.screen.readouts.readouts[ELBOW].value_text == "–"

    visit.driver.wait(3)
    assert "stale" not in [notice.code for notice in visit.screen.banner.notices]
    assert visit.screen.readouts.readouts[ELBOW].value_text.endswith("°")


def test_overhead_only_elevation_counts(visit):
    hold(visit, shoulder_flexion_deg=175)
    readouts = visit.screen.readouts
    assert not readouts.readouts["right_shoulder_flexion_deg"].trusted
    assert readouts.ranges_deg["right_shoulder_flexion_deg"][1] <= 150
    assert readouts.ranges_deg["right_shoulder_elevation_deg"][1] > 155
    assert "only elevation" in visit.window.bar.hint.text()


def test_the_choice_of_angles_is_limited_shown_and_remembered(visit):
    visit.driver.click(visit.screen.choose_angles)
    boxes = visit.dialog().boxes
    for box in boxes.values():
        if not box.isChecked() and box.isEnabled():
            visit.driver.click(box)
    chosen = visit.dialog().chosen()
    assert len(chosen) == 9 < len(boxes)
    visit.driver.click(visit.dialog().ok)
    assert list(visit.screen.readouts.readouts) == chosen

    visit.session.calibrate()
    visit.window.go(Page.CALIBRATE)
    visit.tour.follow_steps()
    visit.driver.act("measure")
    assert list(visit.screen.readouts.readouts) == chosen


def test_an_exercise_counts_arrivals_in_the_band_on_both_screens(visit):
    hold(visit)
    exercise = visit.screen.exercise
    visit.driver.click(visit.screen.exercising)
    visit.driver.click(exercise.show_patient)
    exercise.low.setValue(70)
    for flexion_deg in (90, 0, 40, 0, 90):
        hold(visit, elbow_flexion_deg=flexion_deg)
    assert (exercise.column, exercise.repetitions) == (ELBOW, 2)
    assert exercise.patient_view.isVisible() and exercise.patient_view.in_band

    exercise.high.setValue(30)
    assert (exercise.band.low_deg, exercise.repetitions) == (25, 0)
    visit.driver.click(visit.window.rail.buttons[Page.SENSORS])
    assert not exercise.patient_view.isVisible()


def test_a_heading_that_jumps_is_warned_of_and_mended_by_a_rezero(visit, monkeypatch):
    read, sensor = visit.person.read, visit.person.sensor_on(Segment.RIGHT_FOREARM)

    def disturbed():
        samples = read()
        if sensor in samples:
            samples[sensor].quat[:] = rot.multiply(rot.about(rot.Z, np.radians(50)), samples[sensor].quat)
        return samples

    hold(visit)
    monkeypatch.setattr(visit.person, "read", disturbed)
    visit.driver.until(lambda: visit.screen.banner.notices, "the warning")
    assert "right forearm" in visit.screen.banner.notices[0].cause
    assert abs(shown_deg(visit, "right_elbow_pronation_deg")) > 40

    visit.screen.banner.action_clicked.emit()
    visit.driver.until(lambda: visit.recording.rezeroed, "the re-zero")
    hold(visit)
    assert not visit.screen.banner.notices
    assert abs(shown_deg(visit, "right_elbow_pronation_deg")) < 15
    assert visit.screen.age.text() in ("Re-zeroed 3 s ago", "Re-zeroed 4 s ago")


def test_a_cancelled_rezero_changes_nothing(visit):
    visit.driver.act("rezero")
    visit.driver.act("cancel")
    visit.driver.wait(5)
    assert visit.driver.offers("record")
    assert visit.setups()[0].outline.rezeros == ()


def test_review_plays_the_angles_that_were_chosen_in_measure(open_visit):
    visit, chosen = open_visit().to_measure(), ["right_elbow_flexion_deg", "right_wrist_ulnar_deviation_deg"]
    visit.screen._choose(chosen)
    visit.record(5)
    visit.driver.act("review")
    visit.driver.finish_jobs()
    assert visit.screen.content.player.columns == chosen


def test_recording_is_red_and_the_trial_is_called_saved_only_if_it_is(visit, monkeypatch):
    def red():
        return [near(pixels(w), colours().recording).mean() > 0.6 for w in (visit.screen.state, visit.window.bar.main)]

    visit.driver.act("record")
    visit.driver.wait(3)
    assert red() == [True, True]
    visit.driver.act("stop")
    assert (red(), visit.screen.state.text) == ([False, False], "Trial 1 saved (3 s)")
    with monkeypatch.context() as patch:
        patch.setattr(visit.session, "recorders", [SimpleNamespace(problem=Notice("not-saving", "The disk is full."))])
        visit.screen.refresh()
    assert visit.screen.state.text == "Trial 1 not saved yet"


def test_ages_are_in_seconds_and_then_minutes():
    assert [age_text(age_s) for age_s in (-0.1, 59.9, 60, 239)] == ["0 s", "59 s", "1 min", "3 min"]


def test_ranges_begin_a_second_after_arriving(visit):
    visit.driver.wait(0.5)
    assert not visit.screen.readouts.ranges_deg and visit.screen.readouts.readouts[ELBOW].value_text.endswith("°")
    visit.driver.wait(1)
    assert ELBOW in visit.screen.readouts.ranges_deg


def test_the_rezero_pose_stays_beside_what_to_do_now(visit):
    visit.driver.act("rezero")
    visit.driver.until(lambda: visit.recording.view.ring > 0.4, "the hold")
    view, screen = visit.recording.view, visit.screen
    assert screen.rezero_pose.text() == view.instruction != screen.rezero_sentence.text() != ""


def test_an_overshoot_is_told_to_both_and_escape_closes_the_patients_view(visit, qtbot):
    hold(visit)
    exercise = visit.screen.exercise
    visit.driver.click(visit.screen.exercising)
    for flexion_deg in (0, 140):
        hold(visit, elbow_flexion_deg=flexion_deg)
    assert exercise.gauge.too_far_text == exercise.patient_view.too_far_text == "1 went too far"
    visit.driver.act("reset")
    assert exercise.gauge.too_far_text == ""
    exercise.patient_view.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)  # as on a second screen
    exercise.patient_view.show()
    assert visit.driver.press(Qt.Key.Key_Escape)
    assert not exercise.patient_view.isVisible()

    view = exercise.patient_view
    visit.driver.click(exercise.show_patient)
    qtbot.waitUntil(
        lambda: view.activateWindow() or qtbot.keyClick(view, Qt.Key.Key_Escape) or view.isHidden(), timeout=30_000
    )


def test_space_plays_beside_the_player_and_finishes_only_elsewhere(visit):
    visit.record(60)
    visit.driver.act("review")
    visit.driver.finish_jobs()
    review = visit.screen.content
    for playing in (True, False):
        assert visit.driver.press(Qt.Key.Key_Space)
        assert (review.player.playing, visit.window.bar.hint.text()) == (playing, "Space plays and pauses")
    review.tabs.setCurrentWidget(review.ranges)
    visit.driver.press(Qt.Key.Key_Space)
    assert visit.window.page is Page.PATIENT


def test_play_adds_the_angle_that_moved_most_on_both_sides(open_visit):
    visit = open_visit(scope=Scope(side=None)).to_measure()
    visit.screen._choose(["right_shoulder_elevation_deg"])
    hold(visit)
    visit.driver.act("record")
    hold(visit, elbow_flexion_deg=120)
    visit.driver.act("stop")
    visit.driver.act("review")
    visit.driver.finish_jobs()
    assert visit.screen.content.player.columns == ["right_shoulder_elevation_deg", ELBOW, "left_elbow_flexion_deg"]


def test_changing_panels_leaves_the_window_its_size(visit):
    visit.screen._choose(visit.screen._measured[:9])
    visit.window.resize(1300, 680)
    visit.driver.settle()
    visit.driver.click(visit.screen.exercising)
    visit.driver.act("rezero")
    visit.driver.wait(0.2)
    assert visit.window.height() == 680
