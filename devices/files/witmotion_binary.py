"""WitMotion's raw frames, as on its memory cards (named .TXT, though binary) and in the PC software's .bin."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...core import rotations as rot
from ...core.rotations import Array
from ...core.samples import Samples
from ...core.text import InputError, Notice, tr
from .channels import make_samples
from .refusals import require_rate
from .sensor_file import SensorFile

_BLOCK_BYTES = 1 << 20
_PROBED_ROWS = 20_000
_MAX_SENSORS = 8


def recognises(start: bytes) -> bool:
    if not re.search(rb"[\0-\x08]", start):
        return False  # text, for which the live drivers need not be imported
    from ..live.witmotion_frames import detect_layout

    return detect_layout(start) is not None


def read(path: Path, rate_hz: float | None) -> SensorFile:
    warnings: list[Notice] = []
    samples = Samples.join(list(_blocks(path, warnings)))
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


def _blocks(path: Path, warnings: list[Notice]) -> Iterator[Samples]:
    """Samples on the sensor's clock; NaN where the frames have none."""
    from ..live.reading import Reading, to_samples
    from ..live.witmotion_frames import FrameParser, detect_layout

    def stacked(items: Iterable[object]) -> Samples:
        readings = [item for item in items if isinstance(item, Reading)]
        return to_samples([np.nan if reading.clock_s is None else reading.clock_s for reading in readings], readings)

    with path.open("rb") as file:
        block = file.read(_BLOCK_BYTES)
        layout = detect_layout(block)
        assert layout is not None
        parser = FrameParser(layout)
        while block:
            yield stacked(parser.feed(block))
            block = file.read(_BLOCK_BYTES)
    yield stacked(parser.flush())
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
