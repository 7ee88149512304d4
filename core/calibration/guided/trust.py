"""How far each clue can be trusted: one standard deviation, in degrees, about the segment's X, Y and Z.

They are round figures for people in general. They were chosen with the recordings of docs/validation.md in view, so
those are no independent test of them. Every clue is centred on the ideal, so that exact input gives exact output.
"""

from dataclasses import dataclass

from ...rotations import Array, X, Y, Z

Triple = tuple[float, float, float]

UNKNOWN = 1000.0

CASE_DEG: dict[str, Triple] = {
    # A strap lines a case up with a limb to within the limb's taper. Round limbs give the eye nothing to go by for
    # the turn about the bone; the flat backs of wrist and hand do. Sternum, sacrum and instep slope.
    "thorax": (UNKNOWN, 5, UNKNOWN),
    "pelvis": (UNKNOWN, 5, UNKNOWN),
    "upper_arm": (7, 15, 5),
    "forearm": (7, 5, 5),
    "hand": (10, 7, 10),
    "thigh": (10, 20, 10),
    "shank": (10, 20, 10),
    "foot": (20, 15, 30),
}

UPRIGHT_DEG = 5.0
"""How far the trunk of someone who stands upright leans, by its bony landmarks."""

POSE_DEG: dict[str, Triple] = {
    # Against markers, healthy adults in an N-pose show −5° to 48° of shoulder rotation, −7° to 19° of elbow flexion and
    # −48° to 26° of pronation; patients' elbows and forearms vary more. A leg that bears weight has less choice.
    "shoulder": (5, 13, 7),
    "elbow": (7, 30, 10),
    "wrist": (10, 5, 8),
    "hip": (4, 8, 5),
    "knee": (4, 8, 5),
    "ankle": (4, 8, 5),
}

RELAXED_DEG: dict[str, Triple] = {"shoulder": (-10, 21, 0), "elbow": (-10, 0, 6)}
"""How a relaxed right arm departs from the ideal: clear of the hip, turned in, with its carrying angle, a little bent.

These go together, so they enter as one unknown amount, centred on none of it, and are never simply assumed.
"""

SKIN_DEG = 15.0
"""Added in quadrature for a raised or turned limb: Zabat's mean alignment differences are 15° to 24°."""

NORTH_DEG = {3.0: 0.6, 10.0: 0.25, 30.0: 0.12, 90.0: 0.03}
"""The spread of the compasses, and how often to expect it: from a clean field to one beside a steel frame."""

ARBITRARY_NORTH_DEG = 45.0

WORKING_AXIS_DEG: dict[str, Triple] = {
    # The elbow's axis is tilted by the carrying angle, and bending moves the skin. About the bone it is trusted as far
    # as the case is: Bonfiglio found the two methods about equally good.
    "upper_arm": (8, 15, UNKNOWN),
    # From the radial head to the ulnar styloid: a few degrees off the forearm's length.
    "forearm": (3, UNKNOWN, 3),
    "thigh": (5, 5, UNKNOWN),
}
"""The axis that a joint really turns about, against the one that the bony landmarks define."""

HINGE_DEG = 4.0
"""The spread of an elbow's or knee's sideways angle during a movement: the carrying angle spans up to 15°."""

HYPEREXTENSION_DEG = 25.0
"""No elbow or knee goes further past straight, a bent N-pose allowed for."""

CHANCE_CORRELATION = 0.15
"""How far two movements of a leg correlate by chance in a short walk."""

SENSOR_DEG = 3.0
"""The error of two moving sensors' relative orientation, which no calibration removes (Ricci quotes 2.8°)."""


@dataclass(frozen=True)
class Swing:
    """A movement turns `part` about `axis`: to `own_deg` in its own frame, to `against_deg` in that of `against`."""

    part: str
    axis: Array
    own_deg: float
    against: str | None = None
    against_deg: float = UNKNOWN


# Flesh wobbles most on the thigh, and feet turn out.
_LEG_SWINGS = (
    Swing("thigh", Z, 12, "pelvis", 10),
    Swing("shank", Z, 8, "pelvis", 8),
    Swing("foot", Z, 12, "pelvis", 8),
)
SWINGS: dict[str, tuple[Swing, ...]] = {
    "thorax-flexion": (Swing("thorax", Z, 6),),
    "thorax-side-bend": (Swing("thorax", X, 10),),
    # Raising the arm drifts towards the shoulder blade's plane, sideways more than forwards, and leaves the
    # humerus free to turn: it shows north, and nothing of the mounting.
    "shoulder-flexion": (Swing("upper_arm", Z, UNKNOWN, "thorax", 12),),
    "shoulder-abduction": (Swing("upper_arm", X, UNKNOWN, "thorax", 30),),
    "elbow-flexion": (Swing("forearm", Z, UNKNOWN, "thorax", 25),),
    "shoulder-rotation": (Swing("upper_arm", Y, 10),),
    "wrist-flexion": (Swing("hand", X, 15, "forearm", 15),),
    "knee-flexion": (Swing("shank", Z, 10, "thigh", 10), _LEG_SWINGS[0]),
    "walk": _LEG_SWINGS,
}


@dataclass(frozen=True)
class Together:
    """In `steps`, a segment shares its parent's axis of rotation to `sd_deg`, if their velocities correlate enough."""

    steps: tuple[str, ...]
    sd_deg: float
    least_correlation: float = 0.9


TOGETHER = {
    # Abduction does not count for the elbow: it turns the humerus, which the upper arm's skin hardly follows.
    "forearm": Together(("shoulder-flexion",), 12),
    "hand": Together(("shoulder-flexion", "shoulder-abduction", "elbow-flexion", "pronation"), 6),
    # Loosely, but enough to tell toe from heel.
    "foot": Together(("walk",), 30, 0.5),
}
