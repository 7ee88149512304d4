"""Fits calibrations in a process of their own.

On a thread, a fit would share the interpreter's lock with the window, and each would hold up the other.
"""

import atexit
import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from ...core.body import Segment
from ...core.calibration import calibrate
from ...core.calibration.result import Calibration
from ...core.mounting import Mounting
from ...core.steps import Step
from ...core.text import InputError
from ..language import use_system_language
from .libraries import load_libraries

_FLAG = "--fit-calibrations"
"""A frozen build has no interpreter to start, so its entry point answers this flag with `main`."""

_ONE_CORE = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")  # the others are the window's

_Result = TypeVar("_Result")
_log = logging.getLogger(__name__)


class Fitter:
    """Its calls wait, so make them from a job. Where the process cannot start or dies, the caller's thread fits."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._turn = threading.Lock()

    def prepare(self, method: str) -> None:
        """Start the process and load what a method needs, ahead of its fit."""
        self._call(load_libraries, method)

    def fit(self, method: str, steps: Sequence[Step], mounting: Mapping[Segment, Mounting]) -> Calibration:
        """As `calibrate`."""
        return self._call(calibrate, method, steps, mounting)

    def close(self) -> None:
        """The next call starts another process. One that outlives a crash ends by itself, when its input does."""
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes its pipes, and waits for it
                pass

    def _call(self, work: Callable[..., _Result], *arguments: Any) -> _Result:
        with self._turn:
            try:
                process = self._process = self._process or _start()
                assert process.stdin and process.stdout
                pickle.dump((work, arguments), process.stdin)
                process.stdin.flush()
                answer = pickle.load(process.stdout)
            except (OSError, EOFError, ValueError, pickle.PickleError) as error:
                _log.warning("Fitting in the window's process: %r", error)
                self.close()
            else:
                if isinstance(answer, InputError):
                    raise answer
                return answer
        # An error of our own also ends the process, and is raised again here with its traceback.
        return work(*arguments)


def _start() -> subprocess.Popen[bytes]:
    script = f"import {__name__} as fitter; raise SystemExit(fitter.main())"
    return subprocess.Popen(
        [sys.executable, *([_FLAG] if getattr(sys, "frozen", False) else ["-P", "-c", script])],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_CORE,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def main() -> int:
    """Answer the window until it has gone."""
    use_system_language()
    with os.fdopen(0, "rb") as questions, os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # what a library prints is no answer
        while questions.peek():
            work, arguments = pickle.load(questions)
            try:
                answer = work(*arguments)
            except InputError as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()
    return 0


FITTER = Fitter()
atexit.register(FITTER.close)
