"""The DOT driver against emulated DOTs."""

import threading
from functools import reduce

import numpy as np
import pytest
from bleak.exc import BleakBluetoothNotAvailableError, BleakBluetoothNotAvailableReason

from limbwise.devices.source import Link
from support.emulators.air import Air
from support.emulators.bench import Bench, assert_true
from support.emulators.dot import Dot


def dots(count):
    group = []
    return [Dot(number, group) for number in range(1, count + 1)]


def shared_times(bench, group):
    return reduce(np.intersect1d, [bench.samples(dot.id).time_s for dot in group])


def test_five_dots_are_found_synchronised_and_streamed_on_one_grid():
    group = dots(5)
    group[0].name, group[1].tag = "Xsens DOT", "Left arm"
    group[2].synced = group[3].measuring = True  # as another program left them
    stranger = Dot(9, name="Headphones")
    with Air(*group, stranger) as air, Bench(air) as bench:
        bench.wait(lambda: len(bench.source.sensors()) == 5)
        assert {status.link for status in bench.source.sensors()} == {Link.FOUND}
        assert not any(dot.connections for dot in group)

        bench.source.connect([dot.id for dot in group])
        bench.wait(lambda: bench.status(group[0].id).activity)
        bench.wait(lambda: len(shared_times(bench, group)) > 40)

        for dot in group:
            samples, status = bench.samples(dot.id), bench.wait_for(dot.id, link=Link.STREAMING)
            assert_true(samples, worst_deg=10)
            assert np.diff(samples.time_s) == pytest.approx(1 / 60, rel=0.021)
            assert (status.rate_hz, status.battery_percent, status.problem) == (60, dot.battery_percent, None)
            assert status.loss_percent < 3
            assert (dot.syncs, dot.mode, dot.rate_hz) == (1, 26, 60)
        assert bench.status(group[1].id).name == "DOT 0002 (Left arm)"
        assert bench.status(stranger.id) is None


def test_a_dot_that_leaves_and_returns_keeps_its_id_and_grid_and_leaves_a_gap():
    group = stays, leaves = dots(2)
    with Air(*group) as air, Bench(air) as bench:
        bench.connect(stays.id, leaves.id)
        air.do(leaves.switch_off())
        lost = bench.wait_for(leaves.id, link=Link.LOST, problem="sensor-out-of-reach")
        assert lost.age_s > 1
        bench.collect(stays.id, 5)

        air.do(leaves.switch_on())
        returned = bench.collect(leaves.id, 30)
        bench.collect(stays.id, 1)
        assert np.isin(returned.time_s, bench.samples(stays.id).time_s).all()
        assert np.diff(bench.samples(leaves.id).time_s).max() > 1
        assert (leaves.syncs, stays.connections) == (1, 2)


def test_a_dot_that_reboots_gets_a_clock_of_its_own_and_a_warning():
    group = dots(2)
    with Air(*group) as air, Bench(air) as bench:
        bench.connect(*(dot.id for dot in group))
        air.do(group[1].reboot())
        assert_true(bench.collect(group[1].id, 40), worst_deg=10)
        bench.wait_for(group[1].id, link=Link.STREAMING, problem="sensor-restarted")


def test_a_dot_that_looks_connected_but_is_silent_is_lost_and_connected_afresh():
    dot = Dot(1)
    with Air(dot) as air, Bench(air) as bench:
        bench.connect(dot.id)
        dot.mute = True
        bench.wait_for(dot.id, link=Link.LOST)
        bench.wait(lambda: dot.connections == 2)
        dot.mute = False
        assert_true(bench.collect(dot.id, 20), worst_deg=10)


def test_the_timestamp_wraps_without_a_gap():
    dot = Dot(1)
    with Air(dot) as air, Bench(air) as bench:
        bench.connect(dot.id)
        dot.boot_s = bench.source.now_s() - 2**32 / 1e6 + 3
        wrap_s = dot.boot_s + 2**32 / 1e6
        bench.wait(lambda: bench.samples(dot.id).time_s[-1] > wrap_s + 0.5)
        samples = bench.samples(dot.id)
        around = samples[np.abs(samples.time_s - wrap_s) < 0.4]
        assert len(around) >= 46
        assert_true(around, worst_deg=10)


def test_half_the_samples_lost_in_bursts_among_garbage():
    dot = Dot(1)
    dot.loss, dot.burst = 0.5, 4
    with Air(dot) as air, Bench(air) as bench:
        bench.connect(dot.id)
        dot.garbage = True
        samples = bench.collect(dot.id, 90)
        status = bench.wait_for(dot.id, problem="sensor-loss")
        assert_true(samples, worst_deg=10)
        assert status.loss_percent == pytest.approx(50, abs=15)
        ticks = np.diff(samples.time_s) * 60
        assert ticks == pytest.approx(np.round(ticks), rel=0.021)


@pytest.mark.parametrize(
    ("modes", "obeys_any_mode", "mtu", "mode", "channels", "problem"),
    [
        ((24, 5), False, 247, 24, {"quat", "gyr_rad_s"}, None),
        ((24, 5), True, 247, 24, {"quat", "gyr_rad_s"}, None),
        ((26, 24, 5), False, 23, 5, {"quat"}, "dot-short-packets"),
    ],
    ids=["mode refused", "mode accepted but silent", "short packets"],
)
def test_fallback(modes, obeys_any_mode, mtu, mode, channels, problem):
    dot = Dot(1, modes=modes)
    dot.obeys_any_mode = obeys_any_mode
    with Air(dot, mtu=mtu) as air, Bench(air) as bench:
        bench.connect(dot.id)
        samples = bench.collect(dot.id, 20)
        assert_true(samples, worst_deg=10)
        assert (dot.mode, set(samples.channels())) == (mode, channels)
        bench.wait_for(dot.id, problem=problem)


def test_a_dot_with_no_usable_mode_says_so():
    dot = Dot(1, modes=())
    with Air(dot) as air, Bench(air) as bench:
        bench.source.connect([dot.id])
        bench.wait_for(dot.id, link=Link.CONNECTING, problem="dot-no-data")


def test_a_failed_synchronisation_is_shown_and_the_sensor_streams_anyway():
    group = dots(3)
    group[2].sync_fails = True
    with Air(*group, hide_addresses=True) as air, Bench(air) as bench:
        bench.wait(lambda: len(bench.source.sensors()) == 3)
        ids = sorted(status.id for status in bench.source.sensors())
        bench.connect(*ids)
        assert [dot.synced for dot in group] == [True, True, False]
        bench.wait_for(ids[1], problem=None)
        bench.wait_for(ids[2], problem="dot-not-synchronised")
        assert_true(bench.collect(ids[2], 20), worst_deg=10)


def test_a_remembered_dot_that_turns_up_late_does_not_interrupt_the_others():
    first, second, late = dots(3)
    with Air(first, second) as air, Bench(air) as bench:
        bench.source.connect([late.id])
        bench.connect(first.id, second.id)
        air.add(late)
        bench.wait_for(late.id, link=Link.STREAMING, problem="dot-not-synchronised")
        assert first.syncs == 1

        bench.source.disconnect([late.id])
        bench.wait(lambda: late.connection is None)
        bench.wait_for(late.id, link=Link.FOUND)
        bench.connect(late.id)
        assert (first.syncs, late.synced) == (2, True)


def test_blink_and_battery():
    dot = Dot(1)
    with Air(dot) as air, Bench(air) as bench:
        bench.wait_for(dot.id)
        bench.source.identify(dot.id)
        bench.wait(lambda: dot.blinks == 1 and dot.connection is None)
        bench.connect(dot.id)
        bench.source.identify(dot.id)
        air.do(dot.drain_battery(7))
        bench.wait_for(dot.id, battery_percent=7)
        bench.wait(lambda: dot.blinks == 2)


def test_start_stop_start_leaves_sensors_idle_and_no_threads():
    group = dots(2)
    with Air(*group) as air, Bench(air) as bench:
        for round_number in (1, 2):
            bench.source.start()
            bench.connect(*(dot.id for dot in group))
            assert_true(bench.collect(group[0].id, 20), worst_deg=10)
            assert [dot.syncs for dot in group] == [round_number] * 2
            bench.source.stop()
            bench.wait(lambda: not any(dot.connection or dot.measuring or dot.synced for dot in group))
            assert not [thread for thread in threading.enumerate() if thread.name.startswith("limbwise-radio")]


def test_stopping_in_the_middle_of_a_synchronisation_releases_the_sensors():
    group = dots(3)
    with Air(*group) as air, Bench(air) as bench:
        bench.source.connect([dot.id for dot in group])
        bench.wait(lambda: any(dot.connections for dot in group))
        bench.source.stop()
        bench.wait(lambda: not any(dot.connection for dot in group))


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (BleakBluetoothNotAvailableError("", BleakBluetoothNotAvailableReason.POWERED_OFF), "bluetooth-off"),
        (KeyError("undocumented"), "bluetooth-failed"),
    ],
)
def test_bluetooth_trouble_is_reported_until_it_is_mended(error, code):
    dot = Dot(1)
    with Air(dot) as air:
        air.scan_error = error
        with Bench(air) as bench:
            (problem,) = bench.wait(bench.source.problems)
            assert problem.code == code
            air.scan_error = None
            bench.connect(dot.id)
            assert not bench.source.problems()
