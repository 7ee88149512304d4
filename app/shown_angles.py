"""Which angles are on show, in Measure and in Review alike. The choice is remembered for each set of sensors."""

from collections.abc import Collection

from ..core.angles import ANGLES, columns_for
from ..core.body import Segment, Side
from .store import Store

MOST_ANGLES = 9
_SETTING = "angles_on_show"
_USUAL_COUNT = 6
# The most telling first. Elevation leads, as the one shoulder angle that holds overhead.
_USUAL = (
    "shoulder_elevation",
    "elbow_flexion",
    "hip_flexion",
    "knee_flexion",
    "ankle_dorsiflexion",
    "elbow_pronation",
    "shoulder_flexion",
    "shoulder_abduction",
    "wrist_flexion",
    "shoulder_rotation",
    "hip_abduction",
    "hip_rotation",
    "ankle_inversion",
)


def in_order(columns: Collection[str]) -> list[str]:
    """Side by side, and from the trunk outwards."""
    return [name for side in Side for name, angle in ANGLES.items() if name in columns and angle.joint.side is side]


def both_sides(column: str, measured: Collection[str]) -> list[str]:
    """An angle, and then the same angle on the other side if that was measured."""
    kinds = (ANGLES[column].joint.kind, ANGLES[column].kind)
    return [column, *(n for n in measured if n != column and (ANGLES[n].joint.kind, ANGLES[n].kind) == kinds)]


def _usual_columns(segments: Collection[Segment]) -> list[str]:
    measured = columns_for(segments)
    ranked = [name for usual in _USUAL for side in Side if (name := f"{side}_{usual}_deg") in measured]
    return in_order(ranked[:_USUAL_COUNT])


def _key(segments: Collection[Segment]) -> str:
    return " ".join(sorted(segments))


def shown_columns(store: Store, segments: Collection[Segment]) -> list[str]:
    measured = columns_for(segments)
    saved = [name for name in store.setting(_SETTING, {}).get(_key(segments), []) if name in measured]
    return saved[:MOST_ANGLES] or _usual_columns(segments)


def remember_columns(store: Store, segments: Collection[Segment], columns: list[str]) -> None:
    store.set_setting(_SETTING, store.setting(_SETTING, {}) | {_key(segments): columns})
