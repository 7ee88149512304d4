"""The small widgets."""

import math
import subprocess
import wave

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from limbwise.core.body import Segment
from limbwise.core.calibration.result import Grade
from limbwise.core.text import Notice
from limbwise.resources import resource_path
from limbwise.widgets import sound
from limbwise.widgets.body_map import BodyMap, SensorState
from limbwise.widgets.child_view import ChildView
from limbwise.widgets.gauge import TargetGauge
from limbwise.widgets.meters import HoldRing, MeterList, RepetitionCounter
from limbwise.widgets.notices import GradeBadge, NoticeBanner
from limbwise.widgets.rail import StepRail
from limbwise.widgets.readouts import ReadoutPanel
from limbwise.widgets.screens import show_on_best_screen
from limbwise.widgets.theme import Tone, colours
from support.pixels import changed, near, pixels

FLEXION, ELEVATION = "right_shoulder_flexion_deg", "right_shoulder_elevation_deg"


def test_readouts_leave_gaps_and_overhead_out_of_the_range(sized):
    panel = sized(ReadoutPanel(), 600, 120)
    panel.set_uncertainty({FLEXION: 3.2})
    panel.set_columns([FLEXION, ELEVATION])
    flexion = panel.readouts[FLEXION]
    panel.append({FLEXION: np.array([-12.4, np.nan, 80]), ELEVATION: np.array([12.4, np.nan, 80])})
    panel.append({FLEXION: np.array([160.0]), ELEVATION: np.array([170.0])})
    assert (flexion.range_text, flexion.trusted, flexion.uncertainty_text) == ("−12° to 80°", False, "±3°")
    assert panel.ranges_deg[ELEVATION] == (12.4, 170)
    assert near(pixels(flexion), colours().fair, 60).any()
    panel.reset_ranges()
    panel.append({FLEXION: np.array([np.nan]), ELEVATION: np.array([np.nan])})
    assert (flexion.value_text, flexion.range_text) == ("–", "")


def test_a_readout_keeps_its_title_and_the_sign_of_its_curve(sized):
    panel, column = sized(ReadoutPanel(), 240, 110), "right_elbow_pronation_deg"
    panel.set_columns([column])
    panel.append({column: np.array([70.0, -67.0])})
    tile = panel.readouts[column]
    assert (tile.title, tile.value_text, tile.range_text) == ("Right elbow pronation", "−67°", "−67° to 70°")


def test_ring_fills_clockwise_from_the_top(sized):
    ring = sized(HoldRing(), 200, 200)
    ring.set_progress(0.4)
    filled = near(pixels(ring), colours().accent)
    assert (filled[100, 187], filled[187, 100], filled[100, 13]) == (True, False, False)
    ring.set_progress(1.2)
    assert near(pixels(ring), colours().good)[100, 13]
    ring.set_progress(math.nan)
    assert ring.progress == 0


def test_meters_fill_in_proportion(sized):
    meters = sized(MeterList(), 400, 120)
    meters.set_meters({"Gone": 1})
    meters.set_meters({"Bend": 0.25, "Turn": 1})
    meters.show()
    assert list(meters.meters) == ["Bend", "Turn"]
    assert near(pixels(meters.meters["Bend"])[35], colours().accent).sum() == pytest.approx(100, abs=3)
    assert near(pixels(meters.meters["Turn"])[35], colours().good).sum() == pytest.approx(400, abs=3)


def test_counter_fills_a_dot_for_each_repetition(sized):
    counter = sized(RepetitionCounter(), 190, 104)
    counter.set_count(2, 5)
    filled = near(pixels(counter)[91], colours().accent)
    assert np.count_nonzero(np.diff(filled)) == 2 * 2


def test_gauge_knob_follows_the_angle(sized):
    gauge = sized(TargetGauge(), 600, 520)
    gauge.set_band(90, 60)
    seen = {}
    for value_deg in (10, 75, 110, math.nan):
        gauge.set_value(value_deg)
        columns = np.nonzero(near(pixels(gauge)[:350], colours().accent))[1]
        seen[value_deg] = (gauge.in_band, columns.mean() > 300 if len(columns) else None)
    assert list(seen.values()) == [(False, False), (True, None), (False, True), (False, None)]


def test_banner_shows_only_while_there_is_something_to_say(sized):
    banner = sized(NoticeBanner(), 600, 60)
    banner.set_notices([Notice("drift", "It drifts.", "Re-zero.")] * 2)
    assert banner.isVisible()
    assert len(banner.notices) == 1
    banner.set_notices([])
    assert not banner.isVisible()


def test_grades_differ_without_colour(sized):
    symbols = [pixels(sized(GradeBadge(grade), 110, 30))[:, :30].mean(axis=-1) < 170 for grade in Grade]
    assert all((symbols[k] != symbols[k - 1]).sum() > 30 for k in range(3))


def test_rail_reports_clicks_on_open_steps_only(sized, qtbot):
    rail, clicked = sized(StepRail([("Patient", "mdi6.account"), ("Sensors", "mdi6.access-point")]), 184, 400), []
    rail.step_clicked.connect(clicked.append)
    rail.set_step(1, enabled=False)
    for step in rail.buttons:
        qtbot.mouseClick(step, Qt.MouseButton.LeftButton)
    assert clicked == [0]


def test_rail_gives_a_fair_step_no_green_tick(sized):
    rail = sized(StepRail([("Calibrate", "mdi6.human")]), 184, 400)
    for tone, other in ((Tone.GOOD, Tone.FAIR), (Tone.FAIR, Tone.GOOD)):
        rail.set_step(0, done=True, tone=tone)
        disc = pixels(rail.buttons[0])[:, :50]
        assert near(disc, tone.colour).any() and not near(disc, other.colour).any()


def test_body_map_places_sensors_and_reports_clicks(sized, qtbot):
    body_map, clicked = sized(BodyMap(), 500, 560), []
    body_map.segment_clicked.connect(clicked.append)
    body_map.set_sensors(dict.fromkeys(Segment, SensorState.ASSIGNED))
    x = {segment: body_map.point_of(segment).x() for segment in Segment}
    assert x[Segment.RIGHT_HAND] < x[Segment.THORAX] < 250 < x[Segment.PELVIS] < x[Segment.LEFT_HAND]
    for point in (*map(body_map.point_of, Segment), QPoint(5, 5)):
        qtbot.mouseClick(body_map, Qt.MouseButton.LeftButton, pos=point)
    assert clicked == list(Segment)
    body_map.set_current(Segment.THORAX)
    qtbot.keyClick(body_map, Qt.Key.Key_Down)
    assert clicked[-1] is Segment.PELVIS

    before = pixels(body_map)
    body_map.set_sensors(body_map.states | {Segment.PELVIS: SensorState.LOST})
    rows, columns = np.nonzero(changed(before, pixels(body_map)))
    assert (columns.mean(), rows.mean()) == pytest.approx(body_map.point_of(Segment.PELVIS).toTuple(), abs=10)


def test_body_map_shows_each_sensor_once_and_only_the_part_that_is_measured(sized):
    body_map = sized(BodyMap(), 360, 480)
    legs = [segment for segment in Segment if segment.trunk is Segment.PELVIS]
    body_map.set_sensors(dict.fromkeys(legs, SensorState.ASSIGNED))
    assert sorted(spot.segment for spot in body_map._spots()) == sorted(legs)
    assert [panel.title for panel, _, _ in body_map._layout()] == ["Right side", "Back", "Left side"]
    assert body_map.point_of(Segment.RIGHT_FOOT).y() - body_map.point_of(Segment.PELVIS).y() > 240


def test_stars_stand_in_rounds_and_confetti_ends_when_the_next_move_counts(sized):
    view = sized(ChildView(), 900, 520)
    view.set_stars(6, 6, rounds=2)
    sky = pixels(view)[40]
    gold = np.flatnonzero(sky[:, 0] - sky[:, 2] > 150)
    starts = gold[np.diff(gold, prepend=-99) > 5]
    assert np.diff(starts) == pytest.approx([52, 52, 104, 52, 52], abs=2)
    view.celebrate()
    for progress, celebrating in ((1.0, True), (0.0, True), (0.1, False)):
        view.set_progress(progress)
        assert view.celebrating is celebrating


def test_child_earns_stars_and_escape_closes_the_game(sized, qtbot):
    view = sized(ChildView(), 900, 520)
    gold = []
    for earned in (0, 1, 3):
        view.set_stars(earned, 6)
        sky = pixels(view)[:78]
        gold.append((sky[..., 0] - sky[..., 2] > 150).sum())
    assert gold[0] == 0
    assert gold[2] == pytest.approx(3 * gold[1], rel=0.05)
    view.celebrate()
    assert view.celebrating
    show_on_best_screen(view)
    assert view.isFullScreen()
    qtbot.waitUntil(
        lambda: view.activateWindow() or qtbot.keyClick(view, Qt.Key.Key_Escape) or view.isHidden(), timeout=30_000
    )


@pytest.mark.parametrize("name", sound.Sound)
def test_sounds_are_short_wave_files(name):
    with wave.open(str(resource_path(f"sounds/{name}.wav"))) as file:
        assert 0.2 < file.getnframes() / file.getframerate() < 1


def test_failing_players_are_tried_in_turn_and_stay_silent(monkeypatch, qtbot):
    tried = []

    def run(command, **_):
        tried.append(command[0])
        if command[0] == "aplay":
            raise OSError("no sound card")
        return subprocess.CompletedProcess(command, 1)

    qtbot.waitUntil(lambda: not sound._playing.locked(), timeout=30_000)
    monkeypatch.setattr(sound.sys, "platform", "linux")
    monkeypatch.setattr(sound.shutil, "which", lambda name: name if name in ("paplay", "aplay") else None)
    monkeypatch.setattr(sound.subprocess, "run", run)
    sound.play(sound.Sound.CAPTURE)
    qtbot.waitUntil(lambda: not sound._playing.locked(), timeout=30_000)
    assert tried == ["paplay", "aplay"]
