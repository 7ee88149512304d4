import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation as R

from limbwise.core import rotations as rot
from limbwise.core.angles import ANGLES, joint_angles_deg, pose_from_angles, untrustworthy
from limbwise.core.body import Segment
from limbwise.core.mounting import Mounting
from limbwise.core.text import InputError
from support.rig import body_frames

FORWARD, UP, RIGHT = np.eye(3)


def angles_with(child, y_axis, z_axis):
    """The angles when a child's Y and Z point so in its parent's frame."""
    frame = R.from_matrix(np.column_stack([np.cross(y_axis, z_axis), y_axis, z_axis]))
    return joint_angles_deg({child.parent: rot.IDENTITY, child: frame.as_quat(scalar_first=True)})


@pytest.mark.parametrize(
    ("child", "y_axis", "z_axis", "expected"),
    [
        # A limb points along −Y.
        ("right_upper_arm", -FORWARD, RIGHT, {"flexion": 90, "abduction": 0, "plane": 90, "isb_rotation": -90}),
        ("right_upper_arm", -RIGHT, UP, {"abduction": 90, "elevation": 90, "plane": 0, "rotation": 0}),
        ("left_upper_arm", RIGHT, -UP, {"abduction": 90, "plane": 0}),
        ("right_upper_arm", UP, FORWARD, {"rotation": 90, "elevation": 0}),
        ("left_upper_arm", UP, -FORWARD, {"rotation": 90}),
        ("right_forearm", -FORWARD, UP, {"flexion": 90, "pronation": 90}),  # the back of the hand is up
        ("left_forearm", -FORWARD, -UP, {"flexion": 90, "pronation": 90}),
        ("right_hand", RIGHT, -UP, {"flexion": 90}),  # the fingers point at the thigh
        ("left_thigh", -FORWARD, RIGHT, {"flexion": 90}),
        ("right_shank", FORWARD, RIGHT, {"flexion": 90}),  # the heel goes back
        ("left_foot", -FORWARD, RIGHT, {"dorsiflexion": 90}),
    ],
)
def test_poses_worked_by_hand(child, y_axis, z_axis, expected):
    found = {ANGLES[column].kind: deg for column, deg in angles_with(Segment(child), y_axis, z_axis).items()}
    assert {kind: found[kind] for kind in expected} == pytest.approx(expected, abs=1e-6)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(0, 2**32 - 1))
def test_angles_and_poses_agree_with_an_independent_body(seed):
    rng = np.random.default_rng(seed)
    derived = ("elevation", "plane", "isb_rotation")
    columns = [column for column, angle in ANGLES.items() if angle.kind not in derived]
    true_deg = {column[6:-4]: rng.uniform(-80, 80) for column in columns if column.startswith("right")}
    pose = {s: frame.as_quat(scalar_first=True) for s, frame in body_frames(true_deg, 1).items()}
    found_deg = joint_angles_deg(pose)
    for column in columns:
        assert found_deg[column][0] == pytest.approx(true_deg[column.split("_", 1)[1][:-4]])
    for segment, quat in pose_from_angles(found_deg).items():
        assert rot.angle_rad(rot.relative(quat, pose[segment])) == pytest.approx(0, abs=1e-9)


def test_isb_angles_are_y_x_y_and_empty_near_their_poles():
    elevation_deg = np.array([5, 15, 100, 155, 175])
    arm = R.from_euler("YXY", [[40, -deg, 25] for deg in elevation_deg], degrees=True).as_quat(scalar_first=True)
    found = joint_angles_deg({Segment.THORAX: np.tile(rot.IDENTITY, (5, 1)), Segment.RIGHT_UPPER_ARM: arm})
    np.testing.assert_allclose(found["right_shoulder_elevation_deg"], elevation_deg)
    np.testing.assert_allclose(found["right_shoulder_plane_deg"], [np.nan, 40, 40, 40, np.nan])
    np.testing.assert_allclose(found["right_shoulder_isb_rotation_deg"], [np.nan, 25, 25, 25, np.nan])
    assert untrustworthy(found, "right_shoulder_rotation_deg").tolist() == [False, False, False, True, True]
    assert not untrustworthy(found, "right_shoulder_elevation_deg").any()


def test_rotations_agree_with_scipy():
    a, b = R.random(50, random_state=1), R.random(50, random_state=2)
    p, q, vectors = a.as_quat(scalar_first=True), b.as_quat(scalar_first=True), b.as_rotvec()
    np.testing.assert_allclose(rot.to_matrix(rot.multiply(p, q)), (a * b).as_matrix(), atol=1e-12)
    np.testing.assert_allclose(rot.rotate(p, vectors), a.apply(vectors), atol=1e-12)
    np.testing.assert_allclose(rot.to_rotvec(rot.from_matrix(b.as_matrix())), vectors, atol=1e-12)
    np.testing.assert_allclose(rot.to_matrix(rot.mean(p)), a.mean().as_matrix(), atol=1e-9)


def test_a_mounting_gives_its_third_axis():
    np.testing.assert_allclose(Mounting(up="+x", right="+z").axis("forward"), [0, -1, 0], atol=1e-12)


@pytest.mark.parametrize(
    ("axes", "cause"),
    [
        ({"up": "+x"}, "two of"),
        ({"up": "+x", "right": "-x"}, "twice"),
        ({"up": "north", "right": "+z"}, "'north' is not"),
        ({"up": "+x", "right": "+z", "forward": "+y"}, "contradict"),
    ],
)
def test_impossible_mountings_are_refused(axes, cause):
    with pytest.raises(InputError, match=cause):
        Mounting(**axes)
