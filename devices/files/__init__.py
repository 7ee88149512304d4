"""Sensor files in, `Samples` out. One module per format; `read_sensor_file` recognises them by content.

`table` and `encoding` read text however it was saved, `channels` turns columns into samples, `plausibility` checks
them against physics, and `recording` puts several files on one clock.
"""

from pathlib import Path

from ...core.text import InputError, tr
from . import apdm_csv, apdm_hdf5, movella_dot, opensim, plain, witmotion_binary, witmotion_text, ximu3, xsens
from .encoding import open_text
from .limits import MAX_FILE_BYTES, check_file, check_rate
from .refusals import naming
from .sensor_file import SensorFile
from .table import candidate_tables

_BINARY_FORMATS = (apdm_hdf5, witmotion_binary)
_TEXT_FORMATS = (opensim, xsens, movella_dot, apdm_csv, ximu3, witmotion_text, plain)
_START_BYTES = 4096


def read_sensor_file(path: Path | str, rate_hz: float | None = None) -> SensorFile:
    """Read a file of any known format. `rate_hz` is used only if the file has neither timestamps nor a rate.

    Raises `InputError` naming the file; `MissingRateError` if all that is lacking is the rate.
    """
    path = Path(path)
    with naming(path):
        if rate_hz is not None:
            check_rate(rate_hz)
        if path.is_dir():
            path = next(iter(ximu3.device_files(path)), path)
        check_file(path, MAX_FILE_BYTES)
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
        for binary_format in _BINARY_FORMATS:
            if binary_format.recognises(start):
                return binary_format.read(path, rate_hz)
        for table in candidate_tables(path):
            for text_format in _TEXT_FORMATS:
                if text_format.recognises(table):
                    return text_format.read(table, rate_hz)
        raise InputError(_what_else(path, start))


def _what_else(path: Path, start: bytes) -> str:
    """Why a file is of no use, as exactly as its first bytes tell."""
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        return tr("This is a spreadsheet workbook or an archive. Save the sheet as CSV, or unpack the archive.")
    if start.startswith(b"\xfa\xff"):
        return tr("This is an Xsens binary log. Export it as text from MT Manager.")
    with open_text(path) as file:
        text = file.read(_START_BYTES).strip()
    if not text:
        return tr("The file is empty.")
    if "\0" in text:
        return tr("This binary file is not in a sensor format that Limbwise reads.")
    if "[recordings" in text.casefold():
        return tr("This is a study file, not a sensor file.")
    if text.startswith("{"):
        return tr("This is JSON, such as a program's log of Bluetooth packets. Use the sensor software's CSV export.")
    return tr(
        "No known column names were found. Limbwise reads Movella DOT, Xsens, APDM Opal, x-IMU3, WitMotion and "
        "OpenSim .sto files, and plain CSV with the columns time_s, NAME_qw, NAME_qx, NAME_qy and NAME_qz."
    )
