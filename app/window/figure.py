"""The avatar as a protocol needs it."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import copysign

import numpy as np

from ...core.body import UPRIGHT, Segment, Side
from ...core.checks.posture import SegmentState
from ...core.rotations import Array
from ...devices.movements import body_pose, posed
from ...widgets.avatar import Avatar, Framing, View
from ...widgets.avatar.viewpoint import clearest_orbit_deg
from ..flow.protocol import Limb, Protocol, ProtocolStep
from ..flow.view import Phase, WizardView

_PALM_TURN_DEG = (90.0, 45.0)  # from the side and above, where the palm and the back of the hand show in turn


def avatar_for(protocol: Protocol) -> Avatar:
    """Close up on the limbs that are measured, and from their side."""
    avatar, scope = Avatar(), protocol.scope
    arms_only = scope.limb is Limb.ARM and Segment.PELVIS not in protocol.segments
    avatar.set_framing(Framing.UPPER if arms_only else Framing.WHOLE)
    avatar.set_view(View.OBLIQUE_LEFT if scope.side is Side.LEFT else View.OBLIQUE_RIGHT)
    avatar.set_seated(scope.seated)
    avatar.set_sensors(protocol.segments)
    return avatar


def orbit_for(step: ProtocolStep | None, usual_deg: tuple[float, float]) -> tuple[float, float]:
    """Where to look from during a step: as usual, unless that hides the arm of a pose or the turning palm."""
    if step is None:
        return usual_deg
    side = step.side or (Side.LEFT if usual_deg[0] > 0 else Side.RIGHT)
    bearing_deg, height_deg = _PALM_TURN_DEG if step.name == "pronation" else usual_deg
    orbit_deg = (copysign(bearing_deg, 1 if side is Side.LEFT else -1), height_deg)
    return _clearest_deg(tuple(step.held_deg.items()), side, orbit_deg) if step.held else orbit_deg


@lru_cache(maxsize=64)
def _clearest_deg(
    held_deg: tuple[tuple[str, float], ...], side: Side, usual_deg: tuple[float, float]
) -> tuple[float, float]:
    return clearest_orbit_deg(body_pose(posed(dict(held_deg), side, seated=False)), side, usual_deg)


def ghost_of(view: WizardView) -> dict[Segment, Array]:
    """The target for the limbs that wear sensors, hung on the person's own trunk unless the trunk is at issue.

    A ghost over the whole body, for a lean of a few degrees, would hide the limb that matters. While a pose is being
    held rightly there is none: it would ask for a move just when the words ask for stillness.
    """
    if _holding(view):
        return {}
    leaning = any(not np.allclose(view.ghost[trunk], UPRIGHT) for trunk in (Segment.THORAX, Segment.PELVIS))
    if leaning or any(state is SegmentState.WRONG for s, state in view.states.items() if s.side is None):
        return dict(view.ghost)
    asked: set[Segment] = set()
    for segment in Segment:
        if segment.side and (segment in view.states or segment.parent in asked):
            asked.add(segment)
    return {**view.live, **{segment: view.ghost[segment] for segment in asked}}


def _holding(view: WizardView) -> bool:
    """A movement has repetitions or meters, and the check movement goes on saying its instruction."""
    pose = view.repetitions is None and not view.meters and view.sentence != view.instruction
    under_way = view.phase in (Phase.RECORDING, Phase.CAPTURED)
    return pose and under_way and SegmentState.WRONG not in view.states.values()


def without(pose: Mapping[Segment, Array], silent: Iterable[Segment]) -> dict[Segment, Array]:
    """The pose with some segments unknown, which the avatar shows in grey."""
    return {**pose, **dict.fromkeys(silent, np.full(4, np.nan))}
