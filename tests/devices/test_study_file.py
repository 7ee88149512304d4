"""The study file: what it may say, what is refused, and that a study survives being written and read."""

from dataclasses import replace

import numpy as np
import pytest

from limbwise.core.analysis import analyze
from limbwise.core.body import Segment, Side
from limbwise.core.mounting import Mounting
from limbwise.core.study import Mark, Span, StepEntry, Trial, duration_s, time_zero_s
from limbwise.core.text import InputError, Notice
from limbwise.devices.study_file import read_study, reading, write_study, writing
from support import SHARED, needs_shared
from support.sensor_files import dot_text, plain_text, save, turning, xsens_text

STUDY = """format = 1
[recordings.one]
thorax = "imu/all.csv#a"
right_upper_arm = "imu/all.csv#b"
[mounting]
thorax = { up = "+x", forward = "+z" }
[calibration]
method = "n-pose"
steps = [{ step = "n-pose", recording = "one", from_s = 0, to_s = 1 }]
[[trials]]
name = "reach"
recording = "one"
"""


@pytest.fixture
def read(tmp_path):
    save(tmp_path / "imu/all.csv", plain_text({"a": turning(), "b": turning(seed=1)}))
    return lambda text=STUDY, encoding="utf-8": read_study(save(tmp_path / "study.toml", text, encoding))


@pytest.fixture
def read_pair(tmp_path, read):
    def pair(first, second):
        save(tmp_path / "a.txt", first), save(tmp_path / "b.txt", second)
        return read(STUDY.replace("imu/all.csv#a", "a.txt").replace("imu/all.csv#b", "b.txt"))

    return pair


def said(study):
    return replace(study, recordings={name: list(recording) for name, recording in study.recordings.items()})


def test_a_shared_file_is_read_once(read, monkeypatch):
    calls, original = [], reading.read_sensor_file
    monkeypatch.setattr(reading, "read_sensor_file", lambda *args: calls.append(args) or original(*args))
    study = read()
    assert len(calls) == 1
    assert turning(seed=1).error_deg(study.recordings["one"][Segment.RIGHT_UPPER_ARM].quat) < 1e-3
    assert study.mounting == {Segment.THORAX: Mounting(up="+x", forward="+z")}
    assert study.trials == (Trial("reach", Span("one")),)


def test_held_angles_overlay_the_posture(read):
    step = '"elbow-90-pose", side = "left", held = { wrist_flexion_deg = 20 }'
    (entry,) = read(STUDY.replace('step = "n-pose"', f"step = {step}")).steps
    assert entry.side is Side.LEFT
    assert {k: v for k, v in entry.held_deg.items() if v} == {"elbow_flexion_deg": 90, "wrist_flexion_deg": 20}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (STUDY, "utf-8-sig"),
        (STUDY.replace("\n", "\r\n"), "utf-16"),
        ("# épaule\n" + STUDY, "cp1252"),
        ("Shoulder study, day 2\n" + STUDY.replace("format ", "format\xa0"), "utf-8"),
        (STUDY.upper().replace(".ONE", ".one").replace("REACH", "reach"), "utf-8"),
        (STUDY.replace("imu/", "imu\\\\").replace("right_upper_arm", "Right-Upper-Arm"), "utf-8"),
    ],
    ids=["mark", "utf-16", "code page", "title", "capitals", "windows paths"],
)
def test_as_people_save_it(read, text, encoding):
    assert said(read(text, encoding)) == said(read())


def test_a_guessed_code_page_is_admitted(read):
    assert [w.code for w in read(STUDY.replace("reach", "épaule"), "cp1252").warnings] == ["code-page"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("all.csv#a", "gone.csv#a", r"gone\.csv: The file does not exist"),
        ("all.csv#a", "all.csv#c", r"all\.csv: The file has no sensor 'c'.*a, b"),
        ("all.csv#a", "all.csv", "several sensors"),
        ("all.csv#a", "all.csv#b", "both the chest and the right upper arm"),
        ("imu/all.csv#a", r"imu\thorax.csv", "paths with /"),
        ("imu/all.csv#a", r"imu\all.csv", "paths with /"),
        ("right_upper_arm", "right_uper_arm", "recordings.one: Unknown segment.*'right_upper_arm'"),
        ('step = "n-pose"', 'step = "t-pose"', r"steps\[1\].step: Unknown step 't-pose'"),
        ('method = "n-pose"', 'method = "magic"', "Unknown method 'magic'.*guided"),
        ("from_s", "form_s", "Unknown key 'form_s'. Did you mean 'from_s'"),
        ("[[trials]]", "[[trails]]", "Did you mean 'trials'"),
        ("[[trials]]", "[trials]", "trials: It must be a list"),
        ('"one", from', '"two", from', "Unknown recording 'two'"),
        ("to_s = 1", "to_s = 9", r"step 'n-pose': .*outside 'one', which lasts 2\.98 s"),
        ("from_s = 0", "from_s = -1", "outside"),
        ("from_s = 0", "from_s = 2", "not after its start"),
        ("to_s = 1", "to_s = nan", "must be a number"),
        ("to_s = 1", "to_s = true", "must be a number"),
        ("to_s = 1", "to_s = 1,5", "decimal point"),
        ("to_s = 1", "held = { elbow_flexion = 3 }", "Did you mean 'elbow_flexion_deg'"),
        ("[[trials]]", '[[trials]]\nname = "Reach"\nrecording = "one"\n[[trials]]', "Two trials are named"),
        ('"+z"', '"-x"', "mounting.thorax: .*same sensor axis"),
        ("format = 1", "format = 2\nnovelty = 1", "newer Limbwise"),
        ("format = 1", "", "'format' is missing"),
        ("format = 1", "format = 1\nrate_hz = 0", "rate_hz: .*0 Hz"),
        ('"reach"\nrecording = "one"\n', '"rea', "not a valid study file"),
    ],
)
def test_refusals_name_the_file_and_the_cause(read, old, new, cause):
    with pytest.raises(InputError, match=rf"^[^\n]*study\.toml: .*{cause}[^\n]*$"):
        read(STUDY.replace(old, new))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "texts",
    [
        (dot_text(turning(), 2**32 - 200_000), dot_text(turning(), 300_000)),
        (xsens_text(turning(), 65530), xsens_text(turning(), 24)),
    ],
    ids=["dot", "xsens"],
)
def test_files_that_start_either_side_of_a_wrap(read_pair, texts, order):
    first, second = read_pair(*texts[::order]).recordings["one"].values()
    assert second.time_s[0] - first.time_s[0] == pytest.approx(0.5 * order)


def test_files_that_do_not_overlap(read_pair):
    with pytest.raises(InputError, match=r"a\.txt and .*b\.txt do not overlap.*57\.0 s"):
        read_pair(dot_text(turning(), 1), dot_text(turning(), 60_000_000))


def test_unsynchronised_files_start_together_with_a_warning(read_pair):
    first = dot_text(turning(), 1, sync="Un-synced")
    study = read_pair(first, dot_text(turning(), 60_000_000, sync="Un-synced"))
    assert duration_s(study.recordings["one"]) == pytest.approx(179 / 60, abs=1e-5)
    assert [warning.code for warning in study.warnings] == ["not-synchronised"]
    with pytest.raises(InputError, match="cannot be lined up"):
        read_pair(first, dot_text(turning(600), 60_000_000, sync="Un-synced"))


def test_a_mostly_invalid_sensor_is_refused_by_name(read_pair):
    lines = plain_text({"b": turning()}, raw=False).splitlines()
    lines[37:] = [line.split(",")[0] + ",,,," for line in lines[37:]]
    with pytest.raises(InputError, match=r"b\.txt: 80 % of its orientations are invalid"):
        read_pair(plain_text({"a": turning()}), "\n".join(lines))


def test_every_field_survives_writing(read, tmp_path):
    study = read()
    chest, arm = study.recordings["one"].values()
    arm.quat[40:44] = np.nan
    recording = {Segment.THORAX: chest.shifted(1.7e9), Segment.RIGHT_UPPER_ARM: arm[::2].shifted(1.7e9 + 0.004)}
    name = 'a/b "ü"'
    step = StepEntry(
        "n-pose", Span(name, 0, 1), Side.RIGHT, study.steps[0].held_deg | {"knee_flexion_deg": 90}, "Moved"
    )
    study = replace(
        study,
        recordings={name: recording},
        steps=(step,),
        trials=(Trial("歩行", Span(name, 1.5), "gait", (Mark(2.0, "pain"),)),),
        rezeros=(Span(name, 1, 1.5),),
        use_magnetometer=False,
        warnings=(Notice("code", "Cause.", "Remedy."),),
    )
    again = read_study(write_study(study, tmp_path / "out"))
    assert said(again) == said(study)
    for segment, samples in recording.items():
        found = again.recordings[name][segment]
        assert found.time_s == pytest.approx(samples.time_s - time_zero_s(recording), abs=1e-8)
        np.testing.assert_allclose(found.quat, samples.quat, atol=1e-8)


def test_what_a_visit_may_hold_is_made_readable(read, tmp_path):
    study = replace(read(), trials=(Trial("A", Span("one", -0.01, 1)), Trial("a", Span("one", 1, 99))))
    trials = read_study(write_study(study, tmp_path / "out")).trials
    assert trials == (Trial("A", Span("one", None, 1)), Trial("a (2)", Span("one", 1)))


def test_writing_neither_overwrites_nor_leaves_half(read, tmp_path, monkeypatch):
    study = read()
    with pytest.raises(InputError, match="already holds a study"):
        write_study(study, tmp_path)

    def full_disk(samples, name, path):
        path.write_text("time_s")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "_write_samples", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_study(study, tmp_path / "out")
    assert not list((tmp_path / "out").iterdir())


@needs_shared
@pytest.mark.parametrize("case", ["arm-aberdeen/P001", "gait-overground/S02", "gait-treadmill/Sub01_EMGBaseline"])
def test_a_written_study_gives_the_same_angles(case, tmp_path):
    study = read_study(SHARED / "cases" / case)
    assert study.warnings == ()
    (before,), (after,) = (analyze(s, "n-pose").trials for s in (study, read_study(write_study(study, tmp_path))))
    for column, angles_deg in before.frames.angles_deg.items():
        np.testing.assert_allclose(after.frames.angles_deg[column], angles_deg, atol=1e-3)


def test_a_window_may_start_at_the_last_sample(read):
    assert read(STUDY + f"from_s = {179 / 60:.6f}").trials[0].span.from_s == pytest.approx(179 / 60)


def test_a_setting_below_a_heading_is_sent_to_the_top(read):
    with pytest.raises(InputError, match="'rate_hz' belongs at the top"):
        read(STUDY + "rate_hz = 100")


def test_another_word_for_a_segment_is_not_pointed_to_its_neighbour(read):
    with pytest.raises(InputError, match=r"Choose from: .*right_forearm"):
        read(STUDY.replace("right_upper_arm", "right_lower_arm"))
