"""Backing up and restoring the records, with the operator."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ...core.text import tr
from ..dialogs import ask_path, confirm, inform
from ..jobs import Job, run_to_the_end, run_with_dialog
from ..store import Store


def backup_kinds() -> str:
    return tr("Limbwise backups (*.sqlite);;All files (*)")


def back_up(parent: QWidget, store: Store) -> None:
    title = tr("Back up")
    done = tr("All records were copied to {path}.\n\nThe file holds patient details: keep it somewhere safe.")

    def start(path: Path) -> None:
        run_with_dialog(
            parent,
            title,
            lambda progress: store.back_up(path, progress),
            lambda _: inform(parent, title, done.format(path=path)),
        )

    ask_path(parent, title, backup_kinds(), start, save_as=f"limbwise-backup-{date.today()}.sqlite")


def restore(parent: QWidget, store: Store, restored: Callable[[], object]) -> None:
    title = tr("Restore a backup")
    question = tr(
        "Replace all records with those in {name}?\n\nVisits made since that backup will no longer be listed. "
        "The present records are kept in a file of their own."
    )

    def done(kept: Path) -> None:
        restored()
        inform(parent, title, tr("The backup is restored. The earlier records are kept in {path}.").format(path=kept))

    def start(path: Path) -> None:
        Job.stop_all()  # they may be reading the file that is about to be replaced
        run_to_the_end(parent, title, lambda: store.restore(path), done)

    ask_path(
        parent,
        title,
        backup_kinds(),
        lambda path: confirm(parent, question.format(name=path.name), tr("Restore"), lambda: start(path)),
    )
