"""A study file's text into plain values, however an editor saved it."""

import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from ...core.text import InputError, Notice, tr
from ..files.encoding import open_text
from ..files.limits import MAX_STUDY_BYTES, check_file

_TITLE = re.compile(r"\A(\s*)(?=[^\s#=\[][^\n=]*\n)")  # a first line that is neither a key nor a heading


def parse(path: Path) -> tuple[dict[str, Any], list[Notice]]:
    check_file(path, MAX_STUDY_BYTES)
    with open_text(path) as file:
        text = unicodedata.normalize("NFC", file.read().rstrip("\0\x1a"))
        guessed = not file.encoding.startswith("utf")
    text = _TITLE.sub(r"\1#", text)
    text = re.sub(r'(?m)^[^"\'\n]+', lambda found: found[0].replace("\xa0", " "), text)
    remedy = tr("Save the study file as UTF-8.")
    try:
        document = tomllib.loads(text)
    except RecursionError as error:
        raise InputError(tr("This is not a study file: its brackets are nested too deeply.")) from error
    except ValueError as error:
        found = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1] if found else text.rstrip().rpartition("\n")[2]
        message = tr("This is not a valid study file (TOML): {error}.").format(error=error)
        raise InputError(f"{message} {remedy if guessed and not line.isascii() else _hint(line)}".strip()) from error
    if guessed and not repr(document).isascii():
        cause = tr("{name} was saved in a Windows code page, so its accented or non-Latin letters may be wrong.")
        return document, [Notice("code-page", cause.format(name=path.name), remedy)]
    return document, []


def _hint(line: str) -> str:
    if not line.replace("\t", " ").replace("\xa0", " ").isprintable():
        return ""
    if "\\" in line:
        return tr("Write paths with / instead of \\.")
    if re.search("[“”„‘’]", line):
        return tr('Use straight quotes ("), not curly ones.')
    if re.search(r"=\s*-?\d+,\d", line):
        return tr("Write numbers with a decimal point, not a comma.")
    return tr("The line reads: {line}").format(line=line.strip()[:80])
