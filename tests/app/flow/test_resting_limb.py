"""The manual protocol, for a limb that neither straightens nor moves by itself."""

import numpy as np
import pytest

from limbwise.app.flow.catalogue import load_protocol, rezero_protocol
from limbwise.app.flow.check_movement import CheckMovement, check_steps
from limbwise.app.flow.protocol import Limb, Scope
from limbwise.app.flow.view import Phase, StepOutcome
from limbwise.app.flow.wizard import Wizard
from limbwise.core import rotations as rot
from limbwise.core.body import Segment, Side
from limbwise.core.pipeline import Pipeline
from limbwise.core.samples import Frames
from limbwise.devices.movements import body_pose, posed
from limbwise.devices.simulator import Flaws
from support.coaching import Bench

UPPER, FOREARM = Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM
SPASTIC = {"shoulder_rotation_deg": 55, "elbow_flexion_deg": 80, "elbow_pronation_deg": 60, "wrist_flexion_deg": 30}


def test_a_bent_elbow_is_not_told_to_straighten_and_an_angle_judged_by_eye_stays_out_of_the_readings():
    bench = Bench.simulated("manual", flaws=Flaws.none())
    wizard = bench.wizard()
    bench.source.hold_wrong({"elbow_flexion_deg": 70})
    assert bench.wait(wizard.push, 6)[-1].sentence.startswith("If the right forearm cannot rest as shown in purple")

    wizard.enter_angles({"elbow_flexion_deg": 60})
    bench.source.hold_wrong({"elbow_flexion_deg": 70})
    bench.run(wizard.push, lambda view: view.captures)
    calibration = bench.calibrate(wizard)
    assert (calibration.grade, calibration.warnings) == ("good", ())
    assert "leaned by 10°: an error in the angles" in calibration.segments[FOREARM].basis
    assert Pipeline(calibration).process(bench.advance()).angles_deg["right_elbow_flexion_deg"] == pytest.approx(
        70, abs=0.1
    )


@pytest.mark.parametrize("fault", ["flip", "swap"])
def test_a_flipped_or_swapped_sensor_does_not_pass_for_a_bent_limb(fault):
    bench = Bench.simulated("manual")
    bench.source.flip(FOREARM) if fault == "flip" else bench.source.swap(UPPER, FOREARM)
    wizard = bench.wizard()
    wizard.enter_angles({"elbow_flexion_deg": 80})
    view = bench.wait(wizard.push, 10)[-1]
    assert (view.phase, view.captures) == (Phase.CORRECTING, 0)
    assert {"flip": "forearm sensor seems to be the wrong way round", "swap": "seem to be swapped"}[
        fault
    ] in view.sentence


@pytest.mark.parametrize(("limb", "joint"), [(Limb.ARM, "elbow"), (Limb.LEG, "knee")])
def test_each_side_rests_in_its_own_way(limb, joint):
    bench = Bench.simulated("manual", Scope(limb, None), flaws=Flaws.none())
    assert [step.side for step in bench.protocol.steps] == list(Side)
    wizard = bench.wizard()
    wizard.enter_angles({f"{joint}_flexion_deg": 70}, 1)
    assert set(bench.finish(wizard).view.outcomes) == {StepOutcome.PASSED}
    assert bench.calibrate(wizard).warnings == ()


def check_of_a_spastic_arm(wear):
    """The operator moves each joint by 25° from where it rests. `wear` turns the true pose into the measured one."""
    protocol = load_protocol("manual").with_angles(0, SPASTIC)
    check = CheckMovement(protocol, Bench.simulated("manual").source)
    time_s = np.arange(0, 18, 0.02)
    angles_deg = dict(SPASTIC)
    for k, (name, deg) in enumerate({"shoulder": 25, "elbow": 25, "wrist": -25}.items()):
        out = np.sin(np.pi * np.clip((time_s - 5 - 4 * k) / 2, 0, 1)) ** 2
        angles_deg[f"{name}_flexion_deg"] = SPASTIC.get(f"{name}_flexion_deg", 0) + deg * out
    pose = body_pose(posed(angles_deg, Side.RIGHT, seated=False))
    pose = {segment: np.broadcast_to(pose[segment], (len(time_s), 4)) for segment in protocol.segments}
    check.push(Frames(time_s, pose | wear(pose), {}))
    assert check.finished
    return check


def test_the_assisted_check_starts_from_where_the_limb_rests():
    assert check_of_a_spastic_arm(lambda _: {}).findings == ()
    assert all(step.instruction.startswith("Do it for the patient") for step in check_steps(load_protocol("manual")))


def test_the_assisted_check_still_finds_swapped_and_reversed_sensors():
    assert check_of_a_spastic_arm(lambda pose: {UPPER: pose[FOREARM], FOREARM: pose[UPPER]}).swapped == [
        (UPPER, FOREARM)
    ]
    check = check_of_a_spastic_arm(lambda pose: {FOREARM: rot.multiply(pose[FOREARM], rot.about(rot.Y, np.pi))})
    assert [finding.code for finding in check.findings] == ["sensor-flipped"]


@pytest.mark.parametrize("name", ["manual", "guided", "multi-posture"])
def test_a_rezero_asks_for_the_persons_own_pose(name):
    bench = Bench.simulated(name)
    assert ("Stand tall" in rezero_protocol(bench.protocol).steps[0].instruction) == (name != "manual")
    wizard = Wizard(rezero_protocol(bench.protocol.with_angles(0, {"elbow_flexion_deg": 70})), bench.source)
    assert bench.finish(wizard).steps()[0].held_deg["elbow_flexion_deg"] == 70
