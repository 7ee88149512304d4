"""The figures' colours."""

from collections.abc import Mapping
from enum import StrEnum
from typing import TypeAlias

from PySide6.QtGui import QColor

from ...core.text import tr
from ..theme import Tone, colours, mix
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

    @property
    def label(self) -> str:
        return {"right": tr("In position"), "wrong": tr("Out of position"), "moving": tr("Moving")}[self]


def _look(body: str, trim: str, **others: str) -> Look:
    look = dict.fromkeys(Material, body) | dict.fromkeys((Material.JOINT, Material.THUMB, Material.HAIR), trim)
    look |= {Material.FEATURE: "#1f2a3a", Material.SENSOR: "#ff8a1e", Material.STOOL: "#8792a2"}
    look[Material.PALM] = "#fff3dc"
    look |= {Material[name.upper()]: code for name, code in others.items()}
    shared = {code: QColor(code) for code in look.values()}  # pieces that share a colour are drawn together
    return {material: shared[code] for material, code in look.items()}


def _bear(fur: str, top: str, shorts: str, shoe: str) -> Look:
    return _look(fur, fur, top=top, shorts=shorts, shoe=shoe, pale="#fff4e2")


def _tinted(body: str, trim: str, **others: str) -> Look:
    """The head wears no sensor, and keeps its colour."""
    return {**_look(body, trim, **others), **{each: MANNEQUIN[each] for each in (Material.HEAD, Material.HAIR)}}


def _deepened(look: Look) -> Look:
    return {
        **look,
        **dict.fromkeys((Material.TOP, Material.SHORTS), mix(look[Material.TOP], look[Material.JOINT], 0.65)),
    }


MANNEQUIN = _look("#b3cff2", "#4f7fc0", thumb="#4488e8", shorts="#8aa5cc")
STALE = _look("#969696", "#747474", sensor="#555555", palm="#bdbdbd")
STATUS_LOOKS = {
    Status.RIGHT: _tinted("#6fe0c0", "#16826c", thumb="#25b394"),
    Status.WRONG: _tinted("#f2704a", "#a5330f", thumb="#d4502a", sensor="#ffffff"),
    Status.MOVING: _tinted("#f8d564", "#a87c10", thumb="#d6a422", sensor="#f26a00", palm="#ffffff"),
}
TRUNK_LOOKS = {status: _deepened(look) for status, look in STATUS_LOOKS.items()}
"""Darker, so that a hand in front of the trunk stands out from it."""
GHOST = QColor("#9a5cff")
_GHOST_EDGES = {False: QColor("#4c14b8"), True: QColor("#e2ccff")}
TEACHER = _bear("#e3a25b", "#2fb8a6", "#3b6fc9", "#e8553d")
PUPIL = _bear("#a8744f", "#ffcf47", "#ef7d9b", "#3b6fc9")


def ghost_edge() -> QColor:
    """The colour of the ghost's outline in the present theme."""
    return _GHOST_EDGES[colours().dark]
