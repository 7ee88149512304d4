"""Build the self-contained application for this system into dist/limbwise. Needs only Python 3.11.

python3 packaging/freeze.py
"""

import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from launch import CONSTRAINTS, ROOT
from system_packages import install_missing


def main() -> None:
    install_missing({"objdump": "binutils"})
    packaging, folder = ROOT / "packaging", ROOT / "dist" / "limbwise"
    with tempfile.TemporaryDirectory() as name:
        # PyInstaller cannot follow an editable installation, and would take along whatever else is installed.
        venv.create(Path(name) / "environment", with_pip=True)
        python = Path(name) / "environment" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
        install = [
            python,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "--constraint",
            CONSTRAINTS,
        ]
        subprocess.run([*install, ROOT, "pyinstaller", "pillow"], check=True)  # Pillow converts the icon
        options = ["--noconfirm", "--log-level=WARN", "--distpath", folder.parent, "--workpath", Path(name) / "work"]
        subprocess.run([python, "-m", "PyInstaller", *options, packaging / "limbwise.spec"], cwd=name, check=True)
    shutil.copy(ROOT / "LICENSE", folder)
    # Qt's licence must travel with it, and PySide6's packages lack the texts. Debian and Ubuntu have them.
    for text in (Path("/usr/share/common-licenses", name) for name in ("LGPL-3", "GPL-3")):
        if text.exists():
            shutil.copy(text, folder / f"{text.name}.txt")
        else:
            print(f"Add the text of the {text.name} to the folder before handing it on; see docs/licences.md.")
    if sys.platform == "linux":
        shutil.copy(ROOT / "resources" / "icon.svg", folder / "limbwise.svg")
        for file in ("limbwise.desktop", "add-to-menu.sh"):
            shutil.copy(packaging / file, folder)
    print(f"The application is in {folder}")


if __name__ == "__main__":
    main()
