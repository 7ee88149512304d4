"""The three BNO055 drivers against emulated devices on pseudo-terminals."""

from functools import reduce

import numpy as np
import pytest

from limbwise.devices.source import Link
from support.emulators.bench import Bench, assert_true
from support.emulators.bno055 import Chip, Hub, Sketch
from support.emulators.movement import swing
from support.emulators.terminal import needs_terminal

pytestmark = needs_terminal

WEBSERIAL = "Orientation: 10.00, 2.00, 3.00\r\nQuaternion: {w}, {x}, {y}, {z}\r\nCalibration: 3, 3, 0, 1\r\n"


def test_the_chip_is_set_up_and_polled_through_overruns_cuts_and_a_reset(tmp_path):
    chip = Chip(tmp_path / "tty")
    chip.registers[0x3B], chip.overrun, chip.calibration = 0x82, 0.1, 0b00_11_00_00
    with chip, Bench(devices=[chip]) as bench:
        sensor_id = bench.connect_port() + "+bno055"
        assert "figure of eight" in bench.wait_for(sensor_id, problem="sensor-uncalibrated").problem.remedy
        chip.calibration, chip.damage = 0b11_11_00_11, 0.1
        samples = bench.collect(sensor_id, 50)
        assert_true(samples)
        assert np.median(samples.mag, axis=0) == pytest.approx([20, 0, -40])
        assert bench.status(sensor_id).own_calibration == 1

        chip.damage = 0
        chip.reboot()
        bench.wait_for(sensor_id, problem="sensor-restarted")
        assert_true(bench.collect(sensor_id, 20))


def test_connecting_again_leaves_the_chips_fusion_running(tmp_path):
    with Chip(tmp_path / "tty") as chip, Bench(devices=[chip]) as bench:
        sensor_id = bench.connect_port() + "+bno055"
        bench.collect(sensor_id, 5)
        starts = chip.fusion_starts
        bench.source.disconnect([sensor_id])
        bench.wait_for(sensor_id, link=Link.FOUND)
        bench.connect(sensor_id)
        assert chip.fusion_starts == starts


def test_a_sketch_at_9600_baud_streams_through_damage_and_is_sent_nothing(tmp_path):
    with Sketch(tmp_path / "tty", WEBSERIAL, baud=9600) as sketch, Bench(devices=[sketch]) as bench:
        sensor_id = bench.connect_port() + "+bno055"
        bench.collect(sensor_id, 2)
        sketch.damage = 0.3
        assert_true(bench.collect(sensor_id, 30), median_deg=4)
        assert bench.status(sensor_id).own_calibration == pytest.approx(1 / 3)
        assert sketch.received == b""


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ("X: 10.00 Y: 2.00 Z: 3.00\t\tCALIBRATION: Sys=0 Gyro=3 Accel=0 Mag=0\r\n", "bno055-euler-only"),
        ("Ooops, no BNO055 detected ... Check your wiring", "bno055-not-wired"),
    ],
)
def test_a_sketch_that_cannot_be_used_says_why(tmp_path, lines, code):
    with Sketch(tmp_path / "tty", lines) as sketch, Bench(devices=[sketch]) as bench:
        assert bench.wait_for(bench.connect_port(), link=Link.FOUND, problem=code).is_port


def four_nodes(tmp_path, **options):
    return Hub(
        tmp_path / "tty", {node: lambda time_s, node=node: swing(time_s + node) for node in (1, 2, 3, 4)}, **options
    )


def assert_on_one_grid_and_true(bench, hub, port_id):
    from_s = bench.source.now_s()
    ids = {node: f"{port_id}+node-{node}" for node in hub.movements}
    bench.wait(lambda: (reduce(np.intersect1d, [bench.samples(i).time_s for i in ids.values()]) > from_s).sum() > 20)
    for node, sensor_id in ids.items():
        samples = bench.samples(sensor_id)
        assert_true(samples[samples.time_s > from_s], hub.movements[node])


def test_a_hubs_nodes_replace_its_port_and_share_a_clock_through_faults(tmp_path):
    with four_nodes(tmp_path) as hub, Bench(devices=[hub]) as bench:
        hub.calibration[2] = 0b11_00_11_11
        port_id = bench.connect_port()
        assert_on_one_grid_and_true(bench, hub, port_id)
        assert [status.name for status in bench.source.sensors()] == [f"BNO055 #{node} (tty)" for node in (1, 2, 3, 4)]
        bench.wait_for(f"{port_id}+node-2", battery_percent=62, own_calibration=0, problem="sensor-uncalibrated")
        assert bench.wait_for(f"{port_id}+node-1", link=Link.STREAMING).rate_hz == pytest.approx(50, rel=0.03)

        hub.absent = {3}
        bench.wait_for(f"{port_id}+node-3", link=Link.LOST)
        hub.absent, hub.loss, hub.damage, hub.burst = set(), 0.5, 0.3, 3
        assert_on_one_grid_and_true(bench, hub, port_id)
        bench.wait_for(f"{port_id}+node-1", problem="sensor-loss")

        hub.reboot()
        assert_on_one_grid_and_true(bench, hub, port_id)
        assert hub.received == b""


def test_a_hub_that_is_unplugged_returns_with_the_same_ids(tmp_path):
    with four_nodes(tmp_path, baud=115200) as hub, Bench(devices=[hub]) as bench:
        port_id = bench.connect_port()
        bench.collect(f"{port_id}+node-4", 5)
        hub.unplug()
        bench.wait_for(f"{port_id}+node-4", link=Link.LOST, problem="port-gone")
        hub.reboot()
        hub.plug_in()
        assert_on_one_grid_and_true(bench, hub, port_id)
        assert np.diff(bench.samples(f"{port_id}+node-4").time_s).max() > 1

        bench.source.stop()
        bench.source.start()
        bench.source.connect([f"{port_id}+node-1"])
        assert_on_one_grid_and_true(bench, hub, port_id)
