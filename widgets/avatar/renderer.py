"""Chooses between OpenGL and QPainter, once for the whole program, and falls back if OpenGL fails later."""

import atexit
import logging
import os
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication, QImage, QPainter

from .painted import PaintedRenderer
from .probe import Probe, probe_opengl
from .scene import Scene

_OVERRIDE = "LIMBWISE_AVATAR"
"""Set this environment variable to `painter` or `opengl` to skip the probe."""

_log = logging.getLogger(__name__)


@cache
def _probe() -> Future[Probe]:
    worker = ThreadPoolExecutor(1, "opengl-probe")
    future = worker.submit(probe_opengl, QGuiApplication.platformName())
    worker.shutdown(wait=False)
    return future


def start_probe() -> None:
    """Call when the application starts, so that the answer is there before the first avatar is shown."""
    if os.environ.get(_OVERRIDE) not in ("painter", "opengl"):
        _probe()


class _GuardedOpenGL:
    """OpenGL until its first failure."""

    def __init__(self) -> None:
        self._renderer = None
        try:
            from .opengl import OpenGLRenderer

            self._renderer = OpenGLRenderer()
        except (ImportError, RuntimeError) as error:
            _log.warning("Drawing the avatar without OpenGL: %s", error)
        # The context must go before the application does.
        atexit.register(self.close)

    @property
    def works(self) -> bool:
        return self._renderer is not None

    def render(self, scene: Scene, area: QRect, pixel_ratio: float) -> QImage | None:
        try:
            return self._renderer.render(scene, area, pixel_ratio) if self._renderer else None
        except RuntimeError as error:
            _log.warning("Drawing the avatar without OpenGL from now on: %s", error)
            self.close()
            return None

    def close(self) -> None:
        self._renderer = None


_opengl = cache(_GuardedOpenGL)


def uses_opengl() -> bool:
    choice = os.environ.get(_OVERRIDE)
    return choice != "painter" and (choice == "opengl" or _probe().result().ok) and _opengl().works


def paint_scene(painter: QPainter, scene: Scene, within: QRect) -> None:
    area, pixel_ratio = scene.bounds() & within, painter.device().devicePixelRatioF()
    if not area.isEmpty():
        image = _opengl().render(scene, area, pixel_ratio) if uses_opengl() else None
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(area, image or PaintedRenderer().render(scene, area, pixel_ratio))
