"""The checks of `limbwise doctor`. None opens a window, so they also work where Qt would abort."""

import ctypes
import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from ..core.text import Notice, tr
from ..devices.live import BleakBackend
from ..devices.live.diagnosis import bluetooth_problem, port_problem
from ..devices.live.port_list import present_ports
from .store import check_store, data_folder


@dataclass(frozen=True)
class Finding:
    """`detail` describes what was found to work."""

    topic: str
    detail: str = ""
    problems: Sequence[Notice] = ()


def examine(bluetooth: BleakBackend | None = None, serial_ports: Sequence[str] | None = None) -> Iterator[Finding]:
    """Each check's finding, as soon as it is made. The arguments stand in for this computer's own devices."""
    display = _display()
    yield display
    yield _opengl(has_display=not display.problems)
    problem = bluetooth_problem(bluetooth or BleakBackend())
    yield Finding(tr("Bluetooth"), problems=[problem]) if problem else Finding(tr("Bluetooth"), tr("Ready to scan."))
    yield _serial_ports(serial_ports)
    yield _records()


def _display() -> Finding:
    problem = _linux_display_problem() if sys.platform == "linux" else None
    if problem is None:
        try:
            import_module("PySide6.QtWidgets")
        except ImportError as error:
            problem = _missing_library(error)
        else:
            return Finding(tr("Display"), tr("The window can be shown."))
    return Finding(tr("Display"), problems=[problem])


def _linux_display_problem() -> Notice | None:
    """Qt tries Wayland and then X11, and either will do."""
    servers = (("WAYLAND_DISPLAY", _wayland_answers, "libqwayland*.so"), ("DISPLAY", _x11_answers, "libqxcb.so"))
    problem = Notice(
        "display-none",
        tr("There is no display."),
        tr("Start Limbwise from a desktop. 'limbwise analyze' and 'limbwise demo --tour DIR' work without one."),
    )
    for variable, answers, plugin in servers:
        if name := os.environ.get(variable):
            try:
                _load_platform_plugin(plugin)
                if answers(name):
                    return None
            except OSError as error:
                problem = _missing_library(error)
            else:
                problem = Notice(
                    "display-unreachable",
                    tr("The display '{name}' does not answer.").format(name=name),
                    tr("Start Limbwise from the desktop, as the user who is logged in there."),
                )
    return problem


def _load_platform_plugin(pattern: str) -> None:
    """The loader's error names the system library that is missing, which Qt's own message does not."""
    package = find_spec("PySide6")
    for folder in (package and package.submodule_search_locations) or ():
        for plugin in sorted(Path(folder, "Qt", "plugins", "platforms").glob(pattern))[-1:]:
            ctypes.CDLL(str(plugin))


def _wayland_answers(name: str) -> bool:
    return Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).is_socket()


def _x11_answers(name: str) -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(os.fsencode(name), None))
    answers = not xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return answers


def _missing_library(error: Exception) -> Notice:
    return Notice(
        "display-library",
        tr("Qt lacks a system library ({detail}).").format(detail=error),
        tr("Install the package that holds it. On Debian and Ubuntu, 'python3 packaging/launch.py' does so."),
    )


def _opengl(*, has_display: bool) -> Finding:
    if not has_display:
        untested = Notice("opengl-untested", tr("It cannot be tested without a display."), tr("Mend that first."))
        return Finding("OpenGL", problems=[untested])
    from ..widgets.avatar import probe_opengl

    probe = probe_opengl()
    if probe.ok:
        return Finding("OpenGL", probe.detail)
    remedy = tr("Limbwise still works, with a plainer avatar. For the full one, update the graphics driver.")
    return Finding("OpenGL", problems=[Notice("opengl-missing", probe.detail, remedy)])


def _serial_ports(devices: Sequence[str] | None) -> Finding:
    problems = {port: port_problem(port.device) for port in present_ports(devices)}
    usable = ", ".join(port.name for port, problem in problems.items() if problem is None)
    detail = usable if problems else tr("None is plugged in. Bluetooth LE sensors need none.")
    return Finding(tr("Serial ports"), detail, [problem for problem in problems.values() if problem])


def _records() -> Finding:
    notices = check_store()
    problems = [notice for notice in notices if notice.code != "store-in-use"]
    detail = str(data_folder())
    if len(problems) < len(notices):
        detail = tr("{folder} (open in Limbwise, so not checked for damage)").format(folder=detail)
    return Finding(tr("Records"), detail, problems)
