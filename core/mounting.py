"""How a sensor's case is said to sit on its segment."""

from dataclasses import asdict, dataclass

import numpy as np

from . import rotations as rot
from .rotations import Array, X, Y, Z
from .text import InputError, tr

_SENSOR_AXES = {"+x": X, "-x": -X, "+y": Y, "-y": -Y, "+z": Z, "-z": -Z}
_SEGMENT_AXES = {"up": Y, "forward": X, "right": Z}


@dataclass(frozen=True)
class Mounting:
    """The sensor axes ("+x" to "-z") that point roughly up, forward or right in the N-pose. Any two suffice."""

    up: str | None = None
    forward: str | None = None
    right: str | None = None

    def __post_init__(self) -> None:
        declared = self.to_dict()
        for axis in declared.values():
            if axis not in _SENSOR_AXES:
                raise InputError(tr("'{axis}' is not a sensor axis. Use +x, -x, +y, -y, +z or -z.").format(axis=axis))
        if len(declared) < 2:
            raise InputError(tr("A mounting needs two of up, forward and right."))
        if len({axis[1] for axis in declared.values()}) < len(declared):
            raise InputError(tr("A mounting names the same sensor axis twice."))
        if not all(np.allclose(self.axis(name), _SENSOR_AXES[axis]) for name, axis in declared.items()):
            raise InputError(tr("The three axes of a mounting contradict each other. Give only two of them."))

    def to_dict(self) -> dict[str, str]:
        return {name: axis for name, axis in asdict(self).items() if axis is not None}

    @property
    def to_sensor(self) -> Array:
        """The rotation from the segment's frame to the sensor's: segment-to-world = sensor-to-world · this."""
        (first, first_axis), (second, second_axis), *_ = self.to_dict().items()
        return rot.from_axes(
            _SEGMENT_AXES[first], _SENSOR_AXES[first_axis], _SEGMENT_AXES[second], _SENSOR_AXES[second_axis]
        )

    def axis(self, direction: str) -> Array:
        """`up`, `forward` or `right` as a vector in the sensor's frame."""
        return rot.rotate(self.to_sensor, _SEGMENT_AXES[direction])
