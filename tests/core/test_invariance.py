"""What must never change an angle."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from limbwise.core.alignment import Aligner
from limbwise.core.analysis import analyze
from limbwise.core.body import Segment
from limbwise.core.pipeline import Pipeline
from limbwise.core.samples import Frames, between
from support.rig import MOVEMENTS, Rig, arm, with_samples, worst_deg

seeded = settings(derandomize=True, max_examples=4, deadline=None)
seeds = st.integers(0, 2**32 - 1)
STEPS = {
    "n-pose": ["n-pose"],
    "functional": ["n-pose", "elbow-flexion", "pronation"],
    "automatic": ["n-pose", "free-movement"],
    "multi-posture": ["posture-1", "posture-2", "posture-4", "posture-5"],
    "child": [
        "n-pose",
        "thorax-flexion",
        "thorax-side-bend",
        "shoulder-flexion",
        "shoulder-abduction",
        "elbow-flexion",
        "pronation",
    ],
    "guided": ["n-pose", "elbow-90-pose", "elbow-flexion", "pronation"],
}


def turning(time_s):
    return MOVEMENTS["free-movement"](time_s) | MOVEMENTS["walk"](time_s) | {"turn": 100 * time_s}


@pytest.mark.parametrize("method", STEPS)
@seeded
@given(seed=seeds, facing_deg=st.floats(-180, 180), side=st.sampled_from(["right", "left"]))
def test_facing_mounting_and_quaternion_sign_do_not_matter(method, seed, facing_deg, side):
    rig = Rig(list(Segment) if method == "n-pose" else arm(side, hand=True), seed, facing_deg=facing_deg)
    rng = np.random.default_rng(seed)
    study = with_samples(
        rig.study(STEPS[method], turning, 4),
        lambda _, s, own: replace(own, quat=own.quat * rng.choice([-1, 1], (len(own), 1))),
    )
    assert worst_deg(study, method, turning) < 0.1


@pytest.mark.parametrize("method", ["n-pose", "automatic", "multi-posture"])
@seeded
@given(seed=seeds)
def test_live_blocks_of_any_size_give_what_analyze_gives(method, seed):
    rng = np.random.default_rng(seed)
    rig = Rig(arm("right"), seed)
    if method == "automatic":
        rig.north_deg = {Segment.RIGHT_FOREARM: lambda time_s: 2 * time_s}
    if method == "multi-posture":
        rig.skin = {Segment.RIGHT_UPPER_ARM: lambda deg: np.multiply.outer(deg.get("elbow_flexion", 0), [0, 0, 0.2])}

    def lossy(name, segment, own):
        kept = (rng.random(len(own)) > 0.3) & ((abs(own.time_s - 4) > 0.4) | (segment is not Segment.THORAX))
        kept[:3] = True
        return replace(own, gyr_rad_s=None)[kept] if name == "trial" else own

    study = with_samples(rig.study(STEPS[method], trial_s=8), lossy)
    analysis = analyze(study, method)
    recording = study.recordings["trial"]
    aligner, pipeline = Aligner(list(recording), 50, 0.0), Pipeline(analysis.calibration)
    cuts_s = [0, *np.sort(rng.uniform(0, 8, rng.integers(1, 200))), 9]
    blocks = [
        aligner.push({s: own[between(own.time_s, cuts_s[k], cuts_s[k + 1])] for s, own in recording.items()})
        for k in range(len(cuts_s) - 1)
    ]
    live = Frames.join([pipeline.process(block) for block in [*blocks, aligner.flush()]])
    for column, offline_deg in analysis.trials[0].frames.angles_deg.items():
        np.testing.assert_allclose(live.angles_deg[column], offline_deg, atol=1e-6)
