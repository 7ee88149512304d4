"""The BNO055's registers, the sketches' lines and the hub's lines."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from limbwise.devices.live.bno055_hub import NodeBattery, NodeSample, parse_line
from limbwise.devices.live.bno055_text import Bno055TextDriver, parse_calibration, parse_quaternion
from limbwise.devices.live.bno055_uart import decode_block
from limbwise.devices.live.wire import LineSplitter
from support import ROOT
from support.emulators.bno055 import hub_line

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)
hub_fields = st.tuples(
    st.integers(0, 99),
    st.integers(0, 2**32 - 1),
    *[st.integers(-16384, 16384)] * 4,
    st.integers(0, 255),
    *[st.integers(-32768, 32767)] * 6,
)


def test_registers_worked_by_hand():
    block = "6400 0000 2bfc  1000 0000 f0ff  a005 0000 0000  ffffffffffff  0040 0000 0000 0000" + "ee" * 13 + "e4"
    reading, calibration = decode_block(bytes.fromhex(block))
    assert reading.acc_m_s2 == pytest.approx([1, 0, -9.81])
    assert (reading.mag, reading.quat) == ((1, 0, -1), (1, 0, 0, 0))
    assert reading.gyr_rad_s == pytest.approx([np.pi / 2, 0, 0])
    assert calibration._asdict() == {"system": 3, "gyr": 2, "acc": 1, "mag": 0}


@pytest.mark.parametrize(
    "line",
    [
        "X: 1.00 Y: 2.00 Z: 3.00\t\tqW: 0.1000 qX: -0.7000 qY: 0.5000 qZ: 0.5000\t\tCALIBRATION: Sys=0 Gyro=3 Accel=0",
        "Quaternion: 0.1000, -0.7000, 0.5000, 0.5000",
        "Quaternion: (0.1, -0.7, 5e-01, 0.5)",
        "Q:0.10,-0.70,0.50,0.50",
        "0.10 -0.70 0.50 0.50",
        "0.10,-0.70,0.50,0.50,",
        "(0.1, -0.7, 0.5, 0.5)",
        "0.10,-0.70,0.50,0.50,0.12,0.03,9.79,3,3,2,1",
    ],
)
def test_quaternion_lines(line):
    assert parse_quaternion(line) == (0.1, -0.7, 0.5, 0.5)


@pytest.mark.parametrize(
    "line",
    [
        "Calibration: 0, 1, 0, 0",
        "Orientation: 1.00 0.00 0.00",
        "Quaternion: (None, None, None, None)",
        "Quaternion: 0.0000, 0.0000, 0.0000, 0.0000",
        "Quaternion: 0.1000, -2.7000, 0.5000, 0.5000",
        "Quaternion: 1.0000, 0.0000, 0.Orientation: 3.00, 2.00, 1.00",
        "1e999,0,0,0",
        "1.00,0.00,0.00",
    ],
)
def test_lines_without_an_orientation(line):
    assert parse_quaternion(line) is None


@pytest.mark.parametrize(
    "line",
    [
        "X: 0.00 Y: 0.00 Z: 0.00\t\tCALIBRATION: Sys=0 Gyro=3 Accel=1 Mag=2",
        "X: 0.0000\tY: 0.0000\tZ: 0.0000\t! Sys:0 G:3 A:1 M:2",
        "Calibration: 0 3 1 2",
        "Calibration: 0, 3, 1, 2",
        "Heading=0.00 Roll=0.00 Pitch=0.00\tSys_cal=0 Gyro_cal=3 Accel_cal=1 Mag_cal=2",
    ],
)
def test_calibration_lines(line):
    assert parse_calibration(line) == (0, 3, 1, 2)


def test_a_board_that_prints_switch_states_is_no_sensor():
    assert not Bno055TextDriver.recognises(b"0,1,0,0\n" * 20)


def test_the_manuals_hub_lines_are_valid():
    lines = re.findall(r"^\$[QB],\d.*$", (ROOT / "docs" / "devices.md").read_text(encoding="utf-8"), re.MULTILINE)
    bare, full, battery = map(parse_line, lines)
    assert (bare.node, bare.reading.clock_s, bare.reading.quat) == (1, 52.34, (1, 0, 0, 0))
    assert full.reading.acc_m_s2 == pytest.approx([0, 9.81, 0])
    assert battery == NodeBattery(2, 87)


@seeded
@given(hub_fields)
def test_hub_lines_give_back_their_fields(fields):
    sample = parse_line("noise" + hub_line("Q", *fields).decode().strip())
    assert isinstance(sample, NodeSample)
    assert (sample.node, sample.reading.clock_s) == (fields[0], fields[1] / 1000)
    assert np.multiply(sample.reading.quat, 16384) == pytest.approx(fields[2:6])
    assert np.degrees(sample.reading.gyr_rad_s) * 16 == pytest.approx(fields[7:10])
    assert np.multiply(sample.reading.acc_m_s2, 100) == pytest.approx(fields[10:])


@seeded
@given(hub_fields, st.integers(0, 200), st.integers(1, 255))
def test_a_hub_line_with_one_wrong_byte_or_cut_short_is_refused(fields, at, flip):
    line = bytearray(hub_line("Q", *fields).strip())
    at %= len(line) - 2
    assert parse_line(line[:at].decode()) is None
    line[at] ^= flip
    assert parse_line(line.decode("ascii", errors="replace")) is None


@seeded
@given(st.binary(max_size=700), st.integers(1, 50))
def test_whole_lines_are_found_after_any_garbage_in_any_pieces(garbage, size):
    data, splitter = garbage + b"\nQ:0.1,-0.7,0.5,0.5\r\nQ:1.0,0.0", LineSplitter()
    lines = [line for at in range(0, len(data), size) for line in splitter.feed(data[at : at + size])]
    assert [parse_quaternion(line) for line in lines][-1] == (0.1, -0.7, 0.5, 0.5)
    assert not any(map(parse_line, lines))
