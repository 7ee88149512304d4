"""Times as loggers really write them."""

import numpy as np
import pytest

from limbwise.core.samples import Samples
from limbwise.devices.files import read_sensor_file
from limbwise.devices.files.summary import summarise
from limbwise.devices.files.timing import rising
from support.sensor_files import only, save, turning, xsens_text

ROWS = np.arange(1000)
TRUE_S = ROWS / 100
QUAT = turning(1000, 100.0).quat


def mended(time_s, quat=QUAT):
    warnings = []
    return rising(Samples(time_s, quat), warnings), [notice.code for notice in warnings]


@pytest.mark.parametrize(
    "arrival_s",
    [ROWS // 4 * 0.04 + ROWS % 4 * 1e-4, ROWS // 2 * 0.02, np.floor(TRUE_S * 64) / 64],
    ids=["four at a time", "pairs with one stamp", "the Windows timer"],
)
def test_arrival_times_are_spread_evenly(arrival_s):
    samples, codes = mended(1.7e9 + arrival_s)
    assert codes == ["arrival-times"]
    assert np.diff(samples.time_s) == pytest.approx(0.01, abs=1e-5)
    np.testing.assert_array_equal(samples.quat, QUAT)


def test_a_loss_between_bursts_stays_a_gap():
    kept = (ROWS < 400) | (ROWS >= 440)
    samples, _ = mended((ROWS // 4 * 0.04 + 0.015)[kept], QUAT[kept])
    assert samples.time_s == pytest.approx(TRUE_S[kept], abs=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_jitter_and_loss_are_not_taken_for_bursts(seed):
    random = np.random.default_rng(seed)
    kept = random.random(1000) > 0.15 * seed
    time_s = (TRUE_S + random.uniform(-0.004, 0.004, 1000))[kept]
    samples, codes = mended(time_s, QUAT[kept])
    assert codes == []
    np.testing.assert_array_equal(samples.time_s, time_s)


def test_rows_that_were_all_written_twice():
    samples, codes = mended(TRUE_S.repeat(2), QUAT.repeat(2, axis=0))
    assert codes == ["sample-order"]
    np.testing.assert_array_equal(samples.time_s, TRUE_S)


@pytest.mark.parametrize("stray_s", [0, 4000])
def test_one_corrupt_time_costs_one_sample(stray_s):
    samples, codes = mended(np.where(ROWS == 500, stray_s, TRUE_S))
    assert codes == ["sample-order"]
    np.testing.assert_array_equal(samples.time_s, np.delete(TRUE_S, 500))


def test_a_late_sample_is_not_a_lost_one():
    assert summarise("a", Samples(TRUE_S + 0.0055 * (ROWS == 500), QUAT)).lost_samples == 0


def test_a_sensor_with_only_empty_cells_has_no_samples():
    summary = summarise("a", Samples(TRUE_S))
    assert (summary.samples, summary.lost_samples) == (0, 1000)


def test_a_title_does_not_hide_the_stated_rate(tmp_path):
    path = save(tmp_path / "a.txt", "Walk at the higher sample rate (indoors)\n" + xsens_text(turning()))
    assert only(read_sensor_file(path, 100)).rate_hz() == pytest.approx(60)
