"""The base of serial devices: the far end of a pseudo-terminal, reached through a link that outlasts unplugging."""

import os
import random
import select
import threading
from contextlib import suppress
from pathlib import Path

import pytest

from limbwise.devices.live.timing import host_s

needs_terminal = pytest.mark.skipif(not hasattr(os, "openpty"), reason="this platform has no pseudo-terminals")


class SerialDevice:
    """Subclasses give `sample`, `answer` or both. `received` is all that the host wrote.

    Faults to set at any time: `loss` and `damage` (shares of the samples), `burst` (samples sent together) and `mute`.
    Damage is garbage, a cut or a flipped bit. A host that listens at the wrong speed gets only garbage.
    """

    period_s = 0.02

    def __init__(self, path, baud=115200):
        self.port, self.baud = str(path), baud
        self.loss, self.damage, self.burst, self.mute = 0.0, 0.0, 1, False
        self.received = b""
        self.random = random.Random(1)
        self._thread = None

    def __enter__(self):
        self.plug_in()
        return self

    def __exit__(self, *_):
        self.unplug()

    def plug_in(self):
        import tty

        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        Path(self.port).symlink_to(os.ttyname(self._slave))
        self._unplugged = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self):
        if self._thread is not None:
            self._unplugged.set()
            self._thread.join(10)
            self._thread = None
            Path(self.port).unlink()
            os.close(self._master)
            os.close(self._slave)

    def sample(self, time_s):
        return b""

    def answer(self, pending):
        """React to the host's bytes, and return those that are not a whole command yet."""
        return b""

    def send(self, data):
        if self.mute or not data:
            return
        with suppress(BlockingIOError):  # nobody is reading
            os.write(self._master, data if self._speeds_agree() else self.random.randbytes(len(data)))

    def spoil(self, data):
        if not data or self.random.random() < self.loss:
            return b""
        if self.random.random() >= self.damage:
            return data
        at = self.random.randrange(len(data))
        flipped = data[:at] + bytes([data[at] ^ 0x80]) + data[at + 1 :]
        return self.random.choice((self.random.randbytes(at + 1) + data, data[:at], flipped))

    def _speeds_agree(self):
        import termios

        return termios.tcgetattr(self._slave)[5] == getattr(termios, f"B{self.baud}")

    def _run(self):
        due_s, pending, waiting = host_s(), b"", []
        while not self._unplugged.is_set():
            if select.select([self._master], [], [], max(due_s - host_s(), 0))[0]:
                data = os.read(self._master, 4096)
                self.received += data
                pending = self.answer(pending + data) if self._speeds_agree() else b""
            while due_s <= host_s():
                waiting.append(self.spoil(self.sample(due_s)))
                due_s += self.period_s
            if len(waiting) >= self.burst:
                self.send(b"".join(waiting))
                waiting = []
