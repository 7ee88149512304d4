"""Listing and opening serial ports."""

import os

import pytest
from serial import Serial
from serial.tools.list_ports_common import ListPortInfo

from limbwise.devices.live.port_list import describe
from limbwise.devices.source import Link
from support.emulators.bench import Bench
from support.emulators.bno055 import Sketch
from support.emulators.terminal import SerialDevice, needs_terminal


def listed(device, **fields):
    port = ListPortInfo(device, skip_link_detection=True)
    vars(port).update(fields)
    return port


def usb(device, serial_number, location):
    return listed(device, vid=0x10C4, pid=0xEA60, hwid="USB", serial_number=serial_number, location=location)


def test_a_port_keeps_its_id_when_the_system_renames_it():
    before = describe([usb("COM3", "A50285BI", "1-1"), usb("COM4", "0001", "1-2"), usb("COM5", "0001", "1-3")])
    after = describe([usb("COM9", "A50285BI", "1-4"), usb("COM7", "0001", "1-2"), usb("COM8", "0001", "1-3")])
    assert [port.id for port in before] == [port.id for port in after]
    assert len({port.id for port in before}) == 3


def test_ports_of_one_adapter_differ_and_phantom_ports_are_left_out():
    ports = describe([usb("COM3", "A50285BI", None), usb("COM4", "A50285BI", None), listed("ttyS7"), listed("rfcomm0")])
    assert [port.id for port in ports] == ["port-COM3", "port-COM4", "port-rfcomm0"]


@needs_terminal
def test_a_strangers_device_is_untouched_until_connected_and_then_asked_only_once(tmp_path):
    with SerialDevice(tmp_path / "tty") as stranger, Bench(devices=[stranger]) as bench:
        (port,) = bench.wait(bench.source.sensors)
        assert (port.is_port, port.link) == (True, Link.FOUND)
        Serial(stranger.port, exclusive=True).close()
        assert stranger.received == b""

        bench.source.connect([port.id])
        bench.wait_for(port.id, link=Link.FOUND, problem="port-no-sensor")
        assert stranger.received == bytes.fromhex("aa010001") * 5

        stranger.unplug()
        bench.wait(lambda: not bench.source.sensors())


@needs_terminal
def test_a_busy_port_is_reported_and_taken_once_it_is_free(tmp_path):
    with Sketch(tmp_path / "tty", "Q:{w},{x},{y},{z}\n") as sketch, Bench(devices=[sketch]) as bench:
        with Serial(sketch.port, exclusive=True):
            port_id = bench.connect_port()
            assert "Close that program" in bench.wait_for(port_id, problem="port-busy").problem.remedy
        bench.wait_for(f"{port_id}+bno055", link=Link.STREAMING)
        bench.source.stop()
        Serial(sketch.port, exclusive=True).close()


@needs_terminal
@pytest.mark.skipif(hasattr(os, "geteuid") and os.geteuid() == 0, reason="root may open anything")
def test_a_missing_permission_is_reported(tmp_path):
    with SerialDevice(tmp_path / "tty") as device, Bench(devices=[device]) as bench:
        (tmp_path / "tty").chmod(0)
        assert "dialout" in bench.wait_for(bench.connect_port(), problem="port-denied").problem.remedy
