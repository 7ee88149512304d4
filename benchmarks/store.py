"""Record a long visit of 14 sensors at 100 Hz, then open it in Review: time, memory and disk.

    xvfb-run -a -s "-screen 0 1366x768x24" python benchmarks/store.py [--minutes 60]

Each opening is a new process, so that its memory is its own. Only the first has to compute the angles.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QObject, QTimer

from limbwise.app.store import Store
from limbwise.app.store.recorder import WRITE_EVERY_S
from limbwise.core import rotations as rot
from limbwise.core.angles import ANGLES, pose_from_angles
from limbwise.core.body import Segment
from limbwise.core.mounting import Mounting
from limbwise.core.samples import Samples
from limbwise.core.study import Span, StepEntry

RATE_HZ = 100
STILL_S, CALIBRATED_S = 4.0, 30.0
STEPS = (
    StepEntry("n-pose", Span("", 0.5, 3.5)),
    StepEntry("free-movement", Span("", STILL_S, 20.0)),
    StepEntry("knee-flexion", Span("", 20.0, CALIBRATED_S)),
)
LOST_SHARE = 0.005


def minute_of_samples(minute: int, rng: np.random.Generator) -> dict[Segment, Samples]:
    """Every joint moving, with all four channels. Each sensor samples at its own instants and loses a few."""
    columns = [column for column, angle in ANGLES.items() if angle.kind.endswith(("flexion", "pronation"))]
    samples = {}
    for number, segment in enumerate(Segment):
        time_s = 60 * minute + (np.arange(60 * RATE_HZ + 1) + number / len(Segment)) / RATE_HZ
        moving_s = np.maximum(time_s - STILL_S, 0)
        angles_deg = {column: 50 * np.sin((0.7 + 0.05 * k) * moving_s) ** 2 for k, column in enumerate(columns)}
        quat = pose_from_angles(angles_deg)[segment]
        gyr_rad_s = rot.velocity_rad_s(quat, time_s) + rng.normal(0, 0.005, (len(quat) - 1, 3))
        up, north = (rot.rotate(rot.inverse(quat[1:]), axis) for axis in (rot.Z, rot.Y))
        sent = Samples(time_s[1:], quat[1:], gyr_rad_s, 9.81 * up, 20 * north - 40 * up)
        samples[segment] = sent[rng.random(len(sent)) > LOST_SHARE]
    return samples


def record(folder: Path, minutes: int) -> None:
    """As fast as the disk allows, but in the same writes as a live recording."""
    rng, rows, writes_s, cpu_s = np.random.default_rng(0), round(WRITE_EVERY_S * RATE_HZ), [], 0.0
    with Store(folder) as store:
        visit = store.add_visit(store.add_patient("P-001").id, {})
        recorder = store.record(visit.id, "guided", dict.fromkeys(Segment, Mounting(up="+y", forward="+x")))
        recorder.set_steps(STEPS)
        recorder.start_trial("long", CALIBRATED_S)
        for minute in range(minutes):
            samples = minute_of_samples(minute, rng)
            cpu_s -= time.process_time()
            for start in range(0, 60 * RATE_HZ, rows):
                began_s = time.perf_counter()
                recorder.add({segment: own[start : start + rows] for segment, own in samples.items()})
                recorder.flush()
                writes_s.append(time.perf_counter() - began_s)
            cpu_s += time.process_time()
    print(f"recording: {100 * cpu_s / (60 * minutes):.2f} % of one core")
    print(f"one write: median {1e3 * np.median(writes_s):.1f} ms, longest {1e3 * max(writes_s):.0f} ms")
    print(f"store: {size_mb(folder):.0f} MB on disk")


def size_mb(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


class _FirstPaint(QObject):
    """Notes when the frame in which a widget first appears is complete."""

    def __init__(self, widget: QObject) -> None:
        super().__init__()
        self.at_s = 0.0
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            QTimer.singleShot(0, lambda: setattr(self, "at_s", time.perf_counter()))
        return False


def review(folder: Path) -> None:
    """From the click on the Patient screen to the picture of the whole trial."""
    from PySide6.QtWidgets import QApplication

    from limbwise.app.jobs import Job
    from limbwise.app.session.clinic import Clinic
    from limbwise.app.window.application import SIZE_PX, choose_theme, prepare_screens, start_qt
    from limbwise.app.window.main import MainWindow
    from limbwise.devices.simulator import Simulator
    from limbwise.widgets.avatar.renderer import uses_opengl

    start_qt(needs_display=True)
    choose_theme("light")
    with Store(folder) as store:
        window = MainWindow(Clinic(store, lambda protocol: Simulator(protocol.mounting)))
        window.resize(*SIZE_PX)
        window.show()
        QApplication.processEvents()
        prepare_screens()  # as the window does while the operator picks a patient
        uses_opengl()
        began_s, cpu_s = time.perf_counter(), time.process_time()
        window.patients.content.visit_opened.emit(store.visits(store.patients()[0].id)[0].id)
        screen = window.current.content
        screen.loaded.connect(lambda: QApplication.exit())
        painted = _FirstPaint(screen.preview.player.plot)
        QApplication.exec()
        window.repaint()
        took_s, cpu_s = time.perf_counter() - began_s, time.process_time() - cpu_s
        Job.stop_all()
    if not screen.ready:
        sys.exit(screen.problem)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    start = f"its start can be played after {painted.at_s - began_s:.1f} s; " if painted.at_s else ""
    print(f"{start}all of it after {took_s:.1f} s ({cpu_s:.1f} s of processor time); peak memory {peak_mb:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=60)
    parser.add_argument("--review", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.review:
        review(args.review)
        return
    with tempfile.TemporaryDirectory() as folder:
        record(Path(folder), args.minutes)
        for name in ("first opening", "later opening"):
            print(f"{name}: ", end="", flush=True)
            subprocess.run([sys.executable, __file__, "--review", folder], check=True)
        print(f"store and cache: {size_mb(Path(folder)):.0f} MB on disk")


if __name__ == "__main__":
    main()
