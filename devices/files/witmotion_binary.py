"""WitMotion's raw frames, as on its memory cards (named .TXT, though binary) and in the PC software's .bin."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...core import rotations as rot
from ...core.rotations import Array
from ...core.samples import Samples
from ...core.text import InputError, Notice, tr
from ..live.reading import Reading, to_samples
from ..live.witmotion_frames import FrameParser, detect_layout
from .channels import make_samples
from .refusals import require_rate
from .sensor_file import SensorFile

_BLOCK_BYTES = 1 << 20
_PROBED_ROWS = 20_000
_MAX_SENSORS = 8


def recognises(start: bytes) -> bool:
    return not start.isascii() and detect_layout(start) is not None


def read(path: Path, rate_hz: float | None) -> SensorFile:
    warnings: list[Notice] = []
    blocks = [
        to_samples([np.nan if r.clock_s is None else r.clock_s for r in rs], rs) for rs in _readings(path, warnings)
    ]
    samples = Samples.join(blocks)
    if samples.quat is not None and _interleaved(samples.quat[:_PROBED_ROWS]):
        raise InputError(
            tr(
                "This raw WitMotion log mixes the frames of several sensors, and frames do not say whose they are. "
                "Use the CSV file that was saved with it."
            )
        )
    if np.isnan(samples.time_s).mean() > 0.5:
        samples = replace(samples, time_s=np.arange(len(samples)) / require_rate(rate_hz))
    sensors = {path.stem: make_samples(samples.time_s, samples.channels(), warnings)}
    return SensorFile(path, "witmotion-binary", sensors, tuple(warnings), synchronised=False)


def _readings(path: Path, warnings: list[Notice]) -> Iterator[list[Reading]]:
    with path.open("rb") as file:
        block = file.read(_BLOCK_BYTES)
        layout = detect_layout(block)
        assert layout is not None
        parser = FrameParser(layout)
        while block:
            yield [item for item in parser.feed(block) if isinstance(item, Reading)]
            block = file.read(_BLOCK_BYTES)
    yield parser.flush()
    if parser.skipped_bytes > layout:
        cause = tr("{count} damaged bytes were left out. If the frames have no clock, later times are too early.")
        warnings.append(Notice("damaged-frames", cause.format(count=parser.skipped_bytes)))


def _interleaved(quat: Array) -> bool:
    """One sensor's orientation is nearest to its next; among several, it is nearer to one a few frames on."""
    quat = quat[np.isfinite(quat[:, 0])]
    if len(quat) < 4 * _MAX_SENSORS:
        return False
    count = len(quat) - _MAX_SENSORS
    turns_rad = [rot.angle_rad(rot.relative(quat[:count], quat[k : k + count])) for k in range(1, _MAX_SENSORS + 1)]
    next_rad, nearest_rad = np.median(turns_rad[0]), np.median(np.min(turns_rad[1:], axis=0))
    return bool(next_rad > np.radians(3) and next_rad > 2 * nearest_rad)
