"""The shipped protocol files, read and checked. docs/protocols.md describes their keys."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from ...core.body import Segment, Side
from ...core.checks.movement import MovementRule
from ...core.checks.posture import PostureLimits
from ...core.mounting import Mounting
from ...core.steps import HELD_STEPS, MOVING_STEPS
from ...core.text import InputError, capitalised, tr
from ...devices.postures import posture_deg
from ...resources import resource_path
from .protocol import Limb, Placement, ProtocolStep, Scope

Table = Mapping[str, Any]


@dataclass(frozen=True)
class Variant:
    title: str
    steps: list[Table]
    needs_hand: bool = False


@dataclass(frozen=True)
class ProtocolFile:
    """A protocol for anybody. `both_sides` and `hand` only say what it measures when nobody has chosen."""

    title: str
    summary: str
    method: str
    rank: int
    limbs: list[str]
    variants: Mapping[str, Variant]
    places: Mapping[str, Table] = field(default_factory=dict)
    rounds: int = 1
    both_sides: bool = False
    hand: bool = True
    playful: bool = False
    trial_kind: str = "movement"
    summaries: Mapping[str, str] = field(default_factory=dict)
    placing: str = ""

    def summary_for(self, scope: Scope) -> str:
        own = [self.summaries[key] for key, applies in _cases(scope).items() if applies and key in self.summaries]
        return tr(own[-1] if own else self.summary)


def _cases(scope: Scope) -> dict[str, bool]:
    """The people who can have wording of their own, and whether this is one of them. The later has the last word."""
    legs, seated, both = scope.limb is Limb.LEG, scope.seated, scope.side is None
    return {
        "both": both,
        "leg": legs,
        "seated": seated,
        "seated_both": seated and both,
        "seated_leg": seated and legs,
    }


def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def _common(name: str) -> dict[str, Table]:
    return _read(resource_path(f"protocols/common/{name}.toml"))


def read_protocol_file(path: Path) -> ProtocolFile:
    """Raises `InputError` for a file with a mistake in any of its steps."""
    try:
        data = _read(path)
        variants = {"": {"title": "", "steps": data.pop("steps")}} if "steps" in data else data.pop("variants", {})
        file = ProtocolFile(variants={key: Variant(**table) for key, table in variants.items()}, **data)
        for variant in file.variants.values():
            for limb in file.limbs:
                steps_for(variant, Scope(Limb(limb)))
    except (TypeError, ValueError) as error:
        raise InputError(tr("{file}: {cause}").format(file=path.name, cause=error)) from error
    return file


@cache
def protocol_files() -> dict[str, ProtocolFile]:
    """By name, in the order in which they are offered."""
    files = {path.stem: read_protocol_file(path) for path in resource_path("protocols").glob("*.toml")}
    return dict(sorted(files.items(), key=lambda item: item[1].rank))


def method_title(method: str) -> str:
    """A calibration method goes by the title of the protocol of the same name, under which the operator chose it."""
    return tr(protocol_files()[method].title) if method in protocol_files() else method


def placement(segment: Segment, overrides: Mapping[str, Table]) -> Placement:
    table = {**_common("places")[segment.part], **overrides.get(segment.part, {})}
    axes = dict(table["mounting"])
    if segment.side is Side.LEFT and "right" in axes:
        axes["right"] = axes["right"].translate(str.maketrans("+-", "-+"))
    return Placement(segment, tr(table["where"]), tr(table["direction"]), Mounting(**axes))


def steps_for(variant: Variant, scope: Scope) -> list[ProtocolStep]:
    """The steps of a variant that concern this person."""
    steps = []
    for entry in map(dict, variant.steps):
        limb, standing_only = entry.pop("limb", scope.limb), entry.pop("standing_only", False)
        if Limb(limb) is scope.limb and not (standing_only and scope.seated):
            step = build_step(entry.pop("step", ""), scope, entry)
            # Two limbs seldom rest alike, and a step has one set of angles.
            steps += [_for_side(step, side) for side in Side] if step.at_rest and step.side is None else [step]
    return steps


def _for_side(step: ProtocolStep, side: Side) -> ProtocolStep:
    text = tr("{side} side. {instruction}").format(side=side.label, instruction=step.instruction)
    return replace(step, side=side, instruction=capitalised(text))


def build_step(name: str, scope: Scope, overrides: Table) -> ProtocolStep:
    if name not in (*HELD_STEPS, *MOVING_STEPS):
        raise InputError(tr("'{name}' is not a calibration step.").format(name=name))
    library = _common("steps")
    table = {**(library["posture"] if name.startswith("posture-") else {}), **library[name], **overrides}
    for key, applies in _cases(scope).items():
        special = table.pop(key, {})
        table |= special if applies else {}
    if table.get("needs_angle") and not scope.hand:  # the angle is the wrist's, which is then not measured
        table |= {"needs_angle": False, "note": library["posture"]["note"]}
    rule = table.pop("rule", None)
    return ProtocolStep(
        name=name,
        title=tr(table.pop("title")),
        instruction=" ".join(tr(text) for text in (table.pop("opening", ""), table.pop("instruction")) if text),
        note=tr(table.pop("note")) if "note" in table else "",
        unit=tr(table.pop("unit")) if "unit" in table else "",
        steady=tr(table.pop("steady")) if "steady" in table else tr("Keep going."),
        advice=tr(table.pop("advice")) if "advice" in table else "",
        side=scope.side,
        held_deg=posture_deg(name) | {angle: float(deg) for angle, deg in table.pop("held_deg", {}).items()},
        limits=PostureLimits(**table.pop("limits", {})),
        rule=MovementRule(**rule) if rule else None,
        **table,
    )
