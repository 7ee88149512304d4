"""One held pose: every segment gets the levelled trunk's frame.

Vargas-Valencia et al., "An IMU-to-Body Alignment Method Applied to Human Gait Analysis", Sensors 16(12), 2016; also
"NP" in Bonfiglio et al. 2024. Departures from the former:

- Forward is the level part of the declared forward axis, as in Bonfiglio's Table 1, not the result of Eq. 3 to 6. Eq. 3
  has a sign misprint, and turning "up" onto gravity swings forward aside when the sensor both leans and rolls.
- Angles are Cardan angles. The arcsines of Tables 3 and 4 fold back past 90° of flexion.
- Arms follow the thorax and legs the pelvis, so that a twisted trunk in the pose does no harm.
- The pose may be as short as 0.5 s, be repeated, or be held with known angles, as when seated.
"""

from .audit import check_mountings, check_north
from .evidence import Evidence
from .pose import complete_from_pose, pose_basis, trunk_fits
from .result import Draft


def fit(evidence: Evidence) -> Draft:
    evidence.require(["n-pose"])
    trunk = trunk_fits(evidence)
    check_mountings(evidence)
    # The pose would fold a wrong north into the mounting unseen; only a declared mounting can expose it.
    check_north(evidence, trunk)
    return Draft(complete_from_pose(evidence, trunk, pose_basis()))
