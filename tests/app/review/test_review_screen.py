"""The Review screen, through its widgets."""

import json
import threading
from dataclasses import replace
from datetime import date, datetime
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from scipy.spatial.transform import Rotation

from limbwise.app.report.plots import trial_chart
from limbwise.app.report.references import load_references
from limbwise.app.review import preview, results
from limbwise.app.review.history import Reading
from limbwise.app.review.progress_tab import change_sentence
from limbwise.app.review.ranges_tab import _extremes
from limbwise.app.review.screen import ReviewScreen
from limbwise.core import analyze, recording
from limbwise.core.body import Segment
from limbwise.core.outcome import ProgressPoint
from limbwise.core.text import InputError
from limbwise.devices.study_file import read_study
from limbwise.widgets.theme import apply_theme
from support import SHARED, needs_shared
from support.prompts import answer, choose, click, dialog, pick_file, settle, type_text
from support.visits import arm_study

ELBOW = "right_elbow_flexion_deg"


@pytest.fixture
def patient(store):
    return store.add_patient("P-001", "<b>Åñ</b>")


@pytest.fixture
def screen(qtbot, store, monkeypatch):
    monkeypatch.setenv("LIMBWISE_AVATAR", "painter")
    apply_theme()
    review = ReviewScreen(store)
    qtbot.addWidget(review)
    review.resize(1150, 640)
    review.show()
    yield review
    settle(qtbot)


@pytest.fixture
def open_study(qtbot, store, screen, patient):
    def show(study):
        screen.show_visit(store.import_study(patient.id, study).id)
        settle(qtbot)
        return screen

    return show


@pytest.fixture
def review(open_study):
    return open_study(arm_study())


def row(table, name):
    return dict(zip(table.headers, next(row for row in table.rows if row[0] == name), strict=True))


def visible_tabs(review):
    return [review.tabs.tabText(k) for k in range(review.tabs.count()) if review.tabs.isTabVisible(k)]


def test_with_nothing_to_show_it_says_why(qtbot, store, screen, patient, tmp_path):
    assert not screen.ready and "Nothing to review" in screen.waiting.text.text()
    with pytest.raises(InputError, match="Nothing to review"):
        screen.write_report(tmp_path / "report.pdf")
    for visit_id, cause in ((store.add_visit(patient.id, {}).id, "no trials"), (99, "deleted")):
        screen.show_visit(visit_id)
        settle(qtbot)
        assert cause in screen.problem and screen.waiting.isVisible()


def test_computing_can_be_cancelled_and_taken_up_again(qtbot, store, screen, patient):
    screen.show_visit(store.import_study(patient.id, arm_study()).id)
    click(qtbot, screen.waiting.action)
    assert not screen.ready and "Stopped" in screen.problem
    click(qtbot, screen.waiting.action)
    assert screen.ready and not screen.problem


@pytest.fixture
def half_computed(qtbot, store, screen, patient, monkeypatch):
    """Holds the computing after the first two seconds of the first trial, until the event is set."""
    go_on = threading.Event()

    def held_up(study, progress, so_far):
        def tell(done):
            progress(done)
            if screen.preview.begun.newest:
                go_on.wait(60)

        return analyze(study, progress=tell, so_far=so_far)

    monkeypatch.setattr(results, "analyze", held_up)
    monkeypatch.setattr(preview, "_AFTER_MS", 0)
    monkeypatch.setattr(recording, "_BLOCK_ROWS", 100)
    screen.show_visit(store.import_study(patient.id, arm_study()).id)
    qtbot.waitUntil(screen.preview.isVisible, timeout=60_000)
    yield go_on
    go_on.set()


def test_the_start_of_a_trial_plays_while_the_rest_is_computed(qtbot, screen, half_computed):
    player = screen.preview.player
    player.seek(3.0)
    assert player.plot.range_s == pytest.approx((2.0, 3.98))
    assert player.values[ELBOW] == "120°"
    assert not (screen.ready or player.trim.isVisible() or screen.report.isVisible())
    half_computed.set()
    settle(qtbot)
    assert screen.ready and not screen.preview.isVisible()
    assert (screen.player.time_s, screen.player.plot.range_s) == (3.0, pytest.approx((2.0, 7.98)))


def test_computing_can_be_cancelled_from_the_start_of_a_trial(qtbot, screen, half_computed):
    screen.preview.cancel.click()
    half_computed.set()
    settle(qtbot)
    assert "Stopped" in screen.problem and screen.waiting.isVisible()


def test_ranges_repetitions_and_sides_are_those_of_the_movement(qtbot, review):
    assert "Gait" not in visible_tabs(review)
    elbow = row(review.ranges.table, "Right elbow flexion / extension")
    assert [elbow[name] for name in ("Lowest", "Highest", "Range", "Reference")] == ["0°", "120°", "120°", "0° to 150°"]
    assert float(elbow["Peak °/s"]) == pytest.approx(120 * 3.1416 / 2, abs=1)
    assert "AAOS" in review.ranges.note.text()
    assert [one[3] for one in review.ranges.repetitions.rows] == ["120°"] * 3
    sides = row(review.sides.table, "Elbow flexion / extension")
    assert (sides["Left"], sides["Right − left"], sides["Smaller ÷ larger"]) == ("0° to 60°", "+60°", "50 %")

    review.tabs.setCurrentWidget(review.ranges)
    assert review.ranges.repetitions.horizontalScrollBar().maximum() == 0
    qtbot.keyClick(review.ranges.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert "Right elbow flexion / extension\t0°\t120°" in QGuiApplication.clipboard().text()
    review.ranges.repetitions.selectRow(1)
    qtbot.keyClick(review.ranges.repetitions, Qt.Key.Key_Return)
    assert review.player.isVisible() and review.player.time_s == pytest.approx(5.0)
    review.trial.setCurrentIndex(1)
    assert len(review.ranges.repetitions.rows) == 1


def test_a_joint_that_hardly_moved_is_not_set_against_anything(review):
    table = review.ranges.table
    still = [one[0] for one in table.rows].index("Right elbow pronation / supination")
    assert table.rows[still][1:] == ["0°", "0°", "0°", "little or no movement"]
    assert table.columnSpan(still, 4) == 2
    assert "Uncertainty" not in table.headers and "gives no estimate" in review.ranges.note.text()
    assert "flexion 80 %" in review.ranges._directions.text()
    table.selectRow(still)
    assert "%" not in review.ranges._directions.text() and review.ranges.repetitions.isHidden()
    assert not any("carrying" in one[0] for one in review.sides.table.rows)


def test_a_child_gets_no_share_of_an_adults_range(review):
    outcome = review.results.outcome
    review.ranges.show_figures(outcome, outcome, load_references(), date(2020, 1, 1), date(2026, 1, 1))
    assert review.ranges.table.headers[-1] == "Adult reference" and "%" not in review.ranges._directions.text()


@pytest.mark.parametrize("width_px", [884, 1150])
def test_the_tables_fit_without_scrolling_sideways(qtbot, open_study, width_px):
    review = open_study(arm_study(method="guided"))
    review.resize(width_px, 640)
    for tab in (review.ranges, review.sides):
        review.tabs.setCurrentWidget(tab)
        settle(qtbot)
        assert "Uncertainty" in tab.table.headers
        assert tab.table.horizontalHeader().length() <= tab.table.viewport().width()


def test_methods_whose_steps_were_not_recorded_come_last(review):
    box = review.methods.method
    assert [box.itemText(k) for k in range(3)] == ["Guided", "Aligned by hand", "Elbow movements (lacks steps)"]


def test_progress_is_not_judged_by_an_end_reached_in_the_other_plane():
    first = Reading(ProgressPoint(date(2020, 1, 1), 0, 100, 3, "guided"), ())
    later = Reading(ProgressPoint(date(2020, 2, 1), -25, 110, 3, "guided", min_off_plane=True), ())
    assert "highest angle has changed by +10°" in change_sentence([first, later])


def test_plot_slider_numbers_and_avatar_move_together(qtbot, review):
    player = review.player
    hanging = player.avatar.grab().toImage()
    qtbot.mouseClick(player.plot, Qt.MouseButton.LeftButton, pos=QPoint(round(player.plot.x_of(3.0)), 100))
    assert player.slider.value() == pytest.approx(50, abs=1)
    assert "120°" in player.values.text()
    assert player.avatar.grab().toImage() != hanging
    review.seek(0.95)
    assert player.plot.cursor_s == pytest.approx(7.68, abs=0.03)
    click(qtbot, player.play)
    qtbot.waitUntil(lambda: not player.playing, timeout=60_000)
    assert player.slider.value() == player.slider.maximum()
    choose(qtbot, player.angles.menu(), "Right elbow", "Flexion")
    assert ELBOW not in player.columns and "120°" not in player.values.text()


def test_trim_changes_the_figures_and_can_be_undone(qtbot, review):
    player = review.player
    click(qtbot, player.trim)
    player.seek(2.52)
    click(qtbot, player.end_here)
    click(qtbot, player.keep)
    assert row(review.ranges.table, "Right elbow flexion / extension")["Highest"] == "60°"
    assert review.trial.currentText().endswith("trimmed)")
    click(qtbot, player.trim)
    click(qtbot, player.untrim)
    assert row(review.ranges.table, "Right elbow flexion / extension")["Highest"] == "120°"


def test_a_trials_time_starts_at_zero_on_screen_and_on_paper(qtbot, review):
    player = review.player
    player.trim.click()
    player.plot.set_trim((4.0, 9.0))
    click(qtbot, player.keep)
    player.seek(5.5)
    choose(qtbot, player.marks.menu(), "Add a mark")
    type_text(qtbot, "pain")
    player.marks.menu().aboutToShow.emit()
    assert "1.5 s  pain" in [action.text() for action in player.marks.menu().actions()]
    assert player.plot._clock_text(5.5) == "1.5 s"
    chart = trial_chart(review.results.outcome.trials[0], [ELBOW])
    assert (chart.series[0].x[0], chart.guides[0].at) == pytest.approx((0, 1.5), abs=0.02)


def test_a_range_is_the_difference_of_the_ends_shown_beside_it():
    assert _extremes(SimpleNamespace(min_deg=-5.6, max_deg=133.6)) == ["−6°", "134°", "140°"]


def test_a_tab_that_the_next_visit_lacks_leaves_no_gap(review, open_study):
    assert "Left and right" in visible_tabs(review)
    review.grab()
    study = arm_study()
    right = {name: {s: own for s, own in all_.items() if s.side != "left"} for name, all_ in study.recordings.items()}
    open_study(replace(study, recordings=right))
    assert "Left and right" not in visible_tabs(review)
    bar = review.tabs.tabBar()
    before, after = (bar.tabRect(review.tabs.indexOf(tab)) for tab in (review.ranges, review.progress))
    assert after.left() - before.right() < 5


def test_marks_are_added_found_and_removed(qtbot, review):
    player = review.player
    player.seek(5.0)
    choose(qtbot, player.marks.menu(), "Add a mark")
    type_text(qtbot, "pain & click")
    assert player.plot.marks == [(5.0, "pain & click")]
    review.seek(0)
    choose(qtbot, player.marks.menu(), "pain")
    assert player.time_s == 5.0
    choose(qtbot, player.marks.menu(), "Remove", "pain")
    assert player.plot.marks == []


def test_a_trial_is_renamed_and_deleted_only_after_asking(qtbot, review):
    review.trial.setCurrentIndex(1)
    click(qtbot, review.rename)
    type_text(qtbot, "BEND")
    assert "already has" in dialog().refusal.notices[0].cause
    type_text(qtbot, "reach")
    assert review.trial.currentText().startswith("reach")
    for reply, left in (("Cancel", 2), ("Delete trial", 1)):
        click(qtbot, review.delete)
        assert "'reach'" in answer(qtbot, reply)
        assert review.trial.count() == left


def test_another_method_is_compared_and_adopted(qtbot, open_study):
    study = arm_study()
    forearm = study.recordings["all"][Segment.LEFT_FOREARM]
    askew = Rotation.from_quat(forearm.quat[:, [1, 2, 3, 0]]) * Rotation.from_euler("z", 15, degrees=True)
    study.recordings["all"][Segment.LEFT_FOREARM] = replace(forearm, quat=askew.as_quat()[:, [3, 0, 1, 2]])
    review = open_study(study)
    methods = review.methods
    review.tabs.setCurrentWidget(methods)
    methods.method.setCurrentIndex(methods.method.findData("functional"))
    click(qtbot, methods.compare)
    assert "step" in answer(qtbot, "OK") and not methods.adopt.isVisible()
    methods.method.setCurrentIndex(methods.method.findData("manual"))
    click(qtbot, methods.compare)
    assert row(methods.table, "Left elbow flexion")["Offset"] == "+15°"  # only the N-pose notices a sensor put on askew
    assert row(review.ranges.table, "Left elbow flexion / extension")["Highest"] == "60°"
    click(qtbot, methods.adopt)
    assert row(review.ranges.table, "Left elbow flexion / extension")["Highest"] == "75°"


def test_a_visit_that_its_method_refuses_can_be_rescued_by_another(qtbot, open_study):
    review = open_study(arm_study(method="functional"))
    assert not review.ready and not review.report.isEnabled() and "Play" not in visible_tabs(review)
    assert review.banner.notices[0].cause == review.problem
    review.methods.method.setCurrentIndex(review.methods.method.findData("n-pose"))
    click(qtbot, review.methods.compare)
    click(qtbot, review.methods.adopt)
    assert review.ready and "Play" in visible_tabs(review)


def test_progress_shows_every_visit_with_its_reliability(qtbot, store, patient, open_study):
    for month, peak_deg in ((1, 80), (2, 100)):
        store.import_study(patient.id, arm_study(peak_deg), datetime(2020, month, 1))
    progress = open_study(arm_study()).progress
    assert [one[2] for one in progress.table.rows] == ["120°", "100°", "80°"]
    assert "+40°" in progress.verdict.text() and "ICC(2,1) 1.00" in progress.reliability.text()
    progress.retest.click()
    settle(qtbot)
    assert "at least three patients" in answer(qtbot, "OK")


@pytest.mark.parametrize(
    ("later_deg", "uncertainty_deg", "overhead", "verdict"),
    [
        (104, 4, False, "within"),
        (100.2, 4, False, "has not changed"),
        (106, 4, False, "more than"),
        (150, None, False, "no uncertainty"),
        (150, 4, True, "overhead"),
    ],
)
def test_a_change_is_judged_against_both_visits_uncertainty(later_deg, uncertainty_deg, overhead, verdict):
    first = Reading(ProgressPoint(date(2020, 1, 1), 0, 100, 3, "guided"), ())
    later = Reading(ProgressPoint(date(2020, 2, 1), 0, later_deg, uncertainty_deg, "guided", overhead), ())
    assert verdict in change_sentence([first, later])


def test_a_clinics_table_is_kept_and_a_bad_one_refused(qtbot, review, tmp_path):
    table = tmp_path / "ours.csv"
    for content, reference in (("elbow_flexion,-5,140,Our clinic", "−5° to 140°"), ("elbow_flexion,a,b,c", None)):
        table.write_text(f"angle,min_deg,max_deg,source\n{content}\n")
        review.ranges.load_table.trigger()
        pick_file(qtbot, table)
        if reference is None:
            assert "ours.csv" in answer(qtbot, "OK")
        assert row(review.ranges.table, "Right elbow flexion / extension")["Reference"] == "−5° to 140°"
    assert "Our clinic" in review.ranges.note.text()
    review.ranges.drop_table.trigger()
    settle(qtbot)
    assert row(review.ranges.table, "Right elbow flexion / extension")["Reference"] == "0° to 150°"


def test_the_report_and_every_export_are_written(qtbot, review, tmp_path):
    click(qtbot, review.report)
    pick_file(qtbot, tmp_path / "report")
    assert "report.pdf" in answer(qtbot, "OK")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    exports = {
        "angles (CSV)": ("a.csv", "120.000"),
        ".mot": ("a.mot", "endheader"),
        ".sto": ("a.sto", "endheader"),
        "ranges (CSV)": ("r.csv", "bend,Right elbow flexion,,0.0,120.0"),
        "JSON": ("a.json", '"again"'),
        "study folder": ("study", None),
    }
    for entry, (name, content) in exports.items():
        choose(qtbot, review.export.menu(), entry)
        pick_file(qtbot, tmp_path / name)
        assert "Saved" in answer(qtbot, "OK")
        assert content is None or content in (tmp_path / name).read_text(encoding="utf-8")
    assert len(json.loads((tmp_path / "a.json").read_text())["trials"]) == 2
    assert len(read_study(tmp_path / "study" / "study.toml").trials) == 2
    with pytest.raises(InputError, match="could not be written"):
        review.write_report(tmp_path / "absent" / "report.pdf")


@needs_shared
def test_a_real_walk_has_gait_figures_and_every_tab_fits_the_screen(qtbot, open_study):
    review = open_study(read_study(SHARED / "cases/gait-overground/S02/study.toml"))
    assert 55 < float(row(review.gait.table, "Stance (%)")["Left"].split()[0]) < 70
    assert [view.chart.title for view in review.gait.charts] == ["Hip flexion", "Knee flexion", "Ankle dorsiflexion"]
    review.gait.plane.setCurrentIndex(2)
    assert review.gait.charts[2].chart is None
    assert len(visible_tabs(review)) == review.tabs.count()
    for index in range(review.tabs.count()):
        review.tabs.setCurrentIndex(index)
        assert review.grab().size().toTuple() == (1150, 640)
        assert review.minimumSizeHint().width() <= 1150
