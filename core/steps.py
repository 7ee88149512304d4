"""The calibration steps: their names, the poses they ask for, and what was recorded during one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .body import Side
from .samples import Motion
from .text import tr

POSTURE_ANGLES = (
    "shoulder_flexion_deg",
    "shoulder_abduction_deg",
    "shoulder_rotation_deg",
    "elbow_flexion_deg",
    "elbow_pronation_deg",
    "wrist_flexion_deg",
)
HELD_STEPS = ("n-pose", "elbow-90-pose", *(f"posture-{number}" for number in range(1, 22)))
MOVING_STEPS = (
    "thorax-flexion",
    "thorax-side-bend",
    "shoulder-flexion",
    "shoulder-abduction",
    "shoulder-rotation",
    "elbow-flexion",
    "pronation",
    "wrist-flexion",
    "free-movement",
    "knee-flexion",
    "walk",
)
NEUTRAL_STEPS = ("n-pose", "posture-1")


def step_label(name: str) -> str:
    """A step's name inside a sentence for a clinician."""
    labels = {
        "n-pose": tr("the N-pose"),
        "elbow-90-pose": tr("the bent-elbow pose"),
        "thorax-flexion": tr("bowing"),
        "thorax-side-bend": tr("leaning sideways"),
        "shoulder-flexion": tr("raising the arm forwards"),
        "shoulder-abduction": tr("raising the arm sideways"),
        "shoulder-rotation": tr("rotating the arm"),
        "elbow-flexion": tr("bending the elbow"),
        "pronation": tr("turning the palm"),
        "wrist-flexion": tr("bending the wrist"),
        "free-movement": tr("free movement"),
        "knee-flexion": tr("bending the knee"),
        "walk": tr("walking"),
    }
    return labels.get(name, tr("the postures"))


@dataclass(frozen=True)
class Step:
    """One recorded step.

    `side` None means both. `held_deg` gives a held step's joint angles by column name without the side (such as
    `elbow_flexion_deg`); those not named are zero. `recording` names the clock that the motion's times are on.
    """

    name: str
    motion: Motion
    side: Side | None = None
    held_deg: Mapping[str, float] = field(default_factory=dict)
    recording: str = ""

    def covers(self, side: Side | None) -> bool:
        return None in (side, self.side) or side is self.side

    def columns_deg(self) -> dict[str, float]:
        """The held angles by full column name, for the sides that the step covers."""
        return {f"{side}_{name}": deg for side in Side if self.covers(side) for name, deg in self.held_deg.items()}
