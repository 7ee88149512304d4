"""The avatar as a protocol needs it."""

from collections.abc import Iterable, Mapping

import numpy as np

from ...core.body import UPRIGHT, Segment, Side
from ...core.checks.posture import SegmentState
from ...core.rotations import Array
from ...widgets.avatar import Avatar, Framing, View
from ..flow.protocol import Limb, Protocol
from ..flow.view import WizardView


def avatar_for(protocol: Protocol) -> Avatar:
    """Close up on the limbs that are measured, and from their side."""
    avatar, scope = Avatar(), protocol.scope
    arms_only = scope.limb is Limb.ARM and Segment.PELVIS not in protocol.segments
    avatar.set_framing(Framing.UPPER if arms_only else Framing.WHOLE)
    avatar.set_view(View.OBLIQUE_LEFT if scope.side is Side.LEFT else View.OBLIQUE_RIGHT)
    avatar.set_seated(scope.seated)
    avatar.set_sensors(protocol.segments)
    return avatar


def ghost_of(view: WizardView) -> dict[Segment, Array]:
    """The target for the limbs that wear sensors, hung on the person's own trunk unless the trunk is at issue.

    A ghost over the whole body, for a lean of a few degrees, would hide the limb that matters.
    """
    leaning = any(not np.allclose(view.ghost[trunk], UPRIGHT) for trunk in (Segment.THORAX, Segment.PELVIS))
    if leaning or any(state is SegmentState.WRONG for s, state in view.states.items() if s.side is None):
        return dict(view.ghost)
    asked: set[Segment] = set()
    for segment in Segment:
        if segment.side and (segment in view.states or segment.parent in asked):
            asked.add(segment)
    return {**view.live, **{segment: view.ghost[segment] for segment in asked}}


def without(pose: Mapping[Segment, Array], silent: Iterable[Segment]) -> dict[Segment, Array]:
    """The pose with some segments unknown, which the avatar shows in grey."""
    return {**pose, **dict.fromkeys(silent, np.full(4, np.nan))}
