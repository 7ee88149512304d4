"""The manual's example runs, its links lead somewhere, and the public names are those that it lists."""

import re

import limbwise.core
import limbwise.devices
from limbwise.devices.study_file import write_study
from support import ROOT
from support.rig import Rig, arm, swing

PYTHON_PAGE = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


def test_the_example_runs(tmp_path, monkeypatch, capsys):
    study = Rig(arm("right")).study(
        ["n-pose", "elbow-flexion", "pronation"], lambda t: {"elbow_flexion": swing(t, 0, 135)}
    )
    assert write_study(study, tmp_path).name == "study.toml"
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", PYTHON_PAGE, re.DOTALL).group(1), {})
    assert "trial: flexion to 135° ± " in capsys.readouterr().out


def test_the_public_names_are_the_documented_ones():
    exported = {
        f"{package.__name__}.{name}" for package in (limbwise.core, limbwise.devices) for name in package.__all__
    }
    assert set(re.findall(r"^\| `([\w.]+)", PYTHON_PAGE, re.MULTILINE)) == exported


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    pages = sorted((ROOT / "docs").glob("*.md"))
    for page in [ROOT / "README.md", *pages]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in pages if f"(docs/{page.name})" not in readme] == []
