"""Reading what a widget really shows."""

import numpy as np
from PySide6.QtGui import QImage


def pixels(widget):
    """A screenshot as integers of shape (rows, columns, RGB)."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def near(picture, colour, tolerance=24):
    """Which pixels have about this colour."""
    return np.abs(picture - colour.getRgb()[:3]).max(axis=-1) <= tolerance


def changed(before, after):
    return np.abs(before - after).max(axis=-1) > 30
