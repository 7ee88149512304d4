"""The systems' errors, as bleak and pyserial raise them, become a cause and a remedy."""

import errno

import pytest
from bleak.exc import BleakBluetoothNotAvailableError as Unavailable
from bleak.exc import BleakBluetoothNotAvailableReason as Reason
from bleak.exc import BleakDBusError
from serial import SerialException

from limbwise.devices.live.troubles import bluetooth_trouble, port_trouble


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (Unavailable("", Reason.NO_BLUETOOTH), "bluetooth-no-adapter"),
        (Unavailable("", Reason.NO_BLE_CENTRAL_ROLE), "bluetooth-no-adapter"),
        (Unavailable("", Reason.POWERED_OFF), "bluetooth-off"),
        (Unavailable("", Reason.DENIED_BY_USER), "bluetooth-denied"),
        (BleakDBusError("org.freedesktop.DBus.Error.AccessDenied", []), "bluetooth-denied"),
        (BleakDBusError("org.freedesktop.DBus.Error.ServiceUnknown", []), "bluetooth-no-service"),
        (FileNotFoundError(errno.ENOENT, "No such file or directory"), "bluetooth-no-service"),
        (TimeoutError(), "bluetooth-failed"),
    ],
)
def test_bluetooth(error, code):
    notice = bluetooth_trouble(error)
    assert notice.code == code and notice.remedy


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (SerialException(errno.EACCES, "could not open port"), "port-denied"),
        (SerialException(errno.EBUSY, "could not open port"), "port-busy"),
        (
            SerialException("could not open port 'COM3': PermissionError(13, 'Zugriff verweigert', None, 5)"),
            "port-busy",
        ),
        (SerialException("ClearCommError failed (PermissionError(13, 'Access is denied.', None, 5))"), "port-gone"),
        (SerialException("could not open port 'COM3': FileNotFoundError(2, '', None, 2)"), "port-gone"),
    ],
)
def test_ports(error, code):
    notice = port_trouble("COM3", error)
    assert notice.code == code and "COM3" in notice.cause and notice.remedy
