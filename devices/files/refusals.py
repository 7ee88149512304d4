"""Wording that all readers share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from ...core.text import InputError, tr

_LISTED = 30
_ALIKE = 0.82  # a slip of the keys; any lower, and "lower_arm" is taken for "upper_arm"


class MissingRateError(InputError):
    """The file has neither timestamps nor a sample rate. Ask for the rate, and read it again."""


def require_rate(rate_hz: float | None) -> float:
    if rate_hz is None:
        raise MissingRateError(
            tr("The file states no sample rate. Give it as rate_hz in the study file, or with --rate to inspect it.")
        )
    return rate_hz


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file's name, or a place in it, before any refusal, and turn the system's errors into refusals."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from error
    except OSError as error:
        raise InputError(f"{place}: {error.strerror or error}.") from error
    except MemoryError as error:
        raise InputError(f"{place}: " + tr("There is not enough memory for it. Split the recording.")) from error


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists them when none is near."""
    choices = list(choices)
    if near := get_close_matches(word[:100], choices, n=1, cutoff=_ALIKE):
        return tr("Did you mean '{choice}'?").format(choice=near[0])
    listed = [*choices[:_LISTED], "…"] if len(choices) > _LISTED else choices
    return tr("Choose from: {choices}.").format(choices=", ".join(listed))
