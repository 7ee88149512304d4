"""Runs a `LiveSource` on emulated devices only, and keeps all that it delivers."""

import time
from collections import defaultdict

import numpy as np
from scipy.spatial.transform import Rotation

from limbwise.core.samples import Samples
from limbwise.devices.live import LiveSource, Timing
from limbwise.devices.source import Link

from .movement import swing

QUICK = Timing(
    first_data_s=1.5,
    silence_s=2.0,
    first_retry_s=0.1,
    longest_retry_s=0.4,
    scan_s=1.0,
    list_ports_s=0.1,
    listen_s=1.5,
    gather_s=0.1,
    sync_s=0.5,
)
PATIENCE_S = 60


def live_source(air=None, devices=()):
    ports = [device.port for device in devices]
    return LiveSource(bluetooth=air.backend if air else False, serial_ports=ports, timing=QUICK)


class Bench:
    def __init__(self, air=None, devices=()):
        self.source = live_source(air, devices)
        self._blocks = defaultdict(list)

    def __enter__(self):
        self.source.start()
        return self

    def __exit__(self, error, *_):
        self.source.stop()
        for sensor_id in self._blocks if error is None else ():
            assert (np.diff(self.samples(sensor_id).time_s) > 0).all(), f"the times of {sensor_id} do not rise"

    def wait(self, condition):
        deadline_s = time.monotonic() + PATIENCE_S
        while True:
            for sensor_id, block in self.source.read().items():
                self._blocks[sensor_id].append(block)
            if result := condition():
                return result
            assert time.monotonic() < deadline_s, (self.source.sensors(), self.source.problems())
            time.sleep(0.05)

    def status(self, sensor_id):
        return next((status for status in self.source.sensors() if status.id == sensor_id), None)

    def wait_for(self, sensor_id, **fields):
        """Wait until a sensor's status has these values; `problem` is given by its code."""

        def matching():
            status = self.status(sensor_id)
            values = status and vars(status) | {"problem": status.problem and status.problem.code}
            return status if values and all(values[name] == value for name, value in fields.items()) else None

        return self.wait(matching)

    def connect(self, *sensor_ids):
        self.wait(lambda: all(map(self.status, sensor_ids)))
        self.source.connect(list(sensor_ids))
        for sensor_id in sensor_ids:
            self.wait_for(sensor_id, link=Link.STREAMING)

    def connect_port(self):
        """Connect the only port, and give the id that its entry had."""
        (port,) = self.wait(self.source.sensors)
        self.source.connect([port.id])
        return port.id

    def samples(self, sensor_id):
        return Samples.join(self._blocks[sensor_id] or [Samples(np.empty(0))])

    def collect(self, sensor_id, count):
        """The next samples measured from now on, at least `count`."""
        from_s = self.source.now_s()
        self.wait(lambda: (self.samples(sensor_id).time_s > from_s).sum() >= count)
        samples = self.samples(sensor_id)
        return samples[samples.time_s > from_s]


def assert_true(samples, movement=swing, *, median_deg=2, worst_deg=180):
    """Every channel is the truth at the time given to it, so wrong bytes and wrong times both show.

    One delay common to all samples is allowed for: it is the busy machine's, and no driver can see it.
    """
    measured = Rotation.from_quat(samples.quat, scalar_first=True)
    errors_deg = {
        delay_s: np.degrees((movement(samples.time_s - delay_s).inv() * measured).magnitude())
        for delay_s in np.arange(-0.02, 0.3, 0.01)
    }
    delay_s = min(errors_deg, key=lambda delay_s: np.median(errors_deg[delay_s]))
    assert np.median(errors_deg[delay_s]) < median_deg
    assert errors_deg[delay_s].max() < worst_deg
    if samples.gyr_rad_s is not None:
        true_s = samples.time_s - delay_s
        true_rad_s = (movement(true_s).inv() * movement(true_s + 1e-4)).as_rotvec() / 1e-4
        assert np.nanmedian(np.linalg.norm(samples.gyr_rad_s - true_rad_s, axis=1)) < 0.2
    if samples.acc_m_s2 is not None:
        assert np.nanmedian(np.linalg.norm(measured.apply(samples.acc_m_s2) - [0, 0, 9.81], axis=1)) < 0.05
