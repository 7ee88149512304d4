"""Read whatever was dropped: sensor files, folders of them, or a study file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from ...core.study import Study
from ...core.text import InputError, tr
from ...devices.files import read_sensor_file
from ...devices.files.refusals import MissingRateError, naming
from ...devices.files.sensor_file import SensorFile
from ...devices.study_file import read_study

SUFFIXES = (".csv", ".txt", ".tsv", ".sto", ".h5", ".hdf5", ".bin")
_MAX_FILES = 500


@dataclass
class Loaded:
    """`without_rate` can be read once the operator gives a rate; `refusals` say why the others could not."""

    files: list[SensorFile] = field(default_factory=list)
    without_rate: list[Path] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    study: tuple[Path, Study] | None = None


def load(paths: Sequence[Path], rate_hz: float | None, progress: Callable[[float], None]) -> Loaded:
    """A study file stands for everything that came with it."""
    named = [path / "study.toml" if (path / "study.toml").is_file() else path for path in paths]
    if studies := list(dict.fromkeys(path for path in named if path.suffix.casefold() == ".toml")):
        if len(studies) > 1:
            raise InputError(tr("Open one study file at a time."))
        return Loaded(study=(studies[0], read_study(studies[0])))
    found = sorted({file for path in paths for file in _files_in(path)})
    if len(found) > _MAX_FILES:
        raise InputError(tr("That is more than {limit} files. Choose those of one visit.").format(limit=_MAX_FILES))
    if not found:
        raise InputError(tr("There are no sensor files in that folder."))
    loaded, refusals, used = Loaded(), {}, set()
    for done, path in enumerate(found):
        progress(done / len(found))
        if path in used:
            continue
        try:
            loaded.files.append(file := read_sensor_file(path, rate_hz))
            used |= {file.path, *file.companions}
        except MissingRateError:
            loaded.without_rate.append(path)
        except InputError as error:
            refusals[path] = str(error).replace(str(path), path.name)
    # An x-IMU3 folder also holds battery and temperature files, which nobody meant to import.
    device_folders = {file.path.parent for file in loaded.files if file.companions}
    loaded.refusals = [message for path, message in refusals.items() if path.parent not in device_folders]
    return loaded


def _files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    with naming(path):
        inside = (file for pattern in ("*", "*/*") for file in path.glob(pattern))
        wanted = (file for file in inside if file.suffix.casefold() in SUFFIXES and not file.name.startswith("."))
        return list(islice(wanted, _MAX_FILES + 1))
