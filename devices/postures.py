"""The joint angles that each held calibration step asks for, read from the shipped table."""

import csv
from functools import cache

from ..resources import resource_path


@cache
def _table() -> dict[str, dict[str, float]]:
    with resource_path("postures.csv").open(encoding="utf-8", newline="") as file:
        rows = {f"posture-{row.pop('posture')}": row for row in csv.DictReader(file)}
    table = {step: {name: float(deg) for name, deg in row.items()} for step, row in rows.items()}
    return table | {"n-pose": table["posture-1"], "elbow-90-pose": table["posture-1"] | {"elbow_flexion_deg": 90.0}}


def posture_deg(step: str) -> dict[str, float]:
    """A held step's angles, in the form of `Step.held_deg`. Empty for a movement."""
    return dict(_table().get(step, {}))
