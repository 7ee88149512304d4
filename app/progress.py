"""How long work tells of its progress. No Qt."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Takes the share that is done, from 0 to 1. It may raise, to cancel the work."""


def share(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one part of a job."""
    return lambda done: progress(start + (end - start) * done)
