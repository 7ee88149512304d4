"""Slow imports, made while the sensors go on rather than in the middle of a calibration."""

from importlib import import_module

_BY_METHOD = {"child": ("scipy.signal", "sklearn.cluster")}


def load_libraries(method: str = "") -> None:
    """Those of the live view, and of a method's fit. Loading may take seconds."""
    for name in ("vqf", *_BY_METHOD.get(method, ())):
        import_module(name)
