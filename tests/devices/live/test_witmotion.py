"""The WitMotion drivers against emulated sensors."""

import numpy as np
import pytest

from limbwise.devices.source import Link
from support.emulators.air import Air
from support.emulators.bench import Bench, assert_true
from support.emulators.terminal import needs_terminal
from support.emulators.witmotion import WitMotionBle, WitMotionSerial


def test_two_of_one_name_stream_over_bluetooth_with_nothing_saved():
    packed, clocked = WitMotionBle(1, frames_per_packet=4), WitMotionBle(2, with_clock=True)
    clocked.registers.update({0x96: 1, 0x24: 1})
    with Air(packed, clocked) as air, Bench(air) as bench:
        bench.connect(packed.id, clocked.id)
        for sensor in (packed, clocked):
            samples = bench.collect(sensor.id, 60)
            assert_true(samples, median_deg=4)
            assert np.median(np.diff(samples.time_s)) == pytest.approx(0.02, rel=0.25)
            assert 50 <= bench.status(sensor.id).battery_percent <= 65
            assert not sensor.registers.saved
        bench.wait_for(clocked.id, problem="witmotion-six-axis")

        air.do(packed.switch_off())
        bench.wait_for(packed.id, link=Link.LOST)
        air.do(packed.switch_on())
        assert_true(bench.collect(packed.id, 40), median_deg=4)


def test_displacement_frames_are_never_taken_for_motion():
    sensor = WitMotionBle(1)
    sensor.registers[0x96], sensor.registers.fixed = 1, {0x96}
    with Air(sensor) as air, Bench(air) as bench:
        bench.source.connect([sensor.id])
        bench.wait_for(sensor.id, problem="witmotion-content")
        assert not len(bench.samples(sensor.id))


@needs_terminal
@pytest.mark.parametrize(("baud", "rate_hz"), [(115200, 100), (9600, 20)])
def test_a_serial_sensor_is_found_at_its_speed_and_set_to_the_rate_that_fits(tmp_path, baud, rate_hz):
    with WitMotionSerial(tmp_path / "tty", baud=baud) as sensor, Bench(devices=[sensor]) as bench:
        sensor_id = bench.connect_port() + "+witmotion"
        samples = bench.collect(sensor_id, rate_hz)
        assert_true(samples)
        assert len(samples) / np.ptp(samples.time_s) == pytest.approx(rate_hz, rel=0.3)
        assert not sensor.registers.saved


@needs_terminal
def test_a_serial_sensor_survives_damage_loss_and_a_power_cut(tmp_path):
    with WitMotionSerial(tmp_path / "tty") as sensor, Bench(devices=[sensor]) as bench:
        sensor_id = bench.connect_port() + "+witmotion"
        bench.collect(sensor_id, 10)
        sensor.damage, sensor.loss, sensor.burst = 0.3, 0.5, 3
        assert_true(bench.collect(sensor_id, 60), median_deg=4)
        bench.wait_for(sensor_id, problem="sensor-loss")

        sensor.damage, sensor.loss, sensor.burst = 0, 0, 1
        sensor.reboot()
        bench.wait(lambda: sensor.registers[0x03] == 9)
        assert_true(bench.collect(sensor_id, 100), median_deg=4)
