"""Raw samples as rows of the store: a stream for each sensor of a recording, in checksummed chunks.

A chunk is packed little-endian records: the time as a 64-bit float, then the channels it names as 32-bit floats,
which is as much as any sensor sends.
"""

import sqlite3
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from math import ceil
from operator import itemgetter
from zlib import crc32

import numpy as np

from ...core.body import Segment
from ...core.rotations import Array
from ...core.samples import Samples, between
from .database import insert

_MAX_CHUNK_SAMPLES = 1000  # bounds what one damaged byte can cost
_CHUNKS_AT_ONCE = 1000
_SPARE = 1.05
_ONLY_FOR_FUSION = ("acc_m_s2", "mag")
_CHUNKS_UNTIL = "chunks WHERE stream_id = ? AND first_s < ?"


def _width(channel: str) -> int:
    return 4 if channel == "quat" else 3


@cache
def _record_type(channels: str) -> np.dtype:
    return np.dtype([("time_s", "<f8"), *((name, "<f4", _width(name)) for name in channels.split())])


def append_samples(db: sqlite3.Connection, recording_id: int, segment: Segment, samples: Samples) -> None:
    if not len(samples):
        return
    ((stream_id,),) = db.execute(
        "INSERT INTO streams (recording_id, segment, first_s, last_s) VALUES (?, ?, ?, ?) "
        "ON CONFLICT (recording_id, segment) DO UPDATE SET last_s = excluded.last_s RETURNING id",
        (recording_id, segment, float(samples.time_s[0]), float(samples.time_s[-1])),
    ).fetchall()
    channels = " ".join(samples.channels())
    records = np.empty(len(samples), _record_type(channels))
    records["time_s"] = samples.time_s
    with np.errstate(over="ignore"):  # a corrupt value stays corrupt
        for name, values in samples.channels().items():
            records[name] = values
    for start in range(0, len(records), _MAX_CHUNK_SAMPLES):
        data = records[start : start + _MAX_CHUNK_SAMPLES].tobytes()
        first_s = float(samples.time_s[start])
        insert(db, "chunks", stream_id=stream_id, first_s=first_s, channels=channels, crc=crc32(data), data=data)


def digest(db: sqlite3.Connection, stream_id: int, until_s: float) -> str:
    """Changes whenever what `read_streams` gives would, and reads only the index."""
    count, total = db.execute(f"SELECT count(*), sum(crc) FROM {_CHUNKS_UNTIL}", (stream_id, until_s)).fetchone()
    return f"{count}:{total}"


def read_samples(db: sqlite3.Connection, stream_id: int, until_s: float, *, raw: bool = True) -> tuple[Samples, int]:
    """One stream, as `read_streams` gives it."""
    return read_streams(db, [stream_id], until_s, lean=not raw)[stream_id]


def read_streams(
    db: sqlite3.Connection, stream_ids: Sequence[int], until_s: float, *, lean: bool = False
) -> dict[int, tuple[Samples, int]]:
    """Each stream's samples, and how many damaged chunks were left out as gaps.

    `lean` samples keep their 32 bits, and those with an orientation come without the channels that only fusion needs.
    """
    own = f"stream_id IN ({','.join('?' * len(stream_ids))}) AND first_s < ?"
    sql = f"SELECT stream_id, count(*), min(id), max(id) FROM chunks WHERE {own} GROUP BY stream_id"
    found = db.execute(sql, (*stream_ids, until_s)).fetchall()
    counts = {stream_id: count for stream_id, count, _, _ in found}
    streams = {stream_id: _Stream(counts.get(stream_id, 0), lean) for stream_id in stream_ids}
    cursor = db.cursor()
    cursor.row_factory = None
    # The streams of a recording share the file's pages, so going by the index would read each page many times.
    cursor.execute(
        f"SELECT stream_id, channels, crc, data FROM chunks NOT INDEXED WHERE id BETWEEN ? AND ? AND {own} ORDER BY id",
        (min((row[2] for row in found), default=0), max((row[3] for row in found), default=0), *stream_ids, until_s),
    )
    while rows := cursor.fetchmany(_CHUNKS_AT_ONCE):
        rows.sort(key=itemgetter(0))
        for (stream_id, channels), alike in groupby(rows, key=itemgetter(0, 1)):
            streams[stream_id].add(channels, list(alike))
    return {stream_id: (stream.samples(until_s), stream.damaged) for stream_id, stream in streams.items()}


class _Stream:
    """Unpacks chunks straight into their place: a second copy of an hour costs as much time as reading it."""

    def __init__(self, chunk_count: int, lean: bool) -> None:
        self.damaged = 0
        self._unread = chunk_count
        self._lean = lean
        self._time_s = np.empty(0)
        self._channels: dict[str, Array] = {}
        self._filled = 0

    def add(self, channels: str, chunks: Sequence[tuple[int, str, int, bytes]]) -> None:
        sound = [data for _, _, crc, data in chunks if crc32(data) == crc]
        self.damaged += len(chunks) - len(sound)
        self._unread -= len(chunks)
        if not sound:
            return
        records = np.frombuffer(b"".join(sound), _record_type(channels))
        rows = slice(self._filled, self._filled + len(records))
        if rows.stop > len(self._time_s):
            self._grow(rows.stop + ceil(_SPARE * self._unread * len(records) / len(sound)))
        self._time_s[rows] = records["time_s"]
        for name in channels.split():
            if name not in self._channels and not (self._lean and "quat" in channels and name in _ONLY_FOR_FUSION):
                self._channels[name] = self._blank(name, len(self._time_s))
                self._channels[name][: self._filled] = np.nan
        for name, values in self._channels.items():
            values[rows] = records[name] if name in channels.split() else np.nan
        self._filled = rows.stop

    def samples(self, until_s: float) -> Samples:
        samples = Samples(self._time_s, **self._channels)[: self._filled]
        if (samples.time_s[1:] < samples.time_s[:-1]).any():
            samples = samples[np.argsort(samples.time_s, kind="stable")]
        return samples[between(samples.time_s, None, until_s)]

    def _blank(self, name: str, rows: int) -> Array:
        """Column by column is the order in which the pipeline reads them."""
        return np.empty((rows, _width(name)), np.float32 if self._lean else float, order="F")

    def _grow(self, rows: int) -> None:
        time_s, self._time_s = self._time_s, np.empty(rows)
        self._time_s[: self._filled] = time_s[: self._filled]
        for name, values in self._channels.items():
            self._channels[name] = self._blank(name, rows)
            self._channels[name][: self._filled] = values[: self._filled]
