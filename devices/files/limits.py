"""Bounds on what is read. Eight hours of 14 sensors at 100 Hz are about 5 GB as one plain CSV."""

from pathlib import Path

from ...core.text import InputError, tr

MAX_FILE_BYTES = 20 * 10**9
MAX_STUDY_BYTES = 5 * 10**6
MAX_LINE_CHARS = 200_000
MAX_DURATION_S = 72 * 3600
MIN_RATE_HZ, MAX_RATE_HZ = 1, 4000


def check_file(path: Path, max_bytes: int) -> None:
    """Refuse, without opening it, what is not an ordinary file of a size we read."""
    if not path.exists():
        raise InputError(tr("The file does not exist."))
    if path.is_dir():
        raise InputError(tr("This is a folder, not a file."))
    if not path.is_file():
        raise InputError(tr("This is not an ordinary file."))
    size = path.stat().st_size
    if not size:
        raise InputError(tr("The file is empty."))
    if size > max_bytes:
        message = tr("The file is too large: {size:,.0f} MB, where the limit is {limit:,.0f} MB.")
        raise InputError(message.format(size=size / 1e6, limit=max_bytes / 1e6))


def check_rate(rate_hz: float) -> float:
    if not 0.9 * MIN_RATE_HZ <= rate_hz <= 1.1 * MAX_RATE_HZ:
        message = tr("A sample rate of {rate:.4g} Hz is not possible; it must lie between {low} and {high} Hz.")
        raise InputError(message.format(rate=rate_hz, low=MIN_RATE_HZ, high=MAX_RATE_HZ))
    return rate_hz
