"""A protocol, made specific to one person: which sensors go where, and which steps follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

from ...core.body import Segment, Side
from ...core.checks.movement import MovementRule
from ...core.checks.posture import PostureLimits
from ...core.mounting import Mounting
from ...core.steps import HELD_STEPS, NEUTRAL_STEPS
from ...core.text import tr
from ...devices.movements import period_s, posed

_CHANGE_S = 2.5  # for a person to take in a step and get into position
_FREE_MOVEMENT_S = 20.0


class Limb(StrEnum):
    ARM = "arm"
    LEG = "leg"


@dataclass(frozen=True)
class Scope:
    """What is measured. `side` None means both; `hand` concerns arms only."""

    limb: Limb = Limb.ARM
    side: Side | None = Side.RIGHT
    hand: bool = True
    seated: bool = False

    @property
    def label(self) -> str:
        return {
            Limb.ARM: {Side.RIGHT: tr("Right arm"), Side.LEFT: tr("Left arm"), None: tr("Both arms")},
            Limb.LEG: {Side.RIGHT: tr("Right leg"), Side.LEFT: tr("Left leg"), None: tr("Both legs")},
        }[self.limb][self.side]

    @property
    def segments(self) -> tuple[Segment, ...]:
        if self.limb is Limb.LEG:
            parts = ("pelvis", "thigh", "shank", "foot")
        else:
            parts = ("thorax", "upper_arm", "forearm", *(["hand"] if self.hand else []))
        return tuple(s for s in Segment if s.part in parts and (self.side is None or s.side in (None, self.side)))


@dataclass(frozen=True)
class Placement:
    """Where a sensor goes and which way it points, in words. Only a replayed study may leave `mounting` open."""

    segment: Segment
    where: str
    direction: str
    mounting: Mounting | None


@dataclass(frozen=True)
class ProtocolStep:
    """One thing asked of the person. `name`, `side` and `held_deg` are as in `Step`.

    Nothing counts during the first `lead_in_s`. A pose is then held for `hold_s` within `limits`. A movement is
    repeated as its `rule` says; one without a rule is free, and lasts at least `hold_s`. `steady` is what to say while
    all is well, and `advice`, if any, what to say in place of a movement's own corrections. `note` is for the
    operator, and `unit` is what a movement counts. A pose `at_rest` never asks for a limb to be moved; one that
    `needs_angle` goes as far as the joint does, so its angle has to be entered.
    """

    name: str
    title: str
    instruction: str
    steady: str = ""
    advice: str = ""
    side: Side | None = None
    held_deg: Mapping[str, float] = field(default_factory=dict)
    lead_in_s: float = 1.0
    hold_s: float = 0.0
    limits: PostureLimits = field(default_factory=PostureLimits)
    rule: MovementRule | None = None
    repetitions: int = 0
    note: str = ""
    unit: str = ""
    at_rest: bool = False
    needs_angle: bool = False

    @property
    def held(self) -> bool:
        return self.name in HELD_STEPS

    @property
    def duration_s(self) -> float:
        """About how long the step takes when it goes well."""
        if self.rule:
            return _CHANGE_S + self.repetitions * period_s(self.name)
        return max(_CHANGE_S, self.lead_in_s + 1) + (self.hold_s if self.held else _FREE_MOVEMENT_S)


@dataclass(frozen=True)
class Protocol:
    """`method` is the calibration that the steps feed, and `variants` gives the title of each alternative by its key.

    A `playful` protocol is shown as a copy-me game. A `recorded` one follows a replayed study. `placing` is what
    to say once the sensors are on, if not the usual. `steps` holds all the `rounds`.
    """

    name: str
    title: str
    summary: str
    method: str
    scope: Scope
    placements: tuple[Placement, ...]
    steps: tuple[ProtocolStep, ...]
    variant: str = ""
    variants: Mapping[str, str] = field(default_factory=dict)
    playful: bool = False
    trial_kind: str = "movement"
    recorded: bool = False
    placing: str = ""
    rounds: int = 1

    @property
    def assisted(self) -> bool:
        """Whether the operator moves the limb for the person."""
        return any(step.at_rest for step in self.steps)

    @property
    def rest_deg(self) -> dict[str, float]:
        """How the person rests, by column: as in the first neutral pose of each side."""
        angles_deg = posed({}, None, self.scope.seated)
        for step in reversed([step for step in self.steps if step.name in NEUTRAL_STEPS]):
            angles_deg |= posed(step.held_deg, step.side, seated=False)
        return {column: float(deg) for column, deg in angles_deg.items()}

    def with_angles(self, index: int, held_deg: Mapping[str, float]) -> "Protocol":
        """The same, with the angles really held in one pose."""
        step = replace(self.steps[index], held_deg={**self.steps[index].held_deg, **held_deg})
        return replace(self, steps=(*self.steps[:index], step, *self.steps[index + 1 :]))

    @property
    def segments(self) -> tuple[Segment, ...]:
        return tuple(placement.segment for placement in self.placements)

    @property
    def mounting(self) -> dict[Segment, Mounting]:
        return {p.segment: p.mounting for p in self.placements if p.mounting}

    @property
    def duration_s(self) -> float:
        """About how long the steps take, without donning."""
        return sum(step.duration_s for step in self.steps)
