"""The import, through the real widgets."""

import tomllib

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog
from scipy.spatial.transform import Rotation

from limbwise.app.importer import ImportDialog
from limbwise.app.importer.guessing import segment_in
from limbwise.core.analysis import analyze
from limbwise.core.body import Segment
from limbwise.devices.study_file import read_study
from support import SHARED, needs_shared
from support.prompts import answer
from support.sensor_files import G, Truth, dot_text, save, xsens_text

LEFT = Qt.MouseButton.LeftButton
TIME_S = np.arange(480) / 60
BEND_RAD = np.radians(40) * (1 - np.cos(np.pi * (TIME_S - 3).clip(0, 4) / 2))  # still for 3 s, then to 80° and back


def sensor(angle_rad):
    """Worn with X up and Z forward, on a segment that swings forward; the person faces the world's +X."""
    worn = Rotation.from_matrix([[0, 0, 1], [0, -1, 0], [1, 0, 0]])
    rotation = Rotation.from_rotvec(np.outer(angle_rad, [0, -1, 0])) * worn
    return Truth(TIME_S, rotation, np.outer(np.gradient(angle_rad, TIME_S), [0, 1, 0]), rotation.inv().apply([0, 0, G]))


ARM = {"Chest": sensor(0 * TIME_S), "RUA": sensor(0 * TIME_S), "D7": sensor(BEND_RAD)}


class Operator:
    def __init__(self, qtbot):
        self.qtbot, self.dialog = qtbot, ImportDialog()
        self.dialog.show()

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.dialog.busy, timeout=120_000)

    def click(self, button):
        self.qtbot.mouseClick(button, LEFT)
        self.wait()

    def next(self):
        """Returns what the banner then says."""
        self.click(self.dialog.next_button)
        return " ".join(map(str, self.dialog.banner.notices))

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        rest = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.dialog, QDragEnterEvent(QPointF(9, 9), *rest))
        QApplication.sendEvent(self.dialog, QDropEvent(QPointF(9, 9), *rest))
        self.wait()

    def choose(self, box, value):
        steps = box.findData(value) - box.currentIndex()
        for _ in range(abs(steps)):
            self.qtbot.keyClick(box, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
        assert box.value() == value

    def type(self, box, text):
        box.selectAll()
        self.qtbot.keyClicks(box, text)
        self.qtbot.keyClick(box, Qt.Key.Key_Return)

    def rows(self):
        table = self.dialog.files.table
        return [(table.cellWidget(k, 3).value(), table.cellWidget(k, 4).value()) for k in range(table.rowCount())]

    def place_chest(self):
        choices = self.dialog.placement.choices[Segment.THORAX]
        assert choices["up"].value() == "+x", "the data show which axis is up"
        self.choose(choices["forward"], "+z")


@pytest.fixture
def operator(qtbot):
    operator = Operator(qtbot)
    yield operator
    operator.dialog.hide()  # closing would ask first
    operator.dialog.deleteLater()


def dot_files(folder, clock="101500", start_us=5_000_000):
    return [save(folder / f"{n}_20250301_{clock}.csv", dot_text(truth, start_us, "DOT")) for n, truth in ARM.items()]


def test_from_dropped_files_to_the_true_angle(operator, tmp_path, qtbot):
    dialog, marks = operator.dialog, operator.dialog.marks
    assert "Add the sensor files" in operator.next()
    operator.drop(*dot_files(tmp_path), *dot_files(tmp_path, "101700", 125_000_000), save(tmp_path / "n.txt", "Notes"))
    assert dialog.banner.notices[0].cause.startswith("n.txt: ")
    operator.choose(dialog.files.table.cellWidget(1, 4), "right_forearm")
    segments = ["thorax", "right_forearm", "right_upper_arm"]
    assert operator.rows() == [(f"Recording {number}", segment) for number in (1, 2) for segment in segments]
    assert operator.next() == ""

    assert operator.next().startswith("Chest: ")
    operator.place_chest()
    assert operator.next() == ""

    assert "at least one trial" in operator.next()
    operator.choose(marks.method, "n-pose")
    y = marks.plot.height() // 2
    qtbot.mousePress(marks.plot, LEFT, pos=QPoint(round(marks.plot.x_of(0)), y))
    qtbot.mouseMove(marks.plot, QPoint(round(marks.plot.x_of(3)), y))
    qtbot.mouseRelease(marks.plot, LEFT, pos=QPoint(round(marks.plot.x_of(3)), y))
    operator.type(marks.trial_name, "<b>Bend")
    operator.click(marks.trial_button)
    assert "“Stand still”" in operator.next()
    assert dialog.focusWidget() is dialog.next_button
    assert dialog.page is marks
    operator.click(marks.still_button)
    assert marks.start.value() == pytest.approx(7, abs=0.3)
    operator.click(marks.still_button)
    assert (marks.start.value(), marks.end.value()) == pytest.approx((0, 3), abs=0.3)
    operator.type(marks.end, "2")
    operator.click(marks.step_button)
    assert operator.next() == ""
    assert dialog.outcome.grades.rowCount() == 3
    operator.next()

    assert dialog.result() == QDialog.DialogCode.Accepted
    study = dialog.study()
    assert list(study.recordings) == ["Recording 1"]
    (result,) = analyze(study).trials
    assert (result.trial.name, result.frames.time_s[0]) == ("<b>Bend", pytest.approx(3, abs=0.05))
    assert np.nanmax(result.frames.angles_deg["right_elbow_flexion_deg"]) == pytest.approx(80, abs=0.5)


def test_a_missing_rate_is_asked_for(operator, tmp_path, monkeypatch):
    files = operator.dialog.files
    texts = (xsens_text(truth, rate=None).replace("00AA", f"000{k}") for k, truth in enumerate(ARM.values()))
    paths = [str(save(tmp_path / f"{name}.txt", text)) for name, text in zip(ARM, texts, strict=True)]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (paths, ""))
    operator.click(files.choose_button)
    assert files.rate_card.isVisible() and not files.rate_button.isEnabled()
    assert "sample rate" in operator.next()
    operator.type(files.rate, "60")
    operator.click(files.rate_button)
    assert not files.rate_card.isVisible()
    assert operator.rows() == [("Recording 1", segment) for segment in ("thorax", "", "right_upper_arm")]
    assert files.table.item(0, 2).text() == "8.0 s, 60 Hz"


def test_wrong_assignments_are_explained(operator, tmp_path):
    table = operator.dialog.files.table
    operator.drop(*dot_files(tmp_path))
    operator.choose(table.cellWidget(1, 4), "thorax")
    assert "Two sensors in 'Recording 1' are on the chest" in operator.next()
    table.selectRow(0)
    operator.click(operator.dialog.files.remove_button)
    operator.choose(table.cellWidget(0, 4), "left_foot")
    assert "either side of a joint" in operator.next()


def test_going_back_keeps_the_work_and_leaving_asks(operator, tmp_path, qtbot):
    dialog, marks = operator.dialog, operator.dialog.marks
    dot_files(tmp_path / "visit")
    operator.drop(tmp_path / "visit")
    operator.next()
    operator.place_chest()
    operator.click(dialog.back_button)
    assert operator.next() == operator.next() == ""
    for _ in range(2):
        operator.click(marks.trial_button)
    marks.marked.selectRow(0)
    operator.click(marks.remove_button)
    for _ in range(2):
        operator.click(dialog.back_button)
    assert operator.next() == operator.next() == ""
    assert [trial.name for trial in dialog.study().trials] == ["Trial 2"]
    for reply, stays in (("Cancel", True), ("Leave", False)):
        qtbot.keyClick(dialog, Qt.Key.Key_Escape)
        assert "will be lost" in answer(qtbot, reply)
        assert dialog.isVisible() is stays


@needs_shared
def test_a_study_file_passes_through_unchanged(operator):
    path = SHARED / "cases/arm-aberdeen/P001/study.toml"
    operator.drop(path)
    for _ in range(4):
        assert operator.next() == ""
    assert operator.dialog.result() == QDialog.DialogCode.Accepted
    found, study = operator.dialog.study(), read_study(path)
    assert (found.steps, found.trials, found.mounting) == (study.steps, study.trials, study.mounting)
    np.testing.assert_array_equal(*(s.recordings["movements"][Segment.THORAX].quat for s in (found, study)))


@needs_shared
def test_real_dot_files_sort_themselves_into_recordings(operator):
    folder = SHARED / "cases/arm-groningen/S01/imu"
    operator.drop(folder)
    segments = ["thorax", "right_upper_arm", "right_forearm", "right_hand"]
    assert operator.rows() == [(f"Recording {number}", segment) for number in range(1, 16) for segment in segments]
    names = [operator.dialog.files.table.item(row, 0).text() for row in range(60)]
    recordings = tomllib.loads((folder.parent / "study.toml").read_text())["recordings"].values()
    together = [[reference.removeprefix("imu/") for reference in files.values()] for files in recordings]
    assert [names[row : row + 4] for row in range(0, 60, 4)] == sorted(together)


@pytest.mark.parametrize(
    ("name", "segment"),
    [
        ("femur_r_imu", "right_thigh"),
        ("LTibia_20210820_202113_811", "left_shank"),
        ("4RLA_7DC614D56042", "right_forearm"),
        ("Left Upper Arm", "left_upper_arm"),
        ("upper_arm_left", "left_upper_arm"),
        ("leftforearm", "left_forearm"),
        ("Right Ankle", "right_shank"),
        ("Lumbar", "pelvis"),
        ("forearm", None),
        ("MT_012005D6_009-001_00B421FA", None),
        ("Roll trial", None),
    ],
)
def test_segments_are_guessed_from_names(name, segment):
    assert segment_in(name) == segment
