"""Install Limbwise the way a clinic would, then run the tour and `analyze` from outside the checkout.

python3 packaging/check_install.py wheel|git|frozen

`git` installs the last commit; `frozen` takes what freeze.py built.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import venv
from math import cos, radians, sin
from pathlib import Path

from launch import CONSTRAINTS, ROOT, has_display, on_virtual_screen

_PROGRAM = "limbwise.exe" if sys.platform == "win32" else "limbwise"
_STUDY = """format = 1
[recordings.bend]
right_upper_arm = "bend.csv#upper"
right_forearm = "bend.csv#fore"
[mounting]
right_upper_arm = { up = "+z", forward = "+x" }
[calibration]
method = "n-pose"
steps = [{ step = "n-pose", recording = "bend", to_s = 1 }]
[[trials]]
name = "bend"
recording = "bend"
"""


def _installed(kind: str, folder: Path) -> Path:
    """The `limbwise` program of a fresh installation."""
    if kind == "frozen":
        return ROOT / "dist" / "limbwise" / _PROGRAM
    venv.create(folder / "environment", with_pip=True)
    scripts = folder / "environment" / ("Scripts" if sys.platform == "win32" else "bin")
    pip = [scripts / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    source = f"git+{ROOT.as_uri()}"
    if kind == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        source = next(folder.glob("limbwise-*.whl"))
    subprocess.run([*pip, "install", "--no-compile", "--constraint", CONSTRAINTS, source], check=True)
    return scripts / _PROGRAM


def _write_study(folder: Path) -> None:
    """An elbow that is straight for a second, then bent forward by 60°."""
    header = ",".join(["time_s", *(f"{name}_q{part}" for name in ("upper", "fore") for part in "wxyz")])
    halves_rad = [radians(min(max(k - 50, 0), 30)) for k in range(100)]
    rows = [f"{k / 50},1,0,0,0,{cos(half_rad)},0,{-sin(half_rad)},0" for k, half_rad in enumerate(halves_rad)]
    (folder / "bend.csv").write_text("\n".join([header, *rows, ""]))
    (folder / "study.toml").write_text(_STUDY)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["wheel", "git", "frozen"])
    kind = parser.parse_args().kind
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        program = str(_installed(kind, folder))
        _write_study(folder)
        tour = [program, "demo", "--tour", "tour"]
        environment = os.environ | {"LIMBWISE_DATA": str(folder / "data")}
        for command in (
            tour if has_display() else on_virtual_screen(tour),
            [program, "analyze", "study.toml", "--out", "out"],
        ):
            subprocess.run(command, cwd=folder, env=environment, check=True)
        header, *_, last = (row.split(",") for row in (folder / "out/bend.csv").read_text("utf-8-sig").splitlines())
        flexion_deg = float(last[header.index("right_elbow_flexion_deg")])
        pictures = len(list(folder.glob("tour/*.png")))
        if abs(flexion_deg - 60) > 0.1 or pictures < 5 or len(list(folder.glob("*/report.pdf"))) < 2:
            sys.exit(f"The {kind} installation is faulty: {flexion_deg}° of flexion for 60°, {pictures} pictures.")
    print(f"The {kind} installation passes the tour ({pictures} pictures) and analyze.")


if __name__ == "__main__":
    main()
