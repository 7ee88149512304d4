"""Set Limbwise up in a private environment, and run it. Needs only Python 3.11.

python3 packaging/launch.py                 open the demo; with no display, save its tour as pictures
python3 packaging/launch.py test [ARGS]     run the tests; ARGS go to pytest
python3 packaging/launch.py app             open the application, with real sensors and the clinic's data
python3 packaging/launch.py ARGS            run `limbwise ARGS`
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

from system_packages import install_missing

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"
TOUR = ROOT / "tour"


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def on_virtual_screen(command: list[str]) -> list[str]:
    """Xvfb gives real OpenGL. Where there is none, Limbwise draws without."""
    if not shutil.which("xvfb-run"):
        return command
    return ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", "env", "-u", "WAYLAND_DISPLAY", *command]


def install(extra: str = "") -> None:
    """Create the environment and install the project with an extra, unless that is done and nothing has changed."""
    recipe = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + os.fsencode(ROOT)
    digest, stamp = hashlib.sha256(recipe).hexdigest(), ENVIRONMENT / f"installed{extra}.sha256"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing Limbwise in {ENVIRONMENT}. The first time, this takes a few minutes.", flush=True)
    if not PYTHON.exists() or not any(ENVIRONMENT.glob("installed*")):
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=sys.platform != "win32")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--constraint", CONSTRAINTS]
    if subprocess.run([*pip, "--editable", f".[{extra}]" if extra else "."], cwd=ROOT, check=False).returncode:
        sys.exit("The installation failed; see pip's message above. Check the internet connection and try again.")
    stamp.write_text(digest)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Limbwise needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    needs_screen = testing or (not has_display() and (not arguments or any(a.startswith("--tour") for a in arguments)))
    programs = {"Xvfb": "xvfb", "xauth": "xauth"} if needs_screen else {}
    install_missing(programs | ({"pdftotext": "poppler-utils"} if testing else {}), fonts=not PYTHON.exists())
    install("test" if testing else "")

    if testing:
        pytest = [str(PYTHON), "-m", "pytest", "--numprocesses=2", *arguments[1:]]
        return subprocess.run(on_virtual_screen(pytest), cwd=ROOT, check=False).returncode
    touring = not arguments and needs_screen
    if not arguments:
        arguments = ["demo", "--tour", str(TOUR)] if touring else ["demo"]
    limbwise = [str(PYTHON), "-P", "-m", "limbwise.app", *([] if arguments == ["app"] else arguments)]
    status = subprocess.run(on_virtual_screen(limbwise) if needs_screen else limbwise, check=False).returncode
    if touring and status == 0:
        print(f"There is no display, so the demo ran unattended. Its pictures and report are in {TOUR}")
    return status


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
