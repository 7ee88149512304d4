"""Set-up for every test: Qt without a display, and a data folder that is thrown away."""

import os
import sys

import pytest

if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def data_folder(tmp_path_factory, monkeypatch):
    """The user's data folder, for this test and the processes that it starts."""
    folder = tmp_path_factory.mktemp("data")
    monkeypatch.setenv("LIMBWISE_DATA", str(folder))
    return folder


@pytest.fixture
def store(data_folder):
    from limbwise.app.store import Store

    with Store(data_folder) as opened:
        yield opened
