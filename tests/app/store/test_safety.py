"""Crashes, full disks, damage, other versions and other copies."""

import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from limbwise.app.patients.choice import Choice
from limbwise.app.review.results import visit_results
from limbwise.app.store import DamagedStoreError, Store, StoreError, check_store, database
from limbwise.app.store.store import replace_damaged
from limbwise.core.body import Segment
from limbwise.core.calibration.result import Calibration
from limbwise.core.text import InputError
from support import ROOT
from support.visits import arm_samples, arm_study, begin_recording

FILE = "limbwise.sqlite"
ELBOW = "right_elbow_flexion_deg"
RECORDING_PROCESS = """
import itertools, time
from limbwise.app.store import Store
from support.visits import arm_samples, begin_recording

store = Store()
recorder = begin_recording(store, store.add_visit(store.add_patient("P-001").id, {}).id)
recorder.start_trial("cut short", 2.0)
recorder.mark(2.5, "pain")
for tick in itertools.count(100):
    recorder.add(arm_samples(tick / 50, (tick + 1) / 50))
    print(tick / 50, flush=True)
    time.sleep(0.02)
"""


def test_a_killed_process_loses_at_most_a_second_and_its_trial_is_offered():
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    command = [sys.executable, "-c", RECORDING_PROCESS]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            while float(process.stdout.readline()) < 4.1:
                pass
            with pytest.raises(StoreError, match="already running"):
                Store()
        finally:
            process.kill()
        last_s = max([4.1, *map(float, process.stdout.read().split())])

    with Store() as store:
        (found,) = store.recovered()
        assert (found.name, found.patient.code) == ("cut short", "P-001")
        assert 0 <= round(last_s - (2.0 + found.duration_s), 6) <= 1.0
        (trial,) = visit_results(store, found.visit.id).outcome.trials
        assert trial.ranges[ELBOW].max_deg == pytest.approx(120, abs=0.1)
        assert [mark.text for mark in trial.trial.marks] == ["pain"]
    with Store() as store:
        store.acknowledge_recovered(store.recovered()[0].trial_id)
        assert store.recovered() == []


def test_a_second_copy_is_refused_until_the_first_closes():
    with Store() as first:
        with pytest.raises(StoreError, match="already running"):
            Store()
        assert [notice.code for notice in check_store() if notice.code != "store-low-space"] == ["store-in-use"]
        first.add_patient("P-001")
    with Store() as second:
        assert len(second.patients()) == 1


def test_on_a_full_disk_the_recording_waits_in_memory_and_nothing_is_lost(store, monkeypatch, caplog):
    patient = store.add_patient("P-001", "Secret Name")
    recorder = begin_recording(store, store.add_visit(patient.id, {}).id)
    recorder.flush()
    connect = database.connect

    def cramped(path):
        connection = connect(path)
        connection.execute("PRAGMA max_page_count = 1")  # SQLite then fails as it does when the disk is full
        return connection

    with monkeypatch.context() as patch:
        patch.setattr(database, "connect", cramped)
        recorder.add(arm_samples(2, 40))
        recorder.start_trial("Secret trial", 2.0)
        deadline = time.monotonic() + 60
        while recorder.problem is None and time.monotonic() < deadline:
            time.sleep(0.02)
        assert "is full" in recorder.problem.cause
        with pytest.raises(StoreError, match="is full"):
            store.import_study(patient.id, arm_study())
        with pytest.raises(StoreError, match="is full"):
            store.close()
    recorder.close()
    assert recorder.problem is None
    (visit,) = store.visits(patient.id)
    (recording,) = store.study(store.setups(visit.id)[0]).recordings.values()
    assert {len(samples) for samples in recording.values()} == {40 * 50}
    assert "cannot be saved" in caplog.text and "Secret" not in caplog.text and "P-001" not in caplog.text


def filled(folder):
    with Store(folder) as store:
        store.import_study(store.add_patient("P-001").id, arm_study())
    return folder / FILE


def run_sql(path, sql):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(sql)


def overwrite(path, old, new):
    content = path.read_bytes()
    assert old in content
    path.write_bytes(content.replace(old, new))


def wipe_patients(path):
    start = path.read_bytes().index(b"P-001") // 16384 * 16384
    with path.open("r+b") as file:
        file.seek(start)
        file.write(b"\xff" * 16384)


HARMS = {
    "text": (lambda path: path.write_text("not a database" * 100), "damaged"),
    "cut": (lambda path: path.write_bytes(path.read_bytes()[:40_000]), "damaged"),
    "page": (wipe_patients, "damaged"),
    "table": (lambda path: run_sql(path, "DROP TABLE marks"), "damaged"),
    "column": (lambda path: overwrite(path, b"birth_date TEXT", b"birth_dXte TEXT"), "damaged"),
    "foreign": (lambda path: run_sql(path, "PRAGMA application_id = 7"), "not a file of Limbwise"),
    "newer": (lambda path: run_sql(path, "PRAGMA user_version = 999"), "newer Limbwise"),
}


@pytest.mark.parametrize(("harm", "cause"), HARMS.values(), ids=HARMS)
def test_a_store_that_cannot_be_used_is_named_and_left_as_it_is(data_folder, harm, cause):
    path = filled(data_folder)
    harm(path)
    before = path.read_bytes()
    with pytest.raises(StoreError, match=cause) as refusal:
        Store()
    assert str(path) in str(refusal.value)
    assert any(cause in notice.cause for notice in check_store())
    assert path.read_bytes() == before


@pytest.mark.parametrize(("harm", "cause"), HARMS.values(), ids=HARMS)
def test_a_bad_backup_is_refused_and_changes_nothing(store, tmp_path, harm, cause):
    backup = filled(tmp_path)
    harm(backup)
    store.add_patient("P-002")
    with pytest.raises(StoreError, match=cause) as refusal:
        store.restore(backup)
    assert str(backup) in str(refusal.value)
    assert [patient.code for patient in store.patients()] == ["P-002"]
    assert not list(store.folder.glob("*replaced*")) and not list(store.folder.glob(".*"))


def flip_a_sample(path):
    sample = arm_samples()[Segment.RIGHT_FOREARM].quat[140].astype("<f4").tobytes()
    overwrite(path, sample, sample[4:] + sample[:4])  # still a rotation, so only the checksum can tell


def test_a_damaged_sample_becomes_a_gap_with_a_warning_and_never_an_angle(data_folder, tmp_path):
    with Store() as store:
        recorder = begin_recording(store, store.add_visit(store.add_patient("P-001").id, {}).id)
        recorder.start_trial("bend", 2.0)
        for part in ((2, 2.5), (2.5, 3.5), (3.5, 4)):
            recorder.flush()
            recorder.add(arm_samples(*part))
    flip_a_sample(data_folder / FILE)
    assert "store-damaged" in [notice.code for notice in check_store()]
    with Store(tmp_path) as other, pytest.raises(DamagedStoreError):
        other.restore(data_folder / FILE)
    with Store() as store:
        outcome = visit_results(store, recorder.visit_id).outcome
    assert outcome.ranges[ELBOW].max_deg == pytest.approx(60, abs=1)
    assert any(notice.code == "damaged-samples" and "right forearm" in notice.cause for notice in outcome.warnings)


def test_a_backup_made_while_recording_restores_and_the_replaced_records_are_kept(store, tmp_path):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    recorder = begin_recording(store, visit.id)
    recorder.start_trial("bend", 2.0)
    recorder.add(arm_samples(2, 4))
    recorder.flush()
    store.back_up(tmp_path / "backup")
    assert [path.name for path in tmp_path.iterdir()] == ["backup"]
    with pytest.raises(StoreError, match="being recorded"):
        store.restore(tmp_path / "backup")
    recorder.close()
    store.add_patient("P-002")

    kept = store.restore(tmp_path / "backup")

    assert [patient.code for patient in store.patients()] == ["P-001"]
    assert visit_results(store, visit.id).outcome.ranges[ELBOW].max_deg == pytest.approx(120)
    store.restore(kept)
    assert len(store.patients()) == 2


def test_a_backup_that_fails_leaves_the_earlier_one(store, tmp_path):
    def cancel(_done):
        raise KeyboardInterrupt

    (tmp_path / "backup").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        store.back_up(tmp_path / "backup", cancel)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
    for target in (store.folder / FILE, tmp_path / "absent" / "backup"):
        with pytest.raises(InputError, match=target.name):
            store.back_up(target)
    (tmp_path / "empty").touch()
    for source in (tmp_path / "empty", tmp_path / "absent", store.folder / FILE):
        with pytest.raises(InputError, match=source.name):
            store.restore(source)


@pytest.mark.skipif(os.name == "nt", reason="Windows has access lists in place of modes")
def test_only_the_user_can_read_the_records(tmp_path):
    with Store(tmp_path / "new") as store:
        visit_results(store, store.import_study(store.add_patient("P-001").id, arm_study()).id)
        store.back_up(tmp_path / "backup")
        assert [path for path in tmp_path.rglob("*") if path.stat().st_mode & 0o077] == []


def test_the_doctor_creates_nothing_and_names_a_folder_that_cannot_be_one(tmp_path):
    assert [notice for notice in check_store(tmp_path / "a" / "b") if notice.code != "store-low-space"] == []
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "file").touch()
    assert [notice.code for notice in check_store(tmp_path / "file" / "b")] == ["store-not-writable"]
    with pytest.raises(StoreError, match="cannot be read or written"):
        Store(tmp_path / "file" / "b")


@pytest.fixture
def format_1(data_folder):
    run_sql(data_folder / FILE, Path(__file__).with_name("format-1.sql").read_text())
    return data_folder / FILE


def assert_holds_the_format_1_visit(store):
    (patient,) = store.patients()
    (visit,) = store.visits(patient.id)
    (trial,) = visit_results(store, visit.id).outcome.trials
    assert (patient.code, str(patient.birth_date), str(visit.started.date())) == ("P-001", "1970-03-04", "2026-01-05")
    assert (trial.trial.name, trial.trial.span.to_s, trial.trial.marks[0].text) == ("bend", 3.5, "pain")
    assert trial.ranges[ELBOW].max_deg == pytest.approx(120, abs=0.1)
    assert store.assignments() == {"sensor-1": Segment.THORAX}
    assert Calibration.from_dict(store.setups(visit.id)[0].calibration).method == "n-pose"
    assert Choice.from_dict(visit.choice).protocol == "n-pose"


def test_a_store_of_the_first_format_opens(format_1):
    with Store() as store:
        assert_holds_the_format_1_visit(store)


def test_a_later_format_migrates_all_or_nothing(format_1, monkeypatch):
    released = database.MIGRATIONS
    monkeypatch.setattr(database, "MIGRATIONS", [*released, "ALTER TABLE patients ADD COLUMN height; NOT SQL"])
    with pytest.raises(sqlite3.OperationalError):
        Store()
    assert database.verify(format_1) == 1
    monkeypatch.setattr(database, "MIGRATIONS", [*released, "ALTER TABLE patients ADD COLUMN height"])
    with Store() as store:
        assert_holds_the_format_1_visit(store)
    assert database.verify(format_1) == len(released) + 1


def test_a_backup_takes_the_place_of_a_store_that_will_not_open(data_folder, tmp_path):
    (data_folder / FILE).write_text("damaged" * 50)
    kept = replace_damaged(data_folder, filled(tmp_path))
    with Store() as store:
        assert len(store.patients()) == 1
    assert kept.read_text() == "damaged" * 50
