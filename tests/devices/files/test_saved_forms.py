"""Files as people save them give what a clean file gives; damaged ones give a message, and never anything else."""

import csv
import io
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from limbwise.core.text import InputError
from limbwise.devices import files
from limbwise.devices.files import read_sensor_file, table
from limbwise.devices.files.recording import FileSensor
from support.sensor_files import TEXTS, only, save, turning

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=200)
CLEAN = {name: write(turning(40)) for name, write in TEXTS.items()}
PLAIN = CLEAN["plain-csv"]


def resave(text, separator, decimal_comma, quoted, padded, blank_rows):
    """As a spreadsheet would."""
    cells = [line.split("\t" if "\t" in text else ",") for line in text.splitlines()]
    if decimal_comma and "endheader" not in text:
        cells = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in cells]
    if blank_rows:
        cells[-5:-5] = [[], []]
        cells += [[], []]
    width = max(map(len, cells)) + 2 if padded else 0
    out = io.StringIO()
    quoting = csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL
    writer = csv.writer(out, delimiter=separator, quoting=quoting, lineterminator="\n")
    writer.writerows(row + [""] * (width - len(row)) for row in cells)
    return out.getvalue()


def assert_same(found, clean):
    assert found.time_s == pytest.approx(clean.time_s)
    assert found.channels().keys() == clean.channels().keys()
    for name, values in clean.channels().items():
        np.testing.assert_array_equal(found.channels()[name], values)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("forms") / "sensor.csv"


@SEEDED
@given(
    name=st.sampled_from(list(CLEAN)),
    form=st.tuples(st.sampled_from(",;\t"), *[st.booleans()] * 4),
    case=st.sampled_from([str, str.upper, str.lower]),
    title=st.sampled_from(["", "Séance 3, épaule\n", "Trial 1\n\n", "\n\n"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    last_line_end=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
)
def test_any_way_of_saving(path, name, form, case, title, line_end, last_line_end, encoding):
    clean = read_sensor_file(save(path, CLEAN[name]))
    text = case(title + resave(CLEAN[name], *form))
    found = read_sensor_file(save(path, (text if last_line_end else text[:-1]).replace("\n", line_end), encoding))
    assert found.format == name
    assert [w.code for w in found.warnings] == [w.code for w in clean.warnings]
    assert_same(only(found), only(clean))


@SEEDED
@given(name=st.sampled_from(list(CLEAN)), cut=st.integers(2, 200), padding=st.sampled_from(["", "\0" * 50]))
def test_a_cut_last_line_is_left_out_and_never_misread(path, name, cut, padding):
    cut_text = CLEAN[name][:-cut]
    whole_lines = CLEAN[name][: CLEAN[name].rindex("\n", 0, len(cut_text) + 1) + 1]
    found = only(read_sensor_file(save(path, cut_text + padding)))
    assert_same(found, only(read_sensor_file(save(path, whole_lines))))


@settings(SEEDED, max_examples=500)
@given(
    name=st.sampled_from(list(CLEAN)),
    edits=st.lists(
        st.tuples(
            st.integers(0, 300) | st.integers(0, 4000),
            st.integers(0, 60),
            st.binary(max_size=4) | st.sampled_from([b",", b"\n", b'"', b"\t", b"1e999", b"nan", b"-", b"9" * 30]),
        ),
        max_size=4,
    ),
)
@pytest.mark.filterwarnings("error")
def test_damage_gives_rising_times_or_a_refusal(path, name, edits):
    data = CLEAN[name].encode()
    for at, length, inserted in edits:
        data = data[:at] + inserted + data[at + length :]
    path.write_bytes(data)
    try:
        file = read_sensor_file(path)
        vetted = [FileSensor(file, sensor).vetted()[0] for sensor in file.sensors]
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert vetted and all((np.diff(samples.time_s) > 0).all() for samples in vetted)


@pytest.mark.parametrize("block_chars", [1, 97, 1000])
def test_the_size_of_the_blocks_does_not_matter(path, monkeypatch, block_chars):
    text = resave(PLAIN, ";", True, False, False, True)
    clean = only(read_sensor_file(save(path, PLAIN)))
    monkeypatch.setattr(table, "_BLOCK_CHARS", block_chars)
    assert_same(only(read_sensor_file(save(path, text))), clean)


def test_a_row_that_lost_a_cell_is_left_out_not_shifted(path):
    lines = CLEAN["movella-dot-csv"].replace("\n", ",0\n").replace("Quat_Z,0", "Quat_Z,Status").splitlines()
    cells = lines[20].split(",")
    lines[20] = ",".join(cells[:3] + cells[4:])
    file = read_sensor_file(save(path, "\n".join(lines) + "\n"))
    assert len(only(file)) == 39
    assert "line 21" in file.warnings[0].cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        (PLAIN.splitlines()[0], "no samples"),
        (PLAIN.replace("time_s", "t"), "'time_s'.*missing"),
        (PLAIN.replace("arm_qz", "other"), "'arm_qz' is missing"),
        (PLAIN.replace("arm_gyr_x", "arm_qx"), "'arm_qx' appears twice"),
        (PLAIN.replace("\n0.050000,", "\nsoon,"), "Line 5 has 'soon' in the column 'time_s'"),
        (PLAIN.replace(".", ","), "Line 2 has 22 values for 11 columns.*decimal commas"),
        (PLAIN.replace(",", ";").replace("\n0.050000", "\n1,050"), "decimal mark is unclear"),
        (re.sub(r"\n0\.(\d)\d+", r"\n0.\1", PLAIN), "rounded the times"),
        (re.sub(r"\n0\.(\d{3})\d+", r"\n\1", PLAIN), "unit of the times"),
        (PLAIN.replace("\n0.650000", "\n900000"), "limit is 72"),
        (PLAIN.replace("\n0.3", "\n5.3"), "Time runs backwards"),
        ("time_s,right_elbow_flexion_deg\n0,1\n0.1,2\n", "results"),
        ("PK\x03\x04rest", "workbook"),
        ("format = 1\n[recordings.a]\n", "study file"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_refusals_name_file_and_cause(path, text, cause):
    with pytest.raises(InputError, match=rf"sensor\.csv: .*{cause}"):
        read_sensor_file(save(path, text))


def test_limits_on_size(path, monkeypatch):
    with pytest.raises(InputError, match="Line 42 is longer"):
        read_sensor_file(save(path, PLAIN + "1" * 5_000_000))
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10**6)
    with pytest.raises(InputError, match="too large: 5 MB"):
        read_sensor_file(path)
