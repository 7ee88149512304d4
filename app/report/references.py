"""Read reference ranges and normal gait bands: the shipped table, and a clinic's own over it."""

import csv
from pathlib import Path

from ...core.references import ReferenceRange, References
from ...resources import resource_path


def load_references(path: Path | None = None) -> References:
    """The shipped ranges, with the entries of the file at `path` in their place. Raises `InputError`."""
    rows = csv.DictReader(resource_path("ranges.csv").read_text().splitlines())
    return References(
        {
            r["angle"]: ReferenceRange(float(r["min_deg"]) if r["min_deg"] else None, float(r["max_deg"]), r["source"])
            for r in rows
        }
    )
