"""A4 pages of blocks, through Qt's PDF writer. It needs no display and runs on any thread.

Lengths are tenths of a millimetre.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLoggingCategory, QMarginsF
from PySide6.QtGui import QGuiApplication, QPageSize, QPainter, QPdfWriter

from ..export.output import whole_file
from ..version import VERSION

DOTS_PER_INCH = 254
WIDTH = 1820
HEIGHT = 2660
_MARGIN = 140
_FOOTER_GAP, _STAMP_GAP = 30, 6


@dataclass(frozen=True)
class Block:
    """Something `WIDTH` wide that paints itself at the origin. A heading stays on one page `with_next`."""

    height: float
    paint: Callable[[QPainter], None]
    with_next: bool = False
    space_before: float = 0


@contextmanager
def fonts_available() -> Iterator[None]:
    """Qt's fonts need an application. Without one, a temporary one is made that opens no display."""
    if QGuiApplication.instance():
        yield
        return
    # On Windows and macOS the offscreen platform lacks the system's fonts, and the usual one needs no display.
    application = QGuiApplication(["limbwise", *(["-platform", "offscreen"] if sys.platform == "linux" else [])])
    QLoggingCategory.setFilterRules("qt.text.font.db=false")  # it names each font passed over for a foreign script
    try:
        yield
    finally:
        application.shutdown()


def paginate(blocks: Sequence[Block]) -> list[list[Block]]:
    pages: list[list[Block]] = [[]]
    group: list[Block] = []
    for index, block in enumerate(blocks, 1):
        group.append(block)
        if block.with_next and index < len(blocks):
            continue
        if pages[-1] and sum(one.space_before + one.height for one in (*pages[-1], *group)) > HEIGHT:
            pages.append([])
        pages[-1] += group
        group = []
    return pages


def write_pages(
    path: Path,
    title: str,
    pages: Sequence[Sequence[Block]],
    footer: Callable[[int], Block],
    stamp: Block | None = None,
) -> None:
    """`footer` is given the page's number, and `stamp` goes above every page. Raises `InputError`."""
    # Qt would not report a full disk, so it writes to memory.
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(DOTS_PER_INCH)
    writer.setTitle(title)
    writer.setCreator(f"Limbwise {VERSION}")
    with QPainter(writer) as painter:
        for number, blocks in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            if stamp:
                _place(painter, stamp, -stamp.height - _STAMP_GAP)
            top = -blocks[0].space_before
            for block in blocks:
                _place(painter, block, top + block.space_before)
                top += block.space_before + block.height
            _place(painter, footer(number), HEIGHT + _FOOTER_GAP)
    with whole_file(path) as draft:
        draft.write_bytes(buffer.data().data())


def _place(painter: QPainter, block: Block, top: float) -> None:
    painter.save()
    painter.translate(_MARGIN, _MARGIN + top)
    block.paint(painter)
    painter.restore()
