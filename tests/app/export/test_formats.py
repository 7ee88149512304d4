import csv
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from limbwise.app.export.angle_file import read_angles
from limbwise.app.export.numbers import format_rows
from limbwise.app.export.opensim import export_mot, export_sto, to_coordinates
from limbwise.app.export.summary import export_json
from limbwise.app.export.tables import export_angles_csv, export_ranges_csv
from limbwise.app.report.references import load_references
from limbwise.core import rotations as rot
from limbwise.core.angles import ANGLES
from limbwise.core.body import Segment
from limbwise.core.samples import Frames
from limbwise.core.text import InputError
from limbwise.devices.files import read_sensor_file
from support import SHARED, needs_shared
from support.results import bending, frames_of, outcome_of, walk

ELBOW = "right_elbow_flexion_deg"


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e7, 1e7) | st.just(np.nan), min_size=1, max_size=20), st.integers(1, 7))
def test_numbers_read_back_as_python_would_write_them(values, decimals):
    text = b"".join(format_rows(np.arange(len(values)) / 8, [np.array(values)], decimals=decimals)).decode()
    for row, (line, value) in enumerate(zip(text.splitlines(), values, strict=True)):
        time, cell = line.split(",")
        assert time == f"{row / 8:.6f}"
        if np.isnan(value):
            assert cell == ""
        else:
            assert cell == f"{float(cell):z.{decimals}f}"
            assert abs(float(cell) - value) <= 0.51 * 10**-decimals


def test_angles_for_a_spreadsheet_with_decimal_commas(tmp_path):
    frames = Frames(np.array([0, 0.01]), {}, {ELBOW: np.array([-1.5, np.nan])})
    export_angles_csv(tmp_path / "a.csv", frames, decimal_comma=True)
    assert (tmp_path / "a.csv").read_text() == f"time_s;{ELBOW}\n0,000000;-1,500\n0,010000;\n"


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    frames = bending(segments=(Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM))
    export_ranges_csv(tmp_path / "r.csv", outcome_of([('=1+1,"é"', "movement", frames)]))
    assert (tmp_path / "r.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1] == ['\'=1+1,"é"', "Right elbow flexion", "", "0.0", "120.0", "120.0", "188.3", "7.0", ""]
    assert [row[2] for row in rows[2:4]] == ["1", "2"]


def test_json_has_null_for_what_is_unknown(tmp_path):
    frames = walk()
    frames.angles_deg["left_hip_flexion_deg"][:] = np.nan
    export_json(tmp_path / "s.json", outcome_of([("歩行", "gait", frames)]), load_references())
    (trial,) = json.loads((tmp_path / "s.json").read_text(), parse_constant=pytest.fail)["trials"]
    hip = trial["angles"]["left_hip_flexion_deg"]
    assert (trial["name"], hip["range_deg"], hip["unknown_percent"]) == ("歩行", None, 100)
    assert len(trial["gait"]["sides"]["left"]["curves"]["left_knee_flexion_deg"]["mean_deg"]) == 101


@pytest.mark.parametrize("side", ["right", "left"])
def test_coordinates_have_the_models_signs_and_zeros(side):
    angles_deg = {"shoulder_abduction": 40, "elbow_pronation": -90, "hip_abduction": 10, "knee_flexion": 60}
    frames = frames_of(np.zeros(1), {f"{side}_{name}_deg": np.array([deg]) for name, deg in angles_deg.items()})
    moved = {name: deg[0] for name, deg in to_coordinates(frames.angles_deg).items() if name[-1] == side[0]}
    expected = {f"arm_add_{side[0]}": -40, f"hip_adduction_{side[0]}": -10, f"knee_angle_{side[0]}": 60}
    assert moved == pytest.approx(dict.fromkeys(moved, 0) | expected, abs=1e-9)


def test_a_motion_reads_back_with_its_gaps(tmp_path):
    generator = np.random.default_rng(0)
    frames = frames_of(np.arange(50) / 100, {column: generator.uniform(-20, 60, 50) for column in ANGLES})
    frames.angles_deg[ELBOW][7] = np.nan
    export_mot(tmp_path / "a.mot", frames)
    back, warnings = read_angles(tmp_path / "a.mot")
    assert (len(back.angles_deg), warnings) == (30, [])
    for column, values_deg in back.angles_deg.items():
        assert values_deg == pytest.approx(frames.angles_deg[column], abs=0.02, nan_ok=True)


def test_orientations_are_in_the_models_frames(tmp_path):
    export_sto(tmp_path / "a.sto", bending(peaks_deg=[0]))
    sensors = read_sensor_file(tmp_path / "a.sto").sensors
    assert len(sensors) == 14
    # The model's forearm has the palm along X: standing as we do, it faces the thigh. The world's +Y is to the left.
    for label, x_in_world in (("femur_r_imu", [1, 0, 0]), ("radius_r_imu", [0, 1, 0]), ("hand_l_imu", [0, -1, 0])):
        assert rot.rotate(sensors[label].quat[0], rot.X) == pytest.approx(x_in_world, abs=1e-6)


def test_a_motion_in_radians(tmp_path):
    rows = "".join(f"{k}\t0.5\n" for k in range(4))
    (tmp_path / "a.mot").write_text(f"inDegrees=no\nendheader\ntime\thip_adduction_l\n{rows}")
    assert read_angles(tmp_path / "a.mot")[0].angles_deg["left_hip_abduction_deg"][0] == pytest.approx(
        -28.648, abs=1e-3
    )


@needs_shared
def test_the_negative_knee_of_gait2392_is_reversed_and_named():
    frames, warnings = read_angles(SHARED / "vendor-files/opensim/subject01_walk1_ik.mot")
    assert frames.angles_deg["right_knee_flexion_deg"][0] == pytest.approx(55.15546834)
    assert [notice.code for notice in warnings] == ["knee-sign"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "No joint angles"),
        ("time_s,speed\n0,1\n", "No joint angles"),
        (f"time_s,{ELBOW}\n0,1\n", "fewer than 4 rows"),
        (f"time_s,{ELBOW}\n0,1\n1,1\n1,1\n2,1\n", "does not rise after 1 s"),
        (f"time_s,{ELBOW}\n0,1\n1,-9999\n2,1\n3,1\n", "no joint angle"),
        (f"time_s,{ELBOW}\n0,1\n1,bent\n2,1\n3,1\n", "'bent'"),
    ],
)
def test_a_bad_file_of_angles_is_refused_by_name(tmp_path, text, cause):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=rf"bad\.csv: .*{cause}"):
        read_angles(tmp_path / "bad.csv")
