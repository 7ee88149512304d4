"""Read joint angles back, ours or another system's: CSV with our column names, or OpenSim's coordinates."""

from pathlib import Path

import numpy as np

from ...core.agreement.statistics import MIN_PAIRS
from ...core.angles import ANGLES
from ...core.rotations import Array
from ...core.samples import Frames
from ...core.text import InputError, Notice, tr
from ...devices.files.refusals import naming
from ...devices.files.table import Table, candidate_tables
from .opensim import coordinate_names, from_coordinates

_TIME_KEYS = ("time_s", "time")
_LARGEST_DEG = 1000.0


def read_angles(path: Path) -> tuple[Frames, list[Notice]]:
    """Frames without segment orientations, and what was noticed. Raises `InputError`, which names the file."""
    with naming(path):
        table, names = _find_table(path)
        time_key = next(key for key in _TIME_KEYS if key in table.keys)
        values = table.read({name: table.find(key) for key, name in (names | {time_key: "time"}).items()})
        timed = np.isfinite(values["time"][:, 0])
        columns = {name: column[timed, 0] for name, column in values.items()}
        time_s = columns.pop("time")
        _check(time_s, columns)
        if (table.stated("inDegrees") or "").casefold() == "no" or "in radians" in table.preamble.casefold():
            columns = {name: np.degrees(column) for name, column in columns.items()}
        warnings = [*table.warnings, *_straighten_knees(columns)]
        angles_deg = from_coordinates(columns) | {name: columns[name] for name in columns.keys() & ANGLES.keys()}
        return Frames(time_s, {}, angles_deg), warnings


def _find_table(path: Path) -> tuple[Table, dict[str, str]]:
    """The table, and the name of each angle or coordinate by its key there."""
    known = {key: column for column in ANGLES for key in (column, column.removesuffix("_deg"))}
    known |= {name: name for name in coordinate_names()}
    for table in candidate_tables(path):
        names = {key: known[key] for key in table.keys if key in known}
        if names and any(key in table.keys for key in _TIME_KEYS):
            return table, names
    raise InputError(
        tr(
            "No joint angles were found. The file needs a column time_s, and columns such as right_knee_flexion_deg "
            "or OpenSim's knee_angle_r."
        )
    )


def _check(time_s: Array, columns: dict[str, Array]) -> None:
    if len(time_s) < MIN_PAIRS:
        raise InputError(tr("The file has fewer than {count} rows with a time.").format(count=MIN_PAIRS))
    if len(back := np.flatnonzero(np.diff(time_s) <= 0)):
        raise InputError(tr("The time does not rise after {time:g} s.").format(time=time_s[back[0]]))
    for name, values in columns.items():
        if len(wild := values[np.abs(values) > _LARGEST_DEG]):
            message = tr("The column '{name}' holds {value:g}, which is no joint angle. Leave unknown values empty.")
            raise InputError(message.format(name=name, value=wild[0]))


def _straighten_knees(columns: dict[str, Array]) -> list[Notice]:
    """OpenSim's older models (gait2392) count knee flexion negative. A knee bends further than it overextends."""
    knees = [name for name in ("knee_angle_r", "knee_angle_l") if name in columns]
    known = np.concatenate([[0.0], *(columns[name] for name in knees)])
    if np.nanmin(known) + np.nanmax(known) >= 0:
        return []
    columns.update({name: -columns[name] for name in knees})
    return [Notice("knee-sign", tr("The knee bends towards negative values, as in gait2392; its sign was reversed."))]
