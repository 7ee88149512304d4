import csv
import json
import os
import subprocess
import sys

import pytest

from limbwise.app.cli import main
from limbwise.app.commands import analyze
from limbwise.core.body import Segment
from support.results import bending, walk, write_study

ARM = (Segment.THORAX, Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM)


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path / "P-001", bending(segments=ARM))


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def run(out, *arguments):
    return main(["analyze", *map(str, arguments), "--out", str(out), "--no-report"])


def files(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def run_apart(out, study, *options, prelude=""):
    """In a process of its own, with no display."""
    code = f"import sys; from limbwise.app.cli import main; {prelude}status = main(); print(*sys.modules); exit(status)"
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and "QT_QPA" not in key}
    command = [sys.executable, "-c", code, "analyze", study, "--out", out, *options]
    return subprocess.run(command, capture_output=True, text=True, env=environment)


def test_angles_and_summary(study, out, capsys):
    assert run(out, study) == 0
    assert (files(out), capsys.readouterr().err) == (["bend.csv", "summary.json"], "")
    peak = list(csv.DictReader((out / "bend.csv").read_text().splitlines()))[200]
    assert (peak["time_s"], peak["right_elbow_flexion_deg"]) == ("2.000000", "120.000")
    assert peak["right_shoulder_plane_deg"] == ""
    summary = json.loads((out / "summary.json").read_text(), parse_constant=pytest.fail)
    assert summary["calibration"]["segments"]["right_forearm"].keys() >= {"grade", "basis"}
    elbow = summary["trials"][0]["angles"]["right_elbow_flexion_deg"]
    assert (round(elbow["range_deg"]), len(elbow["repetitions"])) == (120, 2)


def test_a_walk_has_events_and_its_warnings_are_printed_and_kept(tmp_path, out, capsys):
    assert run(out, write_study(tmp_path, walk(cycles=5), ["walk"], "gait")) == 0
    assert (out / "walk.events.csv").read_text().startswith("time_s,side,event\n")
    notice = json.loads((out / "summary.json").read_text())["trials"][0]["warnings"][0]
    assert notice["code"] == "gait-few-strides"
    assert notice["cause"] in capsys.readouterr().err


def test_each_study_gets_a_folder_of_its_own(tmp_path, study, out):
    others = [write_study(tmp_path / place, bending(segments=ARM)) for place in ("may/P-002", "june/P-002")]
    named = study.with_name("left.toml")
    named.write_text(study.read_text())
    assert run(out, study, *others, named, study) == 0
    assert {path.name for path in out.iterdir()} == {"P-001", "may-P-002", "june-P-002", "left", "P-001-2"}


def test_trial_names_stay_inside_the_folder_and_intact_in_the_summary(tmp_path, out):
    names = ["../up", "a:b", "a?b", "CON", "曲げる"]
    assert run(out, write_study(tmp_path / "in", bending(segments=ARM), names)) == 0
    trials = json.loads((out / "summary.json").read_text())["trials"]
    assert [trial["name"] for trial in trials] == names
    assert files(out) == sorted(["summary.json", *(trial["file"] for trial in trials)])
    assert len(files(out)) == 6


def test_one_refused_study_gives_one_message_and_no_output(tmp_path, study, out, capsys):
    bad = write_study(tmp_path / "bad", bending(segments=ARM), method="functional")
    assert run(out, study, bad) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert message.count(str(bad)) == 1
    assert "elbow-flexion" in message
    assert not out.exists()


def test_results_replace_earlier_results_but_never_a_recording(tmp_path, study, out, capsys):
    assert run(out, study) == run(out, study) == 0
    clash = write_study(tmp_path / "clash", bending(segments=ARM), ["sensors"])
    recorded = (clash.parent / "sensors.csv").read_bytes()
    assert run(clash.parent, clash) == 1
    assert "sensors.csv is not an earlier result" in capsys.readouterr().err
    assert (clash.parent / "sensors.csv").read_bytes() == recorded


def test_a_reference_in_the_layout_of_a_result_is_not_overwritten(tmp_path, out):
    study = write_study(tmp_path / "named", bending(segments=ARM), ["reach"])
    markers = "time_s,right_elbow_flexion_deg\n0,1\n"
    out.mkdir(parents=True)
    (out / "reach.csv").write_text(markers)
    assert run(out, study) == 1
    assert (out / "reach.csv").read_text() == markers


def test_results_that_a_second_run_does_not_replace_are_named(tmp_path, out, capsys):
    assert run(out, write_study(tmp_path / "first", bending(segments=ARM), ["kept", "dropped"])) == 0
    (out / "notes.csv").write_text("id,pain\n")
    assert run(out, write_study(tmp_path / "second", bending(segments=ARM), ["kept"])) == 0
    assert capsys.readouterr().err == f"limbwise: warning: {out / 'dropped.csv'} is left from an earlier run.\n"


def test_a_file_in_place_of_the_folder_is_refused(study, capsys):
    assert run(study, study) == run(study / "below", study) == 1
    assert capsys.readouterr().err.count(str(study)) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_running_out_of_space_leaves_nothing(study, out):
    done = run_apart(out, study, prelude="import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999)); ")
    assert (done.returncode, len(done.stderr.splitlines()), out.exists()) == (1, 1, False)
    assert "could not be written" in done.stderr


def test_the_report_needs_no_display_and_only_the_report_needs_qt(study, out):
    done = run_apart(out, study)
    assert (done.returncode, done.stderr) == (0, "")
    assert (out / "report.pdf").read_bytes().startswith(b"%PDF")
    done = run_apart(out, study, "--no-report")
    assert "PySide6" not in done.stdout
    assert "report.pdf is left from an earlier run" in done.stderr


def test_a_terminal_shows_progress(study, out, capsys, monkeypatch):
    monkeypatch.setattr(analyze, "_QUIET_S", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    run(out, study)
    assert "\rAnalysing:  80 %" in capsys.readouterr().err


def test_a_machine_without_qts_libraries_is_told_the_way_out(study, out):
    done = run_apart(out, study, prelude="sys.modules['PySide6'] = None; ")
    assert (done.returncode, len(done.stderr.splitlines()), out.exists()) == (1, 1, False)
    assert "--no-report" in done.stderr
