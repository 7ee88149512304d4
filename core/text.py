"""What users read: translation, refusals and warnings."""

from dataclasses import dataclass
from gettext import NullTranslations

_catalogue = NullTranslations()


def use_translations(catalogue: NullTranslations) -> None:
    """Make `tr` answer from a gettext catalogue."""
    global _catalogue
    _catalogue = catalogue


def tr(text: str) -> str:
    """Translate a literal. Fill in its values afterwards, with `str.format`."""
    return _catalogue.gettext(text)


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to a clinician."""


@dataclass(frozen=True)
class Notice:
    """A warning: a stable `code` for programs, and the cause and its remedy for people."""

    code: str
    cause: str
    remedy: str = ""

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}".strip()
