"""Raw samples as rows of the store: a stream for each sensor of a recording, in checksummed chunks.

A chunk is packed little-endian records: the time as a 64-bit float, then the channels it names as 32-bit floats,
which is as much as any sensor sends.
"""

import sqlite3
import zlib
from itertools import groupby

import numpy as np

from ...core.body import Segment
from ...core.samples import Samples, between
from .database import insert

_MAX_CHUNK_SAMPLES = 1000  # bounds what one damaged byte can cost
_CHUNKS_UNTIL = "chunks WHERE stream_id = ? AND first_s < ?"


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
        insert(db, "chunks", stream_id=stream_id, first_s=first_s, channels=channels, crc=zlib.crc32(data), data=data)


def digest(db: sqlite3.Connection, stream_id: int, until_s: float) -> str:
    """Changes whenever `read_samples` would, and reads only the index."""
    count, total = db.execute(f"SELECT count(*), sum(crc) FROM {_CHUNKS_UNTIL}", (stream_id, until_s)).fetchone()
    return f"{count}:{total}"


def read_samples(db: sqlite3.Connection, stream_id: int, until_s: float, *, raw: bool = True) -> tuple[Samples, int]:
    """A stream's samples, and how many damaged chunks were left out as gaps.

    Without `raw`, samples that have an orientation come without the channels that only fusion needs.
    """
    sql = f"SELECT channels, crc, data FROM {_CHUNKS_UNTIL} ORDER BY first_s"
    rows = db.execute(sql, (stream_id, until_s)).fetchall()
    sound = [row for row in rows if zlib.crc32(row[2]) == row[1]]
    blocks = []
    for channels, alike in groupby(sound, key=lambda row: row[0]):
        records = np.frombuffer(b"".join(row[2] for row in alike), _record_type(channels))
        names = [name for name in channels.split() if raw or "quat" not in channels or name not in ("acc_m_s2", "mag")]
        blocks.append(Samples(**{name: records[name].astype(float) for name in ("time_s", *names)}))
    samples = blocks[0] if len(blocks) == 1 else Samples.join(blocks or [Samples(np.empty(0))])
    return samples[between(samples.time_s, None, until_s)], len(rows) - len(sound)
