"""The language of all that users read."""

import gettext

from ..core.text import use_translations
from ..resources import resource_path


def use_system_language() -> None:
    use_translations(gettext.translation("limbwise", resource_path("locale"), fallback=True))
