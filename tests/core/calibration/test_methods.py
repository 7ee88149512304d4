"""Each method does what is special about it."""

import json
from dataclasses import replace

import numpy as np
import pytest

from limbwise.core.analysis import analyze
from limbwise.core.body import Segment
from limbwise.core.calibration.child import rotation_axis
from limbwise.core.calibration.result import Calibration
from limbwise.core.text import InputError
from support.rig import MOVEMENTS, Rig, arm, codes, errors_deg, leg, swing, worst_deg

UPPER, FOREARM, HAND = arm("right", hand=True)[1:]
FUNCTIONAL = ["n-pose", "elbow-flexion", "pronation"]
GUIDED = ["n-pose", "elbow-90-pose", "elbow-flexion", "pronation", "shoulder-flexion"]
ROUND = ["n-pose", "thorax-flexion", "thorax-side-bend", "shoulder-flexion", "shoulder-abduction", *FUNCTIONAL[1:]]
POSTURES = [f"posture-{number}" for number in range(1, 22)]
WALK = MOVEMENTS["walk"]


def figures(analysis, kind, segment):
    return {f.label: f.value_deg for f in analysis.calibration.figures if (f.kind, f.segment) == (kind, segment)}


def test_manual_takes_the_case_and_not_the_pose():
    study = Rig(arm("left", hand=True), askew_deg=0).study([("n-pose", {"elbow_flexion": 15, "elbow_pronation": 30})])
    assert worst_deg(study, "manual") < 1e-6
    assert worst_deg(study, "n-pose") > 15


@pytest.mark.parametrize("method", ["n-pose", "guided"])
def test_a_seated_pose_with_its_angles_calibrates_the_legs(method):
    study = Rig(leg("left")).study([("n-pose", {"hip_flexion": 90, "knee_flexion": 80})], WALK)
    seated = replace(study.steps[0], held_deg={"hip_flexion_deg": 90, "knee_flexion_deg": 80})
    assert worst_deg(replace(study, steps=(seated,)), method, WALK) < 0.01


def test_a_joint_alone_is_measured_by_its_declared_mounting():
    study = Rig(leg("right")[1:3], askew_deg=0).study(["n-pose"], WALK)
    assert all("knee" in column for column in analyze(study, "n-pose").trials[0].frames.angles_deg)
    assert worst_deg(study, "n-pose", WALK) < 1e-6


def test_functional_finds_the_elbows_axis_under_a_turned_case_and_names_its_fallback():
    rig = Rig(arm("right", hand=True), askew_deg=0)
    rig.skin = {UPPER: lambda _: [0, 25, 0]}
    analysis = analyze(rig.study(FUNCTIONAL), "functional")
    assert np.abs(list(errors_deg(analysis.trials[0].frames).values())).max() < 0.1
    assert "Falls back to the still pose" in analysis.calibration.segments[HAND].basis


def test_cross_talk_is_measured_and_lowers_the_grade():
    def sloppy(time_s):
        return {"elbow_flexion": swing(time_s, 10, 120), "elbow_carrying": swing(time_s, -10, 10, 1.3)}

    analysis = analyze(Rig(arm("right")).study(["n-pose", ("elbow-flexion", sloppy), "pronation"]), "functional")
    assert figures(analysis, "cross_talk", FOREARM)["elbow-flexion"] == pytest.approx(20, abs=3)
    assert "cross-talk" in codes(analysis)
    assert analysis.calibration.segments[FOREARM].grade != "good"


@pytest.mark.parametrize("side", ["right", "left"])
def test_automatic_finds_axes_and_heading_with_a_carrying_angle(side):
    _, upper, fore = arm(side)
    rig = Rig([upper, fore], seed=3, north_deg={fore: 140}, always={"elbow_carrying": 12})
    analysis = analyze(rig.study(["n-pose", "free-movement"]), "automatic")
    assert analysis.calibration.segments[fore].heading_deg == pytest.approx(-140, abs=0.1)
    assert np.abs(list(errors_deg(analysis.trials[0].frames).values())).max() < 0.1


def test_automatic_holds_the_heading_when_the_upper_arm_rests():
    analysis = analyze(Rig(arm("right"), north_deg={FOREARM: 5}).study(FUNCTIONAL), "automatic")
    assert analysis.calibration.segments[FOREARM].heading_deg == 0
    assert "heading-held" in codes(analysis)


def test_an_axis_survives_noise_and_a_jolt():
    rng = np.random.default_rng(0)
    axis = np.array([0.6, 0.0, 0.8])
    gyr_rad_s = np.outer(2 * np.sin(np.arange(400) / 16), axis) + rng.normal(0, 0.05, (400, 3))
    gyr_rad_s[100:112, 1] += 6
    assert np.degrees(np.arccos(abs(rotation_axis(gyr_rad_s, 100) @ axis))) < 0.6


def test_child_ranks_by_dispersion_and_passes_over_an_unsteady_pose():
    rounds = [[("n-pose", {"elbow_flexion": deg}), *ROUND[1:]] for deg in (0, 15, 30)]
    analysis = analyze(Rig([*arm("right"), *arm("left")[1:]]).study([step for own in rounds for step in own]), "child")
    assert figures(analysis, "dispersion", FOREARM)["n-pose"] == pytest.approx(10, abs=0.01)  # (15 + 0 + 15) / 3
    assert "pose" not in analysis.calibration.segments[FOREARM].basis
    assert np.abs(list(errors_deg(analysis.trials[0].frames).values())).max() < 0.1


def test_child_takes_the_papers_pose_too():
    assert worst_deg(Rig(arm("left")).study(["elbow-90-pose", *ROUND[1:]]), "child") < 0.1


def bilinear(deg):
    flexion, rotation = deg.get("elbow_flexion", 0) / 90, deg.get("shoulder_rotation", 0) / 90
    parts = (flexion, [3, 0, 15]), (rotation, [0, -40, 0]), (flexion * rotation, [6, 0, 0])
    return sum(np.multiply.outer(share, turn_deg) for share, turn_deg in parts)


def test_multi_posture_finds_the_drivers_and_removes_the_skins_movement():
    skin = {UPPER: bilinear, HAND: lambda deg: np.multiply.outer(deg.get("elbow_pronation", 0), [0, 0.1, 0])}
    study = Rig(arm("right", hand=True), skin=skin, north_deg={FOREARM: 25}).study(POSTURES)
    analysis = analyze(study, "multi-posture")
    assert figures(analysis, "driver", UPPER) == pytest.approx(
        {"Right elbow flexion": 15.3, "Right shoulder internal rotation": 40}, abs=0.1
    )
    assert list(figures(analysis, "driver", HAND)) == ["Right elbow pronation"]
    assert analysis.calibration.segments[FOREARM].heading_deg == pytest.approx(-25)
    assert np.abs(list(errors_deg(analysis.trials[0].frames).values())).max() < 0.2


def test_multi_posture_honours_the_angle_really_held():
    study = Rig(arm("left")).study(["posture-1", ("posture-4", {"elbow_flexion": 60})])
    assert worst_deg(study, "multi-posture") > 20
    entered = replace(study.steps[1], held_deg={"elbow_flexion_deg": 60})
    assert worst_deg(replace(study, steps=(study.steps[0], entered)), "multi-posture") < 0.01


def test_guided_beats_its_parts_and_its_band_holds():
    rng = np.random.default_rng(0)
    squares, inside = {"guided": 0, "n-pose": 0, "manual": 0}, []
    for seed in range(6):
        habit = {"shoulder_rotation": 15, "elbow_flexion": 8, "elbow_pronation": 20, "shoulder_abduction": 6}
        pose = {name: rng.normal(0, sd_deg) for name, sd_deg in habit.items()}
        study = Rig(arm("left" if seed % 2 else "right"), seed, askew_deg=12).study([("n-pose", pose), *GUIDED[1:]])
        for method in squares:
            analysis = analyze(study, method)
            errors = errors_deg(analysis.trials[0].frames)
            squares[method] += np.square(list(errors.values())).mean()
            band_deg = analysis.calibration.uncertainty_deg
            inside += [np.abs(error) <= band_deg[column] for column, error in errors.items() if band_deg]
    assert squares["guided"] < 0.6 * min(squares["n-pose"], squares["manual"])
    assert np.mean(inside) > 0.95


def test_guided_is_less_certain_with_less_evidence_and_says_so():
    rig = Rig(arm("right"), askew_deg=0)
    full, bare = (analyze(rig.study(steps)) for steps in (GUIDED, ["n-pose"]))
    for column, band_deg in full.calibration.uncertainty_deg.items():
        assert band_deg < bare.calibration.uncertainty_deg[column]
    assert codes(full) == set()
    assert codes(bare) == {"steps-missing"}


@pytest.mark.parametrize(
    ("segments", "steps", "trial"),
    [(arm("left", hand=True), GUIDED, MOVEMENTS["free-movement"]), (leg("right"), ["n-pose", "walk"], WALK)],
)
def test_guided_corrects_sensors_that_disagree_about_north(segments, steps, trial):
    study = Rig(segments, north_deg=dict(zip(segments[1:], (-50, 70, 150), strict=True))).study(steps, trial)
    assert "heading-corrected" in codes(analyze(study))
    assert worst_deg(study, "guided", trial) < 8 < 40 < worst_deg(study, "n-pose", trial)


@pytest.mark.parametrize("method", ["n-pose", "manual", "functional", "multi-posture"])
def test_other_methods_notice_a_disagreement_about_north(method):
    study = Rig(arm("right"), askew_deg=0, north_deg={Segment.THORAX: 45}).study([*FUNCTIONAL, "posture-4"])
    assert any("about north by up to 45°" in notice.cause for notice in analyze(study, method).calibration.warnings)


def test_north_is_checked_for_a_segment_that_falls_back_to_the_pose():
    study = Rig(arm("right", hand=True), askew_deg=0, north_deg={HAND: 30}).study(FUNCTIONAL)
    assert "by up to 30° (right hand)" in analyze(study, "functional").calibration.warnings[0].cause


@pytest.mark.parametrize("method", ["guided", "multi-posture"])
def test_a_calibration_is_saved_and_loaded_whole(method):
    study = Rig(arm("right"), skin={UPPER: bilinear}).study(GUIDED)
    calibration = analyze(study, method).calibration
    saved = json.loads(json.dumps(calibration.to_dict(), allow_nan=False))
    assert Calibration.from_dict(saved) == calibration
    with pytest.raises(InputError, match="newer"):
        Calibration.from_dict(saved | {"format": 2})
    with pytest.raises(InputError, match="damaged at 'segments"):
        Calibration.from_dict(saved | {"segments": {"tail": {}}})
