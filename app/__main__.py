"""`python -m limbwise.app` is the `limbwise` command."""

import sys

from .cli import main

sys.exit(main())
