import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from limbwise.core.rom import left_against_right, range_of_motion, ranges_of_motion, turning_points, widest
from limbwise.core.samples import Frames
from support.results import bending, frames_of, swings

ELBOW = "right_elbow_flexion_deg"


def measure(time_s, values_deg, column=ELBOW):
    return range_of_motion(Frames(time_s, {}, {column: values_deg}), column)


def test_each_repetition_has_its_own_range_and_speed():
    found = measure(*swings([120, 100, 60]))
    assert (found.min_deg, found.max_deg) == pytest.approx((0, 120))
    assert [one.range_deg for one in found.repetitions] == pytest.approx([120, 100, 60])
    assert [one.peak_s for one in found.repetitions] == pytest.approx([2, 4, 6])
    # A · sin²(π t / 2 s) is fastest at A · π / 2 per second.
    speeds_deg_s = [one.peak_speed_deg_s for one in found.repetitions]
    assert speeds_deg_s == pytest.approx(np.pi / 2 * np.array([120, 100, 60]), rel=0.01)
    assert found.peak_speed_deg_s == speeds_deg_s[0]


def test_repetitions_may_go_the_negative_way():
    assert [one.min_deg for one in measure(*swings([-50, -40])).repetitions] == pytest.approx([-50, -40])


def through(*corners):
    """Times and values of straight lines through (seconds, degrees)."""
    at_s, at_deg = zip(*corners, strict=True)
    time_s = np.arange(round(100 * at_s[-1]) + 1) / 100
    return time_s, np.interp(time_s, at_s, at_deg)


def ends(found):
    return [(round(one.min_deg), round(one.max_deg)) for one in found.repetitions]


@pytest.mark.parametrize("rest_deg", [0, 30])
def test_a_repetition_ends_at_rest_and_not_at_a_later_dip(rest_deg):
    time_s, values_deg = through((0, 0), (2, 0), (3, 130), (4, 0), (5, 120), (6, 0), (16, 0), (16.1, -25), (17, 0))
    values_deg[1200] = np.nan
    found = measure(time_s, values_deg + rest_deg)
    assert found.min_deg == pytest.approx(rest_deg - 25)
    assert ends(found) == [(rest_deg, rest_deg + 130), (rest_deg, rest_deg + 120)]
    first, second = found.repetitions
    assert (first.from_s, first.to_s, second.from_s, second.to_s) == pytest.approx((2, 4, 4, 6), abs=0.12)
    assert (second.peak_speed_deg_s, second.partial) == (pytest.approx(120), False)


@pytest.mark.parametrize(
    ("peaks_deg", "expected"),
    [
        pytest.param([-25, 0, 0, 0, 120, 0], [(0, 120)], id="an earlier dip"),
        pytest.param([60, -50, 60, -50, 0, 0, 0], [(-50, 60)] * 2, id="alternating"),
        pytest.param([120, -25, 120, -25, 0, 0, 0], [(-25, 120)] * 2, id="alternating, little one way"),
        pytest.param([60, -50, 0, 0, 0, 55, -45, 0, 0, 0], [(-50, 60), (-45, 55)], id="a rest after each cycle"),
        pytest.param([60, 0, 0, 0, -50, 0, -45, 0], [(0, 60), (-50, 0), (-45, 0)], id="one way, then the other"),
        pytest.param([90, 90, 90, 0, 80, 80, 80, 0], [(0, 90), (0, 80)], id="held at the top"),
        pytest.param([20, 20, 20, 100, 20, 20, 20, 0], [(0, 100)], id="pauses on the way"),
        pytest.param([120, 20, 110, 30, 100, 0], [(0, 120), (20, 110), (0, 100)], id="never back at rest"),
        pytest.param([11, 0, 0, 0, 11, 0, 0, 0], [(0, 11)] * 2, id="a stiff joint"),
    ],
)
@pytest.mark.parametrize("lead", [[0], [0, 0, 0]], ids=["at once", "from rest"])
def test_repetitions_follow_the_pattern_of_movement(lead, peaks_deg, expected):
    assert ends(measure(*through(*enumerate([*lead, *peaks_deg])))) == expected


def test_a_trial_begun_in_mid_movement_rests_where_it_ends():
    assert ends(measure(*through(*enumerate([40, 120, 0, 0, 0, -25, 0, 0, 0])))) == [(0, 120)]


def test_an_extreme_reached_in_the_other_plane_is_kept_and_marked():
    flexion, abduction = "right_shoulder_flexion_deg", "right_shoulder_abduction_deg"

    def raised(*poses_deg):
        angles_deg = dict(zip((flexion, abduction), np.array([(0.0, 0.0), *poses_deg]).T, strict=True))
        return ranges_of_motion(frames_of(np.arange(len(poses_deg) + 1.0), angles_deg))

    def marks(found):
        return round(found.min_deg), found.min_off_plane, round(found.max_deg), found.max_off_plane

    both, forwards, back = raised((130, 50), (-25, 115)), raised((130, 50)), raised((-40, 5))
    assert marks(both[flexion]) == (-25, True, 130, False)
    assert marks(both[abduction]) == (0, False, 115, False)
    assert marks(forwards[abduction]) == (0, False, 50, True)
    assert marks(widest([back, both])[flexion]) == (-40, False, 130, False)
    assert marks(widest([both, forwards])[flexion]) == (-25, True, 130, False)
    assert marks(raised((-4, 115))[flexion]) == (-4, False, 0, False)
    assert marks(raised((-12, 15))[flexion]) == (-12, False, 0, False)


def test_tremor_and_hesitation_are_not_repetitions():
    time_s, values_deg = swings([120, 15, 120])
    assert len(measure(time_s, values_deg + 4 * np.sin(2 * np.pi * 6 * time_s)).repetitions) == 2
    assert measure(*swings([6, 6])).repetitions == ()


def test_nothing_is_differenced_across_a_gap():
    values_deg = np.r_[np.zeros(50), np.nan, np.full(50, 90.0)]
    found = measure(np.arange(101) / 100, values_deg)
    assert (found.range_deg, found.peak_speed_deg_s) == (90, 0)


def test_a_repetition_with_a_gap_is_partial_and_counts_only_what_was_seen():
    time_s, values_deg = swings([120, 120])
    values_deg[(time_s > 1.5) & (time_s < 2.5)] = np.nan
    first, second = measure(time_s, values_deg).repetitions
    assert (first.partial, second.partial) == (True, False)
    assert first.max_deg == pytest.approx(60)


@pytest.mark.parametrize("values_deg", [[], [np.nan] * 3])
def test_an_angle_that_was_never_known_has_no_range(values_deg):
    assert measure(np.arange(len(values_deg)) / 100, np.array(values_deg)) is None


def test_one_sample_has_no_speed():
    assert measure(np.zeros(1), np.array([5.0])).peak_speed_deg_s is None


def test_passing_180_degrees_is_not_a_fast_movement():
    values_deg = (170 + 20 * np.arange(100) / 100 + 180) % 360 - 180
    assert measure(np.arange(100) / 100, values_deg).peak_speed_deg_s == pytest.approx(20)


def test_overhead_only_the_elevation_counts():
    ranges = ranges_of_motion(bending("right_shoulder_flexion_deg", [175]))
    flexion, elevation = ranges["right_shoulder_flexion_deg"], ranges["right_shoulder_elevation_deg"]
    assert (flexion.overhead, elevation.overhead) == (True, False)
    assert 147 < flexion.max_deg <= 150
    assert elevation.max_deg == pytest.approx(175)


def test_sides_are_compared_over_separate_trials():
    trials = [bending(ELBOW, [140]), bending("left_elbow_flexion_deg", [105]), bending(ELBOW, [-10])]
    pair = left_against_right(widest(map(ranges_of_motion, trials)))["elbow_flexion"]
    assert (pair.difference_deg, pair.ratio_percent) == pytest.approx((45, 70))


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.integers(0, 12), max_size=60), st.integers(1, 8))
def test_turning_points_match_a_plain_walk_through_the_values(values, swing):
    turns, low, high, direction = [], np.inf, -np.inf, 0
    for value in values:
        low, high = min(low, value), max(high, value)
        if direction <= 0 and value - low >= swing:
            turns, direction, high = [*turns, low], 1, value
        elif direction >= 0 and high - value >= swing:
            turns, direction, low = [*turns, high], -1, value
    turns += {1: [high], -1: [low], 0: []}[direction]
    array = np.array(values, dtype=float)
    assert array[turning_points(array, swing)].tolist() == turns


def test_turning_points_pass_over_small_wobbles():
    assert turning_points(np.array([0, -2, 30, 26, 40, 5, 9, 1, 35.0]), 20).tolist() == [1, 4, 7, 8]
    assert turning_points(np.array([0, 5, -5, 5.0]), 20).tolist() == []
