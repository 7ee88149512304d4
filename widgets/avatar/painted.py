"""Draws a scene without OpenGL: each piece's outline, filled with a gradient, from the farthest to the nearest."""

import math
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen, QRadialGradient, QTransform

from ...core.rotations import Array
from ..painting import polygon
from ..theme import faded, mix
from .model import Material, Piece
from .scene import EDGE_PX, Figure, Scene
from .skeleton import INDEX

_TURNS_RAD = np.linspace(0, 2 * np.pi, 40, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_TURNS_RAD), np.sin(_TURNS_RAD)])
_SHADOW = QColor("#1c2740")
_JOINT_SETBACK_M = 0.2
_LEAST_FACING = 0.3


class PaintedRenderer:
    def render(self, scene: Scene, area: QRect, pixel_ratio: float) -> QImage:
        """The part of the picture inside `area`, on a transparent ground."""
        image = _layer(area, pixel_ratio)
        ghost = _ghost(scene.ghost, scene, area, pixel_ratio) if scene.ghost else None
        with _painter(image, area) as painter:
            for outline, spread, colour in _outlines(scene.body, scene):
                brush = QBrush(_shading(colour.rgb()))
                middle = (outline.min(axis=0) + outline.max(axis=0)) / 2
                brush.setTransform(QTransform(*spread.ravel().tolist(), *middle.tolist()))
                painter.setBrush(brush)
                painter.setPen(QPen(mix(colour, _SHADOW, 0.35), 0))
                painter.drawConvexPolygon(polygon(outline))
            if ghost:
                painter.drawImage(area.topLeft(), ghost)
        return image


def _layer(area: QRect, pixel_ratio: float) -> QImage:
    image = QImage(area.size() * pixel_ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(Qt.GlobalColor.transparent)
    return image


def _painter(image: QImage, area: QRect) -> QPainter:
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(-area.topLeft())
    return painter


def _ghost(ghost: Figure, scene: Scene, area: QRect, pixel_ratio: float) -> QImage:
    image = _layer(area, pixel_ratio)
    with _painter(image, area) as painter:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
        shapes = _outlines(ghost, scene)
        if scene.ghost_edge:
            # Every piece a little larger, of which only a rim round them all remains. A wide pen is far slower.
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(scene.ghost_edge)
            for outline, ((a, b), (_, d)), _ in shapes:
                outward = _CIRCLE @ np.array([(d, -b), (-b, a)])
                painter.drawConvexPolygon(polygon(outline + EDGE_PX * outward / np.hypot(*outward.T)[:, None]))
        for outline, _, colour in shapes:
            painter.setPen(QPen(colour, 0))
            painter.setBrush(faded(colour, 0.5))
            painter.drawConvexPolygon(polygon(outline))
    return image


def _outlines(figure: Figure, scene: Scene) -> list[tuple[Array, Array, QColor]]:
    """From back to front: each piece's outline, the map from a unit circle to its rough shape, and its colour."""
    transforms, drawn = figure.transforms(scene.camera), []
    for piece, colour in figure.pieces:
        transform = transforms[INDEX[piece.segment]]
        if _round_the_side(piece, transform[2, :3] / scene.camera.px_per_m):
            continue
        flat = transform[:2, :3]
        axes = flat * (piece.box[-1, :3] - piece.centre)
        (a, b), (_, d) = (axes @ axes.T).tolist()
        root = (a * d - b * b) ** 0.5
        spread = np.array([(a + root, b), (b, d + root)]) / (a + d + 2 * root) ** 0.5
        # The farthest point in each of many directions, which crowd where a long piece's outline is nearly straight.
        directions = _CIRCLE @ np.array([(d + root, -b), (-b, a + root)]) @ flat
        outline = piece.points[np.argmax(directions @ piece.points.T, axis=1)] @ flat.T + transform[:2, 3]
        nearness = transform[2, :3] @ piece.sort_point + transform[2, 3]
        if piece.material is Material.JOINT:
            nearness -= _JOINT_SETBACK_M * scene.camera.px_per_m
        drawn.append((nearness, outline, spread, colour))
    return [item[1:] for item in sorted(drawn, key=lambda item: item[0])]


def _round_the_side(piece: Piece, to_viewer: Array) -> bool:
    """Whether it is an eye, a brow or the mouth at the head's very edge, where it would stick out of the outline."""
    if not (piece.on and piece.on.material is Material.HEAD) or piece.material is Material.HEAD:
        return False
    outward = piece.sort_point - piece.on.sort_point
    return float(outward @ to_viewer) < _LEAST_FACING * math.hypot(*outward)


@cache
def _shading(rgb: int) -> QRadialGradient:
    colour = QColor.fromRgb(rgb)
    gradient = QRadialGradient(QPointF(-0.25, -0.25), 1.5)
    gradient.setColorAt(0, mix(colour, QColor("white"), 0.22))
    gradient.setColorAt(0.45, colour)
    gradient.setColorAt(1, mix(colour, _SHADOW, 0.42))
    return gradient
