import tracemalloc

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QWheelEvent

from limbwise.core.angles import ANGLES
from limbwise.widgets.plots import Curve, LivePlot, ReviewPlot, angle_curves
from limbwise.widgets.plots.lane import Lane
from limbwise.widgets.theme import Mode, apply_theme, colours
from support.pixels import changed, near, pixels

ELBOW = "right_elbow_flexion_deg"
TIME_S = np.arange(1001) / 100
LEFT_BUTTON = Qt.MouseButton.LeftButton


@pytest.fixture(params=[LivePlot, ReviewPlot])
def plot(request, sized):
    widget = sized(request.param(), 700, 300)
    widget.set_curves(angle_curves([ELBOW]))
    return widget


@pytest.fixture
def review(sized):
    widget = sized(ReviewPlot(), 700, 300)
    widget.set_curves(angle_curves([ELBOW]))
    widget.set_data(TIME_S, {ELBOW: 10 * TIME_S})
    return widget


def feed(plot, time_s, values):
    (plot.append if isinstance(plot, LivePlot) else plot.set_data)(time_s, values)


def curve_rows(plot, time_s, half_width=1):
    """The rows in which the first curve is drawn at a time."""
    x = round(plot.x_of(time_s))
    strip = pixels(plot)[32:-28, x - half_width : x + half_width + 1]
    return np.flatnonzero(near(strip, colours().curve(0), 70).any(axis=1))


@pytest.mark.parametrize("mode", [Mode.LIGHT, Mode.DARK])
def test_rising_angle_rises_on_screen(plot, mode):
    feed(plot, TIME_S, {ELBOW: 10 * TIME_S})
    pixels(plot)
    apply_theme(mode)
    early, middle, late = (curve_rows(plot, time_s).mean() for time_s in (1.3, 5.3, 9.3))
    assert early - late > 120
    assert middle == pytest.approx((early + late) / 2, abs=2)
    assert near(pixels(plot), colours().surface, 1).mean() > 0.8


@pytest.mark.parametrize("rate_hz", [100, 2000])
@pytest.mark.parametrize("rows_missing", [False, True])
def test_gap_stays_a_gap(plot, rows_missing, rate_hz):
    time_s = np.arange(10 * rate_hz) / rate_hz
    known = (time_s < 4) | (time_s > 5)
    kept = known if rows_missing else slice(None)
    feed(plot, time_s[kept], {ELBOW: np.where(known, 10 * time_s, np.nan)[kept]})
    assert [len(curve_rows(plot, at_s)) > 0 for at_s in (3.7, 4.5, 5.3)] == [True, False, True]


@pytest.mark.parametrize("count", [0, 1, 500])
def test_nothing_known_draws_no_curve(plot, count):
    feed(plot, TIME_S[:count], {ELBOW: np.full(count, np.nan)})
    assert not near(pixels(plot)[32:-28], colours().curve(0)).any()


def test_overhead_stretch_is_marked(plot):
    flexion, elevation = "right_shoulder_flexion_deg", "right_shoulder_elevation_deg"
    plot.set_curves(angle_curves([flexion]))
    feed(plot, TIME_S, {flexion: 10 * TIME_S, elevation: np.full(len(TIME_S), 100.0)})
    before = pixels(plot)
    feed(plot, TIME_S, {flexion: 10 * TIME_S, elevation: np.where(abs(TIME_S - 5) < 2, 160.0, 100.0)})
    columns = np.flatnonzero(changed(before, pixels(plot)).any(axis=0))
    assert (columns[0], columns[-1]) == pytest.approx((plot.x_of(3), plot.x_of(7)), abs=4)


def test_mark_and_band_are_drawn_where_they_belong(plot):
    feed(plot, TIME_S, {ELBOW: 10 * TIME_S})
    plot.set_band(ELBOW, 53, 73)
    plot.add_mark(2.0, "<b>Pain</b>")
    picture = pixels(plot)[32:-28]
    assert near(picture[:, round(plot.x_of(2))], colours().muted).mean() > 0.8
    column = picture[:, round(plot.x_of(9))]
    band = np.flatnonzero((column[:, 1] - column[:, 0] > 12) & (column[:, 1] > column[:, 2]))
    assert (band[0], band[-1]) == pytest.approx((curve_rows(plot, 7.3).mean(), curve_rows(plot, 5.3).mean()), abs=3)


def test_a_marks_tag_covers_no_part_of_the_curve(plot):
    feed(plot, TIME_S, {ELBOW: 100 - 4 * (TIME_S - 5.3) ** 2})
    plot.add_mark(5.0, "Mark 1")
    tag = near(pixels(plot)[:, round(plot.x_of(5)) + 3], colours().muted)
    assert len(curve_rows(plot, 5.5)) and np.flatnonzero(tag[32:]).min() > curve_rows(plot, 0.1).max()


def looks(*names):
    return [curve.look for curve in angle_curves([f"{name}_deg" for name in names])]


def test_right_is_blue_and_left_orange_and_hollow():
    legs = [f"{side}_{angle}" for angle in ("hip_abduction", "knee_flexion") for side in ("right", "left")]
    assert looks(*legs) == [(0, 1), (1, 6), (0, 3), (1, 8)]


def test_an_angle_keeps_its_look_whatever_else_is_shown():
    arm = ["right_shoulder_elevation", "right_shoulder_flexion", "right_elbow_flexion", "right_elbow_pronation"]
    assert looks(*arm) == looks(*arm[::-1])[::-1] == [looks(name)[0] for name in arm]


def test_no_two_curves_look_alike():
    for columns in np.random.default_rng(0).permuted(np.tile(list(ANGLES), (200, 1)), axis=1)[:, :9].tolist():
        curves = angle_curves(columns)
        assert len({curve.look for curve in curves}) == len({(c.lane, c.look.colour) for c in curves}) == 9
        assert {curve.key: curve.look for curve in angle_curves(columns[::-1])} == {c.key: c.look for c in curves}


def test_a_low_lane_has_ticks_near_both_ends():
    lane = Lane("", rect=QRectF(0, 0, 600, 76), limits=(-90, 165))
    assert lane.tick_values("°").tolist() == [-60, 0, 60, 120]


def test_lanes_merge_when_they_would_be_too_low(sized):
    plot = sized(LivePlot(), 700, 200)
    columns = [ELBOW, "right_wrist_flexion_deg", "right_knee_flexion_deg", "right_hip_flexion_deg"]
    plot.set_curves(angle_curves(columns))
    plot.append(TIME_S, {ELBOW: 10 * TIME_S})
    assert curve_rows(plot, 1.3).max() - curve_rows(plot, 9.9).max() > 60


def test_live_plot_keeps_the_past_of_a_curve_chosen_later(sized):
    plot = sized(LivePlot(), 700, 300)
    for block in np.array_split(TIME_S, 37):
        plot.append(block, {ELBOW: 10 * block})
    plot.set_curves([Curve(ELBOW, "elbow")])
    assert len(curve_rows(plot, 1.3))


def test_a_live_plot_drawn_frame_by_frame_is_the_one_drawn_at_once(sized):
    time_s = np.arange(1500) / 100
    time_s = time_s[(time_s < 8) | (time_s > 9)]
    values = np.where(abs(time_s - 12) < 0.3, np.nan, 50 * np.sin(3 * time_s))
    plot = sized(LivePlot(), 700, 300)
    plot.set_curves([Curve("a", "A")])
    for start in range(0, len(time_s), 3):
        plot.append(time_s[start : start + 3], {"a": values[start : start + 3]})
        plot.grab()
    by_frames = pixels(plot).astype(int)
    plot._invalidate()
    assert near(by_frames, colours().curve(0), 60).sum() > 1000
    left = round(plot.x_of(plot.range_s[0])) + 2  # at the very edge, the samples before are gone
    assert np.abs(by_frames - pixels(plot))[:, left:].max() < 60


def test_live_plot_memory_is_flat(sized):
    plot = sized(LivePlot(), 700, 300)
    plot.set_curves(angle_curves([ELBOW]))
    tracemalloc.start()
    held = {}
    for second in range(300):
        plot.append(second + TIME_S[:100], dict.fromkeys(ANGLES, TIME_S[:100]))
        plot.add_mark(second, "mark")
        held[second // 100] = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held[2] - held[0] < 50_000
    assert len(plot.marks) <= 11


def test_one_sample_peak_survives_in_an_hour(review):
    values = np.zeros(360_000)
    values[200_003] = 90
    review.set_data(np.arange(len(values)) / 100, {ELBOW: values})
    assert np.ptp(curve_rows(review, 2000, half_width=2)) > 180


def test_only_the_user_moves_the_cursor_with_a_signal(review, qtbot):
    moved_s = []
    review.cursor_moved.connect(moved_s.append)
    review.set_cursor(99)
    assert (review.cursor_s, moved_s) == (10, [])
    qtbot.mouseClick(review, LEFT_BUTTON, pos=QPoint(round(review.x_of(4)), 150))
    qtbot.keyClick(review, Qt.Key.Key_Right)
    qtbot.keyClick(review, Qt.Key.Key_Home)
    assert moved_s == pytest.approx([4, 4.1, 0], abs=0.02)


def test_trim_edges_are_dragged_and_cannot_cross(review, qtbot):
    trims_s = []
    review.trim_changed.connect(lambda *trim_s: trims_s.append(trim_s))
    review.set_trim((0, 10))
    for from_s, to_s in ((10, 7), (0, 9)):
        qtbot.mousePress(review, LEFT_BUTTON, pos=QPoint(round(review.x_of(from_s)), 150))
        qtbot.mouseMove(review, QPoint(round(review.x_of(to_s)), 150))
        qtbot.mouseRelease(review, LEFT_BUTTON)
    review.set_cursor(2)
    qtbot.keyClick(review, Qt.Key.Key_BracketLeft)
    assert np.array(trims_s) == pytest.approx(np.array([(0, 7), (6.9, 7), (2, 7)]), abs=0.02)


def test_wheel_zooms_about_the_pointer_and_the_view_follows_the_cursor(review, qapp):
    at = QPointF(review.x_of(8), 150)
    idle = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    qapp.sendEvent(review, QWheelEvent(at, at, QPoint(), QPoint(0, 600), *idle))
    assert review.range_s[1] - review.range_s[0] < 3
    assert review.time_at(at.x()) == pytest.approx(8)
    review.set_cursor(3)
    assert review.range_s[0] < 3 < review.range_s[1] < 5
