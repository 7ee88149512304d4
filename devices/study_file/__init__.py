"""The study file: TOML that names sensor files and says what happened when. `schema` defines it."""

from .reading import read_study
from .writing import write_study

__all__ = ["read_study", "write_study"]
