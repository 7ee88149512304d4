"""What measurements are set against: reference ranges and normal bands for gait, each with its source."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .rom import sideless


@dataclass(frozen=True)
class ReferenceRange:
    """In the angle's own sign: 60° of extension is a `min_deg` of −60. An end that the source lacks is None."""

    min_deg: float | None
    max_deg: float | None
    source: str


@dataclass(frozen=True)
class GaitBand:
    """The normal band of one angle at rising points of the gait cycle."""

    percent: tuple[float, ...]
    min_deg: tuple[float, ...]
    max_deg: tuple[float, ...]
    source: str


@dataclass(frozen=True)
class References:
    """Both tables are keyed by `sideless` name. Whoever shows a value shows its source.

    `adult` names the ranges that are known to be those of adults.
    """

    ranges: Mapping[str, ReferenceRange] = field(default_factory=dict)
    gait_bands: Mapping[str, GaitBand] = field(default_factory=dict)
    adult: frozenset[str] = frozenset()

    def range_for(self, column: str) -> ReferenceRange | None:
        return self.ranges.get(sideless(column))

    def is_adult(self, column: str) -> bool:
        return sideless(column) in self.adult

    def band_for(self, column: str) -> GaitBand | None:
        return self.gait_bands.get(sideless(column))
