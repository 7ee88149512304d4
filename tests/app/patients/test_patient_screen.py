"""The Patient screen, through its widgets."""

import shutil
from datetime import date

import pytest
from PySide6.QtCore import QDate, Qt, QTimer
from PySide6.QtWidgets import QDateEdit

from limbwise.app.flow.protocol import Limb, Scope
from limbwise.app.patients.choice import Choice
from limbwise.app.patients.opening import open_store
from limbwise.app.patients.screen import PatientScreen
from limbwise.app.store import Store
from limbwise.core.body import Side
from limbwise.widgets.theme import apply_theme
from support.prompts import answer, click, dialog, pick_file, settle
from support.visits import arm_samples, arm_study, begin_recording


@pytest.fixture
def screen(qtbot, store):
    apply_theme()
    patients = PatientScreen(store)
    qtbot.addWidget(patients)
    patients.resize(1150, 640)
    patients.show()
    yield patients
    settle(qtbot)


def listed(screen):
    return [screen.list.item(row).text() for row in range(screen.list.count())]


def test_the_first_patient_needs_only_an_id(qtbot, screen):
    assert screen.patient() is None and "first patient" in screen.welcome.text()
    click(qtbot, screen.add)
    form = dialog()
    click(qtbot, form.ok)
    assert "needs an ID" in form.refusal.notices[0].cause
    qtbot.keyClicks(form.code, "P-001")
    with qtbot.waitSignal(screen.changed):
        qtbot.keyClick(form.code, Qt.Key.Key_Return)
    assert screen.patient().code == "P-001" and listed(screen) == ["P-001"]


def test_details_are_edited_and_an_ambiguous_birth_date_refused(qtbot, store, screen):
    screen.select(store.add_patient("P-001").id)
    click(qtbot, screen.edit)
    form = dialog()
    form.name.setText("<b>Åñ</b>")
    form.birth_date.setText("03/04/70")
    click(qtbot, form.ok)
    assert "year-month-day" in form.refusal.notices[0].cause and store.patients()[0].name == ""
    form.birth_date.setText("1970-3-4")
    click(qtbot, form.ok)
    assert store.patients()[0].birth_date == date(1970, 3, 4)
    assert (screen.heading.text(), screen.heading.textFormat()) == ("P-001 · <b>Åñ</b>", Qt.TextFormat.PlainText)


def test_search_picks_by_keyboard_and_never_leaves_a_hidden_patient_selected(qtbot, store, screen):
    for code in ("P-001", "P-002"):
        store.add_patient(code)
    screen.refresh()
    assert screen.patient() is None
    qtbot.keyClicks(screen.search, "002")
    qtbot.keyClick(screen.search, Qt.Key.Key_Return)
    assert screen.patient().code == "P-002"
    qtbot.keyClicks(screen.search, "9")
    assert screen.patient() is None and "Nobody" in screen.welcome.text()
    qtbot.keyClick(screen.search, Qt.Key.Key_Return)
    assert dialog().code.text() == "0029"
    dialog().reject()


def test_each_patients_last_choices_are_preselected(store, screen):
    first, second = store.add_patient("P-001"), store.add_patient("P-002")
    last = Choice("functional", Scope(Limb.ARM, Side.LEFT, hand=False, seated=True))
    store.add_visit(first.id, last.to_dict())
    screen.select(first.id)
    panel = screen.choices
    assert screen.choice() == last
    assert panel.sides[Side.LEFT].isChecked() and panel.seated.isChecked() and not panel.hand.isChecked()
    screen.select(second.id)
    assert screen.choice() == Choice()
    assert Choice.from_dict(last.to_dict() | {"protocol": "withdrawn"}) == Choice("guided", last.scope)


def test_every_choice_on_offer_gives_a_protocol_with_the_right_sensors(qtbot, store, screen):
    screen.select(store.add_patient("P-001").id)
    panel, seen = screen.choices, set()
    for kind, sides in {"legs": {*Side}, "child": {*Side}, "arms": {*Side}, "arm": {Side.RIGHT}}.items():
        click(qtbot, panel.kinds[kind])
        for index in range(panel.protocol.count()):
            panel.protocol.setCurrentIndex(index)
            panel.protocol.activated.emit(index)
            panel.variant.setCurrentIndex(panel.variant.count() - 1)
            if panel.variant.isVisible():
                panel.variant.activated.emit(panel.variant.currentIndex())
            for box in (panel.hand, panel.seated):
                box.click()
            protocol = screen.choice().load()
            assert {segment.side for segment in protocol.segments} - {None} == sides
            assert ("pelvis" in protocol.segments, protocol.playful) == (kind == "legs", kind == "child")
            assert protocol.scope.seated == panel.seated.isChecked()
            assert screen.minimumSizeHint().height() <= 640
            seen.add(protocol.name)
    assert len(seen) == 8
    click(qtbot, panel.sides[Side.LEFT])
    assert screen.choice().scope.side is Side.LEFT


def test_legs_are_measured_as_gait_unless_the_patient_is_seated(qtbot, store, screen):
    screen.select(store.add_patient("P-001").id)
    panel = screen.choices
    click(qtbot, panel.kinds["legs"])
    assert screen.choice().load().trial_kind == "gait"
    click(qtbot, panel.kinds["arm"])
    panel.seated.click()
    click(qtbot, panel.kinds["legs"])
    assert screen.choice().protocol == "guided"


def test_a_visit_is_imported_opened_redated_and_deleted(qtbot, store, screen):
    patient = store.add_patient("P-001")
    screen.select(patient.id)
    visits, opened = screen.visits, []
    screen.visit_opened.connect(opened.append)
    click(qtbot, visits.import_files)
    importer = dialog()
    importer.study = arm_study  # its own pages have their own tests
    importer.accept()
    settle(qtbot)
    click(qtbot, visits.open)
    assert opened == [store.visits(patient.id)[0].id] * 2
    visits.change_date.trigger()
    dialog().findChild(QDateEdit).setDate(QDate(2020, 2, 29))
    click(qtbot, dialog().ok)
    assert "2020" in visits.list.item(0).text() and "2 trials" in visits.list.item(0).text()
    visits.delete.trigger()
    with qtbot.waitSignal(screen.records_removed):
        answer(qtbot, "Delete visit")
    assert store.visits(patient.id) == [] and not visits.open.isVisible()


def test_a_patient_is_deleted_only_after_confirming_and_a_backup_brings_them_back(qtbot, store, screen, tmp_path):
    screen.select(store.add_patient("P-001").id)
    click(qtbot, screen.back_up)
    pick_file(qtbot, tmp_path / "backup")
    assert "keep it somewhere safe" in answer(qtbot, "OK")
    click(qtbot, screen.delete)
    qtbot.keyClick(dialog(), Qt.Key.Key_Return)
    assert listed(screen) == ["P-001"]
    click(qtbot, screen.delete)
    assert "P-001" in answer(qtbot, "Delete patient")
    assert listed(screen) == [] and screen.patient() is None

    replaced = []
    screen.records_replaced.connect(lambda: replaced.append(True))
    (tmp_path / "bad.sqlite").write_text("not a backup" * 20)
    for name, said, after in (("bad.sqlite", "damaged", []), ("backup.sqlite", "restored", ["P-001"])):
        click(qtbot, screen.restore)
        pick_file(qtbot, tmp_path / name)
        answer(qtbot, "Restore")
        assert said in answer(qtbot, "OK")
        assert listed(screen) == after and screen.isEnabled() and len(replaced) == len(after)


def test_a_recovered_trial_is_offered_until_it_is_reviewed(qtbot, store, tmp_path):
    recorder = begin_recording(store, store.add_visit(store.add_patient("P-001").id, {}).id)
    recorder.start_trial("cut short", 2.0)
    recorder.add(arm_samples(2, 9))
    recorder.flush()
    for path in store.folder.glob("limbwise.sqlite*"):  # the disk, as a power cut would leave it
        shutil.copy(path, tmp_path)
    with Store(tmp_path) as after:
        screen = PatientScreen(after)
        qtbot.addWidget(screen)
        assert all(text in str(screen.recovery.notices[0]) for text in ("cut short", "P-001", "7 s"))
        with qtbot.waitSignal(screen.visit_opened) as opened:
            screen.recovery.action_clicked.emit()
        assert opened.args == [recorder.visit_id] and screen.patient().code == "P-001"
        assert screen.recovery.notices == () and after.recovered() == []


def open_answering(qtbot, reply):
    said = []
    QTimer.singleShot(0, lambda: said.append(answer(qtbot, reply)))
    return open_store(), said[0]


def test_a_second_copy_is_told_so(qtbot, store):
    opened, said = open_answering(qtbot, "Close")
    assert opened is None and "already running" in said


def test_a_damaged_store_is_set_aside_only_if_the_operator_says_so(qtbot, data_folder):
    (data_folder / "limbwise.sqlite").write_text("damaged" * 50)
    assert open_answering(qtbot, "Close")[0] is None
    with open_answering(qtbot, "Start with no patients")[0] as store:
        assert store.patients() == []
    assert [path.read_text() for path in data_folder.glob("*replaced*.sqlite")] == ["damaged" * 50]


@pytest.mark.parametrize(("name", "time"), [("guided", "35 s"), ("multi-posture", "2½ min")])
def test_a_long_calibration_is_timed_in_minutes(screen, name, time):
    screen.choices.set_choice(Choice(name))
    assert screen.choices.needs.text() == f"4 sensors, about {time} to calibrate."
