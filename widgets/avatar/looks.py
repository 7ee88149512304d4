"""The figures' colours."""

from collections.abc import Mapping
from enum import StrEnum
from typing import TypeAlias

from PySide6.QtGui import QColor

from ..theme import Tone
from .model import Material

Look: TypeAlias = Mapping[Material, QColor]


class Status(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"
    MOVING = "moving"

    @property
    def tone(self) -> Tone:
        return {Status.RIGHT: Tone.GOOD, Status.WRONG: Tone.POOR, Status.MOVING: Tone.FAIR}[self]

    @property
    def icon_name(self) -> str:
        return {Status.RIGHT: "mdi6.check-bold", Status.WRONG: "mdi6.close-thick", Status.MOVING: "mdi6.waves"}[self]


def _look(body: str, trim: str, **others: str) -> Look:
    look = dict.fromkeys(Material, body) | dict.fromkeys((Material.JOINT, Material.THUMB, Material.HAIR), trim)
    look |= {Material.FEATURE: "#1f2a3a", Material.SENSOR: "#ff8a1e", Material.STOOL: "#8792a2"}
    look |= {Material[name.upper()]: code for name, code in others.items()}
    return {material: QColor(code) for material, code in look.items()}


def _bear(fur: str, top: str, shorts: str, shoe: str) -> Look:
    return _look(fur, fur, top=top, shorts=shorts, shoe=shoe, thumb="#fff4e2", pale="#fff4e2")


MANNEQUIN = _look("#b3cff2", "#4f7fc0", thumb="#2f6bc4")
STALE = _look("#969696", "#747474", sensor="#555555")
STATUS_LOOKS = {
    Status.RIGHT: _look("#55d1b0", "#16826c"),
    Status.WRONG: _look("#f2704a", "#a5330f", sensor="#3a4656"),
    Status.MOVING: _look("#f8d564", "#a87c10", sensor="#3a4656"),
}
GHOST = QColor("#9a6bff")
TEACHER = _bear("#e3a25b", "#2fb8a6", "#3b6fc9", "#e8553d")
PUPIL = _bear("#b9a3f2", "#ffcf47", "#ef7d9b", "#3b6fc9")
