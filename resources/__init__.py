"""Data that ships with the program: protocols, postures, reference ranges, style sheet, icon and sounds."""

from pathlib import Path


def resource_path(name: str) -> Path:
    """Locate a shipped file by its path inside this package."""
    return Path(__file__).parent / name
