import json

import pytest

from limbwise.app.cli import main
from support.sensor_files import plain_text, save, turning, xsens_text


def test_json(tmp_path, capsys):
    path = save(tmp_path / "a.txt", xsens_text(turning(181), rate=None))
    assert main(["inspect", str(path), "--json", "--rate", "60"]) == 0
    sensor = {"name": "00B400AA", "samples": 181, "rate_hz": 60.0, "duration_s": 3.0, "lost_samples": 0}
    expected = {"format": "xsens-text", "sensors": [sensor | {"channels": ["quat", "gyr", "acc"]}]}
    assert json.loads(capsys.readouterr().out) == expected


def test_words_and_warnings(tmp_path, capsys):
    truth = turning()
    truth.gyr_rad_s *= 57.3
    assert main(["inspect", str(save(tmp_path / "a.csv", plain_text({"arm": truth})))]) == 0
    out, err = capsys.readouterr()
    assert "arm: 180 samples at 60 Hz" in out
    assert "a.csv: The gyroscope is in degrees" in err


@pytest.mark.parametrize(
    ("rate", "cause"), [([], "no sample rate"), (["--rate", "0"], "0 Hz"), (["--rate=nan"], "nan")]
)
def test_refusals(tmp_path, capsys, rate, cause):
    assert main(["inspect", str(save(tmp_path / "a.txt", xsens_text(turning(), rate=None))), *rate]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert "a.txt" in err and cause in err
