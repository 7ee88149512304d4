"""The clinic's records in one SQLite file: patients, visits, raw samples and what happened when. No Qt."""

from .database import DamagedStoreError, StoreError, data_folder
from .health import check_store
from .recorder import Recorder
from .records import Patient, RecoveredTrial, Setup, StoredTrial, Visit
from .store import Store

__all__ = [
    "DamagedStoreError",
    "Patient",
    "Recorder",
    "RecoveredTrial",
    "Setup",
    "Store",
    "StoreError",
    "StoredTrial",
    "Visit",
    "check_store",
    "data_folder",
]
