"""From the scan to recorded angles, through the real window and the real drivers, on emulated sensors."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from limbwise.app.flow.protocol import Scope
from limbwise.app.patients.choice import Choice
from limbwise.app.tour.walk import Tour
from limbwise.core.analysis import analyze
from limbwise.core.body import Segment
from limbwise.core.text import capitalised
from limbwise.devices.live.timing import host_s
from support.emulators.air import Air
from support.emulators.bench import live_source
from support.emulators.bno055 import Hub
from support.emulators.dot import Dot
from support.emulators.terminal import needs_terminal
from support.window import driven_window

PEAKS_DEG = {"upper_arm": 40, "forearm": 90, "hand": 30}
LEFT_SHARE = 0.6
PERIOD_S = 4.0


class Person:
    """Stands in the N-pose, and from `start_s` on flexes shoulders, elbows and wrists; the left side less far."""

    def __init__(self):
        self.start_s = float("inf")

    def flexion_deg(self, segment, time_s):
        share = LEFT_SHARE if segment.startswith("left") else 1
        phase = np.pi * np.maximum(time_s - self.start_s, 0) / PERIOD_S
        return share * PEAKS_DEG[segment.part] * np.sin(phase) ** 2

    def wearing(self, segment):
        """The movement of a sensor strapped on as the screen says, give or take a few degrees on a limb."""
        facing = Rotation.from_euler("ZX", [130, 90], degrees=True)  # from X forward, Y up, Z right to a Z-up world
        top = [1, 0, 0] if segment is Segment.THORAX else [0, 0, -1 if segment.startswith("left") else 1]
        strapped = Rotation.from_matrix(np.column_stack([[0, 1, 0], np.cross(top, [0, 1, 0]), top]))
        if segment is Segment.THORAX:
            return lambda _: facing * strapped
        strapped *= Rotation.from_rotvec([5, -4, 6], degrees=True)
        chain = [
            Segment(f"{segment.side}_{part}") for part in list(PEAKS_DEG)[: list(PEAKS_DEG).index(segment.part) + 1]
        ]

        def movement(time_s):
            shoulder_deg, elbow_deg, wrist_deg, *_ = [self.flexion_deg(link, time_s) for link in chain] + [0, 0]
            return facing * Rotation.from_euler("ZX", [shoulder_deg + elbow_deg, wrist_deg], degrees=True) * strapped

        return movement


def place_and_calibrate(driver, places):
    rows = driver.window.current.table.rows
    driver.until(lambda: all(sensor in rows and rows[sensor].state.text == "Sending" for sensor in places), "data")
    for sensor, segment in places.items():
        rows[sensor].place.activated.emit(rows[sensor].place.findText(capitalised(segment.label)))
    driver.act("calibrate")
    Tour(driver).follow_steps()
    driver.act("measure")


def record_with_a_dropout(driver, person, leave, come_back):
    """Returns the stored trial's angles, and their times on the host's clock."""
    banner, session = driver.window.current.banner, driver.window.clinic.session
    driver.act("record")
    person.start_s = host_s()
    driver.wait(1.5)
    leave()
    driver.until(lambda: "stale" in [notice.code for notice in banner.notices], "the warning")
    come_back()
    driver.until(lambda: "stale" not in [notice.code for notice in banner.notices], "the sensor's return")
    driver.wait(PERIOD_S / 2)
    driver.act("stop")
    driver.wait(0.3)  # the trial's last instant lies between two samples of each sensor
    driver.window.clinic.flush()
    store = driver.window.clinic.store
    (trial,) = analyze(store.study(store.setups(session.visit_id)[0])).trials
    return trial.frames.angles_deg, trial.frames.time_s + session.recording.stream.zero_s


def assert_true(angles_deg, time_s, person, segments, dropped):
    """Only the joints next to the sensor that dropped out have a gap, and every angle is the person's."""
    joints = {"upper_arm": "shoulder", "forearm": "elbow", "hand": "wrist"}
    flexions_deg = {link: angles_deg[f"{link.side}_{joints[link.part]}_flexion_deg"] for link in segments[1:]}
    # A busy machine delays all sensors alike, which no driver can see. One joint gives that delay for all.
    first = segments[1]
    delay_s = min(
        np.arange(0, 0.5, 0.005),
        key=lambda delay_s: np.nanmean(np.abs(flexions_deg[first] - person.flexion_deg(first, time_s - delay_s))),
    )
    for segment, measured_deg in flexions_deg.items():
        true_deg = person.flexion_deg(segment, time_s - delay_s)
        known = np.isfinite(measured_deg)
        assert np.median(np.abs(measured_deg - true_deg)[known]) < 1.5, segment
        assert np.nanmax(measured_deg) == pytest.approx(true_deg[known].max(), abs=1), segment
        if segment is dropped:
            gap_s = time_s[~known]
            assert np.ptp(gap_s) > 0.9 and known[time_s < gap_s[0]].sum() > 20 and known[time_s > gap_s[-1]].sum() > 20
        else:
            assert known.mean() > 0.97, segment


def test_five_dots_one_of_which_drops_out_and_returns(qapp, tmp_path):
    person, scope, group = Person(), Scope(side=None, hand=False), []
    dots = {segment: Dot(k + 1, group, person.wearing(segment)) for k, segment in enumerate(scope.segments)}
    leaver = dots[Segment.LEFT_FOREARM]
    with Air(*group) as air, driven_window(tmp_path, live_source(air), Choice("n-pose", scope)) as driver:
        driver.act("continue")
        driver.until(lambda: len(driver.window.current.table.rows) == 5, "five sensors")
        driver.act("connect")
        place_and_calibrate(driver, {dot.id: segment for segment, dot in dots.items()})
        assert all(dot.synced for dot in group)
        angles_deg, time_s = record_with_a_dropout(
            driver, person, lambda: air.do(leaver.switch_off()), lambda: air.do(leaver.switch_on())
        )
        assert driver.window.clinic.session.places[leaver.id] is Segment.LEFT_FOREARM
    assert_true(angles_deg, time_s, person, scope.segments, dropped=Segment.LEFT_FOREARM)


@needs_terminal
def test_a_hub_of_four_nodes_one_of_which_drops_out_and_returns(qapp, tmp_path):
    person, scope = Person(), Scope()
    nodes = dict(enumerate(scope.segments, 1))
    hub = Hub(tmp_path / "tty", {node: person.wearing(segment) for node, segment in nodes.items()})
    with hub, driven_window(tmp_path / "store", live_source(devices=[hub]), Choice("n-pose", scope)) as driver:
        driver.act("continue")
        rows = driver.window.current.table.rows
        driver.until(lambda: rows, "the port")
        ((port_id, row),) = rows.items()
        assert not driver.offers("connect") and not row.place.isEnabled()
        driver.settle()
        driver.click(row.link)
        place_and_calibrate(driver, {f"{port_id}+node-{node}": segment for node, segment in nodes.items()})
        angles_deg, time_s = record_with_a_dropout(driver, person, lambda: hub.absent.add(4), hub.absent.clear)
    assert_true(angles_deg, time_s, person, scope.segments, dropped=Segment.RIGHT_HAND)
