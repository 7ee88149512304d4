"""What the operating system's refusals mean, and how to mend them. Shared by the Sensors screen and `doctor`."""

import errno
import sys

from ...core.text import Notice, tr


def bluetooth_trouble(error: Exception) -> Notice:
    """Explain why a scan could not start."""
    from bleak.exc import BleakBluetoothNotAvailableError, BleakDBusError
    from bleak.exc import BleakBluetoothNotAvailableReason as Reason

    reason = error.reason if isinstance(error, BleakBluetoothNotAvailableError) else None
    bus_error = error.dbus_error.rpartition(".")[2] if isinstance(error, BleakDBusError) else ""
    if reason in (Reason.NO_BLUETOOTH, Reason.NO_BLE_CENTRAL_ROLE):
        return Notice(
            "bluetooth-no-adapter",
            tr("This computer has no Bluetooth Low Energy adapter."),
            tr("Plug in a USB adapter for Bluetooth 4.2 or later, or use sensors with a cable."),
        )
    if reason is Reason.POWERED_OFF or bus_error == "NotReady":
        return Notice(
            "bluetooth-off",
            tr("Bluetooth is switched off."),
            tr("Switch it on in the computer's settings, and turn flight mode off."),
        )
    denials = (Reason.DENIED_BY_USER, Reason.DENIED_BY_SYSTEM, Reason.DENIED_BY_UNKNOWN)
    if reason in denials or bus_error == "AccessDenied" or isinstance(error, PermissionError):
        remedy = (
            tr("Run 'sudo usermod -aG bluetooth $USER', then log out and in.")
            if sys.platform == "linux"
            else tr("Allow it in the computer's privacy settings, or ask your administrator to.")
        )
        return Notice("bluetooth-denied", tr("Limbwise is not allowed to use Bluetooth."), remedy)
    if bus_error in ("ServiceUnknown", "NoSuchUnit") or isinstance(error, FileNotFoundError | ConnectionRefusedError):
        return Notice(
            "bluetooth-no-service",
            tr("The Bluetooth service is not running."),
            tr("Check that the computer has Bluetooth, install BlueZ, and run 'sudo systemctl start bluetooth'."),
        )
    return Notice(
        "bluetooth-failed",
        tr("Bluetooth does not answer ({detail}).").format(detail=str(error) or type(error).__name__),
        tr("Switch Bluetooth off and on, or restart the computer."),
    )


def port_trouble(device: str, error: Exception) -> Notice:
    """Explain why a serial port could not be opened or read."""
    number = error.errno if isinstance(error, OSError) else None
    if number in (errno.EACCES, errno.EPERM):
        return Notice(
            "port-denied",
            tr("You have no permission to use {port}.").format(port=device),
            tr("Run 'sudo usermod -aG dialout $USER' (on some systems the group is uucp), then log out and in."),
        )
    # Windows calls a port in use "access denied", and pyserial passes that on only as text.
    refused = str(error).startswith("could not open") and "PermissionError" in str(error)
    if refused or number in (errno.EBUSY, errno.EAGAIN):
        return Notice(
            "port-busy",
            tr("{port} is in use by another program.").format(port=device),
            tr("Close that program, for example a serial monitor or the sensor maker's software."),
        )
    return Notice(
        "port-gone",
        tr("{port} is unplugged or does not answer.").format(port=device),
        tr("Check the cable, and plug it into the same socket as before."),
    )
