from dataclasses import replace

import numpy as np
import pytest

from limbwise.app.flow.donning import Donning
from limbwise.app.flow.readiness import Level, readiness
from limbwise.core import rotations as rot
from limbwise.core.body import Segment
from limbwise.core.checks.sensors import SensorWatch
from limbwise.core.samples import Samples
from limbwise.devices.simulator import Flaws
from limbwise.devices.source import Link, Prompt, SensorStatus
from support.coaching import Bench

TIME_S = np.arange(60) / 60


def feed(bench, donning, for_s, change=lambda samples: samples):
    for _ in range(round(for_s / 0.1)):
        bench.clock.advance(0.1)
        donning.push(change(bench.source.read()))


def test_shaking_each_sensor_in_turn_assigns_them_all():
    bench = Bench.simulated("gait")
    donning = Donning(bench.protocol, bench.source)
    assert not donning.ready
    while donning.missing and bench.clock() < 20:
        if not donning.awaited:
            donning.ask_shake(donning.missing[0])
        feed(bench, donning, 0.1)
    assert donning.places == bench.places
    assert donning.ready
    bench.source.drop(Segment.PELVIS)
    feed(bench, donning, 2)
    assert not donning.ready


def test_walking_about_assigns_nothing():
    bench = Bench.simulated("gait")
    donning = Donning(bench.protocol, bench.source)
    donning.ask_shake(Segment.PELVIS)
    feed(bench, donning, 0.1, lambda _: {})
    bench.source.prompt(Prompt("walk"))
    feed(bench, donning, 2.5, lambda _: {})
    feed(bench, donning, 5)
    assert donning.places == {}


def test_a_shake_counts_by_any_channel_but_not_when_two_sensors_share_it():
    wave = np.outer(np.sin(2 * np.pi * 4 * TIME_S), rot.X)
    shakes = [Samples(TIME_S, rot.from_rotvec(0.4 * wave)), Samples(TIME_S, gyr_rad_s=0 * wave, acc_m_s2=15 * wave)]
    for shake in shakes:
        watch = SensorWatch()
        watch.push({"a": Samples(TIME_S, rot.from_rotvec(0.05 * wave)), "b": shake})
        assert watch.shaken() == "b"
        watch.push({"c": shake})
        assert watch.shaken() is None


def test_remembered_places_are_kept_where_they_apply_and_one_segment_has_one_sensor():
    bench = Bench.simulated("guided")
    donning = Donning(bench.protocol, bench.source, {"a": Segment.THORAX, "b": Segment.LEFT_FOOT})
    assert donning.places == {"a": Segment.THORAX}
    donning.assign("b", Segment.THORAX)
    assert donning.places == {"b": Segment.THORAX}


@pytest.mark.parametrize("off_deg", [0, 31, -179])
def test_the_spot_check_names_the_sensor_with_another_north(off_deg):
    bench = Bench.simulated("guided", flaws=Flaws(north_deg=0.5))
    donning = Donning(bench.protocol, bench.source)

    def disturb(samples):
        own = samples["sim-02"]
        return samples | {"sim-02": replace(own, quat=rot.multiply(rot.about(rot.Z, np.radians(off_deg)), own.quat))}

    donning.start_spot_check()
    feed(bench, donning, 1, disturb)
    assert donning.spot.progress == 0
    feed(bench, donning, 4, disturb)
    assert donning.spot.done
    assert abs(donning.spot.heading_deg["sim-02"]) == pytest.approx(abs(off_deg), abs=2)
    assert [notice.cause[:11] for notice in donning.spot.notices] == ["Simulated 2"] * bool(off_deg)
    assert {item.level for items in donning.readiness().values() for item in items if item.kind == "gyroscope"} == {
        Level.OK
    }


def test_the_gyroscope_offset_is_measured_only_at_rest():
    watch, time_s = SensorWatch(), np.arange(120) / 60
    offset_rad_s = np.tile(np.radians([3.0, 0, -4.0]), (120, 1))
    moving_rad_s = offset_rad_s + np.outer(np.sin(3 * time_s), rot.X)
    watch.push({"resting": Samples(time_s, None, offset_rad_s), "moving": Samples(time_s, None, moving_rad_s)})
    watch.push({"swaying": Samples(time_s, None, np.outer(np.radians(1.2 * np.sin(1.5 * time_s)), rot.X))})
    assert watch.gyr_offset_deg_s == {"resting": pytest.approx(5.0)}


def test_readiness_grades_each_figure_and_gives_a_remedy_for_trouble():
    status = SensorStatus("a", "A", Link.STREAMING, rate_hz=60, loss_percent=12, age_s=3, battery_percent=5)
    items = {item.kind: item for item in readiness(status, 2.0)}
    assert {kind: item.level for kind, item in items.items()} == {
        "fresh": Level.FAIL,
        "rate": Level.OK,
        "loss": Level.WARN,
        "battery": Level.FAIL,
        "gyroscope": Level.WARN,
        "own_calibration": Level.UNKNOWN,
    }
    assert all(bool(item.remedy) == (item.level in (Level.WARN, Level.FAIL)) for item in items.values())
