"""What the avatar and the game are given during the steps."""

from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication

from limbwise.app.flow.protocol import ProtocolStep
from limbwise.app.flow.view import Meter, Phase, WizardView
from limbwise.app.window.figure import ghost_of, orbit_for
from limbwise.core.angles import pose_from_angles
from limbwise.core.body import Segment, Side
from limbwise.core.checks.posture import SegmentState

USUAL_DEG = (-68.0, 12.0)
HOLDING = WizardView(
    0,
    (),
    Phase.RECORDING,
    "Stand still",
    "Stand tall.",
    "Hold still.",
    pose_from_angles({}),
    pose_from_angles({"right_hip_flexion_deg": 8}),
    {Segment.RIGHT_THIGH: SegmentState.RIGHT},
)


def test_a_pose_that_is_being_held_has_no_ghost():
    assert ghost_of(HOLDING) == {}


@pytest.mark.parametrize(
    "change",
    [
        {"phase": Phase.CORRECTING},
        {"states": {Segment.RIGHT_THIGH: SegmentState.WRONG}},
        {"repetitions": 1},
        {"meters": (Meter("Elbow", 0.5),)},
        {"sentence": HOLDING.instruction},
    ],
)
def test_corrections_and_movements_have_one(change):
    assert ghost_of(replace(HOLDING, **change))


def posture(side=Side.RIGHT, **held_deg):
    return ProtocolStep("posture-1", "", "", side=side, held_deg={f"{name}_deg": d for name, d in held_deg.items()})


def test_the_camera_stays_unless_it_hides_something():
    assert orbit_for(None, USUAL_DEG) == USUAL_DEG
    assert orbit_for(posture(elbow_flexion=90), USUAL_DEG) == USUAL_DEG
    assert orbit_for(posture(Side.LEFT, elbow_flexion=90), USUAL_DEG) == (68, 12)
    # With the arm out and the forearm forwards, only a view from above shows the bend of the elbow.
    assert orbit_for(posture(shoulder_abduction=90, elbow_flexion=90), (-22.0, 12.0))[1] > 20
    assert orbit_for(posture(elbow_flexion=90, elbow_pronation=-90), USUAL_DEG)[1] > 20
    assert orbit_for(ProtocolStep("pronation", "", ""), USUAL_DEG) == (-90, 45)


def test_the_game_speaks_to_the_operator_only_where_it_covers_their_window(open_visit, monkeypatch):
    visit = open_visit("child").to_steps()
    strip = visit.screen.game.view.strip
    visit.driver.until(lambda: strip.urgent, "a correction")
    assert strip.isVisible()
    assert strip.sentence == visit.screen.coaching.sentence.text()
    assert strip.keys == "Space: Accept anyway · Esc: Close the game"
    screens = QGuiApplication.screens() * 2
    monkeypatch.setattr(QGuiApplication, "screens", lambda: screens)
    visit.screen.refresh()
    assert not strip.isVisible()
