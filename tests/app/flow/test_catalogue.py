from collections import Counter

import numpy as np
import pytest

from limbwise.app.cli import PROTOCOLS
from limbwise.app.flow.catalogue import load_protocol, protocols_for
from limbwise.app.flow.protocol import Limb, Scope
from limbwise.app.flow.protocol_file import read_protocol_file
from limbwise.core.body import Segment, Side
from limbwise.core.text import InputError


def names(protocol):
    return [step.name for step in protocol.steps]


def test_the_command_line_offers_every_protocol_and_guided_comes_first():
    assert {name for limb in Limb for name in protocols_for(limb)} == set(PROTOCOLS)
    assert [protocols_for(limb)[0] for limb in Limb] == ["guided", "guided"]


@pytest.mark.parametrize("name", PROTOCOLS)
def test_every_sensor_has_a_place_and_a_mounting(name):
    protocol = load_protocol(name)
    assert all(place.where and place.direction and place.mounting for place in protocol.placements)
    assert all(step.title and step.instruction for step in protocol.steps)


def test_sensors_follow_what_is_measured():
    left = load_protocol("guided", Scope(side=Side.LEFT, hand=False))
    assert left.segments == (Segment.THORAX, Segment.LEFT_UPPER_ARM, Segment.LEFT_FOREARM)
    assert len(load_protocol("guided", Scope(side=None)).segments) == 7
    assert len(load_protocol("child").segments) == 5
    assert len(load_protocol("gait").segments) == 7


def test_the_top_faces_outwards_on_both_sides():
    mounting = load_protocol("gait").mounting
    assert np.allclose(mounting[Segment.RIGHT_THIGH].axis("right"), [0, 0, 1])
    assert np.allclose(mounting[Segment.LEFT_THIGH].axis("right"), [0, 0, -1])


def test_seated_people_are_not_asked_to_stand_or_walk():
    legs = load_protocol("guided", Scope(Limb.LEG, seated=True))
    assert names(legs) == ["n-pose", "knee-flexion"]
    assert (legs.steps[0].held_deg["hip_flexion_deg"], legs.steps[0].held_deg["knee_flexion_deg"]) == (90, 90)
    arm = load_protocol("functional", Scope(seated=True))
    assert "hip_flexion_deg" not in arm.steps[0].held_deg
    assert "table" in arm.steps[1].instruction


def test_the_child_plays_a_pose_and_six_movements_three_times():
    assert list(Counter(names(load_protocol("child"))).values()) == [3] * 7
    assert names(load_protocol("child"))[0] == "n-pose"
    assert names(load_protocol("child", variant="elbow-90"))[0] == "elbow-90-pose"


def test_the_wrist_set_is_offered_only_with_a_hand_sensor():
    assert len(load_protocol("multi-posture").steps) == 21
    assert list(load_protocol("multi-posture", Scope(hand=False)).variants) == ["all", "shoulder", "elbow"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("guidd",), "no protocol 'guidd'"),
        (("functional", Scope(Limb.LEG)), "not for the legs"),
        (("multi-posture", Scope(hand=False), "wrist"), "no variant 'wrist'"),
    ],
)
def test_an_impossible_choice_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        load_protocol(*arguments)


@pytest.mark.parametrize(
    ("step", "words"), [('{ step = "t-pose" }', "t-pose"), ('{ step = "n-pose", hold = 2 }', "hold"), ("{", "line")]
)
def test_a_mistake_in_a_protocol_file_is_named(tmp_path, step, words):
    path = tmp_path / "own.toml"
    path.write_text(f'title = "T"\nsummary = "S"\nmethod = "n-pose"\nrank = 9\nlimbs = ["arm"]\nsteps = [{step}]\n')
    with pytest.raises(InputError, match=rf"own\.toml: .*{words}"):
        read_protocol_file(path)
