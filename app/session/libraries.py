"""Slow imports, made while the sensors go on rather than in the middle of a calibration."""

from importlib import import_module

_BY_METHOD = {"child": ("scipy.signal", "sklearn.cluster")}


def load_libraries(method: str) -> None:
    """Loading takes seconds, and holds up every other thread in bursts."""
    for name in ("vqf", *_BY_METHOD.get(method, ())):
        import_module(name)
