"""The limits of the reference studies, judged by their own scoring script on the real command."""

import re
import shlex
import subprocess
import sys
import tomllib

import pytest

from support import SHARED, needs_shared

CASES = SHARED / "cases"
TARGETS = tomllib.loads((CASES / "targets.toml").read_text())["target"] if SHARED.is_dir() else [{}]
# Limits that are not met (docs/validation.md says why), each with the figure that must not get worse.
KNOWN_MISSES = {("arm-groningen", "guided"): {"all.centred": 4.5}}


@needs_shared
@pytest.mark.parametrize("target", TARGETS, ids=lambda target: f"{target.get('set')}-{target.get('method')}")
def test_limits(target):
    command = shlex.join([sys.executable, "-m", "limbwise.app"])
    score = [
        sys.executable,
        "-B",
        CASES / "score.py",
        target["set"],
        "--method",
        target["method"],
        "--command",
        command,
    ]
    printed = subprocess.run(score, capture_output=True, text=True, check=False).stdout
    figures = {name: float(value) for name, value in re.findall(r"^  (\S+) +(\S+)  limit", printed, re.MULTILINE)}
    assert set(figures) == set(target["limits"]), printed
    missed = re.findall(r"^  (\S+) .*MISSED", printed, re.MULTILINE)
    known = KNOWN_MISSES.get((target["set"], target["method"]), {})
    assert all(figures[name] <= known.get(name, -1) for name in missed), printed
    if missed:
        pytest.xfail("; ".join(f"{name} is {figures[name]}, over {target['limits'][name]}" for name in missed))
