import csv
from dataclasses import replace

import numpy as np
import pytest

from limbwise.core import rotations as rot
from limbwise.core.analysis import analyze
from limbwise.core.body import Segment, Side
from limbwise.core.gait import analyze_gait
from limbwise.devices.study_file import read_study
from support import SHARED, needs_shared
from support.results import STIFF_KNEE, bending, walk


def times_s(gait, side="right", kind="heel_strike"):
    return np.array([event.time_s for event in gait.events if (event.side, event.kind) == (side, kind)])


def codes(gait):
    return {notice.code for notice in gait.warnings}


def only(frames, *parts):
    return replace(frames, segment_quat={s: quat for s, quat in frames.segment_quat.items() if s.part in parts})


@pytest.mark.parametrize(
    "manner",
    [{}, {"stride_s": 0.8}, {"stride_s": 3.0, "size": 0.4}, {"knee": STIFF_KNEE}, {"knee": STIFF_KNEE, "size": 0.4}],
    ids=["usual", "fast", "slow shuffle", "stiff knee", "stiff shuffle"],
)
def test_every_step_is_found(manner):
    stride_s = manner.get("stride_s", 1.2)
    gait = analyze_gait(walk(**manner))
    assert times_s(gait)[:11] / stride_s == pytest.approx(np.arange(2, 13), abs=0.025)
    assert times_s(gait, kind="toe_off")[:11] / stride_s == pytest.approx(np.arange(1, 12) + 0.62, abs=0.025)
    assert gait.cadence_per_min == pytest.approx(120 / stride_s, rel=0.002)
    for leg in gait.sides.values():
        assert leg.stance_percent.mean == pytest.approx(62, abs=2.5)
        assert leg.stance_percent.mean + leg.swing_percent.mean == pytest.approx(100)
    assert len(gait.sides) == 2
    assert not gait.warnings


def test_the_nine_parameters_are_the_peaks_of_the_curves():
    frames = walk()
    percent = frames.time_s / 1.2 % 1 * 100
    frames.angles_deg["right_ankle_dorsiflexion_deg"] = np.interp(percent, [0, 10, 45, 70, 100], [0, -6, 12, -18, 0])
    leg = analyze_gait(frames).sides[Side.RIGHT]
    expected = {"HFE1": 25, "HFE2": -12, "HFE3": 28, "KFE1": 17, "KFE2": 5, "KFE3": 62, "AFE1": -6, "AFE2": 12}
    assert {k: v.mean for k, v in leg.parameters_deg.items()} == pytest.approx(expected | {"AFE3": -18}, abs=0.4)
    knee = leg.curves["right_knee_flexion_deg"]
    assert knee.mean_deg.argmax() == pytest.approx(73, abs=1)
    assert knee.sd_deg.max() < 0.01


def test_a_limp_shows_in_the_step_times():
    gait = analyze_gait(walk(left_lag=0.55))
    assert gait.sides[Side.LEFT].step_time_s.mean == pytest.approx(0.66, abs=0.005)
    assert gait.asymmetry_percent["step_time"] == pytest.approx(-20, abs=1)


def test_turns_starts_and_stops_are_left_out_of_the_figures_but_keep_their_events():
    gait = analyze_gait(walk(turn_in=(6.1, 7.9)))
    assert [round(stride.from_s / 1.2) for stride in gait.sides[Side.RIGHT].strides] == [3, 4, 5, 8, 9, 10, 11]
    assert len(times_s(gait)) == len(times_s(analyze_gait(walk())))


def test_a_pause_is_no_stride():
    once = walk(cycles=8)
    twice = replace(once.join([once, once]), time_s=np.arange(2 * len(once)) / 100)
    leg = analyze_gait(twice).sides[Side.RIGHT]
    assert len(leg.strides) == 2 * len(analyze_gait(once).sides[Side.RIGHT].strides)
    assert leg.stride_time_s.sd < 0.01


@pytest.mark.parametrize("parts", [("pelvis", "thigh", "shank", "foot"), ("foot",)])
@pytest.mark.parametrize("askew_deg", [90, 180])
def test_a_foot_whose_north_is_wrong_is_timed_rightly_and_doubted(askew_deg, parts):
    frames = only(walk(), *parts)
    expected_s = times_s(analyze_gait(frames))
    turn = rot.about(rot.Y, np.radians(askew_deg))
    frames.segment_quat[Segment.RIGHT_FOOT] = rot.multiply(frames.segment_quat[Segment.RIGHT_FOOT], turn)
    gait = analyze_gait(frames)
    assert times_s(gait) == pytest.approx(expected_s)
    assert (gait.doubtful_joints, codes(gait)) == (("right_ankle",), {"gait-askew"})


def test_a_heading_reset_does_not_tip_the_axis():
    frames = walk()
    thigh = frames.segment_quat[Segment.RIGHT_THIGH]
    thigh[700:] = rot.multiply(rot.about(rot.Z, 2.5), thigh[700:])
    assert not analyze_gait(frames).doubtful_joints


def test_a_gap_makes_no_event_and_spoils_only_its_strides():
    frames = walk()
    for values in (*frames.segment_quat.values(), *frames.angles_deg.values()):
        values[700:860] = np.nan
    gait = analyze_gait(frames)
    assert not [event for event in gait.events if 7 < event.time_s < 8.6]
    for leg in gait.sides.values():
        assert all(stride.to_s < 7 or stride.from_s > 8.6 for stride in leg.strides)
        assert leg.stride_time_s.mean == pytest.approx(1.2, abs=0.005)


def test_the_shank_stands_in_for_a_missing_foot():
    gait = analyze_gait(only(walk(), "shank"))
    assert gait.cadence_per_min == pytest.approx(100, abs=0.5)
    assert codes(gait) == {"gait-from-shank"}


def test_without_walking_there_is_a_warning_and_no_figure():
    standing = analyze_gait(walk(size=0.02))
    assert (standing.events, standing.cadence_per_min, codes(standing)) == ((), None, {"gait-no-strides"})
    assert codes(analyze_gait(only(bending(), "forearm"))) == {"gait-no-sensor"}
    assert codes(analyze_gait(walk(cycles=5))) == {"gait-few-strides"}
    for length in (0, 1, 2):
        assert analyze_gait(walk()[:length]).sides == {}


def real_gait(name):
    return analyze_gait(analyze(read_study(SHARED / "cases" / name / "study.toml"), "n-pose").trials[0].frames)


@needs_shared
@pytest.mark.parametrize("name", ["gait-treadmill/Sub01_EMGBaseline", "gait-treadmill/Sub03_CSStiffKnee"])
def test_events_agree_with_force_plates(name):
    gait = real_gait(name)
    rows = list(csv.DictReader((SHARED / "cases" / name / "reference/walk.events.csv").read_text().splitlines()))
    errors_s = [np.abs(times_s(gait, row["side"], row["event"]) - float(row["time_s"])).min() for row in rows]
    assert np.sqrt(np.mean(np.square(errors_s))) < 0.025
    assert all(joint.endswith("ankle") for joint in gait.doubtful_joints)  # only the feet are near the motor


@needs_shared
def test_a_real_turn_is_left_out():
    gait = real_gait("gait-overground/S02")  # the person turns round between 14.3 s and 16.2 s
    strides = [stride for leg in gait.sides.values() for stride in leg.strides]
    assert len(strides) >= 3
    assert all(stride.to_s < 14.3 or stride.from_s > 16.2 for stride in strides)
