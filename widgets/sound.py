"""Short sounds, through whatever the system has: Qt's own player is not part of PySide6-Essentials."""

import logging
import shutil
import subprocess
import sys
import threading
from enum import StrEnum

from ..resources import resource_path

_PLAYERS = ("afplay", "paplay", "pw-play", "aplay")
_TIMEOUT_S = 5

_log = logging.getLogger(__name__)
_playing = threading.Lock()


class Sound(StrEnum):
    CAPTURE = "capture"
    STAR = "star"
    PROBLEM = "problem"


def play(sound: Sound) -> None:
    """Returns at once. Nothing happens where nothing can play, or while another sound is playing."""
    if _playing.acquire(blocking=False):
        threading.Thread(target=_play, args=(str(resource_path(f"sounds/{sound}.wav")),), daemon=True).start()


def _play(path: str) -> None:
    try:
        if sys.platform == "win32":
            import winsound

            winsound.PlaySound(path, winsound.SND_FILENAME | winsound.SND_NODEFAULT)
            return
        # A player may be installed although its sound server is not running, so go on until one succeeds.
        for player in filter(None, map(shutil.which, _PLAYERS)):
            if subprocess.run([player, path], capture_output=True, timeout=_TIMEOUT_S, check=False).returncode == 0:
                return
    except (OSError, RuntimeError, subprocess.TimeoutExpired) as error:
        _log.debug("No sound: %s", error)
    finally:
        _playing.release()
