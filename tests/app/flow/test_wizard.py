import numpy as np
import pytest

from limbwise.app.flow.catalogue import rezero_protocol
from limbwise.app.flow.protocol import Scope
from limbwise.app.flow.view import Phase, StepOutcome
from limbwise.app.flow.wizard import Wizard
from limbwise.core.angles import joint_angles_deg
from limbwise.core.body import Segment, Side
from limbwise.core.checks.posture import SegmentState
from limbwise.core.pipeline import Pipeline
from limbwise.core.samples import Motion
from limbwise.core.text import InputError
from limbwise.devices.source import Prompt
from support.coaching import Bench

FOREARM = Segment.RIGHT_FOREARM


def at_step(index, name="guided", scope=None):
    bench = Bench.simulated(name, scope)
    wizard = bench.wizard()
    bench.run(wizard.push, lambda view: view.index == index)
    return bench, wizard


def elbow_deg(pose):
    return float(joint_angles_deg(pose)["right_elbow_flexion_deg"])


def test_a_wrong_posture_is_shown_and_refused_until_it_is_mended():
    bench, wizard = at_step(1)
    bench.source.hold_wrong({"elbow_flexion_deg": 35}, for_s=8)
    view = bench.wait(wizard.push, 7)[-1]
    assert (view.index, view.phase, view.sentence, view.ring) == (1, Phase.CORRECTING, "Bend the right elbow.", 0)
    assert (view.states[Segment.RIGHT_UPPER_ARM], view.states[FOREARM]) == (SegmentState.RIGHT, SegmentState.WRONG)
    assert (elbow_deg(view.ghost), elbow_deg(view.live)) == pytest.approx((90, 35), abs=8)
    assert bench.run(wizard.push, lambda view: view.captures == 2).phase is Phase.CAPTURED


def test_a_fidget_restarts_the_ring_and_stays_out_of_the_capture():
    bench, wizard = at_step(0, "n-pose")
    bench.run(wizard.push, lambda view: view.ring > 0.4)
    bench.source.fidget()
    view = bench.run(wizard.push, lambda view: view.ring == 0, limit_s=2)
    assert view.states[FOREARM] is SegmentState.MOVING
    restarted_s = bench.clock()
    motion = bench.finish(wizard).steps()[0].motion
    assert motion.time_s[0] > restarted_s
    assert motion.duration_s == pytest.approx(5)


@pytest.mark.parametrize("index", [1, 2], ids=["pose", "movement"])
def test_a_lost_sensor_pauses_the_step(index):
    bench, wizard = at_step(index)
    bench.run(wizard.push, lambda view: view.ring > 0.1)
    bench.source.drop(FOREARM)
    view = bench.wait(wizard.push, 10)[-1]
    assert (view.index, view.phase, view.states[FOREARM]) == (index, Phase.PAUSED, SegmentState.LOST)
    assert "right forearm sensor" in view.sentence
    assert not view.can_accept
    assert np.isfinite(view.live[FOREARM]).all()
    bench.source.restore(FOREARM)
    bench.finish(wizard)
    assert np.isfinite(wizard.steps()[1].motion.quat[FOREARM]).all()
    assert set(wizard.view.outcomes) == {StepOutcome.PASSED}


def test_losing_every_sensor_pauses_too():
    bench, wizard = at_step(0, "n-pose")
    bench.run(wizard.push, lambda view: view.ring > 0.5)
    for segment in bench.protocol.segments:
        bench.source.drop(segment, for_s=4)
    assert bench.wait(wizard.push, 3)[-1].phase is Phase.PAUSED
    assert np.isfinite(bench.finish(wizard).steps()[0].motion.quat[FOREARM]).all()


def test_a_movement_shows_its_demonstration_count_and_quality():
    bench, wizard = at_step(2)
    bench.run(wizard.push, lambda view: view.phase is Phase.CAPTURED)
    views = [view for view in bench.views if view.index == 2]
    assert sorted({view.repetitions for view in views}) == [0, 1, 2, 3]
    assert views[-1].repetitions_needed == 3
    assert views[-1].quality > 0.95
    assert np.ptp([elbow_deg(view.ghost) for view in views]) > 90


def test_the_wrong_movement_is_not_counted():
    bench, wizard = at_step(2)
    bench.source.prompt(Prompt("shoulder-flexion", Side.RIGHT))
    view = bench.wait(wizard.push, 10)[-1]
    assert (view.repetitions, view.sentence) == (0, "Keep the right upper arm still.")


def test_with_both_arms_the_idle_one_is_asked_for():
    bench, wizard = at_step(2, scope=Scope(side=None, hand=False))
    bench.source.prompt(Prompt("elbow-flexion", Side.RIGHT))
    view = bench.wait(wizard.push, 10)[-1]
    assert (view.repetitions, view.sentence) == (0, "Move the left forearm too.")


def test_free_movement_keeps_asking_for_what_is_missing():
    bench, wizard = at_step(1, "automatic")
    bench.source.prompt(Prompt("elbow-flexion", Side.RIGHT))
    view = bench.wait(wizard.push, 16)[-1]
    assert [meter.fraction == 1 for meter in view.meters] == [True, False, False]
    assert view.phase is Phase.CORRECTING
    bench.source.prompt(Prompt("free-movement", Side.RIGHT))
    assert [meter.fraction for meter in bench.finish(wizard).view.meters] == [1, 1, 1]


def test_accepting_anyway_is_recorded_with_the_fault():
    bench, wizard = at_step(1)
    bench.source.hold_wrong({"elbow_flexion_deg": 35})
    bench.wait(wizard.push, 4)
    wizard.accept()
    bench.finish(wizard)
    assert wizard.view.outcomes[1] is StepOutcome.ACCEPTED
    assert [entry.accepted_despite for entry in wizard.entries("visit", 0)] == ["", "Bend the right elbow.", "", "", ""]
    assert [(own.step, own.action) for own in wizard.overrides] == [("elbow-90-pose", "accept")]
    assert [notice.code for notice in wizard.warnings()] == ["accepted-anyway"]


def test_a_movement_can_be_accepted_early():
    bench, wizard = at_step(2)
    bench.run(wizard.push, lambda view: view.repetitions == 1)
    wizard.accept()
    assert bench.wait(wizard.push, 0.4)[-1].outcomes[2] is StepOutcome.ACCEPTED
    assert wizard.entries("visit", 0)[2].accepted_despite == "It was stopped early."


def test_the_angle_really_held_becomes_the_target_and_is_kept():
    bench, wizard = at_step(1)
    wizard.enter_angles({"elbow_flexion_deg": 50})
    assert elbow_deg(wizard.view.ghost) == pytest.approx(50)
    bench.finish(wizard).enter_angles({"elbow_flexion_deg": 10}, index=0)
    assert [step.held_deg["elbow_flexion_deg"] for step in wizard.steps()[:2]] == [10, 50]
    assert wizard.finished
    assert [own.detail for own in wizard.overrides] == ["elbow_flexion_deg = 50", "elbow_flexion_deg = 10"]


@pytest.mark.parametrize(
    ("held_deg", "index", "words"),
    [
        ({"elbow_deg": 9}, 0, "not a joint angle"),
        ({"elbow_flexion_deg": np.nan}, 0, "must lie between"),
        ({"elbow_flexion_deg": 9}, 2, "held pose only"),
    ],
)
def test_an_impossible_angle_is_refused(held_deg, index, words):
    wizard = Bench.simulated("guided").wizard()
    with pytest.raises(InputError, match=words):
        wizard.enter_angles(held_deg, index)
    assert not wizard.overrides


def test_skip_and_redo_touch_one_step_only():
    bench, wizard = at_step(1)
    wizard.skip()
    before = bench.finish(wizard).entries("visit", 0)
    assert [entry.name for entry in before] == ["n-pose", "elbow-flexion", "pronation", "shoulder-flexion"]
    assert [notice.code for notice in wizard.warnings()] == ["step-skipped"]
    wizard.redo(0)
    assert not wizard.finished
    after = bench.finish(wizard).entries("visit", 0)
    assert after[1:] == before[1:]
    assert after[0].span.from_s > before[-1].span.to_s
    assert [own.action for own in wizard.overrides] == ["skip", "redo"]


def test_skipping_everything_finishes_with_nothing():
    wizard = Bench.simulated("functional").wizard()
    for _ in range(4):
        wizard.skip()
    assert (wizard.view.phase, wizard.steps(), len(wizard.overrides)) == (Phase.FINISHED, [], 3)


def test_swapped_and_inverted_sensors_are_named_at_the_first_pose_that_shows_them():
    bench = Bench.simulated("guided")
    bench.source.swap(Segment.RIGHT_UPPER_ARM, FOREARM)
    bench.source.flip(Segment.THORAX)
    wizard = bench.wizard()
    assert "chest sensor seems to be upside down" in bench.wait(wizard.push, 3)[-1].sentence
    bench.source.flip(Segment.THORAX)
    assert (
        bench.wait(wizard.push, 12)[-1].sentence == "The right upper arm and right forearm sensors seem to be swapped."
    )


def test_the_entries_select_the_recorded_motion_whatever_the_size_of_the_blocks():
    bench, blocks = Bench.simulated("guided", block_s=0.03), []
    wizard, late = bench.wizard(), Wizard(bench.protocol, Bench.simulated("guided").source)
    while not wizard.finished:
        blocks.append(bench.advance())
        wizard.push(blocks[-1])
    stream = Motion.join(blocks)
    late.push(stream)
    for step, entry, other in zip(wizard.steps(), wizard.entries("visit", 2), late.entries("visit", 2), strict=True):
        assert np.array_equal(stream.window(entry.span.from_s + 2, entry.span.to_s + 2).time_s, step.motion.time_s)
        assert (other.span.from_s, other.span.to_s) == pytest.approx((entry.span.from_s, entry.span.to_s), abs=0.25)


def test_a_rezero_waits_for_the_n_pose_and_is_short():
    bench = Bench.simulated("n-pose")
    pipeline = Pipeline(bench.calibrate(bench.finish()))
    bench.source.prompt(Prompt("measure", Side.RIGHT))
    bench.advance(3)
    asked_s = bench.clock()
    held = bench.finish(Wizard(rezero_protocol(bench.protocol), bench.source)).steps()[0].motion
    assert bench.clock() - asked_s < 6
    pipeline.rezero(held)
    assert abs(pipeline.process(held).angles_deg["right_elbow_flexion_deg"]).max() < 8


@pytest.mark.parametrize("rows", [1, 10, 25])
def test_every_check_is_made_when_blocks_begin_on_the_instants_of_the_checks(rows):
    bench = Bench.simulated("n-pose")
    bench.source.prompt(Prompt("n-pose"))
    whole, pieces = (Wizard(bench.protocol, Bench.simulated("n-pose").source) for _ in range(2))
    blocks = [bench.advance(3)]
    bench.source.fidget()
    stream = Motion.join([*blocks, bench.advance(9)])
    whole.push(stream)
    for start in range(0, len(stream), rows):
        pieces.push(stream[start : start + rows])
    assert pieces.entries("", 0) == whole.entries("", 0)
    assert pieces.entries("", 0)[0].span.from_s > 4


def test_a_hold_does_not_reach_across_motion_that_was_never_pushed():
    bench, wizard = at_step(0, "n-pose")
    bench.run(wizard.push, lambda view: view.ring > 0.5)
    bench.advance(10)
    resumed_s = bench.clock()
    assert bench.finish(wizard).steps()[0].motion.time_s[0] > resumed_s - 0.1
