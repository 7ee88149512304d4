from dataclasses import replace

import pytest

from limbwise.app.flow.advice import approximate_joints, fair_reasons
from limbwise.app.flow.catalogue import load_protocol, protocols_for
from limbwise.app.flow.protocol import Limb, Scope
from limbwise.app.flow.view import Phase
from limbwise.core.body import Segment
from limbwise.core.calibration.result import Grade
from support.coaching import Bench


def test_the_task_is_the_headline_until_a_correction_moves_it_aside():
    bench = Bench.simulated("n-pose")
    wizard, task = bench.wizard(), bench.protocol.steps[0].instruction
    assert (wizard.view.headline, wizard.view.aside) == (task, "")
    view = bench.run(wizard.push, lambda view: view.phase is Phase.RECORDING)
    assert (view.headline, view.aside) == (task, "Hold still.")
    bench.source.hold_wrong({"elbow_flexion_deg": 70})
    view = bench.wait(wizard.push, 4)[-1]
    assert (view.headline, view.aside) == ("Straighten the right elbow.", task)


@pytest.mark.parametrize("seated", [False, True])
def test_two_arms_are_never_addressed_as_one(seated):
    for name in protocols_for(Limb.ARM):
        for step in load_protocol(name, Scope(side=None, seated=seated)).steps:
            if step.side is None and not step.name.startswith("thorax"):
                assert "both" in step.instruction.lower() or "arms" in step.instruction


def test_a_wrist_posture_without_its_angle_is_a_warning():
    wizard = Bench.simulated("multi-posture", variant="wrist").finish()
    wizard.enter_angles({"wrist_flexion_deg": -60}, 3)
    (notice,) = wizard.warnings()
    assert notice.cause == "No angle was entered for “Across: wrist bent”, so a full right angle is assumed."
    wizard.enter_angles({"wrist_flexion_deg": 70}, 5)
    assert wizard.warnings() == ()
    assert not any(step.needs_angle for step in load_protocol("multi-posture", Scope(hand=False)).steps)


@pytest.mark.parametrize(
    ("name", "joints", "segments"),
    [
        ("n-pose", "shoulder, elbow, wrist", "right upper arm, right forearm, right hand"),
        ("functional", "wrist", "right hand"),
    ],
)
def test_a_fair_grade_names_its_joints_and_says_that_redoing_is_no_use(name, joints, segments):
    bench = Bench.simulated(name)
    calibration = bench.calibrate(bench.finish())
    (reason,) = fair_reasons(calibration)
    assert approximate_joints(calibration) == joints
    assert f"of the {segments}." in reason.cause
    assert "will not change" in reason.remedy and "“Guided”" in reason.remedy


def test_a_joint_gets_its_side_when_the_other_side_is_sound():
    bench = Bench.simulated("n-pose", Scope(Limb.LEG, None))
    calibration = bench.calibrate(bench.finish())
    assert fair_reasons(calibration) == []
    foot = replace(calibration.segments[Segment.LEFT_FOOT], grade=Grade.FAIR)
    calibration = replace(calibration, segments={**calibration.segments, Segment.LEFT_FOOT: foot})
    assert approximate_joints(calibration) == "left ankle"
    assert [reason.code for reason in fair_reasons(calibration)] == ["loosely-fixed"]


def test_the_summary_fits_the_steps():
    assert load_protocol("guided").summary.startswith("Two still poses")
    assert load_protocol("guided", Scope(Limb.LEG)).summary.startswith("Stand, bend the knees and walk")
    assert load_protocol("gait", Scope(Limb.LEG, seated=True)).summary.startswith("Calibrate sitting")
