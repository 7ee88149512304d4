"""What a reader returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ...core.samples import Samples
from ...core.text import InputError, Notice, tr
from .refusals import suggest
from .table import key_of


@dataclass(frozen=True)
class SensorFile:
    """The sensors in a file, by name, in SI units on the file's own clock.

    That clock returns to zero every `wrap_s`, if it does; it is `synchronised` if the files recorded with this one
    share it. `companions` are the other files that were read to complete this one.
    """

    path: Path
    format: str
    sensors: Mapping[str, Samples]
    warnings: tuple[Notice, ...] = ()
    wrap_s: float | None = None
    synchronised: bool = True
    companions: tuple[Path, ...] = ()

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
        if len(alike) != 1:
            message = tr("The file has no sensor '{name}'.").format(name=name)
            raise InputError(f"{message} {suggest(name, self.sensors)}")
        return alike[0]
