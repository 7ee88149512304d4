"""What a reader returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ...core.samples import Samples
from ...core.text import InputError, Notice, tr
from .refusals import suggest
from .table import key_of


@dataclass(frozen=True)
class SensorFile:
    """The sensors in a file, by name, in SI units on the file's own clock.

    That clock returns to zero every `wrap_s`, if it does; it is `synchronised` if the files recorded with this one
    share it. `companions` are the other files that were read to complete this one. `aliases` give the names of
    sensors by their serial numbers.
    """

    path: Path
    format: str
    sensors: Mapping[str, Samples]
    warnings: tuple[Notice, ...] = ()
    wrap_s: float | None = None
    synchronised: bool = True
    companions: tuple[Path, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)

    def find(self, name: str | None) -> str:
        """The file's own spelling of a sensor's name. None stands for the only sensor."""
        if name is None:
            if len(self.sensors) > 1:
                message = tr("The file holds several sensors. Add # and one of these to its name: {names}.")
                raise InputError(message.format(names=", ".join(self.sensors)))
            return next(iter(self.sensors))
        if name in self.sensors:
            return name
        alike = [own for own in self.sensors if key_of(own) == key_of(name)]
        alike = alike or [own for alias, own in self.aliases.items() if key_of(alias) == key_of(name)]
        if len(alike) != 1:
            message = tr("The file has no sensor '{name}'.").format(name=name)
            raise InputError(f"{message} {suggest(name, self.sensors)}")
        return alike[0]


def name_sensors(labels: Mapping[str, str]) -> dict[str, str]:
    """By serial number, each sensor's label if that tells it from the others, and otherwise the number."""
    given = list(labels.values())
    return {serial: label if label and given.count(label) == 1 else serial for serial, label in labels.items()}
