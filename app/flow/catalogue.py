"""The protocols on offer: the shipped ones, the re-zero, and the one that a recorded study followed."""

from dataclasses import replace

from ...core.body import Segment, Side
from ...core.checks.posture import PostureLimits
from ...core.study import Study
from ...core.text import InputError, tr
from ...devices.replay import replayed_steps
from .protocol import Limb, Placement, Protocol, Scope
from .protocol_file import ProtocolFile, build_step, placement, protocol_files, steps_for

_REZERO_HOLD_S = 1.5
_ANY_POSTURE = PostureLimits(tilt_deg=180.0, twist_deg=180.0)


def _file(name: str) -> ProtocolFile:
    if name not in protocol_files():
        text = tr("There is no protocol '{name}'. Choose from: {names}.")
        raise InputError(text.format(name=name, names=", ".join(protocol_files())))
    return protocol_files()[name]


def protocols_for(limb: Limb) -> list[str]:
    """The names of the protocols for arms or for legs, the default first."""
    return [name for name, file in protocol_files().items() if limb in file.limbs]


def default_scope(name: str) -> Scope:
    file = _file(name)
    return Scope(Limb(file.limbs[0]), None if file.both_sides else Side.RIGHT, file.hand)


def load_protocol(name: str, scope: Scope | None = None, variant: str = "") -> Protocol:
    """A shipped protocol, fitted to what is measured. Raises `InputError` if it cannot be."""
    file = _file(name)
    scope = scope or default_scope(name)
    if scope.limb not in file.limbs:
        text = tr("'{title}' is not for the arms.") if scope.limb is Limb.ARM else tr("'{title}' is not for the legs.")
        raise InputError(text.format(title=tr(file.title)))
    variants = {key: own for key, own in file.variants.items() if scope.hand or not own.needs_hand}
    variant = variant or next(iter(variants))
    if variant not in variants:
        text = tr("'{title}' has no variant '{variant}' for these sensors.")
        raise InputError(text.format(title=tr(file.title), variant=variant))
    return Protocol(
        name=name,
        title=tr(file.title),
        summary=file.summary_for(scope),
        method=file.method,
        scope=scope,
        placements=tuple(placement(segment, file.places) for segment in scope.segments),
        steps=tuple(steps_for(variants[variant], scope)) * file.rounds,
        variant=variant,
        variants={key: tr(own.title) for key, own in variants.items() if key},
        playful=file.playful,
        trial_kind=file.trial_kind,
        placing=tr(file.placing) if file.placing else "",
        rounds=file.rounds,
    )


def rezero_protocol(protocol: Protocol) -> Protocol:
    """One short N-pose, with the sensors of another protocol."""
    step = build_step("n-pose", protocol.scope, {"hold_s": _REZERO_HOLD_S})
    usual_deg = replace(protocol, steps=(step,)).rest_deg
    if protocol.assisted or any(deg != usual_deg.get(column, 0.0) for column, deg in protocol.rest_deg.items()):
        # Only stillness is checked here: the re-zero itself refuses a pose unlike the person's own.
        instruction = tr("Take up the first pose of the calibration again, exactly as it was.")
        step = replace(step, instruction=instruction, held_deg=protocol.steps[0].held_deg, limits=_ANY_POSTURE)
    return replace(protocol, title=tr("Re-zero"), steps=(step,))


def protocol_from_study(study: Study, method: str | None = None) -> Protocol:
    """The steps that a study recorded, in its order and with its mounting."""
    method = method or study.method
    file = _file(method)
    recordings = [study.recordings.get(entry.span.recording, {}) for entry in study.steps]
    segments = [segment for segment in Segment if any(segment in own for own in recordings)]
    sides = {segment.side for segment in segments} - {None}
    has_arm = any(segment.part in ("upper_arm", "forearm", "hand") for segment in segments)
    scope = Scope(
        Limb.ARM if has_arm else Limb.LEG,
        sides.pop() if len(sides) == 1 else None,
        hand=any(segment.part == "hand" for segment in segments),
        seated=any(entry.held_deg.get("hip_flexion_deg", 0) > 45 for entry in study.steps),
    )
    # The method's own limits, where it has the step: a child is not held to an adult's stillness.
    limits = {own["step"]: own["limits"] for v in file.variants.values() for own in v.steps if "limits" in own}
    steps = []
    uses_walk = any(own["step"] == "walk" for variant in file.variants.values() for own in variant.steps)
    for entry in replayed_steps(study) if uses_walk else study.steps:
        step = build_step(entry.name, scope, {"limits": limits[entry.name]} if entry.name in limits else {})
        steps.append(replace(step, side=entry.side, held_deg=entry.held_deg, lead_in_s=0.0))
    return Protocol(
        name=method,
        title=tr(file.title),
        summary=tr(file.summary),
        method=method,
        scope=scope,
        placements=tuple(Placement(s, tr("As in the recording"), "", study.mounting.get(s)) for s in segments),
        steps=tuple(steps),
        playful=file.playful,
        trial_kind="gait" if any(trial.kind == "gait" for trial in study.trials) else "movement",
        recorded=True,
    )
