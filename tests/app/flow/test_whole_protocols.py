"""Every protocol from first prompt to measured angles, against the simulator's truth."""

import numpy as np
import pytest

from limbwise.app.flow.protocol import Limb, Scope
from limbwise.app.flow.view import StepOutcome
from limbwise.core.angles import ANGLES
from limbwise.core.body import Side
from limbwise.core.pipeline import Pipeline
from limbwise.devices.simulator import Flaws
from limbwise.devices.source import Prompt
from support.coaching import Bench

DONNING_S = 120  # five straps, and a shake for each sensor
ARM_PROTOCOLS = ("guided", "n-pose", "manual", "functional", "automatic", "multi-posture")
TIME_LIMIT_S = {"guided": 45, "child": 300 - DONNING_S}
# A sensor askew by 4° about each axis stays so in the methods that trust the mounting; skin adds to every rotation.
FLEXION_LIMIT_DEG = {"guided": 6, "gait": 6, "n-pose": 7, "multi-posture": 5, "child": 7}
CASES = [
    *((name, Scope(side=side), "") for name in ARM_PROTOCOLS for side in Side),
    ("guided", Scope(side=None, hand=False, seated=True), ""),
    ("functional", Scope(seated=True), ""),
    *(("multi-posture", Scope(side=Side.LEFT), variant) for variant in ("shoulder", "elbow", "wrist")),
    ("child", Scope(side=None, hand=False), "n-pose"),
    ("child", Scope(hand=False, seated=True), "elbow-90"),
    ("gait", Scope(Limb.LEG, None), ""),
    ("guided", Scope(Limb.LEG, Side.LEFT, seated=True), ""),
    ("n-pose", Scope(Limb.LEG), ""),
]


def errors_deg(bench, calibration):
    """Root mean square over a round of exercises, or a walk with a turn."""
    scope = bench.protocol.scope
    bench.source.prompt(Prompt("measure", scope.side, seated=scope.seated))
    frames = Pipeline(calibration).process(bench.advance(44 if scope.limb is Limb.ARM else 20))
    truth_deg = bench.source.truth(frames.time_s).angles_deg
    return {name: np.sqrt(np.nanmean((deg - truth_deg[name]) ** 2)) for name, deg in frames.angles_deg.items()}


@pytest.mark.parametrize(
    ("name", "scope", "variant"),
    CASES,
    ids=[f"{n}-{s.side or 'both'}-{s.limb}{'-seated' * s.seated}-{v}".strip("-") for n, s, v in CASES],
)
def test_a_person_who_errs_gets_through_in_time_and_is_measured_well(name, scope, variant):
    bench = Bench.simulated(name, scope, variant, seed=CASES.index((name, scope, variant)), flaws=Flaws(), block_s=0.4)
    wizard = bench.finish()
    assert set(wizard.view.outcomes) == {StepOutcome.PASSED}
    assert wizard.view.stars == wizard.view.captures == len(bench.protocol.steps)
    assert max(bench.clock(), bench.protocol.duration_s) < TIME_LIMIT_S.get(name, 300)
    assert bench.clock() == pytest.approx(bench.protocol.duration_s, rel=0.3, abs=4)

    for column, error_deg in errors_deg(bench, bench.calibrate(wizard)).items():
        if ANGLES[column].kind in ("flexion", "dorsiflexion"):
            outside_short_set = name == "multi-posture" and variant not in ("", ANGLES[column].joint.kind)
            assert error_deg < FLEXION_LIMIT_DEG.get("n-pose" if outside_short_set else name, 12), column
        elif ANGLES[column].kind in ("pronation", "rotation"):
            assert error_deg < 15, column


def test_flawless_sensors_on_a_flawless_person_give_the_truth():
    bench = Bench.simulated("n-pose", Scope(side=None), flaws=Flaws.none())
    errors = errors_deg(bench, bench.calibrate(bench.finish()))
    assert max(errors[column] for column in errors if ANGLES[column].kind not in ("plane", "isb_rotation")) < 0.01


def test_sensors_that_disagree_about_north_do_not_hold_up_the_wizard():
    bench = Bench.simulated("guided", seed=5, flaws=Flaws(north_deg=40, mistakes=False))
    assert set(bench.finish().view.outcomes) == {StepOutcome.PASSED}
    assert bench.clock() < 45
