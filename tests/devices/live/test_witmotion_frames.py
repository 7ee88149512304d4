"""WitMotion's frames: real captures, and seeded properties."""

import csv
import json
import struct
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from limbwise.devices.live.reading import Reading, to_samples
from limbwise.devices.live.witmotion_frames import FrameParser, Layout, Registers, detect_layout
from support import SHARED, needs_shared
from support.emulators.witmotion import serial_frame

CAPTURES = SHARED / "vendor-files" / "witmotion"
G_M_S2 = 9.80665
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
words = st.tuples(*[st.integers(-32768, 32767)] * 9)


def parse(layout, *pieces):
    parser = FrameParser(layout)
    return [item for piece in pieces for item in parser.feed(piece)] + parser.flush()


def readings(items):
    return [item for item in items if isinstance(item, Reading)]


def angles_deg(quat):
    return Rotation.from_quat(quat, scalar_first=True).as_euler("xyz", degrees=True)


def encode(layout, counts):
    body = struct.pack("<9h", *counts)
    if layout is Layout.SERIAL:
        return b"".join(serial_frame(0x51 + k, body[6 * k : 6 * k + 6]) for k in range(3))
    return (b"\x55\x61" + body + struct.pack("<6BH", 26, 1, 2, 3, 4, 5, 600))[:layout]


def test_real_frames_give_what_the_makers_software_printed():
    motion, reply = parse(
        Layout.BLE, bytes.fromhex("5561 0000 9907 aafd 32ff bfff f9ff 034c faff 2b8c 5571 6400 7f01" + "00" * 14)
    )
    assert np.divide(motion.acc_m_s2, G_M_S2) == pytest.approx([0, 0.950, -0.292], abs=1e-3)
    assert np.degrees(motion.gyr_rad_s) == pytest.approx([-12.573, -3.967, -0.427], abs=1e-3)
    assert angles_deg(motion.quat) == pytest.approx([106.891, -0.033, -162.889], abs=1e-3)
    assert reply == Registers(0x64, (383, 0, 0, 0, 0, 0, 0, 0))

    (burst,) = parse(Layout.SERIAL, bytes.fromhex("5551 0300 0b00 4d08 de09 f0 5553 3a00 dfff 1c00 582d 61"))
    assert np.divide(burst.acc_m_s2, G_M_S2) == pytest.approx([0.0015, 0.0054, 1.0376], abs=1e-4)
    assert angles_deg(burst.quat) == pytest.approx([0.319, -0.181, 0.154], abs=1e-3)


@needs_shared
@pytest.mark.parametrize(
    ("name", "layout", "count"),
    [("pc_raw.bin", Layout.BLE, 664), ("sd_11byte.TXT", Layout.SERIAL, 2017), ("sd_28byte.TXT", 28, 2197)],
)
def test_real_captures_decode_whole_and_turn_gravity_up(name, layout, count):
    data = (CAPTURES / name).read_bytes()
    assert detect_layout(data) == layout
    found = readings(parse(Layout(layout), data))
    assert len(found) == count
    samples = to_samples(range(count), found)
    world_m_s2 = Rotation.from_quat(samples.quat, scalar_first=True).apply(samples.acc_m_s2)
    assert np.median(world_m_s2, axis=0) == pytest.approx([0, 0, G_M_S2], abs=0.6)


@needs_shared
def test_a_real_capture_matches_the_makers_export_of_it():
    with (CAPTURES / "pc_data__1.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))[1:]
    found = readings(parse(Layout.BLE, (CAPTURES / "pc_raw.bin").read_bytes()))
    assert [reading.acc_m_s2[0] / G_M_S2 for reading in found] == pytest.approx([float(r[3]) for r in rows], abs=1e-3)


@needs_shared
def test_real_notifications_and_a_real_clock():
    lines = (CAPTURES / "wt901-100hz.jsonl").read_text(encoding="utf-8").splitlines()[1:]
    parser = FrameParser(Layout.BLE)
    assert [len(parser.feed(bytes.fromhex(json.loads(line)["hex"]))) for line in lines] == [4] * 72

    first, second, *_ = parse(Layout.BLE_WITH_CLOCK, (CAPTURES / "sd_28byte.TXT").read_bytes())
    assert first.clock_s == datetime(2026, 6, 22, 14, 41, 1, 793000, UTC).timestamp()
    assert second.clock_s - first.clock_s == pytest.approx(0.05, abs=1e-5)


@seeded
@given(st.sampled_from(Layout), st.lists(words, min_size=1, max_size=6), st.integers(1, 40))
def test_values_survive_being_cut_into_any_pieces(layout, samples, size):
    data = b"".join(encode(layout, counts) for counts in samples)
    found = parse(layout, *(data[at : at + size] for at in range(0, len(data), size)))
    for reading, counts in zip(found, np.array(samples) / 32768, strict=True):
        assert reading.acc_m_s2 == pytest.approx(counts[:3] * 16 * G_M_S2)
        assert np.degrees(reading.gyr_rad_s) == pytest.approx(counts[3:6] * 2000)
        true = Rotation.from_euler("xyz", counts[6:] * 180, degrees=True)
        assert true.approx_equal(Rotation.from_quat(reading.quat, scalar_first=True))


@seeded
@given(st.sampled_from(Layout), st.binary(max_size=80), st.integers(0, 19))
def test_the_parser_recovers_after_garbage_and_a_cut_frame(layout, garbage, cut):
    frames = [encode(layout, range(k, k + 9)) for k in range(8)]
    found = parse(layout, b"".join([*frames[:3], garbage, frames[3][:cut], *frames[4:]]))
    clean = parse(layout, b"".join(frames))
    assert found[:2] == clean[:2] and found[-3:] == clean[-3:]


@pytest.mark.parametrize("cut", range(2, 20))
def test_a_cut_frame_is_never_completed_from_the_next(cut):
    first, second, third = (encode(Layout.BLE, range(k, k + 9)) for k in range(3))
    assert parse(Layout.BLE, first + second[:cut] + third) == parse(Layout.BLE, first + third)


@pytest.mark.parametrize("data", [b"", b"U" * 5000, b"Ua,Uq,UQ\n" * 3, np.random.default_rng(0).bytes(5000)], ids=len)
def test_other_bytes_have_no_layout(data):
    assert detect_layout(data) is None
