"""The clinical report (`pdf`) and the plots of `compare` (`agreement`).

`sections`, `range_table`, `gait_section` and `plots` say what is shown; `blocks`, `charts` and `document` draw it.
`details`, `references`, `wording` and `range_wording` need no Qt.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ...core.text import InputError, tr


@contextmanager
def needing_qt(way_out: str) -> Iterator[None]:
    """Around a command's late import of a PDF writer: a server may lack the system libraries that Qt loads."""
    try:
        yield
    except ImportError as error:
        message = tr("The PDF needs Qt, which could not be loaded ({cause}). Install what is missing, or add {flag}.")
        raise InputError(message.format(cause=error, flag=way_out)) from error
