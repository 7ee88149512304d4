import subprocess
import sys

import numpy as np
import pytest

from limbwise.app.session import fitter as module
from limbwise.app.session.fitter import Fitter
from limbwise.core.analysis import open_recordings
from limbwise.core.calibration import calibrate
from limbwise.core.steps import Step
from limbwise.core.text import InputError
from support.rig import Rig, arm


@pytest.fixture
def fitter():
    fitter = Fitter()
    yield fitter
    fitter.close()


@pytest.fixture(scope="module")
def evidence():
    study = Rig(arm("right")).study(["n-pose", "elbow-flexion", "pronation"])
    recordings = open_recordings(study)
    own = [(entry, recordings[entry.span.recording]) for entry in study.steps]
    return [Step(entry.name, one.motion(*one.limits_s(entry.span, ""))) for entry, one in own], study.mounting


def assert_same(found, expected):
    assert (found.grade, found.warnings) == (expected.grade, expected.warnings)
    for segment, fit in expected.segments.items():
        np.testing.assert_allclose(found.segments[segment].to_sensor, fit.to_sensor, atol=1e-6)


def test_another_process_fits_and_refuses_as_this_one_would(fitter, evidence, caplog):
    fitter.prepare("guided")
    with pytest.raises(InputError, match="free-movement"):
        fitter.fit("automatic", evidence[0][:1], evidence[1])
    assert_same(fitter.fit("guided", *evidence), calibrate("guided", *evidence))
    assert not caplog.records


def test_a_fit_survives_the_death_of_the_process_and_the_next_gets_a_new_one(fitter, evidence, caplog):
    fitter.prepare("guided")
    fitter._process.kill()
    for _ in range(2):
        assert_same(fitter.fit("functional", *evidence), calibrate("functional", *evidence))
        assert len(caplog.records) == 1


def test_a_fit_needs_no_process(fitter, evidence, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    assert_same(fitter.fit("n-pose", *evidence), calibrate("n-pose", *evidence))


def test_an_error_of_our_own_reaches_the_caller(fitter):
    with pytest.raises(AttributeError):
        fitter.fit("n-pose", ["no step"], {})


def test_the_process_ends_when_the_window_has_gone():
    with module._start() as process:
        process.stdin.close()
        try:
            assert process.wait(60) == 0
        except subprocess.TimeoutExpired:
            process.kill()
            raise
