import sqlite3

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from limbwise.app.flow.protocol import Scope
from limbwise.app.patients.choice import Choice
from limbwise.app.store import Store, recorder
from limbwise.app.version import VERSION
from limbwise.app.window.errors import errors_shown
from limbwise.app.window.screen import Page
from limbwise.core.body import Side

SMALLEST_CLIENT_AREA_PX = (1300, 680)  # of a 1366 × 768 screen with a title bar and a task bar


def enabled_pages(visit):
    visit.driver.settle()
    return [page for page in Page if visit.window.rail.buttons[page].isEnabled()]


def stored_trials(folder):
    with Store(folder) as store:
        (visit,) = store.visits(store.patients()[0].id)
        return [trial for setup in store.setups(visit.id) for trial in setup.trials], store.recovered()


def test_steps_open_in_turn_and_each_fits_a_small_screen(open_visit):
    visit = open_visit("guided", scope=Scope(side=None))
    assert enabled_pages(visit) == [Page.PATIENT, Page.SENSORS]
    visit.to_measure().record(1)
    assert enabled_pages(visit) == list(Page)
    for page in Page:
        assert visit.driver.press(Qt.Key(Qt.Key.Key_1 + page), Qt.KeyboardModifier.ControlModifier)
        visit.driver.finish_jobs()
        assert visit.window.page is page
        needed = visit.window.minimumSizeHint()
        assert needed.width() <= SMALLEST_CLIENT_AREA_PX[0] and needed.height() <= SMALLEST_CLIENT_AREA_PX[1]


def test_tab_reaches_every_button_of_the_measure_screen(open_visit):
    visit = open_visit().to_measure()
    reached = set()
    for _ in range(30):
        assert visit.driver.press(Qt.Key.Key_Tab)
        reached.add(visit.window.focusWidget())
    screen, bar = visit.screen, visit.window.bar
    assert {screen.trial_name, screen.exercising, screen.view_bar.mirror, bar.button("rezero"), bar.main} <= reached


def test_leaving_in_a_trial_keeps_it_and_the_calibration(open_visit):
    visit = open_visit().to_measure()
    visit.driver.act("record")
    visit.driver.wait(2)
    visit.driver.click(visit.window.rail.buttons[Page.PATIENT])
    visit.driver.wait(2)
    visit.driver.act("continue")
    visit.driver.act("resume")
    visit.record(1)
    visit.driver.act("review")
    visit.driver.act("measure")
    visit.record(3)
    (setup,) = visit.setups()
    assert [trial.duration_s for trial in setup.trials] == pytest.approx([2, 1, 3], abs=0.1)


def test_closing_in_a_trial_keeps_it(open_visit):
    visit = open_visit().to_measure()
    visit.driver.act("record")
    visit.driver.wait(3)
    assert visit.window.close()
    visit.store.close()
    (trial,), recovered = stored_trials(visit.store.folder)
    assert (trial.duration_s, recovered) == (pytest.approx(3, abs=0.1), [])


def test_nothing_can_be_recorded_under_another_patients_name(open_visit):
    visit = open_visit().to_measure()
    visit.record(1)
    first_visit = visit.session.visit_id
    visit.driver.click(visit.window.rail.buttons[Page.PATIENT])
    other = visit.store.add_patient("P-002")
    visit.screen.content.select(other.id)
    assert enabled_pages(visit) == [Page.PATIENT]
    assert "ends the visit of P-001" in visit.window.bar.hint.text()

    visit.driver.act("continue")
    assert visit.store.visit(visit.session.visit_id).patient_id == other.id
    assert visit.store.visit(first_visit).trial_count == 1
    assert enabled_pages(visit) == [Page.PATIENT, Page.SENSORS]


def test_the_other_arm_stays_in_the_same_visit(open_visit):
    visit = open_visit().to_measure()
    visit.record(1)
    first_visit = visit.session.visit_id
    visit.driver.click(visit.window.rail.buttons[Page.PATIENT])
    visit.screen.content.set_choice(Choice("n-pose", Scope(side=Side.LEFT)))
    visit.driver.act("continue")
    assert (visit.session.visit_id, visit.session.protocol.scope.side) == (first_visit, Side.LEFT)
    assert Page.REVIEW in enabled_pages(visit)


def test_deleting_the_patient_ends_the_visit(open_visit):
    visit = open_visit().to_measure()
    visit.driver.click(visit.window.rail.buttons[Page.PATIENT])
    visit.store.delete_patient(visit.window.clinic.patient.id)
    visit.screen.content.records_removed.emit()
    assert visit.session is None
    assert enabled_pages(visit) == [Page.PATIENT]


def test_a_full_disk_is_shown_holds_up_closing_and_loses_nothing(open_visit, monkeypatch, qtbot):
    def full(*_):
        error = sqlite3.OperationalError("database or disk is full")
        error.sqlite_errorcode = sqlite3.SQLITE_FULL
        raise error

    visit = open_visit().to_measure()
    with monkeypatch.context() as patch:
        patch.setattr(recorder, "append_samples", full)
        visit.record(3)
        qtbot.waitUntil(lambda: bool(visit.window.banner.notices), timeout=30_000)
        assert "full" in visit.window.banner.notices[0].cause
        assert not visit.window.close()
        assert "not saved" in visit.dialog().text()
        visit.dialog().reject()
    qtbot.waitUntil(lambda: not visit.window.banner.notices, timeout=30_000)
    assert visit.window.close()
    visit.store.close()
    assert stored_trials(visit.store.folder)[0][0].duration_s == pytest.approx(3, abs=0.1)


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_shown_once_logged_without_details_and_stops_no_recording(
    open_visit, monkeypatch, data_folder, qtbot
):
    visit = open_visit().to_measure()
    code, failures = visit.window.clinic.patient.code, []

    def fail(_motion):
        failures.append(code)
        raise KeyError(code)

    visit.driver.act("record")
    with errors_shown(visit.window):
        with monkeypatch.context() as patch:
            patch.setattr(visit.recording.tracking, "push", fail)
            visit.clock.advance(2)
            qtbot.waitUntil(lambda: len(failures) > 3 and bool(visit.window.findChild(QMessageBox)), timeout=30_000)
        text, log = visit.dialog().text(), data_folder / "limbwise.log"
        assert "is saved" in text and str(log) in text
        visit.dialog().accept()
        visit.driver.wait(1)
        visit.driver.act("stop")
    assert log.read_text(encoding="utf-8").count("builtins.KeyError") == 1
    assert code not in log.read_text(encoding="utf-8")
    (setup,) = visit.setups()
    assert setup.trials[0].duration_s == pytest.approx(3, abs=0.1)
    time_s = next(iter(next(iter(visit.store.study(setup).recordings.values())).values())).time_s
    assert max(time_s[1:] - time_s[:-1]) < 0.1


def test_about_gives_the_version_and_the_caution(open_visit):
    visit = open_visit()
    assert visit.driver.press(Qt.Key.Key_F1)
    assert VERSION in visit.dialog().text()
    assert "not a certified medical device" in visit.dialog().text()


def test_a_recording_left_unattended_ends_by_itself(open_visit, monkeypatch):
    monkeypatch.setattr("limbwise.app.session.session._UNATTENDED_S", 5)
    visit = open_visit().to_measure()
    visit.record(6)
    visit.driver.click(visit.window.rail.buttons[Page.PATIENT])
    visit.driver.wait(4)
    assert Page.MEASURE in enabled_pages(visit)
    visit.driver.wait(2)
    assert enabled_pages(visit) == [Page.PATIENT, Page.SENSORS, Page.REVIEW]
    assert [recorder.closed for recorder in visit.session.recorders] == [True]


@pytest.mark.parametrize(
    ("protocol", "doubt"), [("multi-posture", "No angle was entered"), ("n-pose", "end points may be well off")]
)
def test_a_doubt_from_the_calibration_reaches_review(open_visit, protocol, doubt):
    visit = open_visit(protocol).to_measure()
    visit.record(1)
    visit.driver.act("review")
    visit.driver.finish_jobs()
    assert any(doubt in text for text in visit.screen.content.quality.warnings.texts)
