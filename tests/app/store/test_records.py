"""Patients, visits and trials: what goes in comes out, and what is deleted is gone."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from limbwise.app.flow.wizard import Override
from limbwise.app.review.results import visit_results
from limbwise.app.store import Store
from limbwise.core.analysis import analyze
from limbwise.core.body import Segment, Side
from limbwise.core.calibration.result import Calibration
from limbwise.core.samples import Samples
from limbwise.core.study import Mark, Span, StepEntry
from limbwise.core.text import InputError
from support.visits import arm_samples, arm_study, begin_recording, folder_bytes


def test_search_ignores_case_accents_and_word_order_and_has_no_wildcards(store):
    store.add_patient("P-001", "Ångström Test", date(1970, 3, 4))
    store.add_patient("P-002", "試験", notes="100% better'; DROP TABLE patients; --")

    def found(text):
        return [patient.code for patient in store.patients(text)]

    assert found("test ANGSTROM") == found("1970-03") == ["P-001"]
    assert found("試") == found("%") == found("'; drop") == ["P-002"]
    assert found("_") == []
    assert found("") == ["P-002", "P-001"]


@pytest.mark.parametrize(
    ("code", "born", "cause"),
    [("  ", None, "needs an ID"), (" p-001", None, "already has"), ("P-2", date.today() + timedelta(2), "future")],
)
def test_a_patient_is_refused(store, code, born, cause):
    store.add_patient("P-001")
    with pytest.raises(InputError, match=cause):
        store.add_patient(code, "", born)
    assert len(store.patients()) == 1


def test_a_patient_in_a_log_shows_no_details(store):
    assert repr(store.add_patient("P-001", "Secret", date(1970, 3, 4), "note")) == "Patient(id=1)"


def test_settings_assignments_and_the_last_choice_outlast_a_restart(data_folder):
    with Store() as store:
        patient = store.add_patient("P-001")
        store.add_visit(patient.id, {"protocol": "child"})
        store.import_study(patient.id, arm_study())
        store.set_setting("theme", {"mode": "dark"})
        store.remember_assignments({"a": Segment.THORAX, "b": Segment.PELVIS})
        store.remember_assignments({"c": Segment.THORAX})
    with Store(data_folder) as store:
        assert store.last_choice(patient.id) == {"protocol": "child"}
        assert (store.setting("theme"), store.setting("absent", 3)) == ({"mode": "dark"}, 3)
        assert store.assignments() == {"b": Segment.PELVIS, "c": Segment.THORAX}
        assert len(store.visits(patient.id)) == 1  # nothing was recorded in the other


def test_a_recording_loads_as_a_study_counted_from_when_every_sensor_had_started(store):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    recorder = store.record(visit.id, "n-pose", arm_study().mounting, use_magnetometer=False)
    recorder.add({Segment.THORAX: arm_samples(-1, 0, clock_s=5000)[Segment.THORAX]})
    step = StepEntry("n-pose", Span("", 5000.25, 5001.75), Side.LEFT, {"elbow_flexion_deg": 10}, "moved")
    calibration = analyze(arm_study()).calibration
    recorder.set_steps([replace(step, name="pronation")])
    recorder.set_steps([step], [Override(5001.0, "pronation", "skip")])
    recorder.set_calibration(calibration)
    recorder.mark(5002, "before any trial")
    recorder.start_trial("bend", 5002)
    recorder.mark(5003, "pain")
    recorder.stop_trial(5004)
    recorder.rezero(5004, 5005)
    recorder.start_trial("BEND", 5006, "gait")
    for second in range(10):
        recorder.add(arm_samples(second, second + 1, clock_s=5000))
        recorder.flush()
    recorder.close()

    (setup,) = store.setups(visit.id)
    study = store.study(setup)
    ((name, recording),) = study.recordings.items()
    truth = arm_samples()[Segment.RIGHT_FOREARM]
    np.testing.assert_allclose(recording[Segment.RIGHT_FOREARM].time_s, truth.time_s, atol=1e-9)
    np.testing.assert_allclose(recording[Segment.RIGHT_FOREARM].quat, truth.quat, atol=1e-7)
    assert recording[Segment.THORAX].time_s[0] == -1
    assert study.steps == (replace(step, span=Span(name, 0.25, 1.75)),)
    assert [(t.name, t.span, t.kind, t.marks) for t in study.trials] == [
        ("bend", Span(name, 2, 4), "movement", (Mark(3, "pain"),)),
        ("BEND (2)", Span(name, 6, None), "gait", ()),
    ]
    assert (study.rezeros, study.use_magnetometer) == ((Span(name, 4, 5),), False)
    assert Calibration.from_dict(setup.calibration) == calibration
    assert [(one["step"], one["action"]) for one in setup.overrides] == [("pronation", "skip")]
    assert store.recovered() == []


def test_a_channel_that_comes_and_goes_is_unknown_in_between(store):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    recorder = begin_recording(store, visit.id)
    recorder.flush()
    recorder.add({Segment.THORAX: Samples(np.array([2.0]), gyr_rad_s=np.array([[1.0, 2.0, 1e300]]))})
    recorder.close()
    thorax = next(iter(store.study(store.setups(visit.id)[0]).recordings.values()))[Segment.THORAX]
    assert np.isnan(thorax.gyr_rad_s[:-1]).all() and np.isnan(thorax.quat[-1]).all()
    assert thorax.gyr_rad_s[-1].tolist() == [1, 2, np.inf]


def test_an_abandoned_recording_and_a_trial_without_samples_leave_nothing(store):
    patient = store.add_patient("P-001")
    visit = store.add_visit(patient.id, {})
    abandoned = store.record(visit.id, "guided", {})
    abandoned.add(arm_samples())
    abandoned.close()
    assert store.visits(patient.id) == []
    recorder = begin_recording(store, visit.id)
    recorder.start_trial("bounce", 1.0)
    recorder.start_trial("after the end", 1.001)
    recorder.stop_trial(1.002)
    recorder.close()
    assert store.setups(visit.id)[0].trials == ()
    assert store.visit(visit.id).trial_count == 0


def test_a_cancelled_import_saves_nothing(store):
    def cancel(done):
        if done > 0.5:
            raise KeyboardInterrupt

    patient = store.add_patient("P-001")
    with pytest.raises(KeyboardInterrupt):
        store.import_study(patient.id, arm_study(), progress=cancel)
    assert store.visits(patient.id) == []


def test_trimming_loses_nothing_and_stays_inside_the_trial(store):
    visit = store.import_study(store.add_patient("P-001").id, arm_study())
    before = store.setups(visit.id)[0].trials[0]
    store.add_mark(before.id, 7.0, "late")
    store.trim_trial(before.id, (0.0, 4.0))
    trimmed = store.setups(visit.id)[0].trials[0].trial
    assert (trimmed.span.from_s, trimmed.span.to_s, trimmed.marks) == (2, 4, ())
    with pytest.raises(InputError, match="nothing of the trial"):
        store.trim_trial(before.id, (8.5, 9.5))
    store.trim_trial(before.id, None)
    assert store.setups(visit.id)[0].trials[0].trial == replace(before.trial, marks=(Mark(7.0, "late"),))


def test_deleting_leaves_no_trace_on_the_disk_and_spares_the_others(store):
    rng = random.Random(1)
    patients = [store.add_patient(f"ID-{k:03}", f"name-{k:03}", notes="x" * rng.randrange(3000)) for k in range(60)]
    for patient in rng.sample(patients, 30):  # rows move between pages
        store.update_patient(replace(patient, notes="y" * rng.randrange(6000)))
    gone, kept = patients[::6], patients[1]
    visits = [store.import_study(p.id, arm_study(deg), datetime(2001, 2, 3)) for p, deg in ((gone[0], 77), (kept, 99))]
    store.rename_trial(store.setups(visits[0].id)[0].trials[0].id, "private-trial")
    visit_results(store, visits[0].id)
    sample = arm_samples(right_deg=77)[Segment.RIGHT_FOREARM].quat[140].astype("<f4").tobytes()
    traces = [sample, b"private-trial", *(text.encode() for p in gone for text in (p.code, p.name))]
    on_disk = folder_bytes(store.folder)
    assert all(trace in on_disk for trace in traces)

    for patient in gone:
        store.delete_patient(patient.id)

    on_disk = folder_bytes(store.folder)
    assert [trace for trace in traces if trace in on_disk] == []
    assert list((store.folder / "cache").iterdir()) == []
    assert len(store.patients()) == 50
    assert visit_results(store, visits[1].id).outcome.ranges["right_elbow_flexion_deg"].max_deg == pytest.approx(99)


def test_a_corrected_name_leaves_no_trace(store):
    patient = store.add_patient("P-001", "the wrong person")
    store.update_patient(replace(patient, name=""))
    assert b"wrong person" not in folder_bytes(store.folder)


def test_deleting_the_visit_being_recorded_stops_its_recording_quietly(store):
    patient = store.add_patient("P-001")
    recorder = begin_recording(store, store.add_visit(patient.id, {}).id)
    store.delete_patient(patient.id)
    recorder.add(arm_samples(2, 3))
    recorder.start_trial("late", 2)
    recorder.close()
    assert recorder.closed and store.patients() == []
