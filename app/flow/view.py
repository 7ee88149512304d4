"""What the calibration screen shows at one instant."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from ...core.body import Segment
from ...core.checks.posture import SegmentState
from ...core.rotations import Array
from ...core.text import tr


class Phase(StrEnum):
    """`CORRECTING`: the sentence says what to mend. `PAUSED`: a sensor is silent."""

    PREPARING = "preparing"
    CORRECTING = "correcting"
    RECORDING = "recording"
    PAUSED = "paused"
    CAPTURED = "captured"
    FINISHED = "finished"


class StepOutcome(StrEnum):
    PENDING = "pending"
    PASSED = "passed"
    ACCEPTED = "accepted"
    SKIPPED = "skipped"

    @property
    def label(self) -> str:
        return {
            StepOutcome.PENDING: tr("To do"),
            StepOutcome.PASSED: tr("Done"),
            StepOutcome.ACCEPTED: tr("Accepted anyway"),
            StepOutcome.SKIPPED: tr("Skipped"),
        }[self]


@dataclass(frozen=True)
class Meter:
    """How much of one movement has been seen; 1 is enough."""

    label: str
    fraction: float


@dataclass(frozen=True)
class WizardView:
    """`instruction` stands for the whole step; `sentence` is the one thing to do or mend now.

    `ghost` is the target or the demonstration, and `live` the person. Both hold all segments, as segment-to-world
    orientations facing the world's +X. `states` has the segments that wear a sensor. `ring` and `quality` (how nearly
    the movement keeps to one axis) run from 0 to 1. `captures` only ever rises, once for each step recorded.
    """

    index: int
    outcomes: tuple[StepOutcome, ...]
    phase: Phase
    title: str
    instruction: str
    sentence: str
    ghost: Mapping[Segment, Array]
    live: Mapping[Segment, Array]
    states: Mapping[Segment, SegmentState] = field(default_factory=dict)
    ring: float = 0.0
    repetitions: int | None = None
    repetitions_needed: int | None = None
    quality: float | None = None
    meters: tuple[Meter, ...] = ()
    captures: int = 0
    can_accept: bool = False

    @property
    def headline(self) -> str:
        """The task, unless there is something more pressing to say."""
        return self.instruction if self.phase is Phase.RECORDING else self.sentence

    @property
    def aside(self) -> str:
        """What the headline leaves out: the task during a correction, and encouragement while all is well."""
        if self.sentence == self.instruction or self.phase in (Phase.CAPTURED, Phase.FINISHED):
            return ""
        return self.sentence if self.phase is Phase.RECORDING else self.instruction

    @property
    def stars(self) -> int:
        """One for each finished move, out of `len(outcomes)`."""
        return sum(outcome in (StepOutcome.PASSED, StepOutcome.ACCEPTED) for outcome in self.outcomes)
