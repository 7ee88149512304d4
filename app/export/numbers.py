"""Tables of numbers as text. NumPy's and pandas' own writers would take longer than the whole analysis."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...core.rotations import Array

_BLOCK_ROWS = 2048  # small enough to stay in the processor's cache
_TIME_DECIMALS = 6


def format_rows(
    time_s: Array,
    columns: Sequence[Array],
    *,
    decimals: int,
    separators: str = ",",
    point: str = ".",
    unknown: str = "",
    newline: str = "\n",
) -> Iterator[bytes]:
    """Blocks of lines: the time, then the columns. The `separators` stand before the columns, in turn."""
    before = np.resize(np.frombuffer(separators.encode(), np.uint8), len(columns))
    ending = np.frombuffer(newline.encode(), np.uint8)
    for start in range(0, len(time_s), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        parts = [_cells(time_s[rows], _TIME_DECIMALS, point, unknown)]
        count = len(parts[0])
        if columns:
            cells = _cells(np.stack([column[rows] for column in columns], axis=1), decimals, point, unknown)
            cells[..., 0] = before
            parts.append(cells.reshape(count, -1))
        parts.append(np.tile(ending, (count, 1)))
        yield np.hstack(parts).tobytes().translate(None, b"\0")


def _cells(values: Array, decimals: int, point: str, unknown: str) -> np.ndarray:
    """Each value as characters along a new last axis, padded with zero bytes. The first is left free."""
    known = np.isfinite(values)
    scaled = np.rint(np.where(known, values, 0) * 10**decimals)
    largest = int(np.abs(scaled).max())
    rest = np.abs(scaled).astype(np.min_scalar_type(max(largest, 2**16)))
    digits = max(decimals + 1, len(str(largest)))
    cells = np.zeros((digits + 3, *values.shape), np.uint8)
    cells[1] = (scaled < 0) * np.uint8(ord("-"))
    cells[-1 - decimals] = ord(point)
    for place in range(digits):
        higher = rest // 10
        digit = rest - 10 * higher + ord("0")
        cells[-1 - place - (place >= decimals)] = digit * (rest > 0) if place > decimals else digit
        rest = higher
    cells = np.moveaxis(cells, 0, -1)
    cells[~known] = np.frombuffer(unknown.encode().rjust(digits + 3, b"\0"), np.uint8)
    return cells
