"""Whether sensors are still, and whether they are there at all."""

import numpy as np

from .. import rotations as rot
from ..body import Segment
from ..rotations import Array
from ..samples import Motion


def wander_deg(quat: Array) -> Array:
    """The furthest that orientations (..., n, 4) stray from their mean. Gaps are left out; all gaps give zero.

    Orientation is a better witness than the gyroscope: it has no offset, and a fine tremor hardly moves it.
    """
    mean = rot.main_direction(np.nan_to_num(quat))
    cosine = np.abs(rot.dot(quat, mean[..., None, :]))
    return np.degrees(2 * np.arccos(np.fmin.reduce(cosine, axis=-1, initial=1.0)))


def movement_deg(motion: Motion) -> dict[Segment, float]:
    """How far each sensor strayed from its mean orientation."""
    return dict(zip(motion.quat, wander_deg(np.array(list(motion.quat.values()))).tolist(), strict=True))


def silent(motion: Motion) -> list[Segment]:
    """The sensors with no data at all in this motion."""
    return [segment for segment, quat in motion.quat.items() if np.isnan(quat[:, 0]).all()]


def newest_quat(motion: Motion) -> dict[Segment, Array]:
    """Each sensor's last known orientation. Silent sensors are left out."""
    rows = {segment: np.flatnonzero(np.isfinite(quat[:, 0])) for segment, quat in motion.quat.items()}
    return {segment: motion.quat[segment][known[-1]] for segment, known in rows.items() if len(known)}
