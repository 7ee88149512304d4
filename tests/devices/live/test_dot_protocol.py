"""The DOT's bytes against the examples in its specification, and seeded properties."""

import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from limbwise.devices.live import dot_protocol as dot

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


def test_messages_are_those_of_the_specification():
    assert dot.ASK_SYNC.hex() == "020108f5"
    assert dot.STOP_SYNC.hex() == "020102fb"
    assert dot.start_sync(bytes.fromhex("d4ca6ef1693d")).hex() == "0207013d69f16ecad453"
    assert dot.start_sync(bytes.fromhex("d422cdaabbcc")).hex() == "020701ccbbaacd22d402"
    assert dot.MODES[0].command(start=True).hex() == "01011a"
    assert dot.set_rate(30) == b"\x10" + bytes(23) + b"\x1e" + bytes(7)
    assert dot.sync_result(bytes.fromhex("02025104a7") + bytes(20), dot.SYNC_STATUS) == 4
    assert dot.sync_result(bytes.fromhex("02025104a8"), dot.SYNC_STATUS) is None
    assert dot.sync_succeeded(bytes.fromhex("02020300f9"))
    assert not dot.sync_succeeded(bytes.fromhex("02020305f4"))


def test_a_real_notification_gives_its_timestamp_and_gyroscope():
    # No capture of our modes is public. Mode 22 has the same stamp and numbers, with the gyroscope at byte 28.
    packet = bytes.fromhex("526bea56 7cc32c41 28fdca41 f87912be 62528c40 e301e9bf 9b199ebf b5c4bdbe 8a5f7cbe 6725de3c")
    reading = dot.Mode(22, "", 40, gyr_at=28).decode(packet)
    assert reading.clock_s == 1458.203474
    assert np.degrees(reading.gyr_rad_s) == pytest.approx([-0.3706, -0.2465, 0.0271], abs=1e-4)


@pytest.mark.parametrize("stored", ["d422cd004d68", "684d00cd22d4"])
def test_a_hidden_address_is_read_in_either_byte_order(stored):
    assert (
        dot.address("DDCD154C-F231-5859-BC4F-991E19713A06", bytes.fromhex(stored) + bytes(28)).hex() == "d422cd004d68"
    )


@seeded
@given(st.integers(0, 2**32 - 1), st.lists(st.floats(-2000, 2000, width=32), min_size=10, max_size=10))
def test_each_field_is_read_from_its_place(stamp_us, values):
    packet = struct.pack("<I10f", stamp_us, *values).ljust(63, b"\0")
    full, older, bare = (mode.decode(packet) for mode in dot.MODES)
    assert full.quat == older.quat == bare.quat == tuple(values[:4])
    assert (full.clock_s, full.acc_m_s2) == (stamp_us / 1e6, tuple(values[4:7]))
    assert np.degrees([full.gyr_rad_s, older.gyr_rad_s]) == pytest.approx(np.array([values[7:], values[4:7]]))
    assert older.acc_m_s2 is bare.gyr_rad_s is None


@seeded
@given(st.sampled_from(dot.MODES), st.binary(max_size=63))
def test_any_bytes_are_taken_calmly_and_short_packets_refused(mode, data):
    assert (mode.decode(data) is None) == (len(data) < {26: 44, 24: 32, 5: 20}[mode.number])
    assert dot.tag_and_rate(data)[0].isprintable()
    assert dot.sync_result(data, dot.SYNC_STATUS) in (None, *data[3:4])
