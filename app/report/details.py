"""What a report states besides the measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from ...core.outcome import ProgressPoint


@dataclass(frozen=True)
class ReportDetails:
    """What is left empty is not printed.

    `day` is that of the visit. `history` holds every visit by column, this one included. `overrides` say in words
    which calibration steps were accepted despite a failed check. `study` names the source when there is no patient.
    `simulated` data are declared on every page.
    """

    patient_id: str = ""
    name: str = ""
    birth_date: date | None = None
    day: date | None = None
    notes: str = ""
    study: str = ""
    history: Mapping[str, Sequence[ProgressPoint]] = field(default_factory=dict)
    overrides: tuple[str, ...] = ()
    simulated: bool = False
