import numpy as np
import pytest

from limbwise.app.cli import PROTOCOLS
from limbwise.app.flow.view import StepOutcome
from limbwise.core.analysis import analyze
from limbwise.core.samples import Frames


def drawn_frames(visit):
    """Collects the frames that the Measure screen takes."""
    blocks, tracking = [], visit.recording.tracking
    take = tracking.take
    tracking.take = lambda: (frames := take()) and (blocks.append(frames) or frames)
    return blocks


def assert_live_equals_stored(visit, blocks, tolerance_deg):
    (setup,) = visit.setups()
    stored = analyze(visit.store.study(setup)).trials[-1].frames
    take = visit.recording.trials.done[-1]
    live = Frames.join(blocks).window(take.from_s, take.to_s)
    assert live.time_s - visit.recording.stream.zero_s == pytest.approx(stored.time_s, abs=1e-6)
    for column in visit.screen.readouts.readouts:
        assert live.angles_deg[column] == pytest.approx(stored.angles_deg[column], abs=tolerance_deg, nan_ok=True)
    return live


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_each_protocol_leads_to_angles_that_follow_the_person_and_equal_the_stored_visit(open_visit, protocol):
    visit = open_visit(protocol, mistakes=True).to_result()
    assert set(visit.recording.outcomes) == {StepOutcome.PASSED}
    assert visit.screen.verdict.grade.text == visit.recording.calibration.grade.label

    visit.tour.check_movement()
    assert [notice.code for notice in visit.screen.verdict.banner.notices] == ["check-passed"]

    visit.driver.act("measure")
    blocks = drawn_frames(visit)
    visit.record(8)
    live = assert_live_equals_stored(visit, blocks, 0.05)
    column = "right_knee_flexion_deg" if protocol == "gait" else "right_elbow_flexion_deg"
    true_deg = visit.person.truth(live.time_s).angles_deg[column]
    assert np.ptp(true_deg) > 45
    assert np.sqrt(np.nanmean((live.angles_deg[column] - true_deg) ** 2)) < 15
    low_deg, high_deg = visit.screen.readouts.ranges_deg[column]
    assert (low_deg, high_deg) == pytest.approx((true_deg.min(), true_deg.max()), abs=20)


def test_live_angles_equal_the_stored_visit_after_a_rezero_and_across_a_gap(open_visit):
    visit = open_visit("guided").to_measure()
    visit.driver.act("rezero")
    visit.driver.until(lambda: visit.recording.rezeroed, "the re-zero")
    blocks = drawn_frames(visit)
    visit.driver.wait(1)
    visit.person.drop(visit.session.protocol.segments[2], for_s=1.5)
    visit.record(6)
    live = assert_live_equals_stored(visit, blocks, 0.05)
    assert np.isnan(live.angles_deg["right_elbow_flexion_deg"]).sum() > 100
    assert len(visit.setups()[0].outline.rezeros) == 1
