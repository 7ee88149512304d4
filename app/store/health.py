"""The store's part of `limbwise doctor`."""

import os
import shutil
from contextlib import closing
from pathlib import Path

from ...core.text import Notice, tr
from .database import FILE_NAME, DamagedStoreError, StoreError, StoreInUseError, data_folder, lock, verify

LOW_SPACE_BYTES = 500_000_000
"""About an hour of all fourteen sensors."""


def low_space(folder: Path) -> Notice | None:
    free_bytes = shutil.disk_usage(folder).free
    if free_bytes >= LOW_SPACE_BYTES:
        return None
    cause = tr("Only {size} MB are free on the disk that holds the records.").format(size=free_bytes // 10**6)
    return Notice("store-low-space", cause, tr("Free some space before you record."))


def check_store(folder: Path | None = None) -> list[Notice]:
    """What is wrong with the store, if anything. Creates no store and changes no record."""
    folder = (folder or data_folder()).absolute()
    existing = next(path for path in (folder, *folder.parents) if os.path.exists(path))  # noqa: PTH110 (never raises)
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        cause = tr("The records cannot be kept in {path}: it is not a folder that you may write to.")
        remedy = tr("Change its permissions, or set LIMBWISE_DATA to another folder.")
        return [Notice("store-not-writable", cause.format(path=existing), remedy)]
    problems = [low_space(existing), _file_problem(folder) if (folder / FILE_NAME).exists() else None]
    return [problem for problem in problems if problem]


def _file_problem(folder: Path) -> Notice | None:
    try:
        with closing(lock(folder)):
            verify(folder / FILE_NAME, thorough=True)
    except StoreInUseError as error:
        return Notice("store-in-use", str(error))
    except DamagedStoreError as error:
        return Notice("store-damaged", str(error), tr("Start Limbwise and restore a backup."))
    except StoreError as error:
        return Notice("store-unusable", str(error))
    return None
