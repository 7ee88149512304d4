"""Raw samples as rows of the store: a stream for each sensor of a recording, in checksummed chunks.

A chunk is packed little-endian records: the time as a 64-bit float, then the channels it names as 32-bit floats,
which is as much as any sensor sends.
"""

import sqlite3
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from operator import itemgetter
from zlib import crc32

import numpy as np

from ...core.body import Segment
from ...core.samples import Samples, between
from .database import insert

_MAX_CHUNK_SAMPLES = 1000  # bounds what one damaged byte can cost
_CHUNKS_AT_ONCE = 2000
_CHUNKS_UNTIL = "chunks WHERE stream_id = ? AND first_s < ?"


@cache
def _record_type(channels: str) -> np.dtype:
    return np.dtype([("time_s", "<f8"), *((name, "<f4", 4 if name == "quat" else 3) for name in channels.split())])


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
    """Changes whenever `read_samples` would, and reads only the index."""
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
    parts: dict[int, list[Samples]] = {stream_id: [] for stream_id in stream_ids}
    damaged = dict.fromkeys(stream_ids, 0)
    # The streams of a recording share the file's pages, so going by the index would read each page many times.
    own = f"stream_id IN ({','.join('?' * len(stream_ids))}) AND first_s < ?"
    ends = db.execute(f"SELECT min(id), max(id) FROM chunks WHERE {own}", (*stream_ids, until_s)).fetchone()
    cursor = db.cursor()
    cursor.row_factory = None
    cursor.execute(
        f"SELECT stream_id, channels, crc, data FROM chunks NOT INDEXED WHERE id BETWEEN ? AND ? AND {own} ORDER BY id",
        (*ends, *stream_ids, until_s),
    )
    while rows := cursor.fetchmany(_CHUNKS_AT_ONCE):
        rows.sort(key=itemgetter(0))
        for (stream_id, channels), alike in groupby(rows, key=itemgetter(0, 1)):
            chunks = list(alike)
            sound = [data for _, _, crc, data in chunks if crc32(data) == crc]
            damaged[stream_id] += len(chunks) - len(sound)
            if sound:
                parts[stream_id].append(_unpacked(b"".join(sound), channels, lean))
    return {stream_id: (_in_order(parts.pop(stream_id), until_s), damaged[stream_id]) for stream_id in stream_ids}


def _unpacked(data: bytes, channels: str, lean: bool) -> Samples:
    records = np.frombuffer(data, _record_type(channels))
    names = [name for name in channels.split() if not (lean and "quat" in channels and name in ("acc_m_s2", "mag"))]
    # Column by column is the order in which the pipeline reads them.
    values = {name: records[name].astype(np.float32 if lean else float, order="F") for name in names}
    return Samples(records["time_s"].astype(float), **values)


def _in_order(parts: Sequence[Samples], until_s: float) -> Samples:
    samples = Samples.join(parts or [Samples(np.empty(0))])
    if (samples.time_s[1:] < samples.time_s[:-1]).any():
        samples = samples[np.argsort(samples.time_s, kind="stable")]
    return samples[between(samples.time_s, None, until_s)]
