"""Says with symbols what the figure's colours say: a badge beside each segment that needs attention, and their key."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap

from ...core.body import Segment
from ...core.rotations import Array
from ..icons import paint_icon
from ..painting import LEFT, draw_box, draw_text, pen, square
from ..theme import Tone, colours
from .camera import Camera
from .skeleton import INDEX, Stance

_SIDE_PX, _KEY_ROW_PX = 26, 28
_GIRTH_M = np.array([{"thorax": 0.15, "pelvis": 0.14, "thigh": 0.09, "hand": 0.08}.get(s.part, 0.055) for s in Segment])
_TURNS_RAD = np.arange(12) * np.pi / 6
# Where a badge may lie from its segment, the nearest places first.
_OFFSETS_M = np.vstack([m * np.column_stack([-np.cos(_TURNS_RAD), np.sin(_TURNS_RAD)]) for m in (0.13, 0.2, 0.28, 0.4)])
_SETTLED_PX = 12
_FAR_SIDE_M = 0.12


@dataclass(frozen=True)
class Symbol:
    icon_name: str
    tone: Tone
    label: str


class Badges:
    """A badge lies clear of the body, on a line from its segment. The line is dotted for a limb on the far side."""

    def __init__(self) -> None:
        self.centres: dict[Segment, QPointF] = {}
        self._places: dict[Segment, int] = {}
        self._placed_at_px = np.zeros((len(Segment), 2))

    def draw(
        self, painter: QPainter, symbols: Mapping[Segment, Symbol], camera: Camera, stance: Stance, room: QRectF
    ) -> None:
        self.centres = {}
        if not symbols:
            return
        starts_px, ends_px = camera.project(stance.origin_m), camera.project(stance.end_m)
        middles_px = (starts_px + ends_px) / 2
        offsets_px = _OFFSETS_M * camera.px_per_m
        if symbols.keys() != self._places.keys() or np.abs(middles_px[:, :2] - self._placed_at_px).max() > _SETTLED_PX:
            self._placed_at_px = middles_px[:, :2]
            self._place(symbols, starts_px[:, :2], ends_px[:, :2], camera.px_per_m, room)
        far_px = starts_px[INDEX[Segment.PELVIS], 2] - _FAR_SIDE_M * camera.px_per_m
        for segment in symbols:
            x, y, nearness = middles_px[INDEX[segment]].tolist()
            self.centres[segment] = QPointF(x, y) + QPointF(*offsets_px[self._places[segment]].tolist())
            style = Qt.PenStyle.DotLine if segment.side and nearness < far_px else Qt.PenStyle.SolidLine
            painter.setPen(pen(symbols[segment].tone.colour, 2, style))
            painter.drawLine(QPointF(x, y), self.centres[segment])
            draw_box(painter, square(QPointF(x, y), 8), 4, symbols[segment].tone.colour, pen(colours().surface, 1.5))
        for segment, centre in self.centres.items():
            _draw_badge(painter, centre, symbols[segment])

    def _place(
        self, symbols: Mapping[Segment, Symbol], starts_px: Array, ends_px: Array, px_per_m: float, room: QRectF
    ) -> None:
        """Each takes the nearest free place, but keeps its last one for as long as that is free."""
        before, self._places, taken_px = self._places, {}, []
        bones_px = ends_px - starts_px
        low_px, high_px = np.array(room.getCoords()).reshape(2, 2)
        for segment in symbols:
            spots_px = self._placed_at_px[INDEX[segment]] + _OFFSETS_M * px_per_m
            away_px = spots_px[:, None] - starts_px
            along = np.clip((away_px * bones_px).sum(axis=2) / ((bones_px**2).sum(axis=1) + 1e-9), 0, 1)
            gap_px = (np.linalg.norm(away_px - along[..., None] * bones_px, axis=2) - _GIRTH_M * px_per_m).min(axis=1)
            gap_px = np.minimum(gap_px, np.minimum(spots_px - low_px, high_px - spots_px).min(axis=1))
            for other_px in taken_px:
                gap_px = np.minimum(gap_px, np.linalg.norm(spots_px - other_px, axis=1) - _SIDE_PX / 2)
            free = np.minimum(gap_px, _SIDE_PX / 2)
            keeps = segment in before and free[before[segment]] == free.max()
            self._places[segment] = before[segment] if keeps else int(free.argmax())
            taken_px.append(spots_px[self._places[segment]])


def draw_key(painter: QPainter, symbols: Mapping[Segment, Symbol], room: QRectF) -> None:
    """The meaning of the symbols on show, in the lower left corner."""
    for row, symbol in enumerate(sorted(set(symbols.values()), key=lambda symbol: symbol.icon_name)):
        centre = room.bottomLeft() + QPointF(22, -22 - row * _KEY_ROW_PX)
        _draw_badge(painter, centre, symbol)
        words = QRectF(centre.x() + 18, centre.y() - 12, room.width() - 48, 24)
        draw_text(painter, words, symbol.label, 16, colours().text, LEFT)


def _draw_badge(painter: QPainter, centre: QPointF, symbol: Symbol) -> None:
    pixmap = _badge(symbol.icon_name, symbol.tone, colours().dark, painter.device().devicePixelRatioF())
    painter.drawPixmap(square(centre, _SIDE_PX).topLeft().toPoint(), pixmap)


@cache
def _badge(icon_name: str, tone: Tone, dark: bool, pixel_ratio: float) -> QPixmap:
    """`dark` only keeps the two themes' pictures apart in the cache."""
    pixmap, centre = QPixmap(*[round(_SIDE_PX * pixel_ratio)] * 2), QPointF(_SIDE_PX / 2, _SIDE_PX / 2)
    pixmap.setDevicePixelRatio(pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_box(painter, square(centre, _SIDE_PX - 2), _SIDE_PX / 2, tone.colour, pen(colours().surface, 1.5))
        paint_icon(painter, square(centre, 18).toRect(), icon_name, colours().surface)
    return pixmap
