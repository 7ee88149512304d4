"""OpenGL where it works, and the painter wherever it does not."""

import os
import subprocess
import sys

import pytest

from limbwise.widgets.avatar import probe, probe_opengl

SHOW_AVATAR = """
from PySide6.QtWidgets import QApplication
from limbwise.widgets.avatar import Avatar, opengl

def fail(*_):
    raise opengl.OpenGLError("the driver was reset")

application, avatar = QApplication([]), Avatar()
for _ in range(2):
    chest = avatar.grab().toImage().pixelColor(avatar.width() // 2, avatar.height() // 3)
    print(avatar.renderer, chest.blue() - chest.red() > 35)
    opengl.OpenGLRenderer.render = fail
"""


def show_avatar(**variables):
    environment = {name: value for name, value in os.environ.items() if name != "LIMBWISE_AVATAR"} | variables
    command = [sys.executable, "-c", SHOW_AVATAR]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120, check=True).stdout


def test_offscreen_platform_gets_the_painter():
    assert show_avatar(QT_QPA_PLATFORM="offscreen").splitlines() == ["painter True", "painter True"]


def test_opengl_is_chosen_and_a_later_failure_loses_no_picture(qapp):
    if qapp.platformName() == "offscreen":
        pytest.skip("no display")
    assert show_avatar().splitlines() == ["opengl True", "painter True"]


def test_display_without_opengl_gets_the_painter_even_when_forced(qapp):
    if qapp.platformName() != "xcb":
        pytest.skip("needs X11")
    for choice in ("", "opengl"):
        shown = show_avatar(QT_XCB_GL_INTEGRATION="none", LIMBWISE_AVATAR=choice)
        assert shown.splitlines() == ["painter True", "painter True"]


@pytest.mark.parametrize(
    ("driver", "words"), [("import os; os._exit(139)", "could not draw"), ("import time; time.sleep(60)", "not answer")]
)
def test_driver_that_dies_or_hangs_is_only_a_finding(monkeypatch, driver, words):
    monkeypatch.setattr(probe, "_command", lambda: [sys.executable, "-c", driver])
    monkeypatch.setattr(probe, "_TIMEOUT_S", 0.3 if "sleep" in driver else 60)
    result = probe_opengl("xcb")
    assert not result.ok
    assert words in result.detail
