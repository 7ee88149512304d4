"""The posture check, on sensor orientations built here from joint angles."""

import numpy as np
import pytest

from limbwise.core import rotations as rot
from limbwise.core.angles import pose_from_angles
from limbwise.core.body import Segment, Side
from limbwise.core.checks.posture import PostureCheck, PostureLimits
from limbwise.core.checks.rough_body import RoughBody
from limbwise.core.checks.stillness import wander_deg
from limbwise.core.mounting import Mounting
from limbwise.devices.postures import posture_deg

WIDE = PostureLimits(tilt_deg=45)
POSTURES = [f"posture-{number}" for number in range(1, 22)]


class Arm:
    """Four sensors that disagree about north by tens of degrees."""

    def __init__(self, side=Side.RIGHT, declared=True):
        self.side = side
        self.segments = [Segment.THORAX, *(Segment.of(side, part) for part in ("upper_arm", "forearm", "hand"))]
        self.mounting = dict.fromkeys(self.segments, Mounting(up="+x", right="+z"))
        self.fresh = RoughBody.of(self.mounting if declared else {Segment.THORAX: self.mounting[Segment.THORAX]})
        self.anchored = self.fresh.anchored(self.sensors({}), pose_from_angles({}))

    def columns(self, angles_deg):
        return {f"{self.side}_{name}": deg for name, deg in angles_deg.items()}

    def sensors(self, angles_deg, facing_deg=0.0, lag_deg=None):
        pose = pose_from_angles(self.columns(angles_deg))
        return {
            segment: rot.multiply(
                rot.about(rot.Z, np.radians(north_deg + facing_deg)),
                pose[segment],
                rot.about(rot.Y, np.radians((lag_deg or {}).get(segment.part, 0))),
                rot.inverse(self.mounting[segment].to_sensor),
            )
            for segment, north_deg in zip(self.segments, (4, -31, 140, -64), strict=True)
        }

    def check(self, asked_deg, limits=WIDE, body=None):
        return PostureCheck(self.columns(asked_deg), limits, body or self.anchored)


@pytest.mark.parametrize("side", Side)
def test_each_posture_passes_as_itself_and_as_no_other(side):
    arm = Arm(side)
    sensors = {name: arm.sensors(posture_deg(name), facing_deg=75) for name in POSTURES}
    for asked in POSTURES:
        check = arm.check(posture_deg(asked))
        assert [name for name in POSTURES if not check.judge(sensors[name]).wrong] == [asked]


@pytest.mark.parametrize("lag_deg", [-50, 50])
@pytest.mark.parametrize("part", ["upper_arm", "forearm"])
def test_a_sensor_that_lags_its_bone_is_not_steered(part, lag_deg):
    arm = Arm()
    for angles_deg in map(posture_deg, POSTURES):
        assert arm.check(angles_deg).judge(arm.sensors(angles_deg, lag_deg={part: lag_deg})).correction == ""


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize(
    ("asked", "changed_deg", "words"),
    [
        ("elbow-90-pose", {"elbow_flexion_deg": 20}, "Bend the {} elbow."),
        ("elbow-90-pose", {"elbow_flexion_deg": 120}, "Straighten the {} elbow a little."),
        ("elbow-90-pose", {"elbow_pronation_deg": 85}, "Turn the {} thumb outwards."),
        ("elbow-90-pose", {"shoulder_rotation_deg": 80}, "Turn the {} arm outwards."),
        ("elbow-90-pose", {"shoulder_abduction_deg": 40}, "Keep the {} upper arm down by the side."),
        ("posture-2", {"shoulder_flexion_deg": 60}, "Raise the {} arm a little."),
        (
            "posture-2",
            {"shoulder_flexion_deg": 0, "shoulder_abduction_deg": 90},
            "Bring the {} arm round to the front.",
        ),
        ("posture-3", {"shoulder_abduction_deg": 140}, "Lower the {} arm."),
        ("posture-5", {"wrist_flexion_deg": 50}, "Keep the {} wrist straight."),
        ("posture-6", {"wrist_flexion_deg": 0}, "Bend the {} wrist back."),
        ("posture-7", {"elbow_pronation_deg": 90}, "Turn the {} thumb outwards."),
        ("posture-18", {"shoulder_rotation_deg": 0}, "Turn the {} arm outwards."),
    ],
)
def test_the_correction_undoes_the_mistake(side, asked, changed_deg, words):
    arm, asked_deg = Arm(side), posture_deg(asked)
    verdict = arm.check(asked_deg, PostureLimits()).judge(arm.sensors(asked_deg | changed_deg))
    assert verdict.correction == words.format(side)


def test_gravity_alone_finds_a_bent_elbow_before_any_calibration():
    arm = Arm()
    check = arm.check({}, PostureLimits(), arm.fresh)
    assert not check.judge(arm.sensors({"elbow_flexion_deg": 15})).wrong
    verdict = check.judge(arm.sensors({"elbow_flexion_deg": 60}))
    assert verdict.wrong == (Segment.RIGHT_FOREARM, Segment.RIGHT_HAND)
    assert verdict.correction == "Straighten the right elbow."


def test_without_a_mounting_only_the_slope_is_judged():
    arm, asked_deg = Arm(declared=False), posture_deg("elbow-90-pose")
    assert not arm.check({}, body=arm.fresh).judge(arm.sensors(asked_deg)).wrong
    assert not arm.check(asked_deg).judge(arm.sensors(asked_deg)).wrong
    assert arm.check(asked_deg).judge(arm.sensors({"elbow_flexion_deg": 20})).correction == "Bend the right elbow."


def test_wander_ignores_gaps_and_the_sign_of_a_quaternion():
    quat = rot.about(rot.X, np.radians([-3.0, 0.0, np.nan, 3.0])) * [[1], [-1], [1], [1]]
    assert wander_deg(quat) == pytest.approx(3.0)
    assert wander_deg(np.full((5, 4), np.nan)) == 0
