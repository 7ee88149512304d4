import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from limbwise.app.cli import main
from limbwise.devices.simulator import Simulator
from support import SHARED, needs_shared

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def run_without_display(*arguments, **environment):
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-m", "limbwise.app", *map(str, arguments)]
    return subprocess.run(command, env=bare | environment, capture_output=True, text=True, timeout=600, check=False)


@linux_only
@pytest.mark.parametrize("command", [(), ("demo",)])
def test_without_a_display_one_message_says_so(command, data_folder):
    result = run_without_display(*command)
    assert result.returncode == 1
    assert len(result.stderr.splitlines()) == 1 and "no display" in result.stderr
    assert not list(data_folder.iterdir())


@linux_only
def test_a_display_that_cannot_be_opened_is_a_refusal_not_a_crash():
    result = run_without_display("demo", DISPLAY="nonsense")
    assert result.returncode == 1
    assert len(result.stderr.splitlines()) == 1 and "display cannot be opened" in result.stderr


def test_the_tour_needs_no_display_and_leaves_the_users_records_alone(tmp_path, data_folder):
    folder = tmp_path / "new" / "tour"
    result = run_without_display("demo", "--protocol", "n-pose", "--theme", "dark", "--tour", folder)
    assert (result.returncode, result.stderr) == (0, "")
    pictures = {path.stem.split("-")[1]: QImage(str(path)) for path in sorted(folder.glob("*.png"))}
    for screen in ("patient", "sensors", "calibrate", "result", "measure", "review"):
        assert pictures[screen].size().toTuple() == (1366, 768)
        assert pictures[screen].pixelColor(5, 500).lightness() < 80
    assert (folder / "report.pdf").read_bytes().startswith(b"%PDF")
    assert not list(data_folder.iterdir())


def test_the_tour_fails_when_a_step_does_not_complete(qapp, tmp_path, monkeypatch, capsys):
    prompt = Simulator.prompt

    def never_straightens(person, asked):
        prompt(person, asked)
        if asked.action == "n-pose":
            person.hold_wrong({"elbow_flexion_deg": 80})

    monkeypatch.setattr(Simulator, "prompt", never_straightens)
    monkeypatch.setattr("limbwise.app.tour.walk._STEP_TIMEOUT_S", 20.0)
    assert main(["demo", "--protocol", "n-pose", "--tour", str(tmp_path)]) == 1
    assert "stopped at Calibrate" in capsys.readouterr().err
    assert list(tmp_path.glob("*stopped-here.png")) and not (tmp_path / "report.pdf").exists()


def test_a_file_is_refused_as_the_tours_folder(tmp_path, capsys):
    (tmp_path / "taken").write_text("mine")
    assert main(["demo", "--tour", str(tmp_path / "taken")]) == 1
    assert "taken" in capsys.readouterr().err
    assert (tmp_path / "taken").read_text() == "mine"


def test_a_missing_study_is_refused_before_anything_is_made(tmp_path, capsys):
    assert main(["replay", str(tmp_path / "gone.toml"), "--tour", str(tmp_path / "tour")]) == 1
    assert "gone.toml" in capsys.readouterr().err
    assert not (tmp_path / "tour").exists()


@needs_shared
def test_a_method_that_the_study_lacks_steps_for_is_refused_before_the_window(tmp_path, capsys):
    study = SHARED / "cases/gait-overground/S02/study.toml"
    assert main(["replay", str(study), "--method", "child", "--tour", str(tmp_path / "tour")]) == 1
    assert str(study) in capsys.readouterr().err
    assert not (tmp_path / "tour").exists()


@needs_shared
def test_a_real_walk_goes_through_the_window_to_a_gait_report(qapp, tmp_path):
    assert main(["replay", str(SHARED / "cases/gait-overground/S02/study.toml"), "--tour", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*measure-walk*.png"))) == 3
    assert list(tmp_path.glob("*review-gait*.png")) and (tmp_path / "report.pdf").exists()
