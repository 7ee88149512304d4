"""Finds out whether OpenGL can draw the avatar, in a process of its own: a bad driver may crash or hang."""

import os
import subprocess
import sys
from dataclasses import dataclass

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QGuiApplication

from ...core.text import tr
from .camera import Camera, view_axes
from .looks import MANNEQUIN
from .model import mannequin
from .scene import Figure, Scene
from .skeleton import stance_of

_PROBE_FLAG = "--probe-opengl"
"""A frozen build has no interpreter to start, so its entry point answers this flag with `main`."""

_TIMEOUT_S = 15
_ANSWER = "renderer: "


@dataclass(frozen=True)
class Probe:
    """`detail` names the graphics driver, or says what went wrong."""

    ok: bool
    detail: str


def probe_opengl(platform: str | None = None) -> Probe:
    """Try a Qt platform, by default the one that an application would get. Needs no `QApplication`."""
    platform = platform or os.environ.get("QT_QPA_PLATFORM", "")
    if platform.startswith(("offscreen", "minimal")):
        return Probe(False, tr("Qt's {platform} platform has no OpenGL.").format(platform=platform))
    environment = os.environ | ({"QT_QPA_PLATFORM": platform} if platform else {})
    try:
        child = subprocess.run(
            _command(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_TIMEOUT_S,
            env=environment,
            check=False,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        return Probe(False, tr("The graphics driver did not answer."))
    except OSError as error:
        return Probe(False, tr("The OpenGL test could not be started: {cause}").format(cause=error))
    answer = child.stdout.decode(errors="replace").partition(_ANSWER)[2].strip()
    if child.returncode == 0 and answer:
        return Probe(True, answer)
    return Probe(False, tr("OpenGL is missing, or could not draw a test picture."))


def _command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [sys.executable, _PROBE_FLAG]
    return [sys.executable, "-P", "-c", f"import {__name__} as probe; raise SystemExit(probe.main())"]


def main() -> int:
    """Draw the mannequin and see that it is there."""
    from .opengl import OpenGLRenderer

    _application = QGuiApplication([])
    renderer, area = OpenGLRenderer(), QRect(0, 0, 64, 64)
    camera = Camera.fitting(view_axes(0, 0), QRectF(-0.5, -1.8, 1, 1), QRectF(area))
    body = Figure(stance_of({}), [(piece, MANNEQUIN[piece.material]) for piece in mannequin()])
    image = renderer.render(Scene(camera, body), area, 1)
    if image.pixelColor(image.rect().center()).alpha() < 128 or image.pixelColor(0, 0).alpha() > 0:
        return 1
    print(_ANSWER + renderer.description, flush=True)
    return 0
