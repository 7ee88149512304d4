"""Data that cannot determine the answer gets a refusal or a stated fallback."""

from dataclasses import replace

import pytest

from limbwise.core.analysis import analyze
from limbwise.core.body import Segment, Side
from limbwise.core.mounting import Mounting
from limbwise.core.study import Span
from limbwise.core.text import InputError
from support.rig import MOVEMENTS, Rig, arm, codes, leg, swapped, swing, worst_deg

THORAX, UPPER, FOREARM = arm("right")
FUNCTIONAL = ["n-pose", "elbow-flexion", "pronation"]
GUIDED = ["n-pose", "elbow-90-pose", "elbow-flexion", "pronation"]
ROUND = ["n-pose", "thorax-flexion", "thorax-side-bend", "shoulder-flexion", "shoulder-abduction", *FUNCTIONAL[1:]]


def study(steps):
    return Rig(arm("right"), askew_deg=0).study(steps, trial_s=2)


@pytest.mark.parametrize(
    ("method", "steps", "cause"),
    [
        ("n-pose", [], "not recorded: n-pose"),
        ("guided", ["pronation"], "not recorded: n-pose"),
        ("manual", ["pronation"], "not recorded: n-pose"),
        ("functional", ["n-pose"], "not recorded: elbow-flexion, pronation"),
        ("automatic", ["n-pose"], "not recorded: free-movement"),
        ("child", ROUND[:-1], "not recorded: pronation"),
        ("multi-posture", ["posture-1"], "at least one usable step of posture-2"),
        ("multi-posture", ["posture-4"], "not recorded: posture-1"),
        ("multi-posture", ["posture-1", ("posture-4", "posture-1")], "forearm was 90° from the posture"),
        ("functional", ["n-pose", ("elbow-flexion", {}), "pronation"], "hardly moved during the elbow-flexion"),
        ("functional", ["n-pose", ("elbow-flexion", "shoulder-flexion"), "pronation"], "moved as a whole"),
        ("functional", ["n-pose", "elbow-flexion", ("pronation", "elbow-flexion")], "nearly parallel"),
        ("functional", ["n-pose", ("elbow-flexion", "pronation"), ("pronation", "elbow-flexion")], "across the bone"),
        ("automatic", ["n-pose", ("free-movement", {})], "hardly moved"),
        ("automatic", ["n-pose", "elbow-flexion"], r"too little \(pronation\)"),
        ("automatic", ["n-pose", "pronation"], r"too little \(flexion\)"),
        ("automatic", ["n-pose", ("free-movement", "shoulder-flexion")], "too little"),
        ("child", [*ROUND[:-2], ("elbow-flexion", {}), "pronation"], "forearm has no two usable axes"),
        ("manual", [("n-pose", "elbow-90-pose")], "forearm sensor lies 90° from its declared mounting"),
        ("n-pose", [("n-pose", {"trunk_bend": 90})], "which axis of the file's world points up"),
        ("magic", ["n-pose"], "'magic' is not a calibration method"),
    ],
)
def test_refusals(method, steps, cause):
    with pytest.raises(InputError, match=cause):
        analyze(study(steps), method)


@pytest.mark.parametrize(
    ("method", "steps", "code"),
    [
        ("guided", ["n-pose", ("elbow-90-pose", "n-pose"), *GUIDED[2:]], "wrong-posture"),
        ("guided", [*GUIDED[:3], ("pronation", {})], "no-movement"),
        ("guided", [*GUIDED[:3], ("pronation", "elbow-flexion")], "wrong-movement"),
        ("multi-posture", ["posture-1", "posture-4", ("posture-2", "posture-3")], "wrong-posture"),
        ("multi-posture", ["posture-1", "posture-4", ("posture-21", "posture-1")], "wrong-posture"),
        ("child", [*ROUND[:4], ("shoulder-abduction", {}), *ROUND[5:]], "no-movement"),
        ("child", [*ROUND[:4], ("shoulder-abduction", "shoulder-flexion"), *ROUND[5:]], "wrong-movement"),
    ],
)
def test_a_bad_step_is_left_out_with_a_warning(method, steps, code):
    assert code in codes(analyze(study(steps), method))
    assert worst_deg(study(steps), method) < 0.1


@pytest.mark.parametrize(
    ("method", "steps"),
    [
        ("functional", FUNCTIONAL),
        ("automatic", FUNCTIONAL),
        ("child", ROUND),
        ("guided", GUIDED),
        ("multi-posture", ["posture-1", "posture-4"]),
    ],
)
def test_swapped_upper_arm_and_forearm_are_named(method, steps):
    with pytest.raises(InputError, match=r"upper arm sensor moved instead of the right forearm sensor.*swapped"):
        analyze(swapped(study(steps), UPPER, FOREARM), method)


def test_a_sensor_on_the_wrong_side_of_the_limb_is_not_trusted():
    wrong = study(FUNCTIONAL)
    wrong = replace(wrong, mounting=wrong.mounting | {UPPER: Mounting(up="+y", forward="-x")})
    for method in ("functional", "guided"):
        assert analyze(wrong, method).calibration.segments[UPPER].grade == "poor"


@pytest.mark.parametrize("method", ["n-pose", "functional", "guided"])
def test_an_upside_down_sensor_falls_back_on_the_pose(method):
    flipped = study(GUIDED)
    flipped = replace(flipped, mounting=flipped.mounting | {FOREARM: Mounting(up="-y", forward="+x")})
    assert "mounting-contradicted" in codes(analyze(flipped, method))
    assert worst_deg(flipped, method) < 0.1


@pytest.mark.parametrize("method", ["functional", "automatic"])
def test_a_method_with_no_joint_of_its_own_says_that_it_falls_back(method):
    shoulder_only = Rig([THORAX, UPPER]).study(FUNCTIONAL, trial_s=2)
    assert "method-unsuited" in codes(analyze(shoulder_only, method))
    assert worst_deg(shoulder_only, method) < 0.01


def test_left_and_right_arms_swapped_show_in_the_calibrations_own_movements():
    both = Rig([*arm("right"), *arm("left")[1:]]).study(ROUND, trial_s=1)
    both = swapped(swapped(both, UPPER, Segment.LEFT_UPPER_ARM), FOREARM, Segment.LEFT_FOREARM)
    calibration = analyze(both, "child").calibration
    assert calibration.segments[UPPER].grade == "poor"
    assert any("right arm seems to pass through the trunk" in notice.cause for notice in calibration.warnings)


def test_a_knee_that_bends_the_wrong_way_is_not_passed_in_silence():
    walk = Rig(leg("left")).study(["n-pose"], MOVEMENTS["walk"])
    (notice,) = analyze(swapped(walk, Segment.LEFT_THIGH, Segment.LEFT_SHANK), "n-pose").trials[0].warnings
    assert "left knee seems to bend the wrong way" in notice.cause


def test_guided_names_a_swapped_thigh_and_shank():
    walk = Rig(leg("left")).study(["n-pose", "walk"], trial_s=1)
    assert "swapped" not in codes(analyze(walk))
    assert "swapped" in codes(analyze(swapped(walk, Segment.LEFT_THIGH, Segment.LEFT_SHANK)))


def test_an_elbow_step_needs_no_chest_sensor():
    whole = study(GUIDED)
    bending = {segment: own for segment, own in whole.recordings["step2"].items() if segment is not THORAX}
    assert codes(analyze(replace(whole, recordings=whole.recordings | {"step2": bending}))) == set()


def test_movement_in_a_held_pose_is_a_warning_with_its_size():
    calibration = analyze(study([("n-pose", lambda t: {"elbow_flexion": swing(t, -12, 12, 1)})]), "n-pose").calibration
    assert calibration.warnings[0].cause == "The right forearm moved by 12° during the n-pose step."


def test_a_pose_must_last_half_a_second():
    brief = study(["n-pose"])
    analyze(replace(brief, steps=(replace(brief.steps[0], span=Span("step0", 0, 0.5)),)))
    with pytest.raises(InputError, match=r"lasts 0\.30 s"):
        analyze(replace(brief, steps=(replace(brief.steps[0], span=Span("step0", 0, 0.3)),)))


def test_a_step_for_one_side_does_not_serve_the_other():
    both = Rig([*arm("right"), *arm("left")[1:]]).study(FUNCTIONAL, trial_s=1)
    steps = (*both.steps[:2], replace(both.steps[2], side=Side.RIGHT))
    with pytest.raises(InputError, match=r"pronation \(left side\)"):
        analyze(replace(both, steps=steps), "functional")


@pytest.mark.parametrize(
    ("segments", "mounting", "method", "cause"),
    [
        (arm("right"), {}, "n-pose", "mounting of the chest sensor is not declared"),
        (arm("right"), None, "manual", "not declared for: right upper arm, right forearm"),
        (arm("right")[1:], None, "n-pose", "Forward is unknown"),
        (leg("right")[2:], None, "guided", "Forward is unknown"),
        ([THORAX, Segment.LEFT_FOOT], None, "n-pose", "no joint to measure"),
    ],
)
def test_sensors_that_do_not_suit_the_method(segments, mounting, method, cause):
    unsuited = Rig(segments).study(FUNCTIONAL, trial_s=1)
    with pytest.raises(InputError, match=cause):
        analyze(unsuited if mounting is None else replace(unsuited, mounting=mounting), method)
