"""The entry point of the self-contained application."""

import sys
from importlib import import_module

# The OpenGL probe runs in a process of its own, and here there is no interpreter to start but this program.
module = "limbwise.widgets.avatar.probe" if sys.argv[1:] == ["--probe-opengl"] else "limbwise.app.cli"
sys.exit(import_module(module).main())
