"""A first heading for sensors that were fused without a magnetometer, and so have a north of their own."""

from dataclasses import replace
from math import degrees

from ..body import Segment, list_labels
from ..text import Notice, tr
from . import guided
from .audit import case_fits, turn_in_pose_rad
from .evidence import Evidence
from .pose import trunk_fits
from .result import Grade

_MOVEMENT_METHODS = ("functional", "automatic", "child")


def first_headings_deg(evidence: Evidence) -> dict[Segment, float]:
    """Turn each such limb sensor until its declared case lies square with its parent in the N-pose."""
    limbs = [segment for segment in evidence.segments if segment.side and evidence.north_is_arbitrary(segment)]
    if not limbs or not evidence.has("n-pose"):
        return {}
    undeclared = any(segment not in evidence.mounting for segment in limbs)
    if undeclared and evidence.method in _MOVEMENT_METHODS:
        # These methods take north on trust, but their movements hold enough for the guided fit to find it.
        return {segment: fit.heading_deg for segment, fit in guided.fit(evidence).fits.items() if segment in limbs}
    cases, fits = case_fits(evidence), trunk_fits(evidence)
    for segment, case in cases.items():
        fits[segment] = case
        if segment in limbs and len(fits) > 1:
            turn_deg = degrees(turn_in_pose_rad(evidence, segment, fits))
            fits[segment] = replace(case, heading_deg=turn_deg)
    return {segment: fits[segment].heading_deg for segment in limbs if segment in fits}


def warn_of_no_north(evidence: Evidence, placed: set[Segment]) -> None:
    """`placed` are the sensors whose heading is known by now, from the pose or from a fit."""
    if not evidence.unanchored:
        return
    cause = tr("No magnetometer is used, so the sensors' headings were set in calibration and will drift apart.")
    evidence.findings.warn(Notice("no-magnetometer", cause, tr("Re-zero every few minutes.")))
    limbs = [s for s in evidence.segments if s.parent in evidence.segments and evidence.north_is_arbitrary(s)]
    if lost := [segment for segment in limbs if segment not in placed]:
        cause = tr(
            "Without a magnetometer or a declared mounting, nothing shows which way these sensors face: {segments}. "
            "They are assumed to have started alike; if not, the angles are far off."
        )
        remedy = tr("Declare their mounting, or use the magnetometer.")
        evidence.findings.warn(
            Notice("heading-unknown", cause.format(segments=list_labels(lost)), remedy), lost, Grade.POOR
        )
