"""Names for what the store keeps as keys."""

from collections.abc import Mapping, Sequence

from ...core.angles import OVERHEAD_DEG
from ...core.rom import RangeOfMotion, clinical
from ...core.text import tr
from ..flow.titles import step_title
from ..report.range_wording import movement_title
from ..store import Setup, StoredTrial

_MAIN_ANGLES = 3


def trial_title(stored: StoredTrial) -> str:
    text = tr("{name} ({seconds:.0f} s, trimmed)") if stored.trimmed else tr("{name} ({seconds:.0f} s)")
    return text.format(name=stored.trial.name, seconds=stored.duration_s)


def angle_name(found: RangeOfMotion) -> str:
    return movement_title(found.column) + (" †" if found.overhead else "")


def overhead_note() -> str:
    text = tr("† The arm went above {limit:.0f}°, where only its elevation can be trusted. That part is left out here.")
    return text.format(limit=OVERHEAD_DEG)


def main_columns(ranges: Mapping[str, RangeOfMotion]) -> list[str]:
    """The angles that moved most, widest first."""
    return sorted(clinical(ranges), key=lambda column: -ranges[column].range_deg)[:_MAIN_ANGLES]


def override_lines(setups: Sequence[Setup]) -> tuple[str, ...]:
    """What the operator redid, skipped or entered. A failed check that was overridden is among the warnings."""
    texts = {
        "redo": tr("{step}: done again."),
        "skip": tr("{step}: skipped."),
        "angles": tr("{step}: the operator entered the angles held."),
    }
    lines = []
    for override in (override for setup in setups for override in setup.overrides):
        if override["action"] == "check-skipped":
            lines.append(tr("The check movement was skipped."))
        elif text := texts.get(override["action"]):
            lines.append(text.format(step=step_title(override["step"])))
    return tuple(dict.fromkeys(lines))
