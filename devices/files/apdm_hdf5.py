"""APDM Opal HDF5, file versions 3 to 5. Written from the vendor's description; no real file has been tried."""

from pathlib import Path
from typing import Any

import numpy as np

from ...core.rotations import Array
from ...core.samples import Samples
from ...core.text import InputError, Notice, tr
from .channels import make_samples
from .limits import MAX_FILE_BYTES
from .sensor_file import SensorFile, name_sensors

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_VERSION_5 = {
    "time": "Sensors/{id}/Time",
    "acc_m_s2": "Sensors/{id}/Accelerometer",
    "gyr_rad_s": "Sensors/{id}/Gyroscope",
    "mag": "Sensors/{id}/Magnetometer",
    "quat": "Processed/{id}/Orientation",
}
_VERSION_3 = {
    "time": "{id}/Time",
    "acc_m_s2": "{id}/Calibrated/Accelerometers",
    "gyr_rad_s": "{id}/Calibrated/Gyroscopes",
    "mag": "{id}/Calibrated/Magnetometers",
    "quat": "{id}/Calibrated/Orientation",
}


def recognises(start: bytes) -> bool:
    return start.startswith(_SIGNATURE)


def read(path: Path, rate_hz: float | None) -> SensorFile:
    import h5py

    warnings: list[Notice] = []
    try:
        with h5py.File(path, "r", locking=False) as file:
            layout, labels = _contents(file)
            names = name_sensors(labels)
            _check_size(file, [place.format(id=sensor) for sensor in names for place in layout.values()])
            sensors = {name: _samples(file, layout, sensor, warnings) for sensor, name in names.items()}
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError(tr("The HDF5 file is damaged or incomplete ({error}).").format(error=error)) from error
    return SensorFile(path, "apdm-hdf5", sensors, tuple(warnings), aliases=names)


def _texts(attribute: Any) -> list[str]:
    """An attribute may be text, bytes padded with NUL or a number, alone or in an array."""
    values = np.ravel(attribute).tolist()
    texts = (value.decode(errors="replace") if isinstance(value, bytes) else str(value) for value in values)
    return [text.partition("\0")[0].strip() for text in texts]


def _contents(file: Any) -> tuple[dict[str, str], dict[str, str]]:
    """Where the data lie, and each sensor's label by its id."""
    if len(file.get("Sensors", ())):
        settings = {sensor: group.get("Configuration", group).attrs for sensor, group in file["Sensors"].items()}
        return _VERSION_5, {sensor: "".join(_texts(own.get("Label 0", ""))) for sensor, own in settings.items()}
    if ids := _texts(file.attrs.get("CaseIdList", [])):
        labels = dict(zip(ids, _texts(file.attrs.get("MonitorLabelList", [])), strict=False))
        return _VERSION_3, {sensor: labels.get(sensor, "") for sensor in ids}
    raise InputError(tr("This HDF5 file is not an APDM Opal recording: it lists no sensors."))


def _check_size(file: Any, places: list[str]) -> None:
    """Compression lets a small file hold more than the limit."""
    size = sum(8 * file[place].size for place in places if place in file)
    if size > MAX_FILE_BYTES:
        message = tr("The file unpacks to {size:,.0f} MB, where the limit is {limit:,.0f} MB.")
        raise InputError(message.format(size=size / 1e6, limit=MAX_FILE_BYTES / 1e6))


def _samples(file: Any, layout: dict[str, str], sensor: str, warnings: list[Notice]) -> Samples:
    places = {name: place.format(id=sensor) for name, place in layout.items()}
    time = places.pop("time")
    if time not in file:
        raise InputError(tr("The HDF5 file lacks '{place}'.").format(place=time))
    time_s = np.asarray(file[time], dtype=float).ravel() / 1e6
    channels = {
        name: _rows(file, place, (len(time_s), 4 if name == "quat" else 3))
        for name, place in places.items()
        if place in file and file[place].size
    }
    return make_samples(time_s, channels, warnings)


def _rows(file: Any, place: str, shape: tuple[int, int]) -> Array:
    values = np.asarray(file[place], dtype=float)
    if values.shape not in (shape, shape[::-1]):
        message = tr("'{place}' has the shape {found}, where {shape} was expected.")
        raise InputError(message.format(place=place, found=values.shape, shape=shape))
    return values if values.shape == shape else np.ascontiguousarray(values.T)
