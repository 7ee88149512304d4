"""The avatar as a protocol needs it."""

from collections.abc import Iterable, Mapping

import numpy as np

from ...core.body import Segment, Side
from ...core.rotations import Array
from ...widgets.avatar import Avatar, Framing, View
from ..flow.protocol import Limb, Protocol


def avatar_for(protocol: Protocol) -> Avatar:
    """Close up on the limbs that are measured, and from their side."""
    avatar, scope = Avatar(), protocol.scope
    arms_only = scope.limb is Limb.ARM and Segment.PELVIS not in protocol.segments
    avatar.set_framing(Framing.UPPER if arms_only and not scope.seated else Framing.WHOLE)
    avatar.set_view(View.OBLIQUE_LEFT if scope.side is Side.LEFT else View.OBLIQUE_RIGHT)
    avatar.set_seated(scope.seated)
    avatar.set_sensors(protocol.segments)
    return avatar


def without(pose: Mapping[Segment, Array], silent: Iterable[Segment]) -> dict[Segment, Array]:
    """The pose with some segments unknown, which the avatar shows in grey."""
    return {**pose, **dict.fromkeys(silent, np.full(4, np.nan))}
