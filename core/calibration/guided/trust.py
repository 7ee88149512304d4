"""How far each clue can be trusted: one standard deviation, in degrees, about the segment's X, Y and Z.

They are round figures for people in general. Every clue is centred on the ideal, so that exact input gives exact output.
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
    "upper_arm": (7, 15, 7),
    "forearm": (7, 7, 7),
    "hand": (10, 10, 10),
    "thigh": (10, 20, 10),
    "shank": (10, 20, 10),
    "foot": (20, 15, 30),
}

UPRIGHT_DEG = 4.0

POSE_DEG: dict[str, Triple] = {
    # Against markers, adults in an N-pose show −7° to 19° of elbow flexion, −48° to 26° of pronation and −5° to 48° of
    # shoulder rotation: half the larger extreme is taken. Arms also hang clear of the hips, and the carrying angle is
    # about 10°. A leg that bears weight has less choice.
    "shoulder": (10, 24, 7),
    "elbow": (10, 24, 10),
    "wrist": (10, 5, 8),
    "hip": (4, 8, 5),
    "knee": (4, 8, 5),
    "ankle": (4, 8, 5),
}

SKIN_DEG = 15.0
"""Added in quadrature for a raised or turned limb: Zabat's mean alignment differences are 15° to 24°."""

NORTH_DEG = {3.0: 0.6, 10.0: 0.25, 30.0: 0.12, 90.0: 0.03}
"""The spread of the compasses, and how often to expect it: from a clean field to one beside a steel frame."""

ARBITRARY_NORTH_DEG = 45.0

FLEXION_AXIS_DEG: Triple = (8, 15, UNKNOWN)
"""The elbow's working axis against the epicondyles' line: it is tilted by the carrying angle, and moves the skin.

About the bone it is trusted as far as the case is: Bonfiglio found the two methods about equally good.
"""

PRONATION_AXIS_DEG: Triple = (4, UNKNOWN, 4)
"""It runs from the radial head to the ulnar styloid, a few degrees off the forearm's long axis."""

CARRYING_DEG = 4.0
"""The carrying angle's spread during a movement of the elbow: it spans up to 15°."""

SENSOR_DEG = 3.0
"""The error of two moving sensors' relative orientation, which no calibration removes (Ricci quotes 2.8°)."""


@dataclass(frozen=True)
class Swing:
    """A movement turns `part` about `axis`: so nearly in its own frame, and so nearly in that of `against`."""

    part: str
    axis: Array
    own_deg: Triple
    against: str | None = None
    against_deg: Triple = (UNKNOWN, UNKNOWN, UNKNOWN)


_LEG_SWINGS = (
    Swing("thigh", Z, (15, 12, UNKNOWN), "pelvis", (UNKNOWN, 10, UNKNOWN)),
    Swing("shank", Z, (10, 8, UNKNOWN), "pelvis", (UNKNOWN, 8, UNKNOWN)),
    Swing("foot", Z, (10, 12, UNKNOWN), "pelvis", (UNKNOWN, 8, UNKNOWN)),
)
SWINGS: dict[str, tuple[Swing, ...]] = {
    # Raising the arm drifts towards the shoulder blade's plane and turns the humerus, sideways more than forwards.
    "thorax-flexion": (Swing("thorax", Z, (6, 6, UNKNOWN)),),
    "thorax-side-bend": (Swing("thorax", X, (UNKNOWN, 10, 15)),),
    "shoulder-flexion": (Swing("upper_arm", Z, (20, 24, UNKNOWN), "thorax", (UNKNOWN, 12, UNKNOWN)),),
    "shoulder-abduction": (Swing("upper_arm", X, (UNKNOWN, 30, 30), "thorax", (UNKNOWN, 20, UNKNOWN)),),
    "shoulder-rotation": (Swing("upper_arm", Y, (10, UNKNOWN, 10)),),
    "wrist-flexion": (Swing("hand", X, (UNKNOWN, 10, 15), "forearm", (UNKNOWN, 10, 15)),),
    "knee-flexion": (Swing("shank", Z, (10, 10, UNKNOWN), "thigh", (10, 10, UNKNOWN)), _LEG_SWINGS[0]),
    "walk": _LEG_SWINGS,
}
