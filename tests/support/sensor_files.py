"""Small sensor files in each vendor's layout, written from a movement whose truth is known. SciPy supplies it."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

G = 9.80665


@dataclass
class Truth:
    time_s: np.ndarray
    rotation: Rotation
    gyr_rad_s: np.ndarray
    acc_m_s2: np.ndarray

    @property
    def quat(self):
        return self.rotation.as_quat(scalar_first=True)

    @property
    def euler_deg(self):
        return self.rotation.as_euler("xyz", degrees=True)

    def error_deg(self, quat):
        return np.degrees((Rotation.from_quat(quat, scalar_first=True) * self.rotation.inv()).magnitude()).max()


def turning(count=180, rate_hz=60.0, seed=0):
    """A sensor that turns at 1 rad/s about a random axis of its own, from a random orientation."""
    random = np.random.default_rng(seed)
    time_s = np.arange(count) / rate_hz
    axis = Rotation.from_quat(random.normal(size=4)).apply([1.0, 0, 0])
    rotation = Rotation.from_quat(random.normal(size=4)) * Rotation.from_rotvec(np.outer(time_s, axis))
    return Truth(time_s, rotation, np.tile(axis, (count, 1)), rotation.inv().apply([0, 0, G]))


def rows(*columns, separator=",", end=""):
    """Lines of text. Floats get six decimals; integers and strings are written as they are."""
    cells = [np.asarray(column).reshape(len(column), -1) for column in columns]
    cells = [np.char.mod("%.6f" if block.dtype.kind == "f" else "%s", block) for block in cells]
    return "".join(separator.join(row) + end + "\n" for row in np.hstack(cells))


def plain_text(sensors, raw=True):
    suffixes = ["qw", "qx", "qy", "qz", *(f"{kind}_{axis}" for kind in ("gyr", "acc") for axis in "xyz" if raw)]
    header = ",".join(["time_s", *(f"{name}_{suffix}" for name in sensors for suffix in suffixes)])
    blocks = [block for t in sensors.values() for block in ([t.quat, t.gyr_rad_s, t.acc_m_s2] if raw else [t.quat])]
    return header + "\n" + rows(next(iter(sensors.values())).time_s, *blocks)


def dot_text(truth, start_us=1_000_000, tag="D1", sync="Synced"):
    ticks = (start_us + np.rint(truth.time_s * 1e6).astype(np.int64)) % 2**32
    header = "PacketCounter,SampleTimeFine,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z,Quat_W,Quat_X,Quat_Y,Quat_Z"
    data = rows(np.arange(len(ticks)), ticks, truth.acc_m_s2, np.degrees(truth.gyr_rad_s), truth.quat)
    return f"sep=,\nDeviceTag:,{tag}\nSyncStatus:,{sync}\nOutputRate:,60Hz\n© 2024\n\n{header}\n{data}"


def xsens_text(truth, start=100, rate="60.0", separator="\t", form="quat"):
    names, orientation = {
        "quat": ([f"Quat_q{k}" for k in range(4)], truth.quat),
        "euler": (["Roll", "Pitch", "Yaw"], truth.euler_deg if form == "euler" else None),
        "matrix": ([f"Mat[{r}][{c}]" for c in "123" for r in "123"], truth.rotation.as_matrix().transpose(0, 2, 1)),
    }[form]
    count = len(truth.time_s)
    vectors = [f"{kind}_{axis}" for kind in ("Acc", "Gyr") for axis in "XYZ"]
    header = separator.join(["PacketCounter", "SampleTimeFine", "Year", *vectors, *names])
    columns = (start + np.arange(count)) % 65536, [["", ""]] * count, truth.acc_m_s2, truth.gyr_rad_s, orientation
    comment = f"// Update Rate: {rate}Hz" if rate else "//  DeviceId: 00B400AA"
    return f"{comment}\n// Firmware Version: 4.4.0\n{header}\n{rows(*columns, separator=separator)}"


def sto_text(sensors):
    cells = [rows(truth.quat).splitlines() for truth in sensors.values()]
    data = rows(next(iter(sensors.values())).time_s, *cells, separator="\t")
    return "DataType=Quaternion\nversion=3\nendheader\n" + "\t".join(["time", *sensors]) + "\n" + data


def apdm_text(truth):
    names = [f"Arm/{kind}/{axis}" for kind in ("Acceleration", "Angular Velocity") for axis in "XYZ"]
    names += [f"Arm/Orientation/{part}" for part in ("Scalar", *"XYZ")]
    units = ",".join(["s", *["m/s^2"] * 3, *["rad/s"] * 3, *[""] * 4])
    data = rows(truth.time_s, truth.acc_m_s2, truth.gyr_rad_s, truth.quat)
    return f"Test Name:,Reach\nSample Rate:,60,Hz\nTime,{','.join(names)}\n{units}\n{data}"


def ximu3_text(truth):
    return "Timestamp (us),W,X,Y,Z\n" + rows(np.rint(truth.time_s * 1e6).astype(int) + 5_000_000, truth.quat)


def witmotion_text(truth, start_s=45_000.0, arrival_s=None):
    """The phone app's layout."""
    times_ms = np.rint(1000 * (start_s + (truth.time_s if arrival_s is None else arrival_s))).astype(int)
    stamps = [str(np.datetime64("2025-03-01") + np.timedelta64(int(ms), "ms")) for ms in times_ms]
    kinds = (("Acc", "g"), ("As", "°/s"), ("Angle", "°"))
    header = "\t".join(["time", "DeviceName", *(f"{kind}{axis}({unit})" for kind, unit in kinds for axis in "XYZ")])
    values = truth.acc_m_s2 / G, np.degrees(truth.gyr_rad_s), truth.euler_deg
    return header + "\n" + rows(stamps, ["WT901"] * len(stamps), *values, separator="\t")


TEXTS = {
    "plain-csv": lambda truth: plain_text({"arm": truth}),
    "movella-dot-csv": dot_text,
    "xsens-text": xsens_text,
    "opensim-sto": lambda truth: sto_text({"arm_imu": truth}),
    "apdm-csv": apdm_text,
    "x-imu3-csv": ximu3_text,
    "witmotion-text": witmotion_text,
}


def save(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def only(file):
    (samples,) = file.sensors.values()
    return samples
