import pytest

from limbwise.app.flow.check_movement import CheckMovement
from limbwise.app.flow.protocol import Limb, Scope
from limbwise.app.flow.view import Phase
from limbwise.core.body import Segment
from limbwise.core.pipeline import Pipeline
from limbwise.core.rotations import X, Z
from support.coaching import Bench

ARM, ARMS, LEG, SEATED_LEG = Scope(), Scope(side=None, hand=False), Scope(Limb.LEG), Scope(Limb.LEG, seated=True)


def begin(bench):
    pipeline = Pipeline(bench.calibrate(bench.finish()))
    check = CheckMovement(bench.protocol, bench.source)
    return check, lambda motion: check.push(pipeline.process(motion))


def checked(bench):
    check, push = begin(bench)
    bench.run(push, lambda _: check.finished, limit_s=30)
    return check


@pytest.mark.parametrize("scope", [ARM, ARMS, LEG, SEATED_LEG])
def test_well_placed_sensors_pass(scope):
    check = checked(Bench.simulated("n-pose", scope))
    assert (check.findings, check.view.phase) == ((), Phase.FINISHED)


@pytest.mark.parametrize(
    ("scope", "first", "second"),
    [
        (ARM, Segment.THORAX, Segment.RIGHT_UPPER_ARM),
        (ARM, Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM),
        (ARM, Segment.RIGHT_FOREARM, Segment.RIGHT_HAND),
        (ARMS, Segment.RIGHT_FOREARM, Segment.LEFT_FOREARM),
        (LEG, Segment.RIGHT_THIGH, Segment.RIGHT_SHANK),
        (SEATED_LEG, Segment.PELVIS, Segment.RIGHT_SHANK),
    ],
)
def test_swapped_sensors_are_named(scope, first, second):
    bench = Bench.simulated("n-pose", scope)
    bench.source.swap(first, second)
    check = checked(bench)
    assert check.swapped == [(first, second)]
    assert check.view.sentence == f"The {first.label} and {second.label} sensors seem to be swapped."


@pytest.mark.parametrize(("name", "segment"), [("n-pose", Segment.THORAX), ("manual", Segment.RIGHT_FOREARM)])
def test_a_sensor_with_its_top_on_the_skin_is_named(name, segment):
    bench = Bench.simulated(name)
    bench.source.flip(segment, X)
    (finding,) = checked(bench).findings
    assert finding.cause.startswith(f"The {segment.label} sensor seems to face the wrong way.")


def test_a_sensor_put_back_upside_down_after_calibration_is_named():
    bench = Bench.simulated("n-pose")
    check, push = begin(bench)
    bench.source.flip(Segment.RIGHT_HAND, Z)
    bench.run(push, lambda _: check.finished, limit_s=30)
    assert [finding.code for finding in check.findings] == ["sensor-flipped"]
    assert "right hand sensor seems to be upside down" in check.view.sentence


def test_a_lost_sensor_pauses_the_check_and_the_move_is_asked_for_again():
    bench = Bench.simulated("n-pose")
    check, push = begin(bench)
    bench.run(push, lambda view: view.ring > 0.3)
    bench.source.drop(Segment.RIGHT_HAND, for_s=4)
    assert bench.wait(push, 3)[-1].phase is Phase.PAUSED
    bench.run(push, lambda _: check.finished, limit_s=30)
    assert check.findings == ()


def test_joints_that_do_not_move_are_passed_over_and_reported():
    bench = Bench.simulated("n-pose", Scope(hand=False))
    pipeline = Pipeline(bench.calibrate(bench.finish()))
    check = CheckMovement(bench.protocol, Bench.simulated("n-pose").source)  # the prompts go to somebody else
    bench.run(lambda motion: check.push(pipeline.process(motion)), lambda _: check.finished, limit_s=30)
    assert [finding.code for finding in check.findings] == ["not-checked"]
    assert "right upper arm, right forearm" in check.view.sentence
