"""Draws a scene with OpenGL 2 or ES 2, off screen.

One context serves every avatar in every window, and each paints the finished image like any other. So the windows
themselves never depend on OpenGL, and a failure at any moment only means a change of renderer.
"""

from typing import TypeAlias, cast

import numpy as np
from PySide6.QtCore import QRect, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QMatrix4x4, QOffscreenSurface, QOpenGLContext, QPainter
from PySide6.QtOpenGL import (
    QOpenGLBuffer,
    QOpenGLFramebufferObject,
    QOpenGLFramebufferObjectFormat,
    QOpenGLShader,
    QOpenGLShaderProgram,
)

from ...core import rotations as rot
from .model import Piece
from .scene import EDGE_PX, Figure, Scene
from .shapes import normals
from .skeleton import INDEX

_TRIANGLE_STRIP, _FLOAT, _UNSIGNED_BYTE, _RGBA, _RENDERER = 0x5, 0x1406, 0x1401, 0x1908, 0x1F01
_CULL_FACE, _DEPTH_TEST, _BLEND, _SCISSOR_TEST = 0xB44, 0xB71, 0xBE2, 0xC11
_COLOUR_AND_DEPTH, _LEQUAL, _ONE, _ONE_MINUS_SRC_ALPHA, _CW, _CCW = 0x4100, 0x203, 0x1, 0x303, 0x900, 0x901
_FRONT, _BACK = 0x404, 0x405
_VERTEX_BYTES = 24
_BUFFER_BYTES = 4 << 20
_DEPTH_RANGE_M = 4.0
_FLAT_M = 0.0009
_GHOST_THINNER_M = 0.005
_SOFTWARE_DRIVERS = ("llvmpipe", "softpipe", "swiftshader", "basic render", "software")
_OVERSAMPLING = 2.0

# Light is worked out for each vertex, because pixels are dear in software. The colour's alpha is 1 for the body and 0
# for the ghost. `style` is how far the surface is moved outwards, in metres, and the ghost's least opacity.
_VERTEX_SHADER = """
attribute highp vec3 position;
attribute highp vec3 normal;
uniform highp mat4 to_picture;
uniform highp mat4 to_clip;
uniform mediump vec4 colour;
uniform highp vec2 style;
varying mediump vec4 lit;
void main() {
    vec3 n = normalize((to_picture * vec4(normal, 0.0)).xyz);
    float key = max(dot(n, vec3(-0.42, -0.55, 0.72)) * 0.5 + 0.5, 0.001);
    float edge = (1.0 - n.z) * (1.0 - n.z);
    vec3 shade = mix(vec3(0.50, 0.54, 0.64), vec3(1.08, 1.06, 1.02), key * key * (1.5 - 0.5 * key));
    vec3 solid = colour.rgb * shade * (1.0 - 0.15 * edge) + 0.09 * pow(key, 24.0);
    float veil = min(style.y + 0.5 * edge, 1.0);
    lit = mix(vec4(colour.rgb * veil, veil), vec4(solid, 1.0), colour.a);
    gl_Position = to_clip * (to_picture * vec4(position + normal * style.x, 1.0));
}
"""
# Blue first is the order of bytes that Qt paints fastest.
_FRAGMENT_SHADER = """
varying mediump vec4 lit;
void main() { gl_FragColor = lit.bgra; }
"""

_Run: TypeAlias = tuple[QMatrix4x4, QColor, int, int]
"""One call to draw: the map to the picture, the colour, the first vertex and the number of vertices."""


class OpenGLError(RuntimeError):
    """OpenGL is missing, or has stopped working."""


def _require(success: object, action: str) -> None:
    if not success:
        raise OpenGLError(f"could not {action}")


def _pointer(buffer: object) -> int:
    """PySide takes any buffer where C takes a pointer, although its type stubs ask for an int."""
    return cast(int, buffer)


def _strip(piece: Piece) -> bytes:
    """Positions and normals as one triangle strip that winds round the piece from end to end."""
    vertices = np.concatenate([piece.grid, normals(piece.grid)], axis=-1)
    # Leave out every other ring where it lies nearly in line with its neighbours.
    grid, needed = piece.grid, np.ones(len(vertices), dtype=bool)
    aside = np.cross(grid[1:-1:2] - grid[:-2:2], rot.unit(grid[2::2] - grid[:-2:2]))
    needed[1:-1:2] = rot.norm(aside).max(axis=1) > _FLAT_M
    closed = np.concatenate([vertices, vertices[:, :1]], axis=1)[needed]
    strip = np.stack([closed[:-1], closed[1:]], axis=2).reshape(-1, 6)
    # With their ends repeated, strips that follow each other in the buffer can be drawn as one.
    return np.vstack([strip[0], strip[0], strip, strip[-1], strip[-1]]).astype(np.float32).tobytes()


def _softened(image: QImage) -> QImage:
    """Averages each pixel with three neighbours, which hides stepped edges at a fraction of oversampling's cost."""
    result = QImage(image.size(), image.format())
    result.fill(0)
    with QPainter(result) as painter:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        # Qt interpolates only when it also scales.
        painter.drawImage(QRectF(image.rect()).adjusted(0.4, 0.4, 0.5, 0.5), image)
    return result


class OpenGLRenderer:
    def __init__(self) -> None:
        self._context, self._surface = QOpenGLContext(), QOffscreenSurface()
        _require(self._context.create(), "create a context")
        self._surface.setFormat(self._context.format())
        self._surface.create()
        _require(self._context.makeCurrent(self._surface), "use the context")
        self._gl = self._context.functions()
        self.description = str(self._gl.glGetString(_RENDERER))
        # Multisampling is free on a graphics card. In software, drawing a larger picture costs half as much.
        self._in_software = any(name in self.description.lower() for name in _SOFTWARE_DRIVERS)
        self._program = self._link()
        names = ("to_picture", "to_clip", "colour", "style")
        self._uniforms = {name: self._program.uniformLocation(name) for name in names}
        self._vertices = QOpenGLBuffer()
        _require(self._vertices.create() and self._vertices.bind(), "create a vertex buffer")
        self._vertices.allocate(_BUFFER_BYTES)
        for location in (0, 1):
            self._program.enableAttributeArray(location)
            self._program.setAttributeBuffer(location, _FLOAT, 12 * location, 3, _VERTEX_BYTES)
        self._ranges: dict[Piece, tuple[int, int]] = {}
        self._targets: list[QOpenGLFramebufferObject] = []
        for feature in (_CULL_FACE, _DEPTH_TEST, _SCISSOR_TEST):
            self._gl.glEnable(feature)
        self._gl.glDepthFunc(_LEQUAL)
        self._gl.glBlendFunc(_ONE, _ONE_MINUS_SRC_ALPHA)

    def render(self, scene: Scene, area: QRect, pixel_ratio: float) -> QImage:
        """The part of the picture inside `area`, on a transparent ground."""
        if self._in_software and not scene.moving:
            pixel_ratio = max(pixel_ratio, _OVERSAMPLING)
        gl, pixels = self._gl, QRect(0, 0, round(area.width() * pixel_ratio), round(area.height() * pixel_ratio))
        _require(self._context.makeCurrent(self._surface), "use the context")
        self._bind_target(pixels.size())
        gl.glViewport(0, 0, pixels.width(), pixels.height())
        gl.glScissor(0, 0, pixels.width(), pixels.height())
        gl.glClear(_COLOUR_AND_DEPTH)
        gl.glFrontFace(_CCW if np.linalg.det(scene.camera.axes) > 0 else _CW)
        # Upside down, because OpenGL hands its rows back from the bottom up.
        to_clip, depth = QMatrix4x4(), _DEPTH_RANGE_M * scene.camera.px_per_m
        to_clip.ortho(area.x(), area.x() + area.width(), area.y(), area.y() + area.height(), -depth, depth)
        self._program.setUniformValue(self._uniforms["to_clip"], to_clip)
        gl.glUniform2f(self._uniforms["style"], 0, 1)
        self._draw(self._runs(scene.body, scene), solid=True)
        if scene.ghost:
            self._draw_ghost(scene.ghost, scene)
        image = self._read(pixels)
        if self._in_software and scene.moving:
            image = _softened(image)
        image.setDevicePixelRatio(pixel_ratio)
        return image

    def _link(self) -> QOpenGLShaderProgram:
        program = QOpenGLShaderProgram()
        program.addShaderFromSourceCode(QOpenGLShader.ShaderTypeBit.Vertex, _VERTEX_SHADER)
        program.addShaderFromSourceCode(QOpenGLShader.ShaderTypeBit.Fragment, _FRAGMENT_SHADER)
        program.bindAttributeLocation("position", 0)
        program.bindAttributeLocation("normal", 1)
        _require(program.link() and program.bind(), "build the shaders")
        return program

    def _bind_target(self, size: QSize) -> None:
        """The frame buffers only grow, in steps, so that they are seldom made anew."""
        present = self._targets[0].size() if self._targets else QSize(0, 0)
        if present.expandedTo(size) != present:
            size = present.expandedTo(size + QSize(64, 64))
            layout = QOpenGLFramebufferObjectFormat()
            layout.setAttachment(QOpenGLFramebufferObject.Attachment.Depth)
            layout.setSamples(0 if self._in_software else 4)
            self._targets = [QOpenGLFramebufferObject(size, layout)]
            if self._targets[0].format().samples():
                self._targets.append(QOpenGLFramebufferObject(size))
        _require(all(target.isValid() for target in self._targets) and self._targets[0].bind(), "draw off screen")

    def _draw_ghost(self, ghost: Figure, scene: Scene) -> None:
        """It is a little thinner than the body, so that it vanishes inside a limb that has reached it."""
        gl, runs = self._gl, self._runs(ghost, scene)
        gl.glUniform2f(self._uniforms["style"], -_GHOST_THINNER_M, 0.55)
        # Depth first, so that only the ghost's nearest surface is blended in.
        gl.glColorMask(False, False, False, False)
        self._draw(runs, solid=False)
        gl.glColorMask(True, True, True, True)
        gl.glEnable(_BLEND)
        self._draw(runs, solid=False)
        gl.glDisable(_BLEND)
        if scene.ghost_edge:
            # The inside of a slightly larger ghost shows only round the rim.
            gl.glUniform2f(self._uniforms["style"], EDGE_PX / scene.camera.px_per_m - _GHOST_THINNER_M, 1)
            gl.glCullFace(_FRONT)
            self._draw(runs, solid=False, only=scene.ghost_edge)
            gl.glCullFace(_BACK)

    def _draw(self, runs: list[_Run], solid: bool, only: QColor | None = None) -> None:
        set_matrix = set_colour = None
        for matrix, colour, first, count in runs:
            if matrix is not set_matrix:
                self._program.setUniformValue(self._uniforms["to_picture"], set_matrix := matrix)
            if (colour := only or colour) is not set_colour:
                set_colour = colour
                self._gl.glUniform4f(self._uniforms["colour"], colour.redF(), colour.greenF(), colour.blueF(), solid)
            self._gl.glDrawArrays(_TRIANGLE_STRIP, first, count)

    def _runs(self, figure: Figure, scene: Scene) -> list[_Run]:
        """Neighbours in the buffer with one segment and colour are joined, because every call to draw is dear."""
        rows = figure.transforms(scene.camera).reshape(-1, 12).tolist()
        runs: list[_Run] = []
        segment, matrix, end = None, QMatrix4x4(), -1
        for piece, colour in figure.pieces:
            first, count = self._ranges.get(piece) or self._upload(piece)
            if piece.segment is not segment:
                segment, matrix, end = piece.segment, QMatrix4x4([*rows[INDEX[piece.segment]], 0, 0, 0, 1]), -1
            start = runs.pop()[2] if first == end and colour is runs[-1][1] else first
            end = first + count
            runs.append((matrix, colour, start, end - start))
        return runs

    def _upload(self, piece: Piece) -> tuple[int, int]:
        data, first = _strip(piece), sum(count for _, count in self._ranges.values())
        self._vertices.write(first * _VERTEX_BYTES, _pointer(data), len(data))
        self._ranges[piece] = (first, len(data) // _VERTEX_BYTES)
        return self._ranges[piece]

    def _read(self, pixels: QRect) -> QImage:
        if len(self._targets) > 1:
            QOpenGLFramebufferObject.blitFramebuffer(self._targets[1], pixels, self._targets[0], pixels)
        self._targets[-1].bind()
        image = QImage(pixels.size(), QImage.Format.Format_ARGB32_Premultiplied)
        self._gl.glReadPixels(0, 0, pixels.width(), pixels.height(), _RGBA, _UNSIGNED_BYTE, _pointer(image.bits()))
        _require(not self._gl.glGetError(), "draw")
        return image
