"""The core's messages name steps and methods as a study file does. The window names them as its lists do."""

import re
from collections.abc import Mapping
from dataclasses import replace

from ...core.calibration import METHODS
from ...core.steps import HELD_STEPS, MOVING_STEPS
from ...core.text import Notice
from .protocol import Scope
from .protocol_file import build_step, method_title

_METHOD = re.compile(rf"\b({'|'.join(METHODS)})(?= method)")
# What stands in single quotes is a user's own name for a trial or a file.
_STEP = re.compile(rf"(?<!\w)'[^']*'|(?<![\w-])({'|'.join((*HELD_STEPS, *MOVING_STEPS))})(?![\w-])")
_NAMES_A_STEP = re.compile(r" (step|movement)\b")
_IN_A_LIST = re.compile(r"(: |, |\()$")


def step_title(name: str, titles: Mapping[str, str] | None = None) -> str:
    """`titles` are those of the protocol in use. Anything but a step's name is returned as it is."""
    if titles and name in titles:
        return titles[name]
    return build_step(name, Scope(), {}).title if name in (*HELD_STEPS, *MOVING_STEPS) else name


def with_titles(message: str, titles: Mapping[str, str] | None = None) -> str:
    def title(found: re.Match[str]) -> str:
        name, text = found[1], found.string
        # "pronation" and "walk" are also plain words.
        if name and ("-" in name or _NAMES_A_STEP.match(text, found.end()) or _IN_A_LIST.search(text[: found.start()])):
            return f"“{step_title(name, titles)}”"
        return found[0]

    return _STEP.sub(title, _METHOD.sub(lambda found: f"“{method_title(found[1])}”", message))


def titled(notice: Notice, titles: Mapping[str, str] | None = None) -> Notice:
    return replace(notice, cause=with_titles(notice.cause, titles), remedy=with_titles(notice.remedy, titles))
