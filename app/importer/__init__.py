"""The import dialog: sensor files or a study file in, a `Study` out.

`dialog` leads through the four `*_page` modules, which edit one `draft`. `loading`, `guessing` and `activity` read the
files, propose where they belong and find what to plot; they and the draft need no Qt.
"""

from .dialog import ImportDialog

__all__ = ["ImportDialog"]
