"""The SQLite file: where it lives, who may open it, its format, and what its errors mean to a clinician."""

import errno
import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from ...core.text import InputError, tr
from .schema import APPLICATION_ID, MIGRATIONS, TEXT_TABLES

FOLDER_VARIABLE = "LIMBWISE_DATA"
FILE_NAME = "limbwise.sqlite"
_BUSY_TIMEOUT_S = 30.0


class StoreError(InputError):
    """The records cannot be read or written. Nothing already saved was changed."""


class DamagedStoreError(StoreError):
    """The file is not what the store wrote."""


class StoreInUseError(StoreError):
    """Another running copy holds the store."""


def data_folder() -> Path:
    chosen = os.environ.get(FOLDER_VARIABLE)
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("Limbwise", appauthor=False)


def damaged(path: Path) -> DamagedStoreError:
    text = tr("{path} is damaged, or is not a file of Limbwise's records. It has been left as it is.")
    return DamagedStoreError(text.format(path=path))


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn the failures of disk and database into a `StoreError`. Mistakes in our own SQL pass through."""
    full = tr("The disk that holds {path} is full. What was saved before is safe. Free some space to go on.")
    unusable = tr("{path} cannot be read or written ({cause}). Check the disk's free space and your permissions.")
    try:
        yield
    except OSError as error:
        text = full if error.errno == errno.ENOSPC else unusable
        raise StoreError(text.format(path=path, cause=error.strerror)) from error
    except json.JSONDecodeError as error:
        raise damaged(path) from error
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise damaged(path) from error
        if not isinstance(error, sqlite3.OperationalError) or code == sqlite3.SQLITE_ERROR:
            raise
        raise StoreError((full if code == sqlite3.SQLITE_FULL else unusable).format(path=path, cause=error)) from error


def create_private(path: Path) -> None:
    """Make sure that a file exists and that only this user can read it. SQLite gives its side files the same mode."""
    # Never open an existing file here: on POSIX, closing it would drop this process's SQLite locks.
    if not path.exists():
        path.touch(mode=0o600)
    if path.stat().st_mode & 0o077:
        path.chmod(0o600)


def connect(path: Path) -> sqlite3.Connection:
    path.stat()  # SQLite would make an empty file in place of a missing one
    connection = sqlite3.connect(path, _BUSY_TIMEOUT_S, isolation_level=None, check_same_thread=False)
    connection.row_factory = sqlite3.Row
    return connection


def lock(folder: Path) -> sqlite3.Connection:
    """Hold the folder until the connection closes. The system lets go by itself when the process dies."""
    path = folder / "limbwise.lock"
    with explained(folder):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        create_private(path)
        connection = connect(path)
        try:
            connection.executescript("PRAGMA busy_timeout = 0; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.DatabaseError as error:
            connection.close()
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            text = tr("Limbwise is already running with the records in {path}. Use that window, or close it first.")
            raise StoreInUseError(text.format(path=folder)) from error
    return connection


def verify(path: Path, *, thorough: bool = False) -> int:
    """The format of a store, 0 for an empty file.

    Only a `thorough` check reads the samples, which may be gigabytes.
    """
    with explained(path), closing(connect(path)) as db:
        version, owner = (db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("user_version", "application_id"))
        tables = _tables(db)
        if not tables and not version:
            return 0
        if owner != APPLICATION_ID or version < 1:
            raise damaged(path)
        if version > len(MIGRATIONS):
            text = tr("{path} was written by a newer Limbwise, and has been left as it is. Update Limbwise to open it.")
            raise StoreError(text.format(path=path))
        with closing(sqlite3.connect(":memory:")) as model:
            model.executescript(";".join(MIGRATIONS[:version]))
            expected = _tables(model)
        checks = ["quick_check"] if thorough else [f"quick_check({table})" for table in expected if table != "chunks"]
        if expected != tables or any(db.execute(f"PRAGMA {check}").fetchone()[0] != "ok" for check in checks):
            raise damaged(path)
        if thorough and any(zlib.crc32(data) != crc for crc, data in db.execute("SELECT crc, data FROM chunks")):
            raise damaged(path)
    return version


def _tables(db: sqlite3.Connection) -> dict[str, list[str]]:
    """Each table's columns, leaving out SQLite's own tables."""
    names = db.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'").fetchall()
    return {name: [row[0] for row in db.execute("SELECT name FROM pragma_table_info(?)", (name,))] for (name,) in names}


class Database:
    """An open store file. Each transaction has its own connection, so any thread may read or write at any time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._keeper: sqlite3.Connection | None = None

    def open(self) -> None:
        """Create the file, or check it and bring it to the present format."""
        with explained(self.path):
            create_private(self.path)
            version = verify(self.path)
            with closing(connect(self.path)) as db:
                if version == 0:
                    db.executescript("PRAGMA page_size = 16384; PRAGMA auto_vacuum = FULL")
                db.execute("PRAGMA journal_mode = WAL")
                if version < len(MIGRATIONS):
                    # One transaction: a migration that fails or is cut short leaves the old format whole.
                    db.executescript(
                        f"BEGIN IMMEDIATE; {';'.join(MIGRATIONS[version:])}; PRAGMA user_version = {len(MIGRATIONS)};"
                        f"PRAGMA application_id = {APPLICATION_ID}; COMMIT"
                    )
            # Without one lasting connection, SQLite would fold in and delete its log after every transaction.
            self._keeper = connect(self.path)
            _tables(self._keeper)

    def close(self) -> None:
        if self._keeper:
            self._keeper.close()
            self._keeper = None

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One consistent view, which writers neither block nor disturb."""
        with explained(self.path), closing(connect(self.path)) as db:
            db.execute("BEGIN")
            yield db

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and on the disk when it ends."""
        with self._writer() as db:
            db.executescript("PRAGMA foreign_keys = ON; BEGIN IMMEDIATE")
            yield db
            db.execute("COMMIT")

    def scrub(self) -> None:
        """Remove the last traces of deleted text.

        SQLite zeroes what is deleted, but not the copies that it left behind when it moved rows between pages, nor
        those in its log. Rewriting the small tables does what VACUUM would, without copying every sample.
        """
        with self._writer() as db:
            db.execute("BEGIN IMMEDIATE")
            for table in TEXT_TABLES:
                rows = db.execute(f"SELECT * FROM {table}").fetchall()
                db.execute(f"DELETE FROM {table}")
                if rows:
                    db.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * len(rows[0]))})", rows)
            db.execute("COMMIT")
            db.executescript("PRAGMA busy_timeout = 2000; PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def _writer(self) -> Iterator[sqlite3.Connection]:
        with explained(self.path), closing(connect(self.path)) as db:
            db.executescript(
                "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON;"
                "PRAGMA journal_size_limit = 33554432"
            )
            yield db


def insert(db: sqlite3.Connection, table: str, **values: object) -> int:
    """Add a row and return its id."""
    sql = f"INSERT INTO {table} ({','.join(values)}) VALUES ({','.join('?' * len(values))})"
    return db.execute(sql, tuple(values.values())).lastrowid or 0
