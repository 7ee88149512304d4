import numpy as np
import pytest

from limbwise.app.flow.catalogue import load_protocol
from limbwise.core import rotations as rot
from limbwise.core.body import Segment
from limbwise.core.samples import Samples
from limbwise.devices.clock import ManualClock
from limbwise.devices.simulator import Flaws, Simulator
from limbwise.devices.source import Link, Prompt


def started(name="guided", seed=0, flaws=None):
    clock = ManualClock()
    simulator = Simulator(load_protocol(name).mounting, seed, clock, flaws)
    simulator.start()
    simulator.prompt(Prompt("measure"))
    return simulator, clock


def record(simulator, clock, segment, for_s, reads=1):
    blocks = []
    for _ in range(reads):
        clock.advance(for_s / reads)
        blocks += [own for sensor_id, own in simulator.read().items() if sensor_id == simulator.sensor_on(segment)]
    return Samples.join(blocks)


def test_the_seed_decides_the_samples_and_the_reading_does_not():
    whole, pieces, other = (
        record(*started(seed=seed), Segment.RIGHT_FOREARM, 4, reads) for seed, reads in ((1, 1), (1, 64), (2, 1))
    )
    assert np.array_equal(whole.quat, pieces.quat)
    assert np.array_equal(whole.acc_m_s2, pieces.acc_m_s2)
    assert not np.allclose(whole.quat[0], other.quat[0], atol=0.01)
    assert (np.diff(pieces.time_s) > 0).all()


def test_gyroscope_and_accelerometer_agree_with_the_orientation():
    from scipy.spatial.transform import Rotation

    samples = record(*started(flaws=Flaws.none()), Segment.RIGHT_FOREARM, 7.5)
    orientation = Rotation.from_quat(samples.quat, scalar_first=True)
    integrated = orientation[0]
    for turn_rad in (samples.gyr_rad_s[1:] + samples.gyr_rad_s[:-1]) / 200:
        integrated *= Rotation.from_rotvec(turn_rad)
    assert np.abs(samples.gyr_rad_s).max() > 1
    assert np.degrees((integrated.inv() * orientation[-1]).magnitude()) < 0.2
    assert orientation.apply(samples.acc_m_s2).mean(axis=0) == pytest.approx([0, 0, 9.81], abs=0.1)


def test_packets_are_lost_and_headings_drift():
    flawed = record(*started(flaws=Flaws(loss_percent=20, drift_deg_min=0)), Segment.THORAX, 10)
    drifting = record(*started(flaws=Flaws(loss_percent=20, drift_deg_min=60)), Segment.THORAX, 10)
    assert len(flawed) == pytest.approx(800, abs=50)
    apart_rad = rot.to_rotvec(rot.multiply(drifting.quat, rot.inverse(flawed.quat)))
    assert np.allclose(apart_rad[:, :2], 0)
    assert abs(apart_rad[-1, 2]) > np.radians(1) > abs(apart_rad[0, 2])


def test_the_walk_has_the_shape_of_a_normal_one():
    simulator, _ = started("gait", flaws=Flaws.none())
    truth = simulator.truth(np.arange(300, 1220) / 100)
    assert 55 < truth.angles_deg["right_knee_flexion_deg"].max() < 68
    assert 35 < np.ptp(truth.angles_deg["left_hip_flexion_deg"]) < 48
    assert 22 < np.ptp(truth.angles_deg["right_ankle_dorsiflexion_deg"]) < 35
    toes_up_deg = np.degrees(np.arcsin(rot.rotate(truth.segment_quat[Segment.RIGHT_FOOT], rot.X)[:, 2]))
    assert toes_up_deg.max() > 15
    assert toes_up_deg.min() < -55
    assert 0.2 < np.mean(np.abs(toes_up_deg) < 3) < 0.4


def test_a_dropped_sensor_is_lost_until_it_returns():
    simulator, clock = started()
    simulator.drop(Segment.THORAX, for_s=3)
    record(simulator, clock, Segment.RIGHT_HAND, 2)
    assert [own.id for own in simulator.sensors() if own.link is Link.LOST] == [simulator.sensor_on(Segment.THORAX)]
    assert record(simulator, clock, Segment.THORAX, 2).time_s[0] == pytest.approx(3, abs=0.05)


def test_nothing_is_measured_between_stop_and_start():
    simulator, clock = started()
    record(simulator, clock, Segment.THORAX, 1)
    simulator.stop()
    clock.advance(100)
    assert (simulator.read(), simulator.sensors()) == ({}, [])
    simulator.start()
    assert record(simulator, clock, Segment.THORAX, 1).time_s[0] >= 101
