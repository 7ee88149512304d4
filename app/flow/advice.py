"""What a fair grade means for the operator: which joints it touches, why, and what would help."""

from collections.abc import Collection

from ...core.body import Joint, Segment, joints_between, list_labels
from ...core.calibration.pose import rests_on_pose
from ...core.calibration.result import Calibration, Grade
from ...core.text import Notice, tr
from .protocol_file import method_title


def _fair(calibration: Calibration) -> list[Segment]:
    return [segment for segment, fit in calibration.segments.items() if fit.grade is Grade.FAIR]


def _joints_at(segments: Collection[Segment], calibration: Calibration) -> list[Joint]:
    return [j for j in joints_between(calibration.segments) if j.parent in segments or j.child in segments]


def approximate_joints(calibration: Calibration) -> str:
    """The joints on either side of a fair segment, without their side unless it tells two apart."""
    joints, measured = _joints_at(_fair(calibration), calibration), joints_between(calibration.segments)
    sound = {joint.kind for joint in measured if joint not in joints}
    return ", ".join(dict.fromkeys(joint.label if joint.kind in sound else joint.kind_label for joint in joints))


def fair_reasons(calibration: Calibration) -> list[Notice]:
    """The reasons for a fair grade that no warning gives."""
    fair = _fair(calibration)
    if posed := [
        segment for segment in fair if segment.trunk is Segment.THORAX and rests_on_pose(calibration.segments[segment])
    ]:
        cause = tr(
            "Only the still pose sets the zero of the {segments}. Nobody holds it exactly, so end points may be well "
            "off. Ranges suffer less."
        )
        remedy = tr(
            "Redoing the steps will not change that. For closer angles, choose “{method}” on the Patient screen."
        )
        return [
            Notice("pose-only", cause.format(segments=list_labels(posed)), remedy.format(method=method_title("guided")))
        ]
    if fair and not calibration.warnings:
        cause = tr("The steps left some doubt about how these sensors sit: {segments}.")
        remedy = tr("Larger movements help, and so does every step that was left out.")
        return [Notice("loosely-fixed", cause.format(segments=list_labels(fair)), remedy)]
    return []
