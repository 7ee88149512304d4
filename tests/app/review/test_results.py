"""A stored visit's figures, their cache, and a patient's history."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from limbwise.app.flow.wizard import Override
from limbwise.app.review import results
from limbwise.app.review.history import patient_history, repetition_table, retest_table
from limbwise.app.review.results import visit_results
from limbwise.app.review.wording import override_lines
from limbwise.app.store import cache
from limbwise.core.analysis import analyze
from support.visits import arm_samples, arm_study, begin_recording

ELBOW = "right_elbow_flexion_deg"


@pytest.fixture
def analyses(monkeypatch):
    """Counts the real analyses."""
    calls = []
    monkeypatch.setattr(results, "analyze", lambda *args, **more: calls.append(1) or analyze(*args, **more))
    return calls


def test_the_cache_serves_the_same_figures_until_anything_they_rest_on_changes(store, analyses, monkeypatch):
    visit = store.import_study(store.add_patient("P-001").id, arm_study())
    fresh = visit_results(store, visit.id)
    first = fresh.trials[0]
    store.rename_trial(first.stored.id, "renamed")
    store.add_mark(first.stored.id, 3.0)
    cached = visit_results(store, visit.id).outcome
    assert len(analyses) == 1
    assert cached.trials[0].trial.name == "renamed"
    assert (cached.calibration, cached.ranges) == (fresh.outcome.calibration, fresh.outcome.ranges)
    np.testing.assert_equal(vars(cached.trials[1].frames), vars(fresh.outcome.trials[1].frames))

    changes = [
        lambda: store.trim_trial(first.stored.id, (2.0, 2.52)),
        lambda: store.set_method(first.setup.id, "manual"),
        lambda: monkeypatch.setattr(cache, "_code_digest", lambda: "a later release"),
        lambda: [path.write_bytes(path.read_bytes()[:999]) for path in store.folder.rglob("*.npz")],
    ]
    for count, change in enumerate(changes, 2):
        change()
        assert visit_results(store, visit.id).outcome.trials[0].ranges[ELBOW].max_deg == pytest.approx(60)
        assert len(analyses) == count


def test_samples_inside_a_trial_outdate_the_cache_and_idle_ones_do_not(store, analyses):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    recorder = begin_recording(store, visit.id)
    recorder.start_trial("bend", 2.0)
    recorder.stop_trial(4.0)
    for part, highest_deg, count in (((2, 2.52), 60, 1), ((2.52, 7), 120, 2), ((7, 20), 120, 2)):
        recorder.add(arm_samples(*part))
        recorder.flush()
        assert visit_results(store, visit.id).outcome.ranges[ELBOW].max_deg == pytest.approx(highest_deg)
        assert len(analyses) == count


def test_the_cache_is_bounded(store, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 1)
    patient = store.add_patient("P-001")
    for _ in range(3):
        visit_results(store, store.import_study(patient.id, arm_study()).id)
    assert len(list(store.folder.rglob("*.npz"))) == 1


def test_a_visit_with_several_calibrations_reports_all_that_can_be_computed(store):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    for method, peak_deg in (("n-pose", 50), ("functional", 140), ("manual", 100)):
        recorder = begin_recording(store, visit.id, method=method)
        recorder.add(arm_samples(2, 4, peak_deg))
        recorder.start_trial(f"by {method}", 2.0)
        recorder.close()
    found = visit_results(store, visit.id)
    assert [bool(trial.problem) for trial in found.trials] == [False, True, False]
    assert found.outcome.ranges[ELBOW].max_deg == pytest.approx(100)
    warnings = {notice.code: notice.cause for notice in found.outcome.warnings}
    assert "by functional" in warnings["not-computed"] and "several-calibrations" in warnings
    history = patient_history(store, visit.patient_id)
    assert ([round(one.point.max_deg) for one in history.readings[ELBOW]], history.left_out) == ([100], 1)


def test_the_saved_calibration_stands_in_when_it_cannot_be_fitted_again(store):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    recorder = begin_recording(store, visit.id)
    recorder.set_calibration(replace(analyze(arm_study()).calibration, method="functional"))
    recorder.add(arm_samples(2, 4))
    recorder.start_trial("bend", 2.0)
    recorder.close()
    outcome = visit_results(store, visit.id).outcome
    assert outcome.ranges[ELBOW].max_deg == pytest.approx(120)
    assert "saved-calibration" in [notice.code for notice in outcome.warnings]


def test_the_operators_overrides_are_told(store):
    visit = store.add_visit(store.add_patient("P-001").id, {})
    recorder = begin_recording(store, visit.id)
    overrides = [
        Override(1, "pronation", "skip"),
        Override(2, "check-movement", "check-skipped"),
        Override(3, "check-movement", "check-failed", "Two sensors are swapped."),
    ]
    recorder.set_steps(arm_study().steps, overrides)
    recorder.start_trial("still", 1.0)
    recorder.close()
    assert "Two sensors are swapped." in visit_results(store, visit.id).outcome.warnings[0].cause
    assert [line.endswith("skipped.") for line in override_lines(store.setups(visit.id))] == [True, True]


def test_history_is_in_order_of_date_and_retests_are_visits_close_together(store, analyses):
    plans = {"P-001": {20: 90, 1: 80, 25: 100}, "P-002": {1: 40, 3: 44}, "P-003": {1: 70, 28: 75}}
    for code, plan in plans.items():
        patient = store.add_patient(code)
        for day, peak_deg in plan.items():
            store.import_study(patient.id, arm_study(peak_deg), datetime(2026, 1, day))
    for _ in range(2):
        readings = patient_history(store, 1).readings[ELBOW]
        assert [(one.point.day.day, round(one.point.max_deg)) for one in readings] == [(1, 80), (20, 90), (25, 100)]
        np.testing.assert_allclose(repetition_table(readings), [[80] * 3, [90] * 3, [100] * 3], atol=0.2)
        assert len(analyses) == 3
    np.testing.assert_allclose(sorted(retest_table(store, ELBOW, lambda _: None)), [[40, 44], [90, 100]], atol=0.2)
