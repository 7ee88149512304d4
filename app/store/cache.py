"""Results computed from the samples, kept as files beside the store. Deleting them costs only time.

A result's key covers everything it was computed from, the code included, so none can go stale.
"""

import hashlib
import json
import logging
import shutil
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np

from ...core import analysis
from ...core.rotations import Array
from ...core.text import language
from ..version import VERSION
from .database import create_private
from .records import Setup

MAX_BYTES = 1_000_000_000
"""Beyond this, the arrays used longest ago go. Figures are tiny, and stay."""

_FIGURES_ENTRY = "json"
_log = logging.getLogger(__name__)


@cache
def _code_digest() -> str:
    """A frozen build has no sources, but cannot change without its version."""
    digest = hashlib.sha256(VERSION.encode())
    for source in sorted(Path(analysis.__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


class Cache:
    """Never raises: what cannot be read is absent, and what cannot be written is not kept."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def read(self, setup: Setup, kind: str) -> tuple[Any, dict[str, Array]] | None:
        path = self._path(setup, kind)
        try:
            with path.open("rb") as file, np.load(file) as entries:
                arrays = {name: entries[name] for name in entries.files}
            path.touch()
            return json.loads(arrays.pop(_FIGURES_ENTRY).tobytes()), arrays
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None

    def write(self, setup: Setup, kind: str, figures: Any, arrays: Mapping[str, Array] | None = None) -> None:
        """`figures` is anything that JSON can hold. Replaces the set-up's earlier result of that kind."""
        path = self._path(setup, kind)
        draft = path.with_name(f"{uuid4().hex}.part")
        entries: dict[str, Any] = {
            _FIGURES_ENTRY: np.frombuffer(json.dumps(figures).encode(), np.uint8),
            **(arrays or {}),
        }
        try:
            for folder in (self._folder, path.parent):
                folder.mkdir(mode=0o700, exist_ok=True)
            for old in path.parent.glob(f"{setup.id}-{kind}-*"):
                old.unlink()
            self._make_room()
            create_private(draft)
            with draft.open("wb") as file:
                np.savez(file, **entries)
            draft.replace(path)
        except OSError as error:
            _log.warning("A result could not be cached: %s", error.strerror)
            with suppress(OSError):
                draft.unlink()

    def forget(self, visit_id: int) -> None:
        shutil.rmtree(self._folder / str(visit_id), ignore_errors=True)

    def keep_only(self, visit_ids: Iterable[int]) -> None:
        for folder in set(self._folder.glob("*")) - {self._folder / str(visit_id) for visit_id in visit_ids}:
            shutil.rmtree(folder, ignore_errors=True)

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _path(self, setup: Setup, kind: str) -> Path:
        trials = tuple(replace(trial, name="", marks=()) for trial in setup.outline.trials)
        inputs = (
            _code_digest(),
            language(),  # results hold translated warnings
            setup.samples_digest,
            setup.calibration,
            replace(setup.outline, trials=trials),
        )
        key = hashlib.sha256(repr(inputs).encode()).hexdigest()[:32]
        return self._folder / str(setup.visit_id) / f"{setup.id}-{kind}-{key}.npz"

    def _make_room(self) -> None:
        files = [(path.stat(), path) for path in self._folder.glob("*/*")]
        total_bytes = 0
        for status, path in sorted(files, key=lambda file: -file[0].st_mtime):
            total_bytes += status.st_size
            if total_bytes > MAX_BYTES and status.st_size > 2**16:
                path.unlink()
