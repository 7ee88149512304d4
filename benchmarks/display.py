"""The real window at 1366×768: frames per second, latency, stalls during a fit, memory, and time to appear.

    xvfb-run -a -s "-screen 0 1366x768x24" python benchmarks/display.py [start] [frames] [fit] [memory]

Every figure comes from a fresh process, in which the simulated person runs too. Exits 1 when a limit is missed.
`memory` needs Linux. LIMBWISE_AVATAR=painter measures the avatar without OpenGL.
"""

import argparse
import mmap
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer

from limbwise.app.flow.catalogue import load_protocol
from limbwise.app.flow.protocol import Protocol, Scope
from limbwise.app.session.clinic import Clinic
from limbwise.app.session.recording import Stage
from limbwise.app.store import Store
from limbwise.app.tour.driver import STEP_S, Driver
from limbwise.app.tour.walk import Tour
from limbwise.app.window.application import SIZE_PX, choose_theme, start_qt
from limbwise.app.window.main import MainWindow
from limbwise.app.window.measure.screen import MeasureScreen
from limbwise.devices.clock import ManualClock
from limbwise.devices.simulator import Simulator

_LEAST_FRAMES_PER_S = 30
_MOST_LATENCY_MS = 50
_MOST_STALL_MS = 100
_MOST_GROWTH_MB = 10
_MOST_START_S = 2
_RATE_HZ = 100
_WATCH_S = 20
_CURVES = [
    f"{side}_{name}_deg"
    for name in ("shoulder_flexion", "hip_flexion", "knee_flexion", "ankle_dorsiflexion", "elbow_flexion")
    for side in ("right", "left")
][:9]
_REPORT_FIRST_PAINT = """
import os, sys
from PySide6.QtCore import QTimer
from limbwise.app.cli import main
from limbwise.app.window.main import MainWindow
MainWindow.paintEvent = lambda *_: QTimer.singleShot(0, lambda: os._exit(0))
main(sys.argv[1:])
os._exit(1)
"""

Verdict = tuple[str, bool]


class _Clock(ManualClock):
    """Moved by hand up to the part that is measured, and in real time from `release` on."""

    def __init__(self) -> None:
        super().__init__()
        self._released_s: float | None = None

    def __call__(self) -> float:
        return super().__call__() + (time.perf_counter() - self._released_s if self._released_s else 0.0)

    def release(self) -> None:
        self._released_s = time.perf_counter()


class _Window(MainWindow):
    painted: Callable[[], object] | None = None

    def event(self, event: QEvent) -> bool:
        """When an update request has been handled, the picture has gone to the display."""
        is_frame = event.type() == QEvent.Type.UpdateRequest
        handled = super().event(event)
        if is_frame and self.painted:
            self.painted()
        return handled


def _whole_body() -> Protocol:
    arms, legs = load_protocol("guided", Scope(side=None)), load_protocol("gait")
    return replace(arms, placements=arms.placements + legs.placements)


class _Visit:
    """A window whose sensors are on and whose calibration has just begun."""

    def __init__(self, store: Store, protocol: Protocol) -> None:
        self.clock = _Clock()
        source = Simulator(protocol.mounting, clock=self.clock, rate_hz=_RATE_HZ)
        patient = store.add_patient("P-001")
        self.window = _Window(Clinic(store, lambda _: source, protocol))
        self.window.patients.content.select(patient.id)
        self.window.resize(*SIZE_PX)
        self.window.show()
        self.driver = Driver(self.window, self.clock)
        self.tour = Tour(self.driver)
        self.driver.act("continue")
        self.tour.place_sensors()
        self.driver.act("calibrate")

    def start_recording(self) -> MeasureScreen:
        self.tour.follow_steps()
        self.driver.act("measure")
        screen = self.tour.screen(MeasureScreen)
        screen._choose(_CURVES)
        self.driver.act("record")
        self.driver.wait(12)
        self.driver.settle()
        return screen

    def run_until(self, ended: Callable[[], bool], every_ms: int) -> None:
        """Leave the window to its own timers, in real time."""
        loop, timer = QEventLoop(), QTimer(interval=every_ms, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: ended() and loop.quit())
        timer.start()
        self.clock.release()
        loop.exec()


@contextmanager
def _visit(protocol: Protocol) -> Iterator[_Visit]:
    start_qt(needs_display=True)
    choose_theme("light")
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        visit = _Visit(store, protocol)
        try:
            yield visit
        finally:
            visit.window.close()


def _start(*arguments: str) -> list[Verdict]:
    times_s = []
    with tempfile.TemporaryDirectory() as folder:
        # A demo that is cut short leaves its store behind, so that goes into this folder too.
        environment = os.environ | {"LIMBWISE_DATA": folder, "TMPDIR": folder}
        for _ in range(5):
            began_s = time.perf_counter()
            subprocess.run([sys.executable, "-c", _REPORT_FIRST_PAINT, *arguments], env=environment, check=True)
            times_s.append(time.perf_counter() - began_s)
    median_s = statistics.median(times_s)
    text = f"{' '.join(('limbwise', *arguments))}: window after {median_s:.2f} s (at most {_MOST_START_S})"
    return [(text, median_s <= _MOST_START_S)]


def _stolen_s() -> float:
    """How long a virtual machine's host has kept each processor from it, on average. Only Linux tells."""
    status = Path("/proc/stat")
    ticks = int(status.read_text().split()[8]) if status.exists() else 0
    return ticks and ticks / os.sysconf("SC_CLK_TCK") / (os.cpu_count() or 1)


def _frames() -> list[Verdict]:
    with _visit(_whole_body()) as visit:
        screen = visit.start_recording()
        newest_at: dict[float, float] = {}
        visit.window.painted = lambda: newest_at.setdefault(screen.plot.range_s[1], visit.clock())
        end_s, cpu_s, stolen_s = visit.clock() + _WATCH_S, time.process_time(), _stolen_s()
        visit.run_until(lambda: visit.clock() > end_s, 500)
        cpu_s, renderer = time.process_time() - cpu_s, screen.avatar.renderer
        stolen_percent = 100 * (_stolen_s() - stolen_s) / _WATCH_S
    newest_s, shown_s = np.array(list(newest_at.items())).T
    rate = (len(shown_s) - 1) / np.ptp(shown_s)
    # A sample is first seen in the first frame that reaches its time.
    sample_s = np.arange(newest_s[-1], newest_s[0], -1 / _RATE_HZ)
    every_ms = 1000 * np.percentile(shown_s[np.searchsorted(newest_s, sample_s - 1e-6)] - sample_s, 95)
    newest_ms = 1000 * np.percentile(shown_s - newest_s, 95)
    return [
        (
            f"14 sensors, 9 curves, {renderer}: {rate:.1f} frames/s with new data (at least {_LEAST_FRAMES_PER_S}); "
            f"{1000 * cpu_s / len(shown_s):.1f} ms of processor time a frame, all threads",
            rate >= _LEAST_FRAMES_PER_S,
        ),
        (
            f"Sample to screen, 95th percentile: {every_ms:.0f} ms over all samples (under {_MOST_LATENCY_MS}); "
            f"{newest_ms:.0f} ms for each frame's newest; the host took {stolen_percent:.0f} % of the time",
            every_ms < _MOST_LATENCY_MS,
        ),
    ]


def _fit(name: str) -> list[Verdict]:
    protocol = _whole_body() if name == "guided" else load_protocol(name)
    with _visit(protocol) as visit:
        recording, beats_s = visit.tour.recording, []
        while recording.stage is Stage.STEPS:
            if round(visit.clock() / STEP_S) % 20 == 0:
                visit.driver.settle()
            visit.clock.advance(STEP_S)
            visit.window.clinic.pump()

        def fitted() -> bool:
            beats_s.append(time.perf_counter())
            return recording.stage is not Stage.FITTING

        fitted()
        visit.run_until(fitted, 2)
        if recording.stage is Stage.REFUSED:
            return [(f"Fit of {name} was refused: {recording.refusal}", False)]
    stall_ms = 1000 * np.diff(beats_s).max()
    text = f"Fit of {name}, {len(protocol.segments)} sensors, {np.ptp(beats_s):.2f} s: longest stall {stall_ms:.0f} ms"
    return [(f"{text} (at most {_MOST_STALL_MS})", stall_ms <= _MOST_STALL_MS)]


def _memory() -> list[Verdict]:
    resident_mb = []
    with _visit(_whole_body()) as visit:
        visit.start_recording()
        for second in range(1, 3601):
            visit.clock.advance(1)
            visit.window.clinic.pump()
            visit.window.refresh()
            if second % 5 == 0:
                visit.window.clinic.flush()  # real time would give the disk its chance
                visit.driver.settle()
            if second % 600 == 0:
                resident_mb.append(int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE / 1e6)
    growth_mb = max(resident_mb) - resident_mb[0]
    course = ", ".join(f"{each:.0f}" for each in resident_mb)
    text = f"Recording 14 sensors for an hour, every 10 min: {course} MB; growth {growth_mb:.1f} MB"
    return [(f"{text} (at most {_MOST_GROWTH_MB})", growth_mb <= _MOST_GROWTH_MB)]


_PARTS = {
    "start": [(_start,), (_start, "demo")],
    "frames": [(_frames,)],
    "fit": [(_fit, name) for name in ("guided", "functional", "automatic", "multi-posture", "child", "gait")],
    "memory": [(_memory,)],
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(_PARTS)}; all by default")
    parts = parser.parse_args().parts or list(_PARTS)
    if unknown := set(parts) - set(_PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    met = True
    for job in (job for part in parts for job in _PARTS[part]):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            for text, within_limit in process.submit(*job).result():
                print("ok    " if within_limit else "MISSED", text, flush=True)
                met &= within_limit
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
