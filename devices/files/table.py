"""Tables in text files, as vendors write them and as spreadsheets save them again.

A table is read in blocks, so memory holds little more than its numbers. A block with even rows goes straight to the
parser; any other is first mended line by line.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ...core.text import InputError, Notice, tr
from .encoding import open_text
from .limits import MAX_LINE_CHARS

_HEAD_CHARS = 2 * MAX_LINE_CHARS
_HEAD_LINES = 300
_SAMPLED_ROWS = 40
_BLOCK_CHARS = 1 << 22
_MISSING = [
    *("", "-", "--", "?", "NaN", "nan", "NAN", "-nan", "-NaN", "nan(ind)", "-nan(ind)", "NA", "na", "N/A", "n/a"),
    *("#N/A", "#NV", "#NUM!", "#VALUE!", "#DIV/0!", "null", "NULL", "Null", "None", "none"),
]
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\ufeff": "", "\u200b": ""})
_PADDING = " \t\0\x1a"

Key = TypeVar("Key", bound=Hashable)


def key_of(name: str) -> str:
    """A name without its case and punctuation: `Mat[1][2]` is `mat_1_2`."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def _split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=separator != " "))
    except csv.Error:
        return line.split(separator)


def _count(block: str, character: str) -> int:
    """Several times as fast as `str.count`, on megabytes."""
    return int(np.count_nonzero(np.frombuffer(block.encode(), np.uint8) == ord(character)))


def _number(cell: str) -> float | None:
    """NaN for a missing value; None for text."""
    try:
        return np.nan if cell.strip() in _MISSING else float(cell)
    except ValueError:
        return None


@dataclass(frozen=True)
class Table:
    """A text file seen with line `header` of its first lines, `head`, as the column names.

    With `packed` cells, commas part the values inside a cell. `warnings` grows as the table is read.
    """

    path: Path
    head: Sequence[str]
    header: int
    separator: str
    names: Sequence[str]
    packed: bool = False
    warnings: list[Notice] = field(default_factory=list)

    @cached_property
    def keys(self) -> list[str]:
        return [key_of(name) for name in self.names]

    @cached_property
    def _letters(self) -> list[str]:
        return [key.replace("_", "") for key in self.keys]

    @cached_property
    def _usual_width(self) -> int:
        """A row with fewer cells than most has lost one, and its other values may have shifted."""
        widths = Counter(len(row) for row in self.rows_below())
        return min(len(self.names), max(widths, key=widths.__getitem__, default=0))

    @property
    def preamble(self) -> str:
        return "\n".join(self.head[: self.header])

    def stated(self, label: str) -> str | None:
        """The word or number after a label (a regular expression) above the header. The last: a title comes first."""
        found = re.findall(rf"(?:{label})[^\w\n]+(\d+(?:[.,]\d+)?|[\w-]+)", self.preamble, re.IGNORECASE)
        return found[-1].replace(",", ".") if found else None

    def stated_number(self, label: str) -> float | None:
        return _number(self.stated(label) or "absent")

    def rows_above(self) -> Iterator[list[str]]:
        """The filled rows above the header, nearest first."""
        return self._rows(self.head[: self.header][::-1])

    def rows_below(self) -> Iterator[list[str]]:
        """The first filled rows below the header."""
        return islice(self._rows(self.head[self.header + 1 :]), _SAMPLED_ROWS)

    def has(self, *keys: str) -> bool:
        """Whether any of these columns is there, its words joined or apart."""
        return any(key.replace("_", "") in self._letters for key in keys)

    def find(self, *keys: str) -> list[int] | None:
        """The columns of a group that belongs together. None if all are absent; refuses if only some are."""
        absent = [key for key in keys if not self.has(key)]
        if len(absent) == len(keys):
            return None
        if absent:
            raise InputError(tr("The column '{name}' is missing.").format(name=absent[0]))
        for key in keys:
            if self._letters.count(key.replace("_", "")) > 1:
                raise InputError(tr("The column '{name}' appears twice.").format(name=key))
        return [self._letters.index(key.replace("_", "")) for key in keys]

    def read(self, groups: Mapping[Key, Sequence[int] | None], text: Sequence[int] = ()) -> dict[Key, np.ndarray]:
        """An (n, columns) array for each group that is not None: of floats, or of strings for `text` columns."""
        wanted = {key: list(columns) for key, columns in groups.items() if columns}
        numeric = sorted({column for columns in wanted.values() for column in columns} - set(text))
        self._check_decimal_marks(numeric)
        arrays = {key: np.empty((0, len(own)), object if own[0] in text else float) for key, own in wanted.items()}
        damaged: list[int] = []
        rows = 0
        for first_line, block in self._blocks(damaged):
            separator, block = self._tidy(block, first_line, max([*numeric, *text]) + 1, damaged)
            if frame := self._parse(block, separator, first_line, numeric, text):
                start, rows = rows, rows + len(next(iter(frame.values())))
                for key, columns in wanted.items():
                    arrays[key].resize((rows, len(columns)), refcheck=False)  # joining blocks would double the memory
                    np.stack([frame[column] for column in columns], axis=1, out=arrays[key][start:])
        self._report(sorted(damaged), rows)
        return arrays

    def _rows(self, lines: Sequence[str]) -> Iterator[list[str]]:
        return ([cell.strip() for cell in _split(line, self.separator)] for line in lines if self._is_filled(line))

    def _is_filled(self, line: str) -> bool:
        return bool(line.strip(_PADDING + self.separator + '"')) and not line.startswith(("#", "//"))

    def _check_decimal_marks(self, columns: Sequence[int]) -> None:
        """A comma is taken for a decimal mark, which is safe only where no number has a point."""
        if self.packed:
            return
        rows = list(self.rows_below())
        cells = [row[column] for row in rows if len(row) > max(columns, default=0) for column in columns]
        with_comma = next((cell for cell in cells if re.fullmatch(r"[-+\d.]+,[\d.,]+", cell)), None)
        if with_comma and (with_point := next((cell for cell in cells if "." in cell), None)):
            message = tr(
                "The numbers mix commas and points ('{first}', '{second}'), so the decimal mark is unclear. "
                "Save the file without thousands separators."
            )
            raise InputError(message.format(first=with_comma, second=with_point))

    def _data_start(self) -> int:
        """The index of the first line with a digit that starts a number. Rows of units or axes may come before it."""
        starts_number = re.compile(rf'(^|[{re.escape(self.separator)}])[\s"+-]*[.,]?\d')
        below = range(self.header + 1, len(self.head))
        return next((k for k in below if starts_number.search(self.head[k])), self.header + 1)

    def _blocks(self, damaged: list[int]) -> Iterator[tuple[int, str]]:
        """Whole lines of data, with the number of the first."""
        skipped = self._data_start()
        with open_text(self.path) as file:
            for _ in range(skipped):
                file.readline()
            line = skipped + 1
            while block := file.read(_BLOCK_CHARS):
                rest = file.readline(MAX_LINE_CHARS)
                if len(rest) == MAX_LINE_CHARS:
                    message = tr("Line {line} is longer than the limit of {limit:,} characters.")
                    raise InputError(message.format(line=line + block.count("\n"), limit=MAX_LINE_CHARS))
                block += rest
                if not block.isascii():
                    block = block.translate(_LOOKALIKES)
                if not block.endswith("\n"):
                    block = self._finish(block, line, damaged)
                yield line, block
                line += _count(block, "\n")

    def _finish(self, block: str, first_line: int, damaged: list[int]) -> str:
        """End the last line, or drop it if the file was cut inside it."""
        whole, newline, last = block.rpartition("\n")
        last = last.rstrip("\0\x1a")
        marks = re.escape(self.separator + ("," if self.packed else ""))
        earlier = [re.split(f"[{marks}]", line) for line in whole.rsplit("\n", 20)[-20:] if self._is_filled(line)]
        cells = re.split(f"[{marks}]", last)
        if earlier and self._is_filled(last):
            digits = {len(row[-1].strip(' "-')) for row in earlier}
            # Where numbers vary in length, one digit fewer is chance.
            shorter = len(earlier) > 2 and len(cells[-1].strip(' "-')) < min(digits) - (len(digits) > 1)
            if shorter or len(cells) < min(map(len, earlier)) or last.endswith(("-", ".", "e", "E")):
                damaged.append(first_line + block.count("\n"))
                return whole + newline
        return whole + newline + last + "\n"

    def _tidy(self, block: str, first_line: int, needed: int, damaged: list[int]) -> tuple[str, str]:
        """The separator, and the block with decimal points and even rows. Lines keep their places."""
        separator = self.separator
        if self.packed:
            block = block.replace('"', "").replace(",", separator)
        first = block[: block.find("\n")]
        width = first.count(separator) + 1
        even = _count(block, separator) == (width - 1) * _count(block, "\n") and width >= needed
        surplus = "".join(first.split(separator)[len(self.names) :]).strip()
        if even and not surplus and not any(mark in block for mark in '"#\0\x1a'):
            return separator, block if separator == "," else block.replace(",", ".")
        lines = block.split("\n")
        return "\t", "\n".join(self._mend(line, first_line + k, needed, damaged) for k, line in enumerate(lines))

    def _mend(self, line: str, number: int, needed: int, damaged: list[int]) -> str:
        if not self._is_filled(line):
            return ""
        cells = _split(line, self.separator)
        if self.separator == " " and len(line.split()) == len(self.names):
            cells = line.replace('"', "").split()  # padded to line up; in any other row a run of spaces is empty cells
        if "".join(cells[len(self.names) :]).strip():
            message = tr(
                "Line {line} has {count} values for {columns} columns. "
                "If it has decimal commas, save the file with semicolons or tabs between the columns."
            )
            raise InputError(message.format(line=number, count=len(cells), columns=len(self.names)))
        if len(cells) < max(needed, self._usual_width) or "\0" in line:
            damaged.append(number)
            return ""
        return "\t".join(cell.strip() for cell in cells[:needed]).replace(",", ".").replace('"', "")

    def _parse(
        self, block: str, separator: str, first_line: int, numeric: Sequence[int], text: Sequence[int]
    ) -> dict[int, np.ndarray]:
        import pandas as pd

        if not block.strip(_PADDING + separator + "\n"):
            return {}
        options: dict[str, Any] = {
            "sep": separator,
            "header": None,
            "usecols": [*numeric, *text],
            "dtype": dict.fromkeys(numeric, np.float64) | dict.fromkeys(text, object),
            "na_values": _MISSING,
            "keep_default_na": False,
            "skipinitialspace": separator != " ",
            "low_memory": False,
        }
        try:
            frame = pd.read_csv(io.BytesIO(block.encode()), **options)
        except ValueError as error:
            raise InputError(self._first_fault(block, separator, first_line, numeric)) from error
        return {column: frame[column].to_numpy() for column in frame}

    def _first_fault(self, block: str, separator: str, first_line: int, numeric: Sequence[int]) -> str:
        for number, line in enumerate(block.split("\n"), first_line):
            cells = line.split(separator)
            for column in numeric:
                if column < len(cells) and _number(cells[column]) is None:
                    message = tr("Line {line} has '{cell}' in the column '{name}', where a number should be.")
                    return message.format(line=number, cell=cells[column].strip()[:40], name=self.names[column])
        return tr("The rows from line {line} on cannot be read as numbers.").format(line=first_line)

    def _report(self, damaged: Sequence[int], rows: int) -> None:
        if len(damaged) > rows:
            message = tr("Most rows have fewer values than there are columns, from line {line} on.")
            raise InputError(message.format(line=damaged[0]))
        if not rows:
            raise InputError(tr("The file has column names but no samples."))
        if damaged:
            cause = tr("Incomplete lines were left out: {count}, the first at line {line}.")
            self.warnings.append(Notice("incomplete-lines", cause.format(count=len(damaged), line=damaged[0])))


def candidate_tables(path: Path) -> Iterator[Table]:
    """The file seen with each of its first lines as the header, for the formats to recognise."""
    with open_text(path) as file:
        start = file.read(_HEAD_CHARS)
    head = start.split("\n", _HEAD_LINES)[:_HEAD_LINES]
    head = [line.translate(_LOOKALIKES) for line in head]
    for number, line in enumerate(head):
        separator = max("\t;,|", key=line.count)
        separator = separator if separator in line else " "
        names = [name.strip() for name in (line.split() if separator == " " else _split(line, separator))]
        while names and not names[-1]:
            names.pop()
        if len(names) > 1 and _number(names[0] or "blank") is None:
            yield Table(path, head, number, separator, names)
