from dataclasses import replace

import numpy as np
import pytest

from limbwise.core.alignment import Aligner
from limbwise.core.analysis import analyze
from limbwise.core.body import Segment
from limbwise.core.calibration import calibrate
from limbwise.core.samples import Samples
from limbwise.core.steps import Step
from limbwise.core.study import Span, Trial
from limbwise.core.text import InputError
from support.rig import MOVEMENTS, Rig, arm, codes, errors_deg, with_samples, worst_deg

FOREARM = Segment.RIGHT_FOREARM


def damaged(change):
    """A study in which the forearm's samples of the trial are changed."""
    study = Rig(arm("right")).study(["n-pose"], method="n-pose")
    return with_samples(study, lambda name, s, own: change(own) if (name, s) == ("trial", FOREARM) else own)


def test_sensors_are_joined_by_timestamp_not_by_row():
    study = damaged(lambda own: own[50::2])  # starts a second late, at half the rate
    frames = analyze(study).trials[0].frames
    assert frames.time_s[0] == 0
    errors = errors_deg(frames[:-1], lambda time_s: MOVEMENTS["free-movement"](time_s + 1))
    assert np.abs(list(errors.values())).max() < 0.3


def test_short_gaps_are_bridged_and_long_ones_stay_empty():
    study = damaged(lambda own: own[~(((own.time_s > 2) & (own.time_s < 2.07)) | (abs(own.time_s - 5.5) < 0.49))])
    analysis = analyze(study)
    frames = analysis.trials[0].frames
    errors = errors_deg(frames)
    assert np.array_equal(np.isnan(errors["right_elbow_flexion_deg"]), abs(frames.time_s - 5.5) < 0.49)
    assert np.nanmax(np.abs(errors["right_elbow_flexion_deg"])) < 1
    assert np.abs(errors["right_shoulder_flexion_deg"]).max() < 1e-6
    assert "right forearm has no data for 1.0 s" in analysis.trials[0].warnings[0].cause


def test_a_quaternion_far_from_unit_length_is_a_gap():
    analysis = analyze(damaged(lambda own: replace(own, quat=own.quat * np.where(own.time_s < 2, 0.6, 1)[:, None])))
    assert np.isnan(analysis.trials[0].frames.angles_deg["right_elbow_flexion_deg"]).sum() == 100
    assert "20 % of the right forearm" in analysis.warnings[0].cause


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda own: replace(own, quat=own.quat * 0), "100 % of the right forearm sensor's orientations are invalid"),
        (lambda own: own.shifted(60), "ends before the others have all begun"),
        (lambda own: Samples(own.time_s, gyr_rad_s=own.gyr_rad_s), "neither an orientation nor raw data"),
    ],
)
def test_unusable_sensors_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        analyze(damaged(change))


def test_a_span_outside_its_recording_is_refused():
    with pytest.raises(InputError, match=r"'late' runs from 8 s to 30 s, outside the 10\.0 s"):
        analyze(replace(damaged(lambda own: own), trials=(Trial("late", Span("trial", 8, 30)),)))


def test_a_silent_sensor_holds_up_the_others_only_briefly():
    recording = Rig(arm("right")).record({}, 2)
    aligner = Aligner(list(recording), 50, 0.0)
    assert len(aligner.push({s: own[: 50 if s is FOREARM else 55] for s, own in recording.items()})) == 50
    motion = aligner.push({s: own[55:] for s, own in recording.items() if s is not FOREARM})
    assert len(motion) == 50
    assert np.isnan(motion.quat[FOREARM]).all()
    assert np.isfinite(motion.quat[Segment.THORAX]).all()


def test_angular_velocity_comes_from_orientation_where_there_is_no_gyroscope():
    own = Rig(arm("right")).record(MOVEMENTS["free-movement"], 4)[FOREARM]
    motion = Aligner([FOREARM], 50, 0.0).push({FOREARM: Samples(own.time_s, own.quat)})
    midway_rad_s = (own.gyr_rad_s[1:] + own.gyr_rad_s[:-1]) / 2
    np.testing.assert_allclose(motion.gyr_rad_s[FOREARM][1:], midway_rad_s, atol=0.02)


def eased_in(time_s):
    """Free movement from rest, at a pace that 50 Hz samples of the gyroscope can follow."""
    return MOVEMENTS["free-movement"](np.maximum(time_s - 1, 0) / 2) | {"elbow_pronation": 0, "shoulder_rotation": 0}


def test_raw_data_is_fused():
    study = Rig(arm("right")).study(["n-pose"], eased_in)
    assert worst_deg(with_samples(study, lambda _, s, own: replace(own, quat=None)), "n-pose", eased_in) < 3


def test_ignoring_the_magnetometer_escapes_a_disturbed_field():
    rig = Rig(arm("right"), askew_deg=0, north_deg={FOREARM: lambda time_s: 6 * time_s})
    study = rig.study(["n-pose"], eased_in, method="n-pose")
    assert worst_deg(study, "n-pose", eased_in) > 20
    analysis = analyze(replace(study, use_magnetometer=False))
    assert np.abs(list(errors_deg(analysis.trials[0].frames, eased_in).values())).max() < 3
    assert {"no-magnetometer", "heading-assumed"} <= codes(analysis)


def test_without_a_magnetometer_an_unknown_heading_is_never_passed_off_as_known():
    analysis = analyze(Rig(arm("right")).study(["n-pose"], eased_in, method="n-pose", use_magnetometer=False))
    assert "heading-unknown" in codes(analysis)
    assert analysis.calibration.grade == "poor"
    bent = Rig(arm("right"), askew_deg=0).study(["n-pose"], {"elbow_flexion": 90}, use_magnetometer=False)
    with pytest.raises(InputError, match="must start in the N-pose"):
        analyze(bent)


def test_live_fusion_follows_the_truth_in_blocks_of_any_size():
    own = Rig(arm("right")).record(eased_in, 6)[FOREARM]
    raw = replace(own, quat=None)[np.arange(len(own)) % 7 != 3]
    results = []
    for size in (1, 13, len(raw)):
        aligner = Aligner([FOREARM], 50, 0.0)
        blocks = [aligner.push({FOREARM: raw[start : start + size]}) for start in range(0, len(raw), size)]
        results.append(np.concatenate([block.quat[FOREARM] for block in blocks]))
    np.testing.assert_allclose(results[0], results[2], atol=1e-9)
    np.testing.assert_allclose(results[1], results[2], atol=1e-9)
    assert np.degrees(2 * np.arccos(np.abs((results[0] * own.quat).sum(axis=1)).clip(0, 1))).max() < 3


def test_fusion_recovers_at_once_after_a_gap():
    study = Rig(arm("right")).study(["n-pose"], eased_in)
    raw = with_samples(study, lambda _, s, own: replace(own, quat=None)[abs(own.time_s - 4.5) > 0.5])
    frames = analyze(raw, "n-pose").trials[0].frames
    assert np.abs(list(errors_deg(frames.window(5.1, None), eased_in).values())).max() < 3


def test_movements_give_north_to_sensors_without_a_compass_or_a_mounting():
    study = Rig(arm("right")).study(["n-pose", "elbow-flexion", "pronation", "shoulder-flexion"])
    lost = {Segment.RIGHT_UPPER_ARM: 100, FOREARM: -60}
    steps = [
        Step(entry.name, replace(Aligner(arm("right"), 50, 0).push(recording), unanchored=frozenset(arm("right"))))
        for entry in study.steps
        for recording in [Rig(arm("right"), north_deg=lost).record(MOVEMENTS.get(entry.name, {}), 4)]
    ]
    fits = calibrate("functional", steps, study.mounting).segments
    assert {segment: -fits[segment].heading_deg for segment in lost} == pytest.approx(lost, abs=8)


def test_a_slow_sensor_beside_quick_ones_is_used_with_a_warning():
    analysis = analyze(damaged(lambda own: own[::10]))
    assert np.isfinite(analysis.trials[0].frames.window(0, 9).angles_deg["right_elbow_flexion_deg"]).all()
    assert "only 5 Hz (right forearm)" in analysis.warnings[0].cause


def test_the_rate_is_not_misjudged_for_jitter_or_loss():
    rng = np.random.default_rng(0)
    time_s = np.arange(5000) / 50
    assert Samples(time_s + rng.uniform(-0.008, 0.008, 5000)).rate_hz() == pytest.approx(50, rel=0.01)
    assert Samples(time_s[rng.random(5000) < 0.5]).rate_hz() == pytest.approx(50)
