"""`limbwise doctor`, on an emulated adapter and pseudo-terminals."""

import os
import sys
from functools import partial

import pytest
from bleak.exc import BleakBluetoothNotAvailableError, BleakBluetoothNotAvailableReason
from serial import Serial

from limbwise.app import checkup
from limbwise.app.cli import main
from limbwise.app.commands import doctor
from limbwise.app.store import Store
from support.emulators.air import Air
from support.emulators.terminal import SerialDevice, needs_terminal

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
DISPLAY = os.environ.get("DISPLAY")


@pytest.fixture
def air():
    with Air() as air:
        yield air


@pytest.fixture
def consult(air, monkeypatch, capsys):
    """Runs the command with no display, and gives its output with single spaces."""
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(variable, raising=False)

    def run(*ports):
        monkeypatch.setattr(doctor, "examine", partial(checkup.examine, air.backend, ports))
        assert main(["doctor"]) == 0
        return " ".join(capsys.readouterr().out.split())

    return run


@linux_only
def test_without_a_display_everything_else_is_still_checked(consult):
    output = consult()
    assert "Display PROBLEM There is no display. Start Limbwise from a desktop." in output
    assert "Bluetooth ok" in output and "Serial ports ok" in output and "Records ok" in output
    assert output.endswith("To look into: Display, OpenGL.")


@linux_only
@pytest.mark.parametrize("variable", ["DISPLAY", "WAYLAND_DISPLAY"])
def test_a_display_that_does_not_answer(consult, monkeypatch, tmp_path, variable):
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv(variable, "nonsense")
    output = consult()
    assert "Display PROBLEM" in output
    assert "'nonsense' does not answer" in output or "lacks a system library" in output


@pytest.mark.skipif(not DISPLAY, reason="there is no X display")
def test_a_healthy_computer(consult, monkeypatch):
    monkeypatch.setenv("DISPLAY", DISPLAY)
    output = consult()
    assert "Display ok" in output
    assert output.endswith("All is well.") or "plainer avatar" in output


def test_bluetooth_switched_off(consult, air):
    air.scan_error = BleakBluetoothNotAvailableError("", BleakBluetoothNotAvailableReason.POWERED_OFF)
    assert "Bluetooth PROBLEM Bluetooth is switched off. Switch it on" in consult()


@needs_terminal
def test_a_busy_port_is_named_and_no_port_is_sent_anything(consult, tmp_path):
    with SerialDevice(tmp_path / "a") as free, SerialDevice(tmp_path / "b") as busy, Serial(busy.port, exclusive=True):
        output = consult(free.port, busy.port)
    assert f"Serial ports PROBLEM {free.port} {busy.port} is in use by another program. Close" in output
    assert free.received == busy.received == b""


def test_records_that_are_open_are_no_problem_and_a_file_in_their_place_is(consult, monkeypatch, tmp_path):
    with Store():
        assert "Records ok" in consult()
    (tmp_path / "file").touch()
    monkeypatch.setenv("LIMBWISE_DATA", str(tmp_path / "file"))
    assert "Records PROBLEM" in consult()
