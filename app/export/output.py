"""Write all or nothing, under names that every system accepts."""

import os
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ...core.text import InputError, tr

_STAGE_PREFIX = ".limbwise-"
_MAX_NAME_BYTES = 100
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f\ud800-\udfff]|^[. ]|[. ]$')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def safe_name(text: str) -> str:
    """The text as one file name, changed only where Windows, macOS or Linux would object."""
    name = _FORBIDDEN.sub("_", text.encode(errors="replace")[:_MAX_NAME_BYTES].decode(errors="ignore")) or "_"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name


def distinct_names(texts: Sequence[str], endings: Sequence[str] = ("",)) -> list[str]:
    """A safe name for each text. With any of the endings, no two are the same file, even where case is ignored."""
    taken: set[str] = set()
    names = list(texts)
    # A text that is a good name keeps it, wherever it stands in the list.
    for index in sorted(range(len(texts)), key=lambda k: safe_name(texts[k]) != texts[k]):
        name = base = safe_name(texts[index])
        number = 1
        while taken & (files := {unicodedata.normalize("NFD", name + end).casefold() for end in endings}):
            number += 1
            name = f"{base}-{number}"
        taken |= files
        names[index] = name
    return names


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` if the block succeeds. Raises `InputError`."""
    with _refusing(path), tempfile.TemporaryDirectory(prefix=_STAGE_PREFIX, dir=path.parent) as stage:
        draft = Path(stage) / path.name
        yield draft
        draft.replace(path)


@contextmanager
def whole_folder(folder: Path) -> Iterator[Path]:
    """Yields an empty folder, whose files move into `folder` if the block succeeds. Raises `InputError`.

    After any failure `folder` is as it was, or absent if it was absent.
    """
    with _refusing(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError(tr("{path}: this is a file, but the results need a folder.").format(path=folder))
        created = [place for place in (folder, *folder.parents) if not place.exists()]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=_STAGE_PREFIX, dir=folder) as stage:
                new, old = Path(stage) / "new", Path(stage) / "old"
                new.mkdir()
                old.mkdir()
                yield new
                _move_in(new, folder, old)
            created = []
        finally:
            for place in created:
                with suppress(OSError):
                    place.rmdir()


def _move_in(source: Path, folder: Path, attic: Path) -> None:
    """Replaced files wait in the attic, to come back if a later one cannot be replaced (open in a spreadsheet)."""
    done: list[tuple[Path, Path]] = []
    try:
        for origin, target in _moves(source, folder):
            if os.path.lexists(target):
                kept = attic / str(len(done))
                with _refusing(target):
                    target.rename(kept)
                done.append((target, kept))
            origin.rename(target)
            done.append((origin, target))
    except BaseException:
        for origin, target in reversed(done):
            shutil.move(target, origin)
        raise


def _moves(source: Path, folder: Path) -> Iterator[tuple[Path, Path]]:
    for origin in sorted(source.iterdir()):
        target = folder / origin.name
        if target.exists() and target.is_dir() != origin.is_dir():
            raise InputError(tr("{path} is in the way. Move it, or choose another folder.").format(path=target))
        if target.is_dir():
            yield from _moves(origin, target)
        else:
            yield origin, target


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = tr("{path}: could not be written: {cause}.")
        raise InputError(message.format(path=path, cause=error.strerror or error)) from error
