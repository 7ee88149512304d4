"""What users read: translation, figures as text, refusals and warnings."""

from dataclasses import dataclass
from gettext import NullTranslations
from math import isfinite

UNKNOWN = "–"

_catalogue = NullTranslations()


def use_translations(catalogue: NullTranslations) -> None:
    """Make `tr` answer from a gettext catalogue."""
    global _catalogue
    _catalogue = catalogue


def language() -> str:
    """That of the catalogue in use; empty for the English of the source."""
    return _catalogue.info().get("language", "")


def tr(text: str) -> str:
    """Translate a literal. Fill in its values afterwards, with `str.format`."""
    return _catalogue.gettext(text)


def capitalised(text: str) -> str:
    """A label as a heading. `str.capitalize` would spoil "ISB"."""
    return text[:1].upper() + text[1:]


def number_text(value: float | None, decimals: int = 0, unit: str = "") -> str:
    """With a true minus sign, and never a negative zero. None and NaN give a dash."""
    if value is None or not isfinite(value):
        return UNKNOWN
    return f"{value:z.{decimals}f}".replace("-", "−") + unit


def degrees_text(value_deg: float | None) -> str:
    return number_text(value_deg, unit="°")


def span_text(low_deg: float, high_deg: float) -> str:
    return tr("{low} to {high}").format(low=degrees_text(low_deg), high=degrees_text(high_deg))


def whole_range_deg(low_deg: float, high_deg: float) -> float:
    """A range for showing: from the rounded ends, so that the figures beside it add up."""
    return round(high_deg, 0) - round(low_deg, 0)


def uncertainty_text(half_width_deg: float | None) -> str:
    """Never ±0°, which would claim exactness."""
    if half_width_deg is None or not isfinite(half_width_deg):
        return UNKNOWN
    return "±" + degrees_text(max(1, half_width_deg))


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
