"""Careful placement: each limb sensor's case is its segment's frame.

"MA" in Bonfiglio et al., "Effects of IMU sensor-to-segment calibration on clinical 3D elbow joint angles estimation",
Front. Bioeng. Biotechnol. 12, 2024; the "technical calibration" of Zabat et al. 2019. Departures:

- The case may sit in any of its 24 square positions, by the declared mounting, not only in that of Table 1.
- The trunk is levelled with gravity (Zabat's Eq. 1), because no sternum or sacrum is vertical.
- The N-pose also serves to check the placement, and grades it.
"""

from dataclasses import replace

from ..body import Segment, list_labels
from ..text import InputError, Notice, tr
from .audit import case_fits, check_mountings, check_north
from .evidence import Evidence
from .pose import case_tilt_deg, trunk_fits
from .result import Draft, Figure, Grade

# A hanging forearm is itself up to 19° from the vertical; a leg that bears weight is much nearer.
_LINED_UP_DEG = {Segment.THORAX: 20.0, Segment.PELVIS: 12.0}


def fit(evidence: Evidence) -> Draft:
    if undeclared := [segment for segment in evidence.segments if segment not in evidence.mounting]:
        message = tr("The manual method needs the mounting of every sensor. It is not declared for: {segments}.")
        raise InputError(message.format(segments=list_labels(undeclared)))
    trunk = trunk_fits(evidence)
    check_mountings(evidence, essential=True)
    limbs = case_fits(evidence)
    for segment in (segment for segment in limbs if evidence.has("n-pose", segment.side)):
        tilt_deg = case_tilt_deg(evidence, evidence.neutral(segment)[0], segment)
        limit_deg = _LINED_UP_DEG[segment.trunk]
        evidence.findings.figures.append(Figure("alignment", segment, "n-pose", tilt_deg, limit_deg))
        basis = tr("Placed by eye. It leaned by {deg:.0f}°: an error in the angles, unless the limb itself leaned")
        limbs[segment] = replace(limbs[segment], basis=basis.format(deg=tilt_deg))
        if tilt_deg > limit_deg:
            cause = tr("The {segment} sensor leans by {deg:.0f}° in the pose, and the angles will include that.")
            remedy = tr("If the limb itself lay so, enter the angles held. If not, line the sensor up with the bone.")
            notice = Notice("case-leans", cause.format(segment=segment.label, deg=tilt_deg), remedy)
            evidence.findings.warn(notice, [segment], Grade.of(tilt_deg, limit_deg, 1.5 * limit_deg))
    check_north(evidence, trunk | limbs)
    return Draft(trunk | limbs)
