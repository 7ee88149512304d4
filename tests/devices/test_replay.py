"""Studies replayed through the wizard: the checks against real people, and the angles against `analyze`."""

from dataclasses import replace

import numpy as np
import pytest

from limbwise.app.flow.attempts import begin_attempt
from limbwise.app.flow.catalogue import load_protocol
from limbwise.app.flow.view import StepOutcome
from limbwise.core.analysis import analyze
from limbwise.core.angles import ANGLES
from limbwise.core.body import Segment
from limbwise.core.checks.rough_body import RoughBody
from limbwise.core.pipeline import Pipeline
from limbwise.core.recording import Recording
from limbwise.core.study import Span, StepEntry, Study, Trial
from limbwise.core.text import InputError
from limbwise.devices.replay import Replay
from limbwise.devices.source import Prompt
from limbwise.devices.study_file import read_study
from support import SHARED, needs_shared
from support.coaching import Bench


def case(name):
    return read_study(SHARED / "cases" / name / "study.toml")


@pytest.fixture(scope="module")
def study():
    """Three seconds of standing, and ten of exercise."""
    bench = Bench.simulated("n-pose")
    bench.clock.advance(3)
    bench.source.prompt(Prompt("measure"))
    bench.clock.advance(10)
    recording = {bench.places[sensor_id]: samples for sensor_id, samples in bench.source.read().items()}
    trials = (Trial("first", Span("all", 3, 8)), Trial("second", Span("all", 8)))
    return Study(
        {"all": recording}, bench.protocol.mounting, (StepEntry("n-pose", Span("all", 1, 3)),), trials, "n-pose"
    )


def worst_difference_deg(bench, wizard, study):
    pipeline, worst_deg = Pipeline(bench.calibrate(wizard)), 0.0
    for index, result in enumerate(analyze(study).trials):
        cue = bench.source.play_trial(index)
        frames = pipeline.process(bench.advance(cue.to_s - bench.clock() + 0.5)).window(cue.from_s - 0.001, None)
        for column, expected_deg in result.frames.angles_deg.items():
            if ANGLES[column].kind in ("flexion", "pronation", "dorsiflexion"):
                difference_deg = np.abs(frames.angles_deg[column][: len(expected_deg)] - expected_deg)
                worst_deg = max(worst_deg, np.nanpercentile(difference_deg, 99))
    return worst_deg


def test_a_replay_gives_the_angles_of_analyze(study):
    bench = Bench.replayed(study)
    wizard = bench.finish()
    assert wizard.entries("", 0)[0].span.to_s - wizard.entries("", 0)[0].span.from_s == pytest.approx(2)
    assert worst_difference_deg(bench, wizard, study) < 0.01


def test_sensors_without_a_north_are_replayed_as_such(study):
    raw = {segment: replace(samples, quat=None) for segment, samples in study.recordings["all"].items()}
    study = replace(study, recordings={"all": raw})
    bench = Bench.replayed(study)
    wizard = bench.finish()
    assert wizard.steps()[0].motion.unanchored == set(raw)
    assert worst_difference_deg(bench, wizard, study) < 1.5


def test_measuring_plays_every_trial_on_one_rising_clock_without_a_jump(study):
    bench = Bench.replayed(study)
    bench.advance(1.234)
    bench.source.prompt(Prompt("measure"))
    assert [(cue.name, round(cue.to_s - cue.from_s)) for cue in bench.source.cues] == [("first", 5), ("second", 5)]
    bench.advance(3)
    bench.source.prompt(Prompt("n-pose"))
    bench.clock.advance(6)
    for samples in bench.source.read().values():
        assert np.diff(samples.time_s) == pytest.approx(0.01)
        assert np.degrees(2 * np.arccos(np.abs(np.sum(samples.quat[1:] * samples.quat[:-1], axis=1)).min())) < 4


def test_a_recorded_step_that_fails_its_check_is_accepted_with_a_warning(study):
    wizard = Bench.replayed(replace(study, steps=(StepEntry("n-pose", Span("all", 5, 7)),))).finish()
    assert wizard.view.outcomes == (StepOutcome.ACCEPTED,)
    assert "Straighten the right elbow." in wizard.warnings()[0].cause


def test_a_sensor_that_was_never_calibrated_is_left_out(study):
    standing = {segment: own for segment, own in study.recordings["all"].items() if segment.part != "hand"}
    study = replace(
        study,
        recordings={**study.recordings, "standing": standing},
        steps=(StepEntry("n-pose", Span("standing", 1, 3)),),
    )
    bench = Bench.replayed(study)
    assert Segment.RIGHT_HAND not in {*bench.protocol.segments, *bench.places.values()}
    assert worst_difference_deg(bench, bench.finish(), study) < 0.01


@pytest.mark.parametrize(
    ("change", "words"),
    [({"steps": ()}, "no calibration steps"), ({"trials": (Trial("late", Span("all", 50)),)}, "trial 'late'")],
)
def test_a_study_that_cannot_be_played_is_refused_at_once(study, change, words):
    with pytest.raises(InputError, match=words):
        Replay(replace(study, **change))


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "arm-aberdeen/P001",
        "arm-aberdeen/P007",
        "arm-groningen/S01",
        "gait-overground/S02",
        "gait-opensense/example",
        "sim-exact/case1",
        "sim-soft-tissue/case1",
    ],
)
def test_people_who_did_their_steps_properly_pass_and_get_the_angles_of_analyze(name):
    study = case(name)
    bench = Bench.replayed(study)
    wizard = bench.finish()
    assert wizard.warnings() == ()
    assert worst_difference_deg(bench, wizard, study) < 0.5


@needs_shared
def test_a_drifting_heading_is_not_rewound_to_before_its_calibration():
    study = case("sim-disturbed/case1")
    bench = Bench.replayed(study)
    bench.finish()
    cue = bench.source.play_trial(0)
    assert cue.to_s - cue.from_s == pytest.approx(75 - 20, abs=0.1)


@needs_shared
def test_the_five_repetitions_of_each_real_movement_are_counted():
    bench = Bench.replayed(case("arm-groningen/S01"))
    bench.finish()
    assert list({view.index: view.repetitions for view in bench.views if view.index}.values()) == [5] * 6


@needs_shared
@pytest.mark.parametrize("name", ["P005", "P009"])
def test_the_people_known_to_have_moved_in_the_n_pose_are_caught(name):
    study = case(f"arm-aberdeen/{name}")
    wizard = Bench.replayed(replace(study, steps=study.steps[:1])).finish()
    assert "moved by" in wizard.warnings()[0].cause


@needs_shared
def test_a_real_person_standing_fills_the_ring_and_walking_does_not():
    study = case("gait-overground/S02")
    recording = Recording("walk", study.recordings["walk"], use_magnetometer=True)
    motion, step = recording.motion(0, recording.duration_s), load_protocol("gait").steps[0]

    def captures(from_s, to_s):
        attempt = begin_attempt(step, recording.segments, from_s, RoughBody.of(study.mounting), seated=False)
        instants_s = np.arange(from_s + 0.1, to_s, 0.1)
        return any(attempt.check(motion.window(from_s, now_s), now_s).span_s for now_s in instants_s)

    assert captures(4, 9)
    assert not captures(12, 18)
