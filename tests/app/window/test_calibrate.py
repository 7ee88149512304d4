import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from limbwise.app.flow.view import Phase, StepOutcome
from limbwise.app.jobs import Job
from limbwise.app.session.recording import Stage
from limbwise.app.window.screen import Page
from limbwise.core.body import Segment
from limbwise.core.calibration.result import Grade


def until_holding(visit):
    visit.driver.until(lambda: visit.screen.coaching.ring.progress > 0.4, "the ring")


def test_a_wrong_posture_is_refused_with_the_right_hint(open_visit):
    visit = open_visit().to_steps()
    visit.person.hold_wrong({"elbow_flexion_deg": 60}, for_s=12)
    visit.driver.wait(10)
    assert visit.screen.coaching.sentence.text() == "Straighten the right elbow."
    assert visit.screen.coaching.ring.progress == 0
    assert visit.recording.outcomes == (StepOutcome.PENDING,)

    visit.tour.follow_steps()
    assert visit.recording.outcomes == (StepOutcome.PASSED,)


def test_a_fidget_restarts_the_ring(open_visit):
    visit = open_visit().to_steps()
    until_holding(visit)
    visit.person.fidget()
    visit.driver.until(lambda: visit.screen.coaching.ring.progress < 0.1, "an empty ring", 2)
    assert visit.recording.stage is Stage.STEPS
    fidgeted_s = visit.driver.now_s()

    visit.tour.follow_steps()
    (step,) = visit.setups()[0].outline.steps
    assert step.span.from_s + visit.recording.stream.zero_s > fidgeted_s - 0.5


def test_a_sensor_lost_in_a_step_pauses_it_until_it_returns(open_visit):
    visit = open_visit().to_steps()
    until_holding(visit)
    visit.person.drop(Segment.RIGHT_FOREARM)
    visit.driver.wait(10)
    assert "no data from the right forearm" in visit.screen.coaching.sentence.text()
    assert not visit.driver.offers("accept")

    visit.person.restore(Segment.RIGHT_FOREARM)
    visit.tour.follow_steps()
    assert visit.recording.outcomes == (StepOutcome.PASSED,)


def test_the_check_movement_finds_swapped_sensors_and_one_press_mends_them(open_visit):
    visit, arm, forearm = open_visit(), Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM
    visit.place_all()
    visit.place(visit.person.sensor_on(arm), forearm)
    visit.place(visit.person.sensor_on(forearm), arm)
    visit.driver.act("calibrate")
    visit.tour.follow_steps()
    visit.tour.check_movement()
    finding = str(visit.screen.verdict.banner.notices[0])
    assert all(words in finding for words in ("swapped", "right upper arm", "right forearm"))

    visit.driver.act("swap")
    assert visit.session.places[visit.person.sensor_on(arm)] is arm
    visit.tour.follow_steps()
    visit.tour.check_movement()
    assert visit.recording.check.findings == ()


def test_measuring_in_spite_of_the_check_is_recorded_and_stays_on_screen(open_visit):
    visit = open_visit()
    visit.place_all()
    visit.person.swap(Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM)
    visit.driver.act("calibrate")
    visit.tour.follow_steps()
    visit.tour.check_movement()
    visit.driver.act("measure")
    assert "swapped" in str(visit.screen.banner.notices[-1])
    assert [override["action"] for override in visit.setups()[0].overrides] == ["check-failed"]


def test_a_posture_accepted_anyway_is_shown_and_stored_as_such(open_visit):
    visit = open_visit().to_steps()
    visit.person.hold_wrong({"elbow_flexion_deg": 45})
    visit.driver.until(lambda: "Straighten" in visit.screen.coaching.sentence.text(), "the hint")
    visit.driver.wait(2)
    visit.driver.act("accept")
    visit.tour.follow_steps()
    assert "Accepted anyway" in visit.screen.steps.item(0).text()
    assert any("accepted although" in label.text() for label in visit.screen.verdict.findChildren(QLabel))
    assert "elbow" in visit.setups()[0].outline.steps[0].accepted_despite


def test_the_angle_really_held_lets_a_stiff_elbow_pass(open_visit):
    visit = open_visit().to_steps()
    visit.driver.act("angles")
    visit.dialog().fields["elbow_flexion_deg"].setValue(40)
    visit.driver.click(visit.dialog().ok)
    visit.tour.follow_steps()
    assert visit.recording.outcomes == (StepOutcome.PASSED,)
    assert visit.setups()[0].outline.steps[0].held_deg["elbow_flexion_deg"] == 40

    visit.driver.act("angles")
    assert visit.dialog().fields["elbow_flexion_deg"].value() == 40


def test_a_refused_fit_explains_itself_and_leads_back_to_the_step(open_visit):
    visit = open_visit().to_steps()
    visit.driver.act("skip")
    visit.driver.until(lambda: visit.recording.stage is Stage.REFUSED, "the refusal")
    assert "pose" in str(visit.screen.verdict.banner.notices[0]).lower()
    assert not visit.window.rail.buttons[Page.MEASURE].isEnabled()
    assert visit.window.bar.main.text() == "Redo step 1"

    visit.driver.act("redo")
    visit.tour.follow_steps()
    assert visit.driver.offers("measure")
    assert [override["action"] for override in visit.setups()[0].overrides] == ["skip", "redo"]


def test_one_step_can_be_redone_from_the_result(open_visit):
    visit = open_visit("functional").to_result()
    before = visit.setups()[0].outline.steps
    visit.screen.steps.setCurrentRow(1)
    visit.driver.act("redo")
    assert visit.recording.calibration is None
    visit.tour.follow_steps()
    after = visit.setups()[0].outline.steps
    assert (after[0], after[2:]) == (before[0], before[2:])
    assert after[1].span.from_s > before[-1].span.to_s


def test_a_slow_fit_leaves_the_window_alive_and_can_be_cancelled(open_visit, monkeypatch):
    visit, release = open_visit().to_steps(), threading.Event()
    fit = visit.recording.fit
    monkeypatch.setattr(visit.recording, "fit", lambda: release.wait(60) and fit())
    with monkeypatch.context() as patch:
        patch.setattr(Job, "busy", lambda: False)  # or the driver would wait for it
        visit.driver.act("cancel")
    release.set()
    visit.driver.finish_jobs()
    assert (visit.recording.stage, visit.recording.calibration) == (Stage.REFUSED, None)

    visit.driver.act("fit")
    visit.driver.until(lambda: visit.recording.calibration, "the fit")


def test_nothing_is_captured_while_another_screen_is_on_show(open_visit):
    visit = open_visit().to_steps()
    until_holding(visit)
    visit.driver.click(visit.window.rail.buttons[Page.SENSORS])
    visit.driver.wait(10)
    assert visit.recording.outcomes == (StepOutcome.PENDING,)

    visit.driver.act("resume")
    visit.tour.follow_steps()
    assert visit.recording.outcomes == (StepOutcome.PASSED,)


def test_switching_to_seated_starts_again_with_the_seated_steps(open_visit):
    visit = open_visit("functional").to_steps()
    standing = visit.screen.coaching.sentence.text()
    visit.driver.click(visit.screen.seated)
    assert visit.screen.seated.isChecked()
    assert visit.screen.coaching.sentence.text() != standing
    visit.tour.follow_steps()
    assert len(visit.setups()) == 1


def test_steps_under_a_trial_cannot_change_but_a_new_calibration_keeps_the_trial(open_visit):
    visit = open_visit().to_measure()
    visit.record(1)
    visit.driver.click(visit.window.rail.buttons[Page.CALIBRATE])
    assert not visit.driver.offers("redo")

    visit.driver.act("again")
    visit.say_yes()
    visit.tour.follow_steps()
    visit.driver.act("measure")
    visit.record(1)
    assert [[t.trial.name for t in setup.trials] for setup in visit.setups()] == [["Trial 1"], ["Trial 2"]]


def test_movements_show_repetitions_and_quality(open_visit):
    visit = open_visit("functional").to_steps()
    coaching = visit.screen.coaching
    visit.driver.until(lambda: coaching.repetitions.count == 2, "two repetitions")
    assert coaching.repetitions.isVisible() and coaching.ring.text == "2"
    assert coaching.quality.value == pytest.approx(1, abs=0.3)


def test_free_movement_shows_what_is_still_missing(open_visit):
    visit = open_visit("automatic").to_steps()
    meters = visit.screen.coaching.meters
    visit.driver.until(lambda: meters.meters and max(m.value for m in meters.meters.values()) > 0.3, "a meter")
    assert len(meters.meters) == 3
    assert min(meter.value for meter in meters.meters.values()) < 1


def test_the_child_earns_stars_in_a_window_without_words(open_visit):
    visit = open_visit("child").to_steps()
    game = visit.screen.game.view
    visit.driver.until(lambda: visit.recording.view.phase is Phase.CAPTURED, "the first move")
    visit.driver.settle()
    assert game.isWindow() and game.isVisible()
    assert game.stars == (1, len(visit.session.protocol.steps))
    assert not game.findChildren(QLabel)

    assert visit.driver.press(Qt.Key.Key_Escape, window=game)
    assert not game.isVisible()
    visit.driver.act("game")
    assert game.isVisible()


def test_a_double_press_on_start_does_not_accept_the_first_pose(open_visit):
    visit = open_visit()
    visit.place_all()
    visit.driver.act("calibrate")
    visit.window.bar.bounce_s = 3600  # however slow the machine, the next press is the second of a pair
    visit.driver.act("accept")
    visit.tour.follow_steps()
    assert visit.recording.outcomes == (StepOutcome.PASSED,)
    assert not visit.setups()[0].overrides


def test_a_refusal_names_the_step_as_the_list_does_and_its_key_redoes_it(open_visit):
    visit = open_visit().to_steps()
    visit.driver.act("skip")
    visit.driver.until(lambda: visit.recording.stage is Stage.REFUSED, "the refusal")
    visit.driver.settle()
    (notice,) = visit.screen.verdict.banner.notices
    assert "“Stand still”" in notice.cause and "n-pose" not in notice.cause
    assert visit.driver.press(Qt.Key.Key_R)
    assert visit.recording.stage is Stage.STEPS


def test_a_wrong_first_pose_is_suspected_when_the_next_fails(open_visit):
    visit = open_visit("guided").to_steps()
    visit.person.hold_wrong({"elbow_flexion_deg": 70}, for_s=8)
    visit.driver.wait(5)
    visit.driver.act("accept")
    visit.driver.until(lambda: "redo step 1" in visit.window.bar.hint.text(), "the hint", 30)
    assert visit.recording.view.index == 1


def test_after_a_poor_calibration_the_way_on_is_to_start_again(open_visit):
    visit = open_visit().to_result()
    fit = visit.recording.calibration
    poor = {segment: replace(own, grade=Grade.POOR) for segment, own in fit.segments.items()}
    visit.recording.calibration = replace(fit, segments=poor)
    visit.driver.settle()
    assert visit.window.bar.offer.main.name == "again"
    assert visit.driver.offers("check") and visit.driver.offers("measure")
    visit.driver.act("again")
    assert visit.recording.stage is Stage.STEPS


def test_the_check_movement_waits_for_a_person_who_still_holds_the_last_pose(open_visit):
    visit = open_visit().to_result()
    visit.person.hold_wrong({"shoulder_rotation_deg": 80}, for_s=5.5)
    visit.driver.wait(3)
    visit.tour.check_movement()
    assert visit.recording.check.findings == ()


def test_the_check_movement_has_its_own_list_and_count(open_visit):
    visit = open_visit().to_result()
    visit.driver.act("check")
    visit.driver.until(lambda: visit.recording.view.index == 1, "the second joint")
    visit.driver.settle()
    assert visit.screen.checks.isVisible() and not visit.screen.steps.isVisible()
    assert visit.screen.checks.currentItem().text() == "2. Right elbow"
    assert "Check 2 of 3" in [label.text() for label in visit.screen.findChildren(QLabel)]


def test_under_manual_a_bent_limb_leads_to_its_angles_and_the_check_starts_from_them(open_visit):
    visit = open_visit("manual").to_steps()
    visit.person.hold_wrong({"elbow_flexion_deg": 70})
    visit.driver.until(lambda: "enter the angles" in visit.screen.coaching.sentence.text(), "the way out")
    assert visit.window.bar.main.text() == "Enter the angles…"
    visit.driver.act("angles")
    visit.dialog().fields["elbow_flexion_deg"].setValue(70)
    visit.driver.click(visit.dialog().ok)
    visit.tour.follow_steps()
    assert visit.recording.outcomes == (StepOutcome.PASSED,)
    assert visit.recording.protocol.rest_deg["right_elbow_flexion_deg"] == 70
