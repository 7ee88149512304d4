"""Sensors of different kinds in one recording must agree about north."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from limbwise.core.body import Segment
from limbwise.core.samples import Samples
from limbwise.devices.files.recording import FileSensor, join_recording
from limbwise.devices.files.sensor_file import SensorFile
from support.sensor_files import turning

TRUTH = turning()
IN_ENU = Rotation.from_quat(TRUTH.quat[:, [1, 2, 3, 0]])
FIELD = IN_ENU.inv().apply([3, 20, -44])
IN_NWU = (Rotation.from_euler("z", -90, degrees=True) * IN_ENU).as_quat()[:, [3, 0, 1, 2]]


def joined(*kinds):
    sensors = {
        segment: FileSensor(SensorFile(Path(f"{segment}.csv"), kind, {"a": samples}), "a")
        for segment, (kind, samples) in zip((Segment.THORAX, Segment.PELVIS), kinds, strict=True)
    }
    recording, notices = join_recording(sensors)
    return recording[Segment.THORAX].quat, [notice.code for notice in notices]


@pytest.mark.parametrize(
    "other",
    [
        ("movella-dot-csv", Samples(TRUTH.time_s, TRUTH.quat, mag=FIELD)),
        ("xsens-text", Samples(TRUTH.time_s, None, TRUTH.gyr_rad_s, TRUTH.acc_m_s2, FIELD)),
    ],
    ids=["another maker", "one that we fuse"],
)
def test_a_world_with_north_along_x_is_turned(other):
    quat, codes = joined(("xsens-text", Samples(TRUTH.time_s, IN_NWU, mag=FIELD)), other)
    assert np.abs((quat * TRUTH.quat).sum(axis=1)) == pytest.approx(1)
    assert codes == []


@pytest.mark.parametrize(("other", "expected"), [("xsens-text", []), ("movella-dot-csv", ["mixed-north"])])
def test_without_a_magnetometer_only_a_mixture_is_warned_of(other, expected):
    samples = Samples(TRUTH.time_s, IN_NWU)
    quat, codes = joined(("xsens-text", samples), (other, samples))
    np.testing.assert_array_equal(quat, IN_NWU)
    assert codes == expected
