"""The 3D figure: its model and skeleton, two renderers that draw the same model, and the widget that shows it."""

from .camera import Framing, View
from .looks import Status
from .probe import Probe, probe_opengl
from .renderer import start_probe
from .view_bar import ViewBar
from .widget import Avatar

__all__ = ["Avatar", "Framing", "Probe", "Status", "View", "ViewBar", "probe_opengl", "start_probe"]
