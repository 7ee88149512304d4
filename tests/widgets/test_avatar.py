"""The avatar, judged by its pixels, with each renderer."""

from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from limbwise.core import rotations as rot
from limbwise.core.angles import pose_from_angles
from limbwise.core.body import UPRIGHT, Segment
from limbwise.widgets.avatar import Avatar, Framing, Status, View, ViewBar
from limbwise.widgets.avatar.camera import view_axes
from limbwise.widgets.avatar.hands import clear_hands
from limbwise.widgets.avatar.looks import ghost_edge
from limbwise.widgets.avatar.skeleton import INDEX, stance_of
from limbwise.widgets.child_view import ChildView
from limbwise.widgets.theme import Mode, Tone, apply_theme, colours
from support.pixels import changed, near, pixels

WIDTH, HEIGHT = 400, 440
RIGHT_ARM_OUT = pose_from_angles({"right_shoulder_abduction_deg": 90})
UNKNOWN = np.full(4, np.nan)
RIGHT_ARM = (Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM, Segment.RIGHT_HAND)


@pytest.fixture(params=["opengl", "painter"])
def renderer(request, monkeypatch, qapp):
    if request.param == "opengl" and qapp.platformName() == "offscreen":
        pytest.skip("no display")
    monkeypatch.setenv("LIMBWISE_AVATAR", request.param)
    yield request.param
    assert Avatar().renderer == request.param


@pytest.fixture
def avatar(renderer, sized):
    widget = sized(Avatar(), WIDTH, HEIGHT)
    widget.set_view(View.FRONT)
    return widget


def body(picture):
    red, green, blue = np.moveaxis(picture, -1, 0)
    return (blue - red > 35) & (green > red)


def ghost(picture):
    red, green, blue = np.moveaxis(picture, -1, 0)
    return (red - green > 8) & (blue - green > 30)


def reach(mask):
    """How far something extends to the left and to the right of the middle, in pixels."""
    columns = np.flatnonzero(mask.any(axis=0))
    return mask.shape[1] / 2 - columns[0], columns[-1] - mask.shape[1] / 2


def test_right_arm_is_on_the_viewers_left_and_the_mirror_swaps_it(avatar):
    avatar.set_pose(RIGHT_ARM_OUT)
    left, right = reach(body(pixels(avatar)))
    assert left > 2.5 * right
    avatar.set_mirrored(True)
    assert reach(body(pixels(avatar))) == pytest.approx((right, left), abs=3)


@pytest.mark.parametrize(("view", "forward_is_right"), [(View.RIGHT, True), (View.LEFT, False)])
def test_side_views_show_a_forward_arm(avatar, view, forward_is_right):
    avatar.set_view(view)
    avatar.set_pose(pose_from_angles({"left_shoulder_flexion_deg": 90}))
    left, right = reach(body(pixels(avatar)))
    assert (right > 3 * left) if forward_is_right else (left > 3 * right)


@pytest.mark.parametrize("heading_deg", [70, 180, -135])
def test_picture_is_the_same_whichever_way_the_person_faces(avatar, heading_deg):
    avatar.set_pose(RIGHT_ARM_OUT)
    before = pixels(avatar)
    turn = rot.about(rot.Z, np.radians(heading_deg))
    avatar.set_pose({segment: -rot.multiply(turn, quat) for segment, quat in RIGHT_ARM_OUT.items()})
    assert changed(before, pixels(avatar)).sum() < 150


def test_stale_arm_turns_grey_and_stays_where_it_was(avatar):
    avatar.set_pose(RIGHT_ARM_OUT)
    outer = np.s_[:, : WIDTH // 2 - 70]
    arm = body(pixels(avatar))[outer]
    avatar.set_pose(RIGHT_ARM_OUT | dict.fromkeys(RIGHT_ARM, UNKNOWN))
    stale = pixels(avatar)[outer][arm]
    assert np.mean((np.ptp(stale, axis=1) < 35) & (stale.max(axis=1) < 215)) > 0.7
    avatar.set_pose(RIGHT_ARM_OUT)
    assert (body(pixels(avatar))[outer] == arm).all()


def test_body_with_no_data_at_all_is_drawn_grey(avatar):
    avatar.set_pose(dict.fromkeys(Segment, UNKNOWN) | {Segment.THORAX: np.zeros(4)})
    picture = pixels(avatar)
    assert (picture.max(axis=-1) < 190).sum() > 5000
    assert body(picture).sum() < 300


def test_segments_without_a_sensor_follow_their_parent(avatar):
    avatar.set_sensors([Segment.THORAX, Segment.RIGHT_UPPER_ARM])
    avatar.set_pose(RIGHT_ARM_OUT)
    whole = pixels(avatar)
    avatar.set_pose({segment: RIGHT_ARM_OUT[segment] for segment in (Segment.THORAX, Segment.RIGHT_UPPER_ARM)})
    assert not changed(whole, pixels(avatar)).any()


def test_ghost_shows_the_target_until_the_body_reaches_it(avatar):
    turn = rot.about(rot.Z, 2.0)
    avatar.set_pose({segment: rot.multiply(turn, UPRIGHT) for segment in Segment})
    avatar.set_target(RIGHT_ARM_OUT)
    left, right = reach(ghost(pixels(avatar)))
    assert left > 140
    assert right < 0
    avatar.set_pose(RIGHT_ARM_OUT)
    assert not ghost(pixels(avatar)).any()


def test_natural_sway_draws_no_ghost_unless_the_trunk_is_wrong(avatar):
    avatar.set_pose({Segment.THORAX: rot.multiply(UPRIGHT, rot.about(rot.X, np.radians(10)))})
    avatar.set_target(pose_from_angles({}))
    assert not ghost(pixels(avatar)).any()
    avatar.set_status({Segment.THORAX: Status.WRONG})
    assert ghost(pixels(avatar))[: HEIGHT // 5].sum() > 300


def test_wrong_segment_is_tinted(avatar):
    avatar.set_pose(RIGHT_ARM_OUT)
    avatar.set_status({Segment.RIGHT_FOREARM: Status.WRONG})
    picture = pixels(avatar)
    red = picture[..., 0] - picture[..., 2] > 70
    assert red.sum() > 300
    assert reach(red)[1] < -70


@pytest.mark.parametrize(("pronation_deg", "side"), [(80, +1), (-80, -1)])
def test_thumb_shows_pronation(avatar, pronation_deg, side):
    """From the front, a right hand held forward has its thumb towards the body when the palm is down."""
    avatar.set_framing(Framing.UPPER)
    avatar.set_pose(pose_from_angles({"right_elbow_flexion_deg": 90, "right_elbow_pronation_deg": pronation_deg}))
    picture = pixels(avatar)[:, : WIDTH // 2]
    thumb = picture[..., 2] - picture[..., 0] > 125
    avatar.set_pose(pose_from_angles({"right_elbow_flexion_deg": 90}))
    picture = pixels(avatar)[:, : WIDTH // 2]
    thumb_up = picture[..., 2] - picture[..., 0] > 125
    assert side * (np.nonzero(thumb)[1].mean() - np.nonzero(thumb_up)[1].mean()) > 8


@pytest.mark.parametrize("framing", Framing)
@pytest.mark.parametrize("view", View)
def test_raised_arms_are_never_cut_off(avatar, view, framing):
    avatar.set_view(view)
    avatar.set_framing(framing)
    avatar.set_pose(pose_from_angles({"right_shoulder_flexion_deg": 175, "left_shoulder_abduction_deg": 90}))
    mask = body(pixels(avatar))
    assert mask.sum() > 2000
    assert not (mask[:8].any() or mask[:, :8].any() or mask[:, -8:].any())


def test_seated_person_sits_until_leg_sensors_say_otherwise(avatar):
    avatar.set_view(View.RIGHT)
    avatar.set_pose(pose_from_angles({}))
    standing = pixels(avatar)
    avatar.set_seated(True)
    assert not changed(standing, pixels(avatar)).any()
    avatar.set_pose({Segment.THORAX: UPRIGHT})
    assert reach(body(pixels(avatar)))[1] > 2 * reach(body(standing))[1]


def test_picture_in_motion_shows_the_same_and_is_crisp_again_at_rest(avatar, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 1.0)
    monkeypatch.setattr("limbwise.widgets.avatar.widget.time", clock)
    avatar.set_pose(RIGHT_ARM_OUT)
    first, *_, moving = [pixels(avatar) for _ in range(17)]
    assert reach(body(moving)) == pytest.approx(reach(body(first)), abs=2)
    clock.monotonic = lambda: 2.0
    assert (pixels(avatar) == first).all()


def test_several_avatars_in_two_windows(renderer, sized, qtbot):
    window, second = sized(QWidget(), 2 * WIDTH, HEIGHT), sized(Avatar(), WIDTH, HEIGHT)
    avatars, row = [Avatar(), Avatar(), second], QHBoxLayout(window)
    for each, mirrored in zip(avatars, (False, True, False), strict=True):
        each.set_view(View.FRONT)
        each.set_mirrored(mirrored)
        each.set_pose(RIGHT_ARM_OUT)
    row.addWidget(avatars[0])
    row.addWidget(avatars[1])
    for top in (window, second):
        with qtbot.waitExposed(top, timeout=30_000):
            top.show()
    reaches = [reach(body(pixels(each))[40:]) for each in avatars]
    assert [left > right for left, right in reaches] == [True, False, True]


def test_child_sees_the_move_as_in_a_mirror(renderer, sized):
    view = sized(ChildView(), 900, 520)
    view.show()
    before = pixels(view)
    view.set_demonstration(RIGHT_ARM_OUT)
    columns = np.nonzero(changed(before, pixels(view)))[1]
    assert view.teacher.geometry().center().x() < np.percentile(columns, 5) < columns.max() < 450


def test_dragging_orbits_and_the_view_bar_follows(sized, qtbot):
    avatar = sized(Avatar(), WIDTH, HEIGHT)
    bar = sized(ViewBar(avatar), 400, 40)
    bar.buttons[View.FRONT].click()
    assert avatar.view is View.FRONT
    qtbot.mousePress(avatar, Qt.MouseButton.LeftButton, pos=QPoint(100, 200))
    qtbot.mouseMove(avatar, QPoint(190, 200))
    assert [button.text() for button in bar.buttons.values() if button.isChecked()] == ["3D"]
    qtbot.mouseMove(avatar, QPoint(280, 200))
    qtbot.mouseRelease(avatar, Qt.MouseButton.LeftButton)
    assert bar.buttons[View.RIGHT].isChecked()
    bar.mirror.click()
    assert avatar.mirrored


def test_feet_stay_on_the_floor_in_a_squat_and_on_the_stool():
    bends = {"hip_flexion": 90, "knee_flexion": 90}
    squat = pose_from_angles({f"{side}_{name}_deg": deg for side in ("left", "right") for name, deg in bends.items()})
    for stance in (stance_of(squat), stance_of({}, seated=True)):
        assert stance.origin_m[INDEX[Segment.LEFT_FOOT]] == pytest.approx((0.43, 0.088, 0.08))


def test_bending_the_trunk_leaves_the_legs_upright():
    stance = stance_of({Segment.THORAX: rot.multiply(UPRIGHT, rot.about(rot.Z, -1.0))})
    assert stance.end_m[INDEX[Segment.THORAX], 0] > 0.5
    assert stance.origin_m[INDEX[Segment.RIGHT_FOOT], 0] == pytest.approx(0)


def test_a_close_up_spends_no_room_opposite_an_arm_out_sideways(avatar):
    avatar.set_framing(Framing.UPPER)
    avatar.set_view(View.FRONT)
    avatar.set_pose(RIGHT_ARM_OUT)
    pixels(avatar)
    assert -avatar._extent_m.left() > 1.8 * avatar._extent_m.right()


def thumbs(picture):
    return picture[..., 2] - picture[..., 0] > 125


def palms(picture):
    return picture[..., 0] - picture[..., 2] > 8


@pytest.mark.parametrize("bearing_deg", [-50, -68, -90])
def test_far_thumb_never_shows_without_its_hand(avatar, bearing_deg):
    avatar.set_framing(Framing.UPPER)
    avatar.look_from((bearing_deg, 12), mirrored=False)
    shown = []
    for flexion_deg in range(-9, 31, 3):
        pose = pose_from_angles({"left_shoulder_flexion_deg": flexion_deg})
        avatar.set_pose({segment: quat for segment, quat in pose.items() if segment.side != "right"})
        picture = pixels(avatar)
        shown.append(thumbs(picture).sum() > 10)
        assert not shown[-1] or palms(picture).sum() > thumbs(picture).sum() / 2
    assert shown[-1] and not shown[3]


def test_hand_inside_the_thigh_comes_forward_and_keeps_its_place_in_the_picture():
    stance, axes = stance_of(pose_from_angles({"right_shoulder_abduction_deg": -8})), view_axes(-90, 0)
    drawn, hidden = clear_hands(stance, axes)
    hand = INDEX[Segment.RIGHT_HAND]
    assert hidden == {Segment.LEFT_HAND}
    assert axes[:2] @ drawn.origin_m[hand] == pytest.approx(axes[:2] @ stance.origin_m[hand])
    # The thigh's outer side is 0.088 + 0.082 m from the middle, and the wrist was at 0.202 − 0.555 sin 8° = 0.125 m.
    assert -drawn.origin_m[hand, 1] > 0.17
    assert drawn.end_m[INDEX[Segment.RIGHT_FOREARM]] == pytest.approx(drawn.origin_m[hand])


def test_far_hand_is_left_out_when_it_would_stick_out_from_a_hidden_wrist_or_under_the_stool():
    axes = view_axes(-50, 12)
    bent, clear = ({"left_wrist_flexion_deg": -50}, {"left_shoulder_flexion_deg": 20})
    assert clear_hands(stance_of(pose_from_angles(bent)), axes)[1] == {Segment.LEFT_HAND}
    assert not clear_hands(stance_of(pose_from_angles(clear)), axes)[1]
    assert clear_hands(stance_of({}, seated=True), axes, seated=True)[1] == {Segment.LEFT_HAND}


def test_palm_is_pale_and_the_back_of_the_hand_is_not(avatar):
    avatar.set_framing(Framing.UPPER)
    avatar.set_view(View.TOP)
    seen = []
    for pronation_deg in (-90, 90):
        avatar.set_pose(pose_from_angles({"right_elbow_flexion_deg": 90, "right_elbow_pronation_deg": pronation_deg}))
        seen.append(palms(pixels(avatar)).sum())
    assert seen[0] > 300 and seen[1] < 30


def luminance(colour):
    linear = [((part + 0.055) / 1.055) ** 2.4 if part > 0.04045 else part / 12.92 for part in colour.getRgbF()[:3]]
    return np.dot(linear, (0.2126, 0.7152, 0.0722))


@pytest.mark.parametrize("mode", [Mode.LIGHT, Mode.DARK])
def test_ghost_has_an_outline_that_stands_out_from_the_card(avatar, mode):
    apply_theme(mode)
    avatar.set_pose(pose_from_angles({}))
    avatar.set_target(RIGHT_ARM_OUT)
    darker, lighter = sorted(luminance(colour) + 0.05 for colour in (ghost_edge(), colours().surface))
    assert lighter / darker > 7
    assert near(pixels(avatar)[:, : WIDTH // 2 - 70], ghost_edge()).any(axis=0).sum() > 90


def test_segments_without_a_sensor_have_no_ghost(avatar):
    avatar.set_sensors([Segment.PELVIS, Segment.RIGHT_THIGH])
    avatar.set_pose(pose_from_angles({}))
    avatar.set_target(RIGHT_ARM_OUT | {Segment.THORAX: rot.multiply(UPRIGHT, rot.about(rot.X, 0.6))})
    assert not ghost(pixels(avatar)).any()


def test_ghost_hand_is_joined_to_the_arm(avatar):
    """At 8°, the wrist is 255 mm × sin 8° = 35 mm off, and the fingertips 59 mm and turned."""
    avatar.set_view(View.RIGHT)
    avatar.set_pose(pose_from_angles({"right_elbow_flexion_deg": 90}))
    avatar.set_target(pose_from_angles({"right_elbow_flexion_deg": 98}))
    assert {piece.segment for piece, _ in avatar._ghost(stance_of(avatar._body.quat)).pieces} == set(RIGHT_ARM[1:])


def test_only_trouble_gets_a_badge_which_lies_off_the_body_and_is_explained(avatar):
    avatar.set_pose(RIGHT_ARM_OUT)
    avatar.set_status(dict.fromkeys(RIGHT_ARM, Status.RIGHT))
    plain, corner = pixels(avatar), np.s_[-40:, :40]
    assert not avatar.badges.centres
    avatar.set_status({Segment.RIGHT_FOREARM: Status.MOVING, Segment.RIGHT_HAND: Status.MOVING})
    picture = pixels(avatar)
    assert {symbol.label for symbol in avatar.symbols.values()} == {"Moving"}
    assert near(picture[corner], Tone.FAIR.colour).sum() > 150 > near(plain[corner], Tone.FAIR.colour).sum()
    assert len(avatar.badges.centres) == 2
    for x, y in (centre.toPoint().toTuple() for centre in avatar.badges.centres.values()):
        assert near(plain[y - 9 : y + 9, x - 9 : x + 9], colours().surface).all()


def test_head_is_not_tinted_with_the_chest(avatar):
    avatar.set_pose(pose_from_angles({}))
    before = pixels(avatar)
    avatar.set_status({Segment.THORAX: Status.RIGHT})
    rows = np.nonzero(changed(before, pixels(avatar)))[0]
    assert rows.min() > np.nonzero(body(before))[0].min() + 45
