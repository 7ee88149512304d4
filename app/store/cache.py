"""Results computed from the samples, kept as files beside the store. Deleting them costs only time."""

import shutil
from pathlib import Path


class Cache:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def forget(self, visit_id: int) -> None:
        shutil.rmtree(self._folder / str(visit_id), ignore_errors=True)

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
