"""Read reference ranges and normal gait bands: the shipped table, and a clinic's own over it.

A row has `angle`, `min_deg`, `max_deg` and `source`. With a `percent` of the gait cycle, it is one point of a band.
"""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from ...core.angles import ANGLES
from ...core.references import GaitBand, ReferenceRange, References
from ...core.rom import sideless
from ...core.text import InputError, tr
from ...devices.files.encoding import open_text
from ...devices.files.refusals import naming, suggest
from ...devices.files.table import candidate_tables, key_of
from ...resources import resource_path

_GARBLED = re.compile(r"[^\x00-\x7f]{3}|Ã[\x80-\xbf]")  # how other scripts look when read as Western European


def load_references(path: Path | None = None) -> References:
    """The shipped ranges, with the entries of the file at `path` in their place. Raises `InputError`."""
    shipped = _read(resource_path("ranges.csv"))
    own = _read(path) if path else References()
    return References({**shipped.ranges, **own.ranges}, own.gait_bands, frozenset(shipped.ranges.keys() - own.ranges))


def _read(path: Path) -> References:
    entries: dict[str, dict[float | None, ReferenceRange]] = defaultdict(dict)
    with naming(path):
        for line, row in _rows(path):
            with naming(tr("line {line}").format(line=line)):
                angle, percent = _angle(row), _number(row, "percent", 0, 100)
                if percent in entries[angle]:
                    raise InputError(tr("This entry for '{angle}' appears twice.").format(angle=angle))
                entries[angle][percent] = _range(row)
        if not entries:
            raise InputError(tr("The table has no rows."))
        ranges = {angle: own[None] for angle, own in entries.items() if None in own}
        return References(ranges, {angle: _band(angle, own) for angle, own in entries.items() if own.keys() - {None}})


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    table = next((table for table in candidate_tables(path) if "angle" in table.keys), None)
    if table is None:
        raise InputError(tr("The table needs the columns angle, min_deg, max_deg and source."))
    table.find("angle", "min_deg", "max_deg", "source")
    with open_text(path) as file:
        for _ in range(table.header + 1):
            file.readline()
        reader = csv.reader(file, delimiter=table.separator, skipinitialspace=True)
        try:
            for cells in reader:
                line = table.header + 1 + reader.line_num
                if "".join(cells[len(table.keys) :]).strip():
                    raise InputError(tr("Line {line} has more values than there are columns.").format(line=line))
                if file.encoding == "cp1252" and _GARBLED.search(",".join(cells)):
                    message = tr("The text in line {line} is in an unknown encoding. Save the file as CSV UTF-8.")
                    raise InputError(message.format(line=line))
                if "".join(cells).strip(" \t\x1a"):
                    yield line, {key: cell.strip() for key, cell in zip(table.keys, cells, strict=False)}
        except csv.Error as error:
            raise InputError(tr("The table cannot be read: {cause}.").format(cause=error)) from error


def _angle(row: Mapping[str, str]) -> str:
    names = list(dict.fromkeys(map(sideless, ANGLES)))
    name = key_of(row.get("angle", "")).removesuffix("_deg")
    if name not in names:
        raise InputError(tr("There is no angle '{name}'.").format(name=name[:40]) + " " + suggest(name, names))
    return name


def _number(row: Mapping[str, str], key: str, lowest: float = -180, highest: float = 200) -> float | None:
    if not (cell := row.get(key, "")):
        return None
    try:
        value = float(cell.replace(",", ".").replace("−", "-").rstrip("°%"))
    except ValueError:
        value = math.nan
    if not lowest <= value <= highest:
        message = tr("{column} is '{cell}', where a number from {lowest} to {highest} should be.")
        raise InputError(message.format(column=key, cell=cell[:40], lowest=lowest, highest=highest))
    return value


def _range(row: Mapping[str, str]) -> ReferenceRange:
    low_deg, high_deg = _number(row, "min_deg"), _number(row, "max_deg")
    if low_deg is None and high_deg is None:
        raise InputError(tr("Give min_deg, max_deg or both."))
    if low_deg is not None and high_deg is not None and low_deg > high_deg:
        raise InputError(tr("min_deg is above max_deg. Extension, for example, is negative flexion."))
    if not row.get("source"):
        raise InputError(tr("The source is empty. It is printed with the values."))
    return ReferenceRange(low_deg, high_deg, row["source"])


def _band(angle: str, entries: Mapping[float | None, ReferenceRange]) -> GaitBand:
    percent = sorted(key for key in entries if key is not None)
    points = [entries[key] for key in percent]
    low_deg = tuple(point.min_deg for point in points if point.min_deg is not None)
    high_deg = tuple(point.max_deg for point in points if point.max_deg is not None)
    if not 1 < len(points) == len(low_deg) == len(high_deg):
        message = tr("The gait band of '{angle}' needs two or more points, each with min_deg and max_deg.")
        raise InputError(message.format(angle=angle))
    return GaitBand(tuple(percent), low_deg, high_deg, "; ".join(dict.fromkeys(point.source for point in points)))
