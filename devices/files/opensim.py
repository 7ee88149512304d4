"""OpenSim's quaternion storage (.sto): one column per sensor, each cell `w,x,y,z`."""

from dataclasses import replace

from ...core.text import InputError, tr
from .channels import make_samples
from .sensor_file import SensorFile
from .table import Table


def recognises(table: Table) -> bool:
    return table.keys[0] == "time" and "endheader" in table.preamble.casefold()


def read(table: Table, rate_hz: float | None) -> SensorFile:
    if (table.stated("DataType") or "").casefold() != "quaternion":
        raise InputError(
            tr(
                "This OpenSim file holds joint angles or other results, not sensor orientations "
                "(its header lacks DataType=Quaternion)."
            )
        )
    labels = table.names[1:]
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise InputError(tr("The column '{name}' appears twice.").format(name=twice[0]))
    table = replace(table, names=["time", *(label for label in labels for _ in "wxyz")], packed=True)
    values = table.read({-1: [0]} | {k: range(1 + 4 * k, 5 + 4 * k) for k in range(len(labels))})
    time_s = values[-1][:, 0]
    sensors = {label: make_samples(time_s, {"quat": values[k]}, table.warnings) for k, label in enumerate(labels)}
    return SensorFile(table.path, "opensim-sto", sensors, tuple(table.warnings))
