"""Copying the store out and in. A copy appears under its name only once it is whole."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path
from uuid import uuid4

from ...core.text import tr
from .database import FILE_NAME, StoreError, connect, create_private, damaged, explained, verify

_PAGES_PER_STEP = 512
_BYTES_PER_STEP = 2**23
_SIDE_FILES = ("-wal", "-shm", "-journal")


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    path = target.with_name(f".{uuid4().hex}.part")
    with explained(target):
        create_private(path)
        try:
            yield path
        finally:
            for ending in ("", *_SIDE_FILES):
                Path(f"{path}{ending}").unlink(missing_ok=True)


def back_up(source: sqlite3.Connection, target: Path, progress: Callable[[float], None]) -> None:
    """`source` is in a read transaction, so a running recording does not restart the copy."""
    source.execute("SELECT count(*) FROM patients").fetchall()
    with _draft(target) as draft:
        with closing(connect(draft)) as copy:
            source.backup(copy, pages=_PAGES_PER_STEP, progress=lambda _, left, total: progress(1 - left / total))
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, which opens from a read-only disk
        draft.replace(target)


@contextmanager
def checked_copy(backup: Path, folder: Path, progress: Callable[[float], None]) -> Iterator[Path]:
    """A copy of a backup beside the store, with every page and sample verified. The backup is only read."""
    with explained(backup):
        size = backup.stat().st_size
    with _draft(folder / FILE_NAME) as draft:
        with explained(backup):
            source = backup.open("rb")
        with source, draft.open("wb") as copy:
            while block := source.read(_BYTES_PER_STEP):
                copy.write(block)
                progress(0.8 * copy.tell() / size)
            copy.flush()
            os.fsync(copy.fileno())
        try:
            if not verify(draft, thorough=True):
                raise damaged(draft)
        except StoreError as error:
            raise type(error)(str(error).replace(str(draft), str(backup))) from error
        progress(1.0)
        yield draft


def replace_store(folder: Path, replacement: Path | None) -> Path:
    """Give the closed store a dated name, which is returned, and put another in its place."""
    stem = f"limbwise-replaced-{datetime.now():%Y%m%d-%H%M%S}"
    names = (folder / f"{stem}{f'-{number}' if number else ''}.sqlite" for number in count())
    kept = next(path for path in names if not path.exists())
    with explained(folder):
        for ending in ("", *_SIDE_FILES):
            if (path := folder / f"{FILE_NAME}{ending}").exists():
                path.rename(f"{kept}{ending}")
        if replacement:
            replacement.rename(folder / FILE_NAME)
    return kept


def refuse_own_file(path: Path, folder: Path) -> None:
    if path.resolve().parent == folder.resolve() and path.name.casefold().startswith((FILE_NAME, "limbwise.lock")):
        raise StoreError(tr("{path} belongs to the records in use. Choose another file.").format(path=path))
