"""Sensor files in, `Samples` out. One module per format; `read_sensor_file` recognises them by content.

`table` and `encoding` read text however it was saved, `channels` turns columns into samples, `plausibility` checks
them against physics, and `recording` puts several files on one clock.
"""

from pathlib import Path

from ...core.text import InputError, tr
from . import movella_dot, opensim, plain, xsens
from .limits import MAX_FILE_BYTES, check_file, check_rate
from .refusals import naming
from .sensor_file import SensorFile
from .table import candidate_tables

_TEXT_FORMATS = (opensim, xsens, movella_dot, plain)


def read_sensor_file(path: Path, rate_hz: float | None = None) -> SensorFile:
    """Read a file of any known format. `rate_hz` is used only if the file has neither timestamps nor a rate.

    Raises `InputError` naming the file; `MissingRateError` if all that is lacking is the rate.
    """
    with naming(path):
        if rate_hz is not None:
            check_rate(rate_hz)
        check_file(path, MAX_FILE_BYTES)
        for table in candidate_tables(path):
            for text_format in _TEXT_FORMATS:
                if text_format.recognises(table):
                    return text_format.read(table, rate_hz)
        raise InputError(tr("This is not a sensor file that Limbwise knows."))
