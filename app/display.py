"""Whether a window can be shown. No Qt, which aborts where it cannot."""

import os
import sys

from ..core.text import InputError, tr


def require_display() -> None:
    named = any(os.environ.get(key) for key in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform == "linux" and not named:
        raise InputError(
            tr(
                "There is no display to open the window on. Start Limbwise from a desktop, or run "
                "'limbwise demo --tour DIR' to get pictures of its screens."
            )
        )
