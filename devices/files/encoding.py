"""Open text in whatever encoding it was saved in."""

import codecs
import locale
from pathlib import Path
from typing import TextIO

_SNIFFED_BYTES = 1 << 18
_MARKS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def _detect(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:400:2], start[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        # Numbers and column names read the same in every code page. This computer's is the best guess for the rest.
        return own if (own := locale.getencoding()).startswith("cp") and own != "cp65001" else "cp1252"
    return "utf-8"


def open_text(path: Path) -> TextIO:
    """Every kind of line end reads as a newline, and an undecodable byte as U+FFFD."""
    with path.open("rb") as file:
        encoding = _detect(file.read(_SNIFFED_BYTES))
    return path.open(encoding=encoding, errors="replace")
