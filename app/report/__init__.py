"""The clinical report.

`pdf` writes it from `sections`, which `blocks` and `charts` draw. `details` and `references` are its inputs besides
the outcome, and need no Qt.
"""
