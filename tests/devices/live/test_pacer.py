"""Times for sensors that send none."""

import json

import numpy as np
import pytest

from limbwise.devices.live.pacer import Pacer
from limbwise.devices.live.reading import Reading
from support import SHARED, needs_shared


def paced(packets):
    """Each packet is its arrival and its samples' labels. Gives the times and labels that come out."""
    pacer, timed = Pacer(), []
    for arrival_s, labels in packets:
        timed += pacer.add([Reading(mag=(label,)) for label in labels], arrival_s)
    timed += pacer.due(arrival_s + 1)
    return np.array([(time_s, reading.mag[0]) for time_s, reading in timed]).T


def over_radio(true_s, per_packet):
    """Packets wait for the next connection event, 30 ms apart."""
    return [(np.ceil(pack[-1] / 0.03) * 0.03, pack) for pack in true_s.reshape(-1, per_packet)]


@needs_shared
def test_a_real_bluetooth_capture_with_a_stall_comes_out_evenly_spaced():
    lines = (SHARED / "vendor-files/witmotion/wt901-100hz.jsonl").read_text(encoding="utf-8").splitlines()[1:]
    time_s, number = paced((json.loads(line)["t"], range(4 * k, 4 * k + 4)) for k, line in enumerate(lines))
    assert number[-1] == 287 and (np.diff(number) == 1).all()
    # The capture's author measured 99.3 Hz, and no loss.
    off_grid_s = (time_s - number / 99.3)[time_s > 1.5]
    assert np.ptp(off_grid_s) < 0.02


@pytest.mark.parametrize(("rate_hz", "per_packet"), [(99.3, 4), (49.5, 1), (9.1, 1)])
def test_times_follow_the_truth_better_than_arrivals_do(rate_hz, per_packet):
    time_s, true_s = paced(over_radio(np.arange(1200) / rate_hz, per_packet))
    assert (np.diff(time_s) > 0).all()
    assert np.percentile(np.abs(time_s - true_s)[true_s > 3], 95) < 0.015


def test_a_loss_leaves_a_gap_and_a_backlog_does_not():
    packets = over_radio(np.arange(600) / 50, 1)
    delayed = [
        (8.3 if 8 < arrival_s < 8.3 else arrival_s, pack) for arrival_s, pack in packets if not 5 < pack[0] < 5.4
    ]
    time_s, true_s = paced(delayed)
    assert np.abs(time_s - true_s)[true_s > 3].max() < 0.025
    assert true_s[1:][np.diff(time_s) > 0.05] == pytest.approx([5.4])


def test_with_half_the_packets_lost_times_stay_near_the_truth():
    kept = np.random.default_rng(0).random(2000) < 0.5
    time_s, true_s = paced(over_radio((np.arange(2000) / 50)[kept], 1))
    assert len(time_s) > 0.97 * kept.sum()
    assert np.percentile(np.abs(time_s - true_s), 95) < 0.06
