"""Sensors and files in, samples out: live drivers, file readers, replay and the simulated person. No Qt.

`read_study` is public (docs/python.md); the modules themselves are internal.
"""

from .study_file import read_study

__all__ = ["read_study"]
