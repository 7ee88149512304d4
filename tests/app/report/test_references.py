import pytest

from limbwise.app.report.references import load_references
from limbwise.app.report.wording import reference_text
from limbwise.core.references import GaitBand, ReferenceRange
from limbwise.core.text import InputError

HEADER = "angle,percent,min_deg,max_deg,source\n"


def test_the_shipped_table_is_for_the_arm_only():
    references = load_references()
    rotation = references.range_for("left_shoulder_rotation_deg")
    assert (rotation.min_deg, rotation.max_deg) == (-90, 70)
    assert "AAOS" in rotation.source
    assert {name.split("_")[0] for name in references.ranges} == {"shoulder", "elbow", "wrist"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_clinics_table_as_a_spreadsheet_saves_it(tmp_path, encoding):
    lines = ["Our values", "Angle;Percent;Min_deg;Max_deg;Source", "Elbow flexion;;−5;145,5;Côte, 2020", ";;;;"]
    lines += ["knee_flexion;100;0;10;Lab", "knee_flexion;0;1;9;Lab"]
    text = "\r\n".join(lines)
    (tmp_path / "own.csv").write_bytes((text.replace("−", "-") if encoding == "cp1252" else text).encode(encoding))
    references = load_references(tmp_path / "own.csv")
    assert references.range_for("left_elbow_flexion_deg") == ReferenceRange(-5, 145.5, "Côte, 2020")
    assert references.band_for("right_knee_flexion_deg") == GaitBand((0, 100), (1, 0), (9, 10), "Lab")
    assert "AAOS" in references.range_for("left_wrist_flexion_deg").source


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n", "needs the columns"),
        ("angle,min_deg,max_deg\n", "'source' is missing"),
        (HEADER, "no rows"),
        (HEADER + "knee_flexon,,0,130,Lab", "line 2: .*Did you mean 'knee_flexion'"),
        (HEADER + "knee_flexion,,0,full,Lab", "max_deg is 'full'"),
        (HEADER + "knee_flexion,,130,0,Lab", "above max_deg"),
        (HEADER + "knee_flexion,,0,130,", "source is empty"),
        (HEADER + "knee_flexion,,0,130,5,Lab", "more values"),
        (HEADER + "knee_flexion,,0,130,Lab\nknee_flexion,,0,140,Lab", "line 3: .*twice"),
        (HEADER + "knee_flexion,50,0,10,Lab", "two or more points"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "own.csv").write_text(text)
    with pytest.raises(InputError, match=rf"own\.csv: .*{cause}"):
        load_references(tmp_path / "own.csv")


def test_a_source_in_another_code_page_is_refused_rather_than_garbled(tmp_path):
    (tmp_path / "own.csv").write_text(HEADER + "knee_flexion,,0,130,Клиника", encoding="cp1251")
    with pytest.raises(InputError, match="line 2 is in an unknown encoding"):
        load_references(tmp_path / "own.csv")


def test_a_range_with_one_end_says_which_end_it_is():
    ends_deg = [(-15, 120), (None, 150), (-60, None)]
    texts = [reference_text(ReferenceRange(low_deg, high_deg, "Ours")) for low_deg, high_deg in ends_deg]
    assert texts == ["−15° to 120°", "0° to 150°", "from −60°"]
