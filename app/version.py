"""The installed version, as reports and summaries state it."""

from importlib.metadata import version

VERSION = version("limbwise")
