"""OpenSim's quaternion storage (.sto): one column per sensor, each cell `w,x,y,z`."""

from dataclasses import replace

from ...core.text import InputError, tr
from .channels import make_samples
from .sensor_file import SensorFile
from .table import Table, key_of


def recognises(table: Table) -> bool:
    return table.has("time") and "endheader" in table.preamble.casefold()


def read(table: Table, rate_hz: float | None) -> SensorFile:
    if (table.stated("DataType") or "").casefold() != "quaternion":
        raise InputError(
            tr(
                "This OpenSim file holds joint angles or other results, not sensor orientations "
                "(its header lacks DataType=Quaternion)."
            )
        )
    labels = _quaternion_labels(table)
    parts = ([f"{name} {part}" for part in "wxyz"] if name in labels else [name] for name in table.names)
    table = replace(table, names=[name for names in parts for name in names], packed=True)
    groups = {label: table.find(*(key_of(f"{label} {part}") for part in "wxyz")) for label in labels}
    values = table.read(groups | {None: table.find("time")})
    time_s = values[None][:, 0]
    sensors = {label: make_samples(time_s, {"quat": values[label]}, table.warnings) for label in labels}
    return SensorFile(table.path, "opensim-sto", sensors, tuple(table.warnings))


def _quaternion_labels(table: Table) -> list[str]:
    """The columns whose cells hold several values. If commas also part the columns, that must be all but the time."""
    rows = [row for row in table.rows_below() if len(row) >= len(table.names)]
    packed = {column for row in rows for column, cell in enumerate(row) if cell.count(",") == 3}
    return [name for k, name in enumerate(table.names) if table.keys[k] != "time" and (k in packed or not packed)]
