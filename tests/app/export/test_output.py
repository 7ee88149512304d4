from pathlib import Path

import pytest

from limbwise.app.export.output import distinct_names, safe_name, whole_file, whole_folder
from limbwise.core.text import InputError


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("reach 1.5 m", "reach 1.5 m"),
        ("腕を上げる", "腕を上げる"),
        ("../../up", "_._.._up"),
        ("C:\\x", "C__x"),
        ("nul", "_nul"),
        ("COM1.left", "_COM1.left"),
        ("control", "control"),
        ("end.", "end_"),
        ("a\nb", "a_b"),
        ("", "_"),
        ("é" * 300, "é" * 50),
    ],
)
def test_names_change_only_where_a_system_would_object(text, name):
    assert safe_name(text) == name


def test_names_never_collide_and_good_ones_are_kept():
    texts = ["a/b", "a_b", "Walk", "walk", "walk.events", "\u00e9", "e\u0301"]
    expected = ["a_b-2", "a_b", "Walk", "walk-2", "walk.events-2", "\u00e9", "e\u0301-2"]
    assert distinct_names(texts, (".csv", ".events.csv")) == expected


def test_a_full_disk_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    with pytest.raises(InputError, match=r"a\.csv.*No space"), whole_file(path) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_a_failure_removes_the_folders_that_were_made_for_it(tmp_path):
    with pytest.raises(KeyboardInterrupt), whole_folder(tmp_path / "a/b") as stage:
        (stage / "x").write_text("half")
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())


def test_a_file_held_open_by_a_spreadsheet_undoes_the_whole_move(tmp_path, monkeypatch):
    for name in "ac":
        (tmp_path / name).write_text("old")
    rename = Path.rename

    def as_on_windows(path, target):
        if path == tmp_path / "c":
            raise PermissionError(13, "The file is in use")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    with pytest.raises(InputError, match=r"c: .*in use"), whole_folder(tmp_path) as stage:
        for name in "abc":
            (stage / name).write_text("new")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a": "old", "c": "old"}
