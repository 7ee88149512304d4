"""Where an angle is at rest, which is where one repetition ends and the next begins."""

import numpy as np

from .rotations import Array

_REST_S = 1.0  # a shorter pause is part of the movement
_LOOKS = 8  # in that time; more would only cost
_STILL_DEG, _STILL_SHARE = 3.0, 0.1
_NEAR_DEG, _NEAR_SHARE = 10.0, 0.5


def find_rests(time_s: Array, values_deg: Array, swing_deg: float) -> tuple[np.ndarray, int]:
    """The first and last row of each rest, shape (n, 2), and how many rows the shortest rest spans.

    The angle rests when it is still near where the trial began or, if it never is, near where it ended. Stillness
    anywhere else is a hold. Both limits shrink with `swing_deg`, the least that counts as a movement.
    """
    step = max(1, round(_REST_S / _LOOKS / (time_s[1] - time_s[0])))
    looks_deg = values_deg[::step].copy()
    count = len(looks_deg) - _LOOKS
    known_deg = looks_deg[np.isfinite(looks_deg)]
    if count > 0 and len(known_deg):
        low_deg, high_deg = looks_deg[:count].copy(), looks_deg[:count].copy()
        for shift in range(1, _LOOKS + 1):
            np.minimum(low_deg, looks_deg[shift : shift + count], out=low_deg)
            np.maximum(high_deg, looks_deg[shift : shift + count], out=high_deg)
        still = np.flatnonzero(high_deg - low_deg <= min(_STILL_DEG, _STILL_SHARE * swing_deg))
        for level_deg in (known_deg[0], known_deg[-1]):
            starts = still[np.abs(looks_deg[still] - level_deg) <= min(_NEAR_DEG, _NEAR_SHARE * swing_deg)]
            if len(starts):
                apart = np.diff(starts) > _LOOKS
                first, last = starts[np.r_[True, apart]], starts[np.r_[apart, True]] + _LOOKS
                return step * np.column_stack([first, last]), step * _LOOKS
    return np.empty((0, 2), dtype=int), 0
