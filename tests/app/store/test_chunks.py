import sqlite3

import numpy as np
import pytest

from limbwise.app.store import chunks
from limbwise.app.store.schema import MIGRATIONS
from limbwise.core.body import Segment
from limbwise.core.samples import Samples


@pytest.fixture
def db(monkeypatch):
    monkeypatch.setattr(chunks, "_CHUNKS_AT_ONCE", 3)
    connection = sqlite3.connect(":memory:")
    connection.executescript(";".join(MIGRATIONS))
    yield connection
    connection.close()


def counting(start, stop, plus=0, **without):
    """Every value of a sample is its time, plus a number for the sensor."""
    time_s = np.arange(start, stop, dtype=float)
    values = {"quat": 4, "gyr_rad_s": 3, "acc_m_s2": 3}
    return Samples(time_s, **{name: np.tile(time_s[:, None] + plus, k) for name, k in values.items()} | without)


def test_interleaved_streams_come_apart_however_their_chunks_grow(db):
    for start, stop in ((0, 1), (1, 2), (2, 4), (4, 50), (50, 2500), (2500, 2600)):
        for recording, segment, plus in ((1, Segment.THORAX, 0), (2, Segment.THORAX, 7), (1, Segment.PELVIS, 0.5)):
            chunks.append_samples(db, recording, segment, counting(start, stop, plus))
    found = chunks.read_streams(db, [1, 3, 99], until_s=2550)
    np.testing.assert_equal(vars(found[1][0]), vars(counting(0, 2550)))
    np.testing.assert_equal(vars(found[3][0]), vars(counting(0, 2550, 0.5)))
    assert (len(found[99][0]), [damaged for _, damaged in found.values()]) == (0, [0, 0, 0])
    np.testing.assert_equal(vars(chunks.read_samples(db, 2, 3)[0]), vars(counting(0, 3, 7)))


def test_chunks_written_out_of_order_are_read_in_order(db):
    for start in (0, 20, 10):
        chunks.append_samples(db, 1, Segment.THORAX, counting(start, start + 10))
    np.testing.assert_equal(vars(chunks.read_streams(db, [1], 99)[1][0]), vars(counting(0, 30)))


def test_lean_samples_keep_raw_channels_only_where_there_is_no_orientation(db):
    chunks.append_samples(db, 1, Segment.THORAX, counting(0, 10))
    chunks.append_samples(db, 1, Segment.PELVIS, counting(0, 10, quat=None))
    found = chunks.read_streams(db, [1, 2], 99, lean=True)
    np.testing.assert_equal(vars(found[1][0]), vars(counting(0, 10, acc_m_s2=None)))
    np.testing.assert_equal(vars(found[2][0]), vars(counting(0, 10, quat=None)))
