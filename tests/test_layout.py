"""The import directions, and that every package is installed."""

import ast
import tomllib
from importlib.util import resolve_name

import pytest

from support import ROOT

MAY_IMPORT = {
    "core": {"core"},
    "resources": {"resources"},
    "devices": {"devices", "core", "resources"},
    "widgets": {"widgets", "core", "resources"},
    "app": {"app", "widgets", "devices", "core", "resources"},
}
QT = {"PySide6", "qtawesome", "shiboken6"}
OUTSIDE_WORLD = {"os", "io", "pathlib", "socket", "sqlite3", "subprocess", "logging", "serial", "bleak", "h5py"}
THREADS_AND_CLOCK = {"threading", "asyncio", "concurrent", "multiprocessing", "queue", "time"}
FORBIDDEN = {"core": QT | OUTSIDE_WORLD | THREADS_AND_CLOCK, "devices": QT}


def imports(path):
    package = ".".join(("limbwise", *path.relative_to(ROOT).parent.parts))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_down(package):
    for path in (ROOT / package).rglob("*.py"):
        for name in imports(path):
            top, *rest = name.split(".")
            assert top not in FORBIDDEN.get(package, ()), f"{path} imports {name}"
            assert top != "limbwise" or rest[0] in MAY_IMPORT[package], f"{path} imports {name}"


def test_every_package_is_listed_for_installing_and_says_what_lives_there():
    inits = [path for package in MAY_IMPORT for path in (ROOT / package).rglob("__init__.py")]
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    assert sorted(listed) == sorted(".".join(("limbwise", *path.relative_to(ROOT).parent.parts)) for path in inits)
    assert all(ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))) for path in inits)
