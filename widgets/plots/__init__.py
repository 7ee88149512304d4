"""Curves over time: scrolling while measuring, zoomable in review. Painted directly, which is what keeps them fast."""

from .curves import Curve, angle_curves
from .live import LivePlot
from .review import ReviewPlot

__all__ = ["Curve", "LivePlot", "ReviewPlot", "angle_curves"]
