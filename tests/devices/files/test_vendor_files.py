"""Real exports, held to their known sizes and to physics."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from limbwise.core.text import InputError
from limbwise.devices.files import read_sensor_file
from limbwise.devices.files.plausibility import vet
from limbwise.devices.files.summary import summarise
from support import SHARED, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "vendor-files"
REFUSED = {
    "subject01_walk1_ik.mot": "joint angles",
    "subject01_walk_IK_short.mot": "joint angles",
    "pc_raw.bin": "several sensors",
    "wt901-100hz.jsonl": "JSON",
    "Magnetometer.csv": "Quaternion.csv",
}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*/**/*.*")), ids=lambda path: path.name)
def test_gravity_points_up_and_the_gyroscope_agrees_or_the_cause_is_given(path):
    if path.name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[path.name]):
            read_sensor_file(path, 100)
        return
    for samples in read_sensor_file(path, 40 if path.name == "sd_11byte.TXT" else 100).sensors.values():
        assert [n.code for n in vet(samples)[1]] == (["orientation-jump"] if "custom1" in path.name else [])
        if samples.acc_m_s2 is not None and len(samples) > 100:
            assert np.nanmedian(np.linalg.norm(samples.acc_m_s2, axis=1)) == pytest.approx(9.8, abs=0.8)
            if samples.quat is not None:
                world = Rotation.from_quat(samples.quat, scalar_first=True).apply(samples.acc_m_s2)
                assert np.nanmean(world, axis=0) == pytest.approx([0, 0, 9.8], abs=1)


@pytest.mark.parametrize(
    ("pattern", "sensors", "samples", "rate_hz"),
    [
        ("apdm/apdm_format7.csv", 6, 3, 128),
        ("movella-dot/LFemur*", 1, 195, 60),
        ("movella-dot/android*", 1, 1916, 60),
        ("movella-dot/pcsdk*", 1, 419, 60),  # its last 13 rows hold only a time
        ("opensim/MT*", 8, 401, 100),
        ("witmotion/pc_data__1.txt", 2, 332, 10),
        ("witmotion/sd_28byte.TXT", 1, 2197, 20),
        ("x-imu3", 1, 500, 50),
        ("xsens/*sit_to_stand*", 1, 1459, 40),
        ("xsens/data_xsens.txt", 1, 953, 50),
    ],
)
def test_sizes_and_rates(pattern, sensors, samples, rate_hz):
    summaries = [summarise(*sensor) for sensor in read_sensor_file(next(FOLDER.glob(pattern))).sensors.items()]
    assert [(summary.samples, round(summary.rate_hz)) for summary in summaries] == [(samples, rate_hz)] * sensors


@pytest.mark.parametrize("separator", ["COMMA", "SEMICOLON", "SPACE"])
def test_xsens_matrices_equal_the_quaternions_of_the_same_recording(separator):
    matrix, quat = (
        read_sensor_file(next(FOLDER.glob(f"xsens/*{part}*")), 100).sensors["00B42D4B"].quat
        for part in (f"MAT_{separator}", "ALL_TAB")
    )
    assert np.abs((matrix * quat).sum(axis=1)) == pytest.approx(1, abs=1e-5)
