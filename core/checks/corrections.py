"""Corrections in plain words, fit to be read out to the person."""

from collections.abc import Mapping

from ..body import Segment, Side
from ..text import tr

_LITTLE_DEG = 40.0


def _words(angle: str) -> tuple[str, str]:
    """How to ask for more of an angle, and for less."""
    return {
        "shoulder_flexion": (tr("Raise the {side} arm"), tr("Lower the {side} arm")),
        "shoulder_abduction": (tr("Raise the {side} arm"), tr("Lower the {side} arm")),
        "shoulder_plane": (tr("Bring the {side} arm round to the front"), tr("Take the {side} arm out to the side")),
        "shoulder_rotation": (tr("Turn the {side} arm inwards"), tr("Turn the {side} arm outwards")),
        "elbow_flexion": (tr("Bend the {side} elbow"), tr("Straighten the {side} elbow")),
        "elbow_pronation": (tr("Turn the {side} thumb inwards"), tr("Turn the {side} thumb outwards")),
        "wrist_flexion": (tr("Bend the {side} wrist towards the palm"), tr("Bend the {side} wrist back")),
        "wrist_ulnar_deviation": (tr("Straighten the {side} wrist"), tr("Straighten the {side} wrist")),
        "hip_flexion": (tr("Raise the {side} knee"), tr("Lower the {side} knee")),
        "hip_abduction": (tr("Move the {side} leg outwards"), tr("Bring the {side} leg in")),
        "hip_rotation": (tr("Turn the {side} leg inwards"), tr("Turn the {side} leg outwards")),
        "knee_flexion": (tr("Bend the {side} knee"), tr("Straighten the {side} knee")),
        "ankle_dorsiflexion": (tr("Put the {side} foot flat on the floor"),) * 2,
    }[angle]


def _back_to_neutral(side: Side, angle: str, target_deg: Mapping[str, float]) -> str:
    """Words for where the limb belongs, when that is simpler to say than which way it should go."""

    def neutral(*angles: str) -> bool:
        return angle in angles and not any(target_deg.get(f"{side}_{name}_deg") for name in angles)

    if neutral("shoulder_flexion", "shoulder_abduction"):
        return tr("Keep the {side} upper arm down by the side.")
    if neutral("wrist_flexion", "wrist_ulnar_deviation"):
        return tr("Keep the {side} wrist straight.")
    if neutral("hip_flexion"):
        return tr("Stand with the {side} leg straight under the body.")
    return ""


def mend(side: Side, angle: str, change_deg: float, target_deg: Mapping[str, float]) -> str:
    """Ask for a change in one angle (such as `elbow_flexion`), on the way to the target's angles."""
    if sentence := _back_to_neutral(side, angle, target_deg):
        return sentence.format(side=side.label)
    request = _words(angle)[change_deg < 0].format(side=side.label)
    little = abs(change_deg) <= _LITTLE_DEG and angle != "ankle_dorsiflexion"
    return (tr("{request} a little.") if little else tr("{request}.")).format(request=request)


def rests_otherwise(segment: Segment) -> str:
    """For the operator of someone who cannot be asked to move."""
    text = tr("If the {segment} cannot rest as shown in purple, enter the angles. If it does, check its sensor.")
    return text.format(segment=segment.label)


def straighten_trunk(segment: Segment, sensor_in_doubt: bool) -> str:
    if sensor_in_doubt:
        return tr("Straighten the back. If it is straight, check the {segment} sensor.").format(segment=segment.label)
    return tr("Straighten the back and look ahead.")


def keep_still(segment: Segment) -> str:
    return tr("Keep the {segment} still.").format(segment=segment.label)


def upside_down(segment: Segment) -> str:
    return tr("The {segment} sensor seems to be upside down. Turn it round.").format(segment=segment.label)


def back_to_front(segment: Segment) -> str:
    text = tr("The {segment} sensor seems to face the wrong way. Check its side, and that its top faces outwards.")
    return text.format(segment=segment.label)


def wrong_way_round(segment: Segment) -> str:
    """On a level limb, gravity cannot tell a reversed arrow from a top against the skin."""
    text = tr("The {segment} sensor seems to be the wrong way round. Check its arrow and its top.")
    return text.format(segment=segment.label)


def swapped(first: Segment, second: Segment) -> str:
    return tr("The {first} and {second} sensors seem to be swapped.").format(first=first.label, second=second.label)
