"""Find, and install, what Qt and the tests need on Debian and Ubuntu. Other systems bring their own."""

import ctypes
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

_LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libGLX_mesa.so.0": "libglx-mesa0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
# So that a name in any script prints. Windows and macOS come with such fonts.
_FONTS = {"NotoSans-Regular.*": "fonts-noto-core", "NotoSansCJK*": "fonts-noto-cjk"}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _missing(programs: dict[str, str], fonts: bool) -> list[str]:
    packages = [package for library, package in _LIBRARIES.items() if not _loads(library)]
    packages += [package for program, package in programs.items() if not shutil.which(program)]
    if not any(Path("/usr/lib").glob("*/dri/swrast_dri.so")):
        packages.append("libgl1-mesa-dri")
    if fonts:
        packages += [package for name, package in _FONTS.items() if not any(Path("/usr/share/fonts").rglob(name))]
    if not importlib.util.find_spec("ensurepip"):
        packages.append(f"python{sys.version_info.major}.{sys.version_info.minor}-venv")
    return packages


def install_missing(programs: dict[str, str], *, fonts: bool = False) -> None:
    """Install Qt's libraries, and `programs` (by their packages): directly as root, otherwise after asking."""
    if sys.platform != "linux" or not shutil.which("apt-get") or not (packages := _missing(programs, fonts)):
        return
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    install = [*sudo, "apt-get", "install", "-y", "--no-install-recommends", *packages]
    print(f"Limbwise needs these system packages: {' '.join(packages)}", flush=True)
    if sudo and not (sys.stdin.isatty() and input("Install them with sudo? [y/N] ").strip().lower() in ("y", "yes")):
        print(f"Going on without them. To install them: {shlex.join(install)}", flush=True)
        return
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run([*sudo, "apt-get", "update", "-qq"], env=environment, check=False)
    if subprocess.run([*install, "-qq"], env=environment, stdout=subprocess.DEVNULL, check=False).returncode:
        print(f"That failed; going on without them. To try again: {shlex.join(install)}", flush=True)
