"""An exported visit gives the angles that Review shows, and does not say whose they are."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from limbwise.app.cli import main
from limbwise.app.review.results import visit_results
from limbwise.app.store.sharing import export_visit
from limbwise.core.analysis import analyze
from limbwise.core.text import InputError, Notice
from limbwise.devices.study_file import read_study
from support import SHARED, needs_shared
from support.visits import arm_samples, arm_study, begin_recording, folder_bytes


def assert_analyze_agrees_with_review(store, visit_id, folder):
    export_visit(store, visit_id, folder / "study")
    assert main(["analyze", str(folder / "study" / "study.toml"), "--out", str(folder / "out"), "--no-report"]) == 0
    for trial in visit_results(store, visit_id).outcome.trials:
        table = np.genfromtxt(folder / "out" / f"{trial.trial.name}.csv", delimiter=",", names=True)
        np.testing.assert_allclose(table["time_s"], trial.frames.time_s, atol=1e-5)
        for column, shown_deg in trial.frames.angles_deg.items():
            np.testing.assert_allclose(table[column], shown_deg, atol=0.01, err_msg=column)


def test_a_recorded_and_trimmed_visit(store, tmp_path):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    recorder = begin_recording(store, visit.id, clock_s=123456.789)
    recorder.add(arm_samples(2, 10, clock_s=123456.789))
    recorder.start_trial("bend", 123459.0)
    recorder.close()
    store.trim_trial(store.setups(visit.id)[0].trials[0].id, (3.0, 7.0))
    assert_analyze_agrees_with_review(store, visit.id, tmp_path)


@needs_shared
@pytest.mark.parametrize("case", ["gait-overground/S02", "arm-aberdeen/P001"])
def test_real_recordings(store, tmp_path, case):
    study = read_study(SHARED / "cases" / case / "study.toml")
    visit = store.import_study(store.add_patient("P-001").id, study)
    for shown, direct in zip(visit_results(store, visit.id).outcome.trials, analyze(study).trials, strict=True):
        for column, direct_deg in direct.frames.angles_deg.items():
            np.testing.assert_allclose(shown.frames.angles_deg[column], direct_deg, atol=0.01)
    assert_analyze_agrees_with_review(store, visit.id, tmp_path)


def test_the_patient_is_not_named_even_where_the_operator_typed_them_in(store, tmp_path):
    patient = store.add_patient("XQ-4711", "Zzfirst Zzlast 試験", date(1970, 3, 4), "zznote")
    visit = store.import_study(patient.id, arm_study(), datetime(2021, 7, 9))
    first, second = store.setups(visit.id)[0].trials
    store.rename_trial(first.id, "ZZFIRST_reach")
    store.rename_trial(second.id, "zzlast_reach")
    store.add_mark(first.id, 3.0, "xq4711 born 4.3.1970 (1970-03-04) 試験さん: pain")
    export_visit(store, visit.id, tmp_path)
    written = (folder_bytes(tmp_path).decode() + str([p.relative_to(tmp_path) for p in tmp_path.rglob("*")])).lower()
    assert [word for word in ("zz", "xq", "試験", "3.1970", "1970-", "2021-") if word in written] == []
    trials = read_study(tmp_path / "study.toml").trials
    assert [trial.name for trial in trials] == ["x_reach", "x_reach (2)"]
    assert trials[0].marks[0].text == "x born x (x) xさん: pain"


def test_warnings_carry_neither_file_names_nor_the_patient(store, tmp_path):
    patient = store.add_patient("P-001", "Zzfirst Zzlast")
    study = arm_study()
    warnings = (
        Notice("sample-order", "zzward_20210709.csv: Some samples were out of order."),
        Notice("check-failed", "Zzlast could not bend", "Ask Zzfirst."),
    )
    steps = tuple(replace(step, accepted_despite="Zzfirst moved") for step in study.steps)
    export_visit(store, store.import_study(patient.id, replace(study, steps=steps, warnings=warnings)).id, tmp_path)
    assert b"zz" not in folder_bytes(tmp_path).lower()
    assert read_study(tmp_path).warnings == (Notice("check-failed", "x could not bend", "Ask x."),)


def test_an_assumed_angle_is_still_warned_of_in_the_exported_study(store, tmp_path):
    assumed = Notice(
        "angle-assumed", "The angle was assumed in: wrist bent.", "If it was less, the angles read too large."
    )
    study = replace(arm_study(), warnings=(assumed,))
    export_visit(store, store.import_study(store.add_patient("P-001").id, study).id, tmp_path)
    assert read_study(tmp_path).warnings == (assumed,)


def test_each_calibration_is_a_study_and_a_used_folder_is_refused(store, tmp_path):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    for peak_deg in (50, 100):
        recorder = begin_recording(store, visit.id)
        recorder.add(arm_samples(2, 4, peak_deg))
        recorder.start_trial("bend", 2.0)
        recorder.close()
    export_visit(store, visit.id, tmp_path)
    trials = [analyze(read_study(path)).trials[0] for path in sorted(tmp_path.glob("*/study.toml"))]
    assert [round(trial.frames.angles_deg["right_elbow_flexion_deg"].max()) for trial in trials] == [50, 100]
    with pytest.raises(InputError, match="not empty"):
        export_visit(store, visit.id, tmp_path)
