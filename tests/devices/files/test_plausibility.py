"""Channels that contradict each other are noticed."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from limbwise.core.samples import Samples
from limbwise.core.text import InputError
from limbwise.devices.files.plausibility import vet
from support.sensor_files import G, turning

TRUTH = turning()
SOUND = Samples(TRUTH.time_s, TRUTH.quat, TRUTH.gyr_rad_s, TRUTH.acc_m_s2)


def vetted(**changes):
    samples, notices = vet(replace(SOUND, **changes))
    return samples, [notice.code for notice in notices]


@pytest.mark.parametrize(
    ("factor", "codes"), [(1, []), (57.29578, ["gyroscope-unit"]), (0.01745329, ["gyroscope-unit"])]
)
def test_gyroscope_units_are_mended(factor, codes):
    samples, found = vetted(gyr_rad_s=TRUTH.gyr_rad_s * factor)
    assert found == codes
    assert samples.gyr_rad_s == pytest.approx(TRUTH.gyr_rad_s, abs=1e-5)


@pytest.mark.parametrize("factor", [-1, 1000, 0])
def test_a_gyroscope_that_fits_no_unit_is_left_out(factor):
    samples, codes = vetted(gyr_rad_s=TRUTH.gyr_rad_s * factor)
    assert (samples.gyr_rad_s, codes) == (None, ["gyroscope-mismatch"])


def test_noise_in_degrees_is_not_taken_for_movement():
    noise_deg_s = np.random.default_rng(1).normal(0.3, 0.2, (180, 3))
    samples, codes = vetted(quat=TRUTH.quat[[0] * 180], acc_m_s2=None, gyr_rad_s=noise_deg_s)
    assert (samples.gyr_rad_s, codes) == (None, ["gyroscope-mismatch"])


def test_a_wrong_rate_is_noticed_and_the_right_one_named():
    _, (notice,) = vet(replace(SOUND, time_s=np.arange(180) / 100))
    assert "60 Hz" in notice.remedy


def test_acceleration_in_g_is_converted():
    samples, codes = vetted(acc_m_s2=TRUTH.acc_m_s2 / G)
    assert codes == ["accelerometer-unit"]
    assert samples.acc_m_s2 == pytest.approx(TRUTH.acc_m_s2)


@pytest.mark.parametrize("axis", ["+x", "-x", "+y", "-y", "-z"])
def test_world_up(axis):
    up = np.eye(3)["xyz".index(axis[1])] * int(axis[0] + "1")
    to_file, _ = Rotation.align_vectors([up], [[0, 0, 1]])
    stored = replace(SOUND, quat=(to_file * TRUTH.rotation).as_quat(scalar_first=True))
    assert [notice.code for notice in vet(stored)[1]] == ["gravity-direction"]
    turned = Rotation.from_quat(vet(replace(stored, acc_m_s2=None), axis)[0].quat, scalar_first=True)
    assert turned.apply(TRUTH.acc_m_s2) == pytest.approx(np.tile([0, 0, G], (180, 1)), abs=1e-6)
    assert TRUTH.error_deg(vet(SOUND, axis)[0].quat) < 1e-6, "its accelerometer shows that this world is Z up already"


def test_a_heading_reset_is_noticed():
    reset = Rotation.from_rotvec(np.outer(TRUTH.time_s >= 2, [0, 0, 2])) * TRUTH.rotation
    _, (notice,) = vet(replace(SOUND, quat=reset.as_quat(scalar_first=True)))
    assert "at 2.0 s" in notice.cause


def test_some_invalid_quaternions_pass_unchanged():
    quat = TRUTH.quat * np.where(np.arange(180) < 50, 0.5, 1)[:, None]
    samples, codes = vetted(quat=quat)
    assert codes == []
    np.testing.assert_array_equal(samples.quat, quat)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"quat": TRUTH.quat * (np.arange(180) < 45)[:, None]}, "75 % of its orientations are invalid"),
        ({"quat": None, "acc_m_s2": None}, "no valid orientations"),
        ({"quat": None, "gyr_rad_s": np.degrees(TRUTH.gyr_rad_s)}, "degrees to radians"),
        ({"quat": None, "acc_m_s2": TRUTH.acc_m_s2 / 100}, "gravity included"),
    ],
)
def test_unusable_sensors_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        vetted(**changes)


def test_a_magnetometer_of_zeros_is_absent():
    assert vetted(quat=None, mag=np.zeros((180, 3)))[0].mag is None
    assert vetted(quat=None, mag=np.full((180, 3), 2e-5))[0].mag is not None


def test_a_dead_gyroscope_is_not_fused():
    with pytest.raises(InputError, match="gyroscope reads zero"):
        vetted(quat=None, gyr_rad_s=np.zeros((180, 3)))
    assert vetted(quat=None, gyr_rad_s=np.zeros((180, 3)), acc_m_s2=np.tile([0, 0, G], (180, 1)))[1] == []


def spun(angles_deg, **channels):
    quat = Rotation.from_euler("z", np.c_[angles_deg], degrees=True).as_quat()[:, [3, 0, 1, 2]]
    samples, notices = vet(Samples(np.arange(len(quat)) / 100, quat, **channels))
    return np.flatnonzero(np.isnan(samples.quat[:, 0])).tolist(), [notice.code for notice in notices]


def test_an_orientation_that_sticks_and_then_leaps_is_a_gap():
    assert spun(np.r_[0:50, [49] * 60, 110:170]) == (list(range(50, 110)), ["frozen-sensor"])


def test_an_orientation_that_sticks_to_the_end_is_a_gap_only_if_the_gyroscope_says_so():
    angles_deg = np.r_[0:200, [199] * 150]
    gyr_rad_s = np.tile([0, 0, np.radians(100)], (350, 1))
    assert spun(angles_deg, gyr_rad_s=gyr_rad_s) == (list(range(200, 350)), ["frozen-sensor"])
    assert spun(angles_deg) == ([], ["frozen-sensor"])


@pytest.mark.parametrize(
    "angles_deg",
    [np.r_[0:50, [49] * 60, 50:99], np.repeat([0, 20, 40], 150), np.r_[[0] * 50, 0:90, [90] * 200]],
    ids=["a pause", "poses end to end", "rest, move, rest"],
)
def test_a_noiseless_sensor_at_rest_is_not_stuck(angles_deg):
    assert spun(angles_deg) == ([], [])


@pytest.mark.parametrize("rows", [[40], [40, 41, 42], [40, 42], [0, 1]])
def test_a_corrupt_orientation_is_a_gap_and_not_a_range_of_motion(rows):
    angles_deg = np.arange(100)
    angles_deg[rows] = 170
    assert spun(angles_deg) == (rows, ["orientation-spike"])


def test_a_jump_that_lasts_is_kept_beside_a_spike():
    assert spun(np.r_[0:30, 170, 31:60, 160:200]) == ([30], ["orientation-spike", "orientation-jump"])
