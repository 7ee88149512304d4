from dataclasses import replace

import numpy as np
import pytest

from limbwise.core.analysis import analyze
from limbwise.core.body import Segment
from limbwise.core.study import Span
from support.rig import MOVEMENTS, Rig, arm, codes, errors_deg, leg, swing

FOREARM = Segment.RIGHT_FOREARM
FREE = MOVEMENTS["free-movement"]
GUIDED = ["n-pose", "elbow-90-pose", "elbow-flexion", "pronation"]


def disturbed_later(rig, steps, north_deg, trial, trial_s):
    """A study calibrated in a clean field and measured in a disturbed one."""
    study = rig.study(steps)
    return replace(
        study, recordings=study.recordings | {"trial": replace(rig, north_deg=north_deg).record(trial, trial_s)}
    )


@pytest.mark.parametrize(
    ("segments", "steps", "drifting", "trial", "column"),
    [
        (arm("right"), GUIDED, FOREARM, FREE, "right_elbow_pronation_deg"),
        (leg("left"), ["n-pose", "walk"], Segment.LEFT_SHANK, MOVEMENTS["walk"], "left_knee_flexion_deg"),
    ],
)
def test_a_drift_right_round_is_corrected_by_the_joint(segments, steps, drifting, trial, column):
    study = disturbed_later(Rig(segments, askew_deg=0), steps, {drifting: lambda time_s: time_s}, trial, 240)
    analysis = analyze(study)
    assert np.abs(errors_deg(analysis.trials[0].frames.window(40, None), trial)[column]).max() < 2
    assert "heading-drift" in codes(analysis)


def test_an_unusual_pose_is_not_pulled_towards_a_normal_one():
    held = {"shoulder_rotation": 70, "shoulder_abduction": 30, "elbow_flexion": 110, "elbow_pronation": -75}
    analysis = analyze(Rig(arm("right"), askew_deg=0).study(GUIDED, held, 120))
    assert np.abs(list(errors_deg(analysis.trials[0].frames, held).values())).max() < 0.1
    assert not analysis.trials[0].warnings


def test_skin_that_lags_behind_the_humerus_is_not_taken_for_drift():
    def rotating(time_s):
        return {"elbow_flexion": 90, "shoulder_rotation": swing(time_s, -10, 60, 3)}

    skin = {Segment.RIGHT_UPPER_ARM: lambda deg: np.multiply.outer(deg.get("shoulder_rotation", 0), [0, -0.5, 0])}
    analysis = analyze(Rig(arm("right"), askew_deg=0, skin=skin).study(GUIDED, rotating, 40))
    assert codes(analysis) == {"skin-movement"}
    assert "varies by 35°" in analysis.trials[0].warnings[0].cause


def test_a_pose_method_cannot_correct_and_so_warns():
    study = disturbed_later(Rig(arm("right")), ["n-pose"], {FOREARM: 60}, {"elbow_flexion": 90}, 15)
    (notice,) = analyze(study, "n-pose").trials[0].warnings
    assert notice.code == "heading-suspect"
    assert "right elbow seems to bend sideways by 60°" in notice.cause
    assert "re-zero" in notice.remedy


def test_a_jump_that_the_gyroscope_does_not_explain_is_flagged():
    study = disturbed_later(Rig(arm("right")), ["n-pose"], {FOREARM: lambda time_s: 30.0 * (time_s > 3)}, FREE, 5)
    assert "heading-jump" in codes(analyze(study, "n-pose"))


def test_a_rezero_mends_every_heading_wherever_the_person_faces():
    def stand_then_move(time_s):
        return {name: deg * (time_s > 2) for name, deg in FREE(time_s).items()} | {"turn": 130}

    north_deg = {Segment.THORAX: 20, Segment.RIGHT_UPPER_ARM: -170, FOREARM: 95}
    study = disturbed_later(Rig(arm("right")), ["n-pose"], north_deg, stand_then_move, 6)
    frames = analyze(replace(study, rezeros=(Span("trial", 0.5, 1.5),)), "n-pose").trials[0].frames
    assert np.abs(list(errors_deg(frames.window(0, 1.5), stand_then_move).values())).max() > 90
    assert np.abs(list(errors_deg(frames.window(1.5, None), stand_then_move).values())).max() < 1e-6


def test_a_rezero_out_of_the_pose_is_refused_and_changes_nothing():
    held = {"elbow_flexion": 60}
    analysis = analyze(Rig(arm("right")).study(["n-pose"], held, 3, rezeros=(Span("trial", 0, 1),)), "n-pose")
    assert "right forearm was 60° from its N-pose" in analysis.warnings[0].cause
    assert np.abs(errors_deg(analysis.trials[0].frames, held)["right_elbow_flexion_deg"]).max() < 1e-6
