"""Clock mapping on made-up arrivals, where each sample's true time is known."""

import numpy as np
import pytest

from limbwise.devices.live.clock import RESONATOR_DRIFT, ClockMap, SensorClock

WRAP_S = 2**32 / 1e6
SHORTEST_DELAY_S = 0.005


def arrivals_s(true_s, seed=0):
    """In order, 5 to 35 ms late, with a stall of 0.3 s every ten seconds and at the very start."""
    late_s = np.random.default_rng(seed).uniform(SHORTEST_DELAY_S, 0.035, len(true_s))
    return np.maximum.accumulate(true_s + late_s + np.maximum(0.3 - (true_s - true_s[0]) % 10, 0))


def mapped_s(stamps_s, at_s, clock=None):
    clock = clock or SensorClock(ClockMap(WRAP_S))
    return np.array([clock.to_host_s(*pair) for pair in zip(stamps_s.tolist(), at_s.tolist(), strict=True)], float)


@pytest.mark.parametrize("drift", [0, 100e-6, -100e-6, 5e-3, -5e-3])
def test_offset_and_drift_are_followed_through_jitter_and_a_wrap(drift):
    true_s = np.arange(0, 300, 1 / 60)
    clock = SensorClock(ClockMap(WRAP_S, RESONATOR_DRIFT))
    time_s = mapped_s((WRAP_S - 150 + true_s * (1 + drift)) % WRAP_S, arrivals_s(true_s), clock)
    assert np.isfinite(time_s[true_s > 0.7]).all()
    assert (np.diff(time_s[true_s > 0.7]) > 0).all()
    errors_s = np.abs(time_s - true_s - SHORTEST_DELAY_S)
    assert errors_s[true_s > 0.7].max() < 0.035
    assert errors_s[true_s > 15].max() < 0.002


def test_a_queue_that_builds_up_is_not_taken_for_drift():
    true_s = np.arange(0, 60, 1 / 60)
    time_s = mapped_s(true_s + 9, arrivals_s(true_s) + np.maximum(true_s - 5, 0) / 50)
    assert np.abs(time_s - true_s)[true_s > 3].max() < 0.025


def test_a_wrap_during_a_long_gap_is_counted():
    true_s = np.concatenate([np.arange(0, 60, 1 / 60), np.arange(660, 670, 1 / 60)])
    shared = ClockMap(WRAP_S)
    clock = SensorClock(shared)
    time_s = mapped_s((WRAP_S - 300 + true_s) % WRAP_S, arrivals_s(true_s), clock)
    assert clock.map is shared
    assert np.abs(time_s - true_s)[true_s > 660.7].max() < 0.02


def test_sensors_on_one_map_get_the_same_times_however_late_one_of_them_is():
    true_s = np.arange(0, 40, 1 / 60)
    shared = ClockMap(WRAP_S)
    clocks, times_s = [SensorClock(shared), SensorClock(shared)], np.full((2, len(true_s)), np.nan)
    growing_queue_s = true_s / 20
    arrivals = [arrivals_s(true_s, 1), arrivals_s(true_s, 2) + growing_queue_s]
    events = sorted((at_s, k, row) for k in (0, 1) for row, at_s in enumerate(arrivals[k]))
    for at_s, k, row in events:
        times_s[k, row] = clocks[k].to_host_s(77 + true_s[row] * 1.0002, at_s) or np.nan
    assert np.array_equal(*times_s[:, true_s > 1])
    assert np.abs(times_s - true_s)[:, true_s > 10].max() < 0.01


@pytest.mark.parametrize("uptime_s", [0.5, 900, WRAP_S - 60])
def test_a_restart_begins_a_new_map(uptime_s):
    before_s, after_s = np.arange(0, 3, 1 / 60), np.arange(8, 12, 1 / 60)
    true_s = np.concatenate([before_s, after_s])
    time_s = mapped_s(np.concatenate([before_s + uptime_s, after_s - 4]), arrivals_s(true_s))
    assert np.abs(time_s - true_s)[true_s > 9].max() < 0.02


def test_stray_and_repeated_stamps_are_dropped_alone():
    true_s = np.arange(0, 5, 1 / 60)
    stamps_s = true_s + 100
    stamps_s[[100, 150, 200]] = 3000, 7, stamps_s[199]
    time_s = mapped_s(stamps_s, arrivals_s(true_s))
    assert (60 + np.flatnonzero(np.isnan(time_s[60:]))).tolist() == [100, 150, 200]
    assert np.nanmax(np.abs(time_s - true_s)[60:]) < 0.02
