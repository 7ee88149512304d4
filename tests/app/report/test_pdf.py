import re
import shutil
import subprocess
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from limbwise.app.report.details import ReportDetails
from limbwise.app.report.pdf import write_report
from limbwise.app.report.references import load_references
from limbwise.app.version import VERSION
from limbwise.core import analyze
from limbwise.core.outcome import evaluate
from limbwise.core.references import GaitBand
from limbwise.core.text import InputError, Notice
from support.results import bending, frames_of, outcome_of, swings, walk
from support.visits import ARMS, arm_study

pytestmark = pytest.mark.usefixtures("qapp")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
NOBODY = ReportDetails()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.pdf"


def text_of(path):
    printed = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True, encoding="utf-8")
    return " ".join(unicodedata.normalize("NFKC", printed.stdout).split())


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def history_of(outcome, visits):
    points = outcome.progress_points(date(2026, 1, 1)).items()
    return {column: [replace(point, day=date(2000 + k, 3, 4)) for k in range(visits)] for column, point in points}


@needs_poppler
def test_an_arm_visit_states_all_that_a_file_needs(path):
    trials = [
        ("<b>Bend</b>", "movement", bending()),
        ("Reach", "movement", bending("right_shoulder_flexion_deg", [170])),
    ]
    outcome = outcome_of(trials, [Notice("moved", "The arm moved.", "Hold still.")])
    details = ReportDetails(
        "P-001", "Тест &amp; Ünï", date(1970, 1, 2), date(2026, 5, 6), history=history_of(outcome, 2)
    )
    write_report(path, outcome, details, load_references())
    text = text_of(path)
    for expected in (
        *("P-001", "Тест &amp; Ünï", "1970-01-02", "2026-05-06", "Guided", "Fair", "The arm moved. Hold still."),
        *("Right 0° 120° ±7° 120° +120° 188", "0° to 150°", "AAOS", "† Movement above 150°", "<b>Bend</b>"),
        *("2 repetitions of 120", "Progress", "2001-03-04", "Not a certified medical device", f"Limbwise {VERSION}"),
    ):
        assert expected in text


@needs_poppler
def test_a_walk_has_its_figures_and_the_source_of_its_band(path):
    band = GaitBand((0, 100), (0, 0), (10, 10), "Our laboratory")
    references = replace(load_references(), gait_bands={"knee_flexion": band})
    write_report(path, outcome_of([("Walk", "gait", walk())]), NOBODY, references)
    for expected in (
        "100 steps/min",
        "1.20 ± 0.00",
        "in swing 62.0 ± 0.0",
        "Gait (Guided)",
        "Examiner Signature",
        "Gait cycle (%)",
        "Our laboratory",
    ):
        assert expected in text_of(path)
    assert "left arm" not in text_of(path) and "HFE1" not in text_of(path)
    assert page_count(path) <= 2


@needs_poppler
def test_figures_that_could_mislead_are_qualified(path):
    time_s, raised_deg = swings([120, 90])
    pose_deg = {"right_shoulder_abduction_deg": raised_deg, "right_shoulder_flexion_deg": -raised_deg / 5}
    outcome = outcome_of([("Raise", "movement", frames_of(time_s, pose_deg, ARMS))])
    details = ReportDetails(birth_date=date(2020, 1, 1), day=date(2026, 1, 1))
    write_report(path, outcome, details, load_references())
    text = text_of(path)
    for expected in (
        *("Right § −24° 0°", "§ 24°", "§ Rests on an end", "little or no movement", "+120°", "Adult"),
        "up to ±7°",
        "Abduction: 2 repetitions, largest range 120°, smallest 90°",
    ):
        assert expected in text
    assert "Elevation" not in text and "simulated data" not in text

    unsure = replace(outcome, calibration=replace(outcome.calibration, uncertainty_deg={}))
    write_report(path, unsure, NOBODY, load_references())
    assert "Uncertainty" not in text_of(path) and "gives no estimate" in text_of(path)


@needs_poppler
def test_simulated_data_are_declared_on_every_page(path):
    outcome = outcome_of([("Walk", "gait", walk()), ("Bend", "movement", bending())])
    write_report(path, outcome, ReportDetails(simulated=True), load_references())
    assert text_of(path).count("simulated data") == page_count(path) > 1


def test_three_pages_hold_any_visit(path):
    name = "名" * 500
    outcome = outcome_of([(name, "movement", bending()), (name, "gait", walk())])
    fits = {segment: replace(fit, basis=f"{segment} " * 99) for segment, fit in outcome.calibration.segments.items()}
    outcome = replace(
        outcome,
        calibration=replace(outcome.calibration, segments=fits),
        trials=outcome.trials * 20,
        warnings=tuple(Notice("long", f"Warning {k}. " * 99) for k in range(40)),
    )
    details = ReportDetails(name, name, notes="note " * 2000, history=history_of(outcome, 20))
    write_report(path, outcome, details, load_references())
    assert page_count(path) == 3


def test_empty_visits_and_trials_still_give_a_report(path):
    unknown = bending()
    for values in unknown.angles_deg.values():
        values[:] = np.nan
    for trials in ([], [("a", "gait", unknown), ("b", "movement", bending()[:1])]):
        write_report(path, outcome_of(trials), NOBODY, load_references())
        assert 1 <= page_count(path) <= 3


def test_it_runs_off_the_gui_thread_and_tells_its_progress(path):
    told = []
    outcome = outcome_of([("a", "movement", bending())])
    with ThreadPoolExecutor() as pool:
        pool.submit(write_report, path, outcome, NOBODY, load_references(), told.append).result()
    assert told == sorted(told)
    assert (told[0], told[-1], path.read_bytes()[:5]) == (0, 1, b"%PDF-")


def test_cancelling_or_a_missing_folder_leaves_nothing(path):
    def cancel(done):
        if done > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        write_report(path, outcome_of([]), NOBODY, load_references(), cancel)
    with pytest.raises(InputError, match="could not be written"):
        write_report(path.parent / "absent" / path.name, outcome_of([]), NOBODY, load_references())
    assert not list(path.parent.iterdir())


@needs_poppler
def test_the_reason_for_a_fair_grade_is_a_warning(path):
    write_report(path, evaluate(analyze(arm_study())), ReportDetails(), load_references())
    assert "Warnings • Only the still pose sets the zero" in text_of(path)
