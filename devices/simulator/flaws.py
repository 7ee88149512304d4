"""Everything that keeps a simulated measurement from being exact."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Flaws:
    """Sizes are standard deviations. `skin` scales the movement of skin over bone: 1 is a lean adult.

    With `mistakes`, the person gets every fifth held pose wrong at first, beginning with the first.
    """

    mounting_deg: float = 4.0
    skin: float = 1.0
    noise_deg: float = 0.05
    north_deg: float = 1.5
    drift_deg_min: float = 0.3
    gyr_offset_deg_s: float = 0.15
    loss_percent: float = 0.5
    posture_deg: float = 2.0
    sway_deg: float = 0.4
    mistakes: bool = True

    @staticmethod
    def none() -> "Flaws":
        return Flaws(0, 0, 0, 0, 0, 0, 0, 0, 0, mistakes=False)
