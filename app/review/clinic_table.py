"""A clinic's own reference ranges and gait bands. The file is kept in the store, so that backups carry it."""

import base64
import tempfile
from pathlib import Path

from ...core.references import References
from ..report.references import load_references
from ..store import Store
from ..store.database import explained

_SETTING = "reference-table"


def has_clinic_table(store: Store) -> bool:
    return store.setting(_SETTING) is not None


def set_clinic_table(store: Store, path: Path | None) -> None:
    """None returns to the shipped ranges. Raises `InputError`, and then changes nothing."""
    saved = None
    if path:
        load_references(path)
        with explained(path):
            saved = {"name": path.name, "content": base64.b64encode(path.read_bytes()).decode()}
    store.set_setting(_SETTING, saved)


def clinic_references(store: Store) -> References:
    saved = store.setting(_SETTING)
    if saved is None:
        return load_references()
    with explained(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / Path(saved["name"]).name
        path.write_bytes(base64.b64decode(saved["content"]))
        return load_references(path)
