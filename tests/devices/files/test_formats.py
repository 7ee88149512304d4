"""Each format, written from a known movement, reads back as that movement."""

import struct

import h5py
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from limbwise.core.text import InputError
from limbwise.devices.files import read_sensor_file
from limbwise.devices.files.refusals import MissingRateError
from limbwise.devices.files.summary import summarise
from support import sensor_files as sf
from support.sensor_files import only, rows, save, turning

TRUTH = turning()


def assert_is_truth(samples, truth=TRUTH):
    assert truth.error_deg(samples.quat) < 0.02
    assert samples.time_s - samples.time_s[0] == pytest.approx(truth.time_s, abs=1e-3)
    for name in samples.channels().keys() & {"gyr_rad_s", "acc_m_s2"}:
        assert getattr(samples, name) == pytest.approx(getattr(truth, name), abs=1e-2)


@pytest.mark.parametrize("name", sf.TEXTS)
def test_text_formats_are_recognised_by_content(tmp_path, name):
    file = read_sensor_file(save(tmp_path / "anything.dat", sf.TEXTS[name](TRUTH)))
    assert file.format == name
    assert_is_truth(only(file))


@pytest.mark.parametrize("separator", "\t,; ")
@pytest.mark.parametrize("form", ["quat", "euler", "matrix"])
def test_xsens_orientations_and_separators(tmp_path, separator, form):
    text = sf.xsens_text(TRUTH, start=65500, separator=separator, form=form)
    assert_is_truth(only(read_sensor_file(save(tmp_path / "a.txt", text))))


def test_xsens_rate_is_asked_for_and_never_overrides_the_file(tmp_path):
    path = save(tmp_path / "a.txt", sf.xsens_text(TRUTH, rate=None))
    with pytest.raises(MissingRateError, match=r"a\.txt.*no sample rate"):
        read_sensor_file(path)
    assert_is_truth(read_sensor_file(path, 60).sensors["00B400AA"])
    assert_is_truth(only(read_sensor_file(save(path, sf.xsens_text(TRUTH)), 100)))


def test_a_matrix_of_zeros_is_a_gap(tmp_path):
    lines = sf.xsens_text(TRUTH, form="matrix").splitlines()
    lines[10] = "\t".join([*lines[10].split("\t")[:3], *"0" * 15])
    samples = only(read_sensor_file(save(tmp_path / "a.txt", "\n".join(lines))))
    for values in samples.channels().values():
        assert np.flatnonzero(np.isnan(values[:, 0])).tolist() == [7]


def test_dot_clock_wraps_and_losses_are_counted(tmp_path):
    lines = sf.dot_text(TRUTH, start_us=2**32 - 1_000_000).splitlines(keepends=True)
    del lines[60:75]
    summary = summarise("", only(read_sensor_file(save(tmp_path / "a.csv", "".join(lines)))))
    assert (summary.samples, summary.lost_samples, summary.rate_hz, summary.duration_s) == (165, 15, 60, 2.983)


def test_dot_increments_become_rates(tmp_path):
    dq = Rotation.from_rotvec(TRUTH.gyr_rad_s / 60).as_quat(scalar_first=True)
    data = rows(16667 * np.arange(1, 181), dq, TRUTH.acc_m_s2 / 60)
    samples = only(
        read_sensor_file(save(tmp_path / "a", "SampleTimeFine,dq_W,dq_X,dq_Y,dq_Z,dv[1],dv[2],dv[3]\n" + data))
    )
    assert samples.gyr_rad_s == pytest.approx(TRUTH.gyr_rad_s, abs=1e-3)
    assert samples.acc_m_s2 == pytest.approx(TRUTH.acc_m_s2, abs=1e-3)


def test_plain_sensors_may_have_their_own_rows(tmp_path):
    header, *lines = sf.plain_text({"a": TRUTH, "b": TRUTH}, raw=False).splitlines()
    lines[1::2] = [line.rsplit(",", 4)[0] + ",,,," for line in lines[1::2]]
    file = read_sensor_file(save(tmp_path / "a.csv", "\n".join([header, *lines])))
    assert [round(samples.rate_hz()) for samples in file.sensors.values()] == [60, 30]


@pytest.mark.parametrize("north_east_down", [False, True])
@pytest.mark.parametrize("form", ["Quaternion", "EulerAngles", "RotationMatrix"])
def test_ximu3_folder_is_one_sensor_in_a_z_up_world(tmp_path, form, north_east_down):
    stored = Rotation.from_euler("x", 180 * north_east_down, degrees=True) * TRUTH.rotation
    header, values = {
        "Quaternion": ("W,X,Y,Z", stored.as_quat(scalar_first=True)),
        "EulerAngles": ("Roll (deg),Pitch (deg),Yaw (deg)", stored.as_euler("xyz", degrees=True)),
        "RotationMatrix": (",".join(f"{a}{b} Element" for a in "XYZ" for b in "XYZ"), stored.as_matrix()),
    }[form]
    folder, time_us = tmp_path / "wrist", np.rint(TRUTH.time_s * 1e6).astype(int)
    save(folder / "Quaternion.csv", "Timestamp (us),W,X,Y,Z\n")
    save(folder / f"{form}.csv", f"Timestamp (us),{header}\n{rows(time_us, values)}")
    names = [f"Gyroscope {axis} (deg/s)" for axis in "XYZ"] + [f"Accelerometer {axis} (g)" for axis in "XYZ"]
    data = rows(time_us, np.degrees(TRUTH.gyr_rad_s), TRUTH.acc_m_s2 / sf.G)
    samples = read_sensor_file(save(folder / "Inertial.csv", f"Timestamp (us),{','.join(names)}\n{data}")).sensors[
        "wrist"
    ]
    assert list(samples.channels()) == ["quat", "gyr_rad_s", "acc_m_s2"]
    assert_is_truth(samples)


def write_opal(path, version, orientation=True):
    time_us = (1.6e15 + TRUTH.time_s * 1e6).astype(np.uint64)
    with h5py.File(path, "w") as file:
        file.attrs["FileFormatVersion"] = version
        if version == 5:
            group = file.create_group("Sensors/3142")
            group.create_group("Configuration").attrs["Label 0"] = np.bytes_(b"Sternum\0\0")
            group.update(Time=time_us, Accelerometer=TRUTH.acc_m_s2, Gyroscope=TRUTH.gyr_rad_s)
            if orientation:
                file["Processed/3142/Orientation"] = TRUTH.quat
        else:
            file.attrs.update(CaseIdList=["3142"], MonitorLabelList=np.array([b"Sternum"]))
            file["3142/Time"] = time_us
            calibrated = file.create_group("3142/Calibrated")
            calibrated.update(Accelerometers=TRUTH.acc_m_s2, Gyroscopes=TRUTH.gyr_rad_s, Orientation=TRUTH.quat)
    return path


@pytest.mark.parametrize("version", [3, 5])
def test_opal_hdf5(tmp_path, version):
    file = read_sensor_file(write_opal(tmp_path / "a.h5", version))
    assert file.find("3142") == file.find("sternum") == "Sternum"
    assert_is_truth(only(file))


def test_opal_hdf5_without_orientation_cut_foreign_or_vast(tmp_path):
    path = write_opal(tmp_path / "a.h5", 5, orientation=False)
    assert list(only(read_sensor_file(path)).channels()) == ["gyr_rad_s", "acc_m_s2"]
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged"):
        read_sensor_file(path)
    with h5py.File(path, "w") as file:
        file["x"] = [1]
    with pytest.raises(InputError, match="not an APDM"):
        read_sensor_file(path)
    with h5py.File(path, "w") as file:
        file.create_dataset("Sensors/1/Time", (10**10,), "u8", chunks=(1000,))
    with pytest.raises(InputError, match="limit"):
        read_sensor_file(path)


def test_witmotion_bursts_become_even_times_and_keep_a_loss_across_midnight(tmp_path):
    truth = turning(300, 50)
    true_s = truth.time_s + 2.0 * (np.arange(300) >= 200)
    text = sf.witmotion_text(truth, start_s=86398, arrival_s=np.repeat(true_s[3::4], 4))
    time_s = only(read_sensor_file(save(tmp_path / "a.txt", text))).time_s
    assert time_s - time_s[0] == pytest.approx(true_s, abs=0.003)


def ble_frames(truth):
    counts = np.hstack([truth.acc_m_s2 / sf.G / 16, np.degrees(truth.gyr_rad_s) / 2000, truth.euler_deg / 180]) * 32768
    return [b"\x55\x61" + struct.pack("<9h", *row) for row in np.rint(counts).clip(-32768, 32767).astype(int)]


def test_witmotion_frames_need_a_rate_and_a_single_sensor(tmp_path):
    path = tmp_path / "WIT1.TXT"
    path.write_bytes(b"".join(ble_frames(TRUTH)))
    with pytest.raises(MissingRateError):
        read_sensor_file(path)
    assert_is_truth(only(read_sensor_file(path, 60)))
    path.write_bytes(b"".join(a + b for a, b in zip(ble_frames(TRUTH), ble_frames(turning(seed=1)), strict=True)))
    with pytest.raises(InputError, match="several sensors"):
        read_sensor_file(path, 60)
