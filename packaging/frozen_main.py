"""The entry point of the self-contained application."""

import sys
from importlib import import_module

# These run in processes of their own, and here there is no interpreter to start but this program.
_HELPERS = {"--probe-opengl": "limbwise.widgets.avatar.probe", "--fit-calibrations": "limbwise.app.session.fitter"}
sys.exit(import_module(_HELPERS.get(" ".join(sys.argv[1:]), "limbwise.app.cli")).main())
