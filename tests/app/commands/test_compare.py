import json

import pytest

from limbwise.app.cli import main
from limbwise.core.body import Segment
from support.results import bending, swings, write_study

ELBOW = "right_elbow_flexion_deg"


@pytest.fixture(autouse=True)
def two_files(tmp_path, monkeypatch):
    """The reference reads 5° more, on a clock that is 2 s ahead."""
    monkeypatch.chdir(tmp_path)
    rows = list(zip(*swings([120, 60, 90]), strict=True))
    result = f"Time_s;{ELBOW}\r\n" + "".join(f"{t:.2f};{deg:.4f}\r\n".replace(".", ",") for t, deg in rows)
    (tmp_path / "ours.csv").write_bytes(result.encode("utf-16"))
    reference = "inDegrees=yes\nendheader\ntime\telbow_flex_r\n" + "".join(f"{t + 2}\t{deg + 5}\n" for t, deg in rows)
    (tmp_path / "theirs.mot").write_text(reference)


def test_compare_prints_the_figures_and_writes_the_plots(qapp, tmp_path, capsys):
    assert main(["compare", "ours.csv", "theirs.mot"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "shifted by +2.000 s" in text
    assert "Right elbow flexion RMSE 5.0 (5.0 to 5.0) Centred RMSE 0.0" in text
    assert (tmp_path / "ours-agreement.pdf").read_bytes().startswith(b"%PDF")


def test_compare_takes_a_given_shift(tmp_path, capsys):
    assert main(["compare", "ours.csv", "theirs.mot", "--shift", "2.5", "--json", "--no-plot"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["shift_s"], printed["angles"][ELBOW]["pairs"]) == (2.5, 651)
    assert not list(tmp_path.glob("*.pdf"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["compare", "ours.csv", "absent.csv"], "absent.csv: "),
        (["compare", "ours.csv", "theirs.mot", "--shift", "99"], "ours.csv and theirs.mot: They have too few"),
        (["compare", "ours.csv", "theirs.mot", "--shift", "nan"], "number of seconds"),
        (["compare", "ours.csv", "theirs.mot", "--plot", "ours.csv"], "must end in .pdf"),
        (["retest", "ours.csv"], "ours.csv: The table needs a first column 'id'"),
        (["retest", "."], "one session only"),
        (["retest", "may", "june"], "may: no results"),
    ],
)
def test_refusals(arguments, cause, capsys):
    assert main(arguments) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message


def test_retest_of_shrout_and_fleiss_table(tmp_path, capsys):
    rows = ["ID,a,b,c,d", "P-1,9,2,5,8", "P-2,6,1,3,2", "P-3,8,4,6,8", "P-4,7,1,2,6", "P-5,10,5,6,9", "P-6,6,2,4,7"]
    (tmp_path / "judges.csv").write_text("\n".join([*rows, "P-7,1,,1,1\n"]))
    assert main(["retest", "judges.csv"]) == 0
    printed = capsys.readouterr()
    assert "judges 6 4 0.290 (0.019 to 0.761) 2.50 6.94" in " ".join(printed.out.split())
    assert "left out" in printed.err


def test_retest_pairs_people_across_folders_of_results(tmp_path, capsys):
    arm = (Segment.THORAX, Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM)
    for session, gain_deg in (("may", 0), ("june", 10)):
        studies = [
            str(write_study(tmp_path / "in" / f"P-{deg}", bending(ELBOW, [deg + gain_deg], arm)))
            for deg in (80, 100, 120)
        ]
        main(["analyze", *studies, "--out", session, "--no-report"])
    assert main(["retest", "may", "june", "--json"]) == 0
    elbow = json.loads(capsys.readouterr().out)[f"bend: {ELBOW}"]
    # The people's variance is 400 and the sessions' 50, with no other error.
    assert (elbow["icc"]["value"], elbow["sem"]) == pytest.approx((400 / 450, 50**0.5), abs=1e-3)
