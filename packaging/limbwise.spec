# PyInstaller's recipe. freeze.py runs it, in an environment where Limbwise is installed from its wheel.
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata
from PySide6.QtGui import QImageReader
from PySide6.QtCore import QSize

from limbwise.resources import resource_path

icon = str(Path(workpath) / "limbwise.png")
reader = QImageReader(str(resource_path("icon.svg")))
reader.setScaledSize(QSize(512, 512))
assert reader.read().save(icon), reader.errorString()

packages = ["limbwise.app", "limbwise.core", "limbwise.devices", "limbwise.widgets", "vqf"]
analysis = Analysis(
    [str(Path(SPECPATH) / "frozen_main.py")],
    hiddenimports=[module for package in packages for module in collect_submodules(package)],
    # The metadata holds the version, and each dependency's licence.
    datas=collect_data_files("limbwise.resources") + copy_metadata("limbwise", recursive=True),
    excludes=["tkinter", "PIL", "PySide6.QtQml", "PySide6.QtQuick"],
)
archive = PYZ(analysis.pure)


def program(name, console):
    own_icon = None if sys.platform == "linux" else icon
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=own_icon)


# Windows and macOS tell a windowed program from a console one, so they get both.
programs = [program("limbwise", console=True)]
if sys.platform != "linux":
    programs.append(program("limbwise-window", console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="limbwise")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Limbwise.app",
        icon=icon,
        version=version("limbwise"),
        info_plist={
            "CFBundleExecutable": "limbwise-window",
            "NSBluetoothAlwaysUsageDescription": "Limbwise reads the movement sensors over Bluetooth.",
        },
    )
