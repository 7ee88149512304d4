"""`limbwise analyze`, files to files: its speed against OpenSense, its growth with length, and its memory.

    python -m venv OPENSIM_ENV && OPENSIM_ENV/bin/pip install opensim
    python benchmarks/analyze.py --opensim-python OPENSIM_ENV/bin/python

Our times are those of a whole process, start-up included. Exits 1 when a limit is missed. Needs a Unix, and 1 GB of
temporary disk space.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from limbwise.app.export.numbers import format_rows
from limbwise.core import rotations as rot
from limbwise.core.angles import ANGLES, pose_from_angles

_HERE = Path(__file__).resolve().parent
_RATE_HZ = 100
_LEAST_SPEED_UP = 300
_MOST_GROWTH = 11
_MOST_MEMORY_GB = 1.5
_WAYS = {
    "n-pose, no report": ("--method", "n-pose", "--no-report"),
    "guided, no report": ("--no-report",),
    "guided, with report": (),
}
_HOUR_STUDY = """format = 1
[mounting]
thorax = { up = "+y", forward = "+x" }
pelvis = { up = "+y", forward = "+x" }
[calibration]
steps = [{ step = "n-pose", recording = "hour", from_s = 0, to_s = 5 }]
[[trials]]
name = "hour"
recording = "hour"
[recordings.hour]
"""


@dataclass(frozen=True)
class _Run:
    seconds: float
    memory_gb: float
    output: str


def _measure(command: Sequence[str | Path], folder: Path) -> _Run:
    with tempfile.TemporaryFile("w+") as log:
        start_s = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start_s
        log.seek(0)
        output = log.read()
    if status:
        sys.exit(f"{command} failed:\n{output}")
    return _Run(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9, output)


def _analyze(study: Path, *options: str, repeats: int = 3) -> _Run:
    """The fastest of several runs, which is the one least disturbed by other programs."""
    command = [sys.executable, "-m", "limbwise.app", "analyze", study, "--out", "results", *options]
    return min((_measure(command, study.parent) for _ in range(repeats)), key=lambda run: run.seconds)


def lengthen(study: Path, folder: Path, duration_s: int) -> Path:
    """A copy of an Xsens study whose files repeat their rows, with packet numbers that run on."""
    files = {path.name: path.read_text().splitlines(keepends=True) for path in (study.parent / "imu").iterdir()}
    (folder / "imu").mkdir(parents=True)
    common = min(map(len, files.values()))
    for name, lines in files.items():
        start = 1 + next(k for k, line in enumerate(lines) if line.startswith("PacketCounter"))
        rows = islice(cycle(line.partition("\t")[2] for line in lines[start:common]), duration_s * _RATE_HZ)
        with (folder / "imu" / name).open("w") as file:
            file.writelines(lines[:start])
            file.writelines(f"{number % 2**16:05d}\t{row}" for number, row in enumerate(rows))
    (folder / study.name).write_text(study.read_text())
    return folder / study.name


def write_hour(folder: Path) -> Path:
    """Fourteen sensors with orientation, gyroscope and accelerometer: 5 s of standing, then every joint swings."""
    folder.mkdir()
    minute_s = np.arange(60 * _RATE_HZ) / _RATE_HZ
    swing = np.sin(np.pi * np.maximum(minute_s - 5, 0) / 2.5) ** 2
    pose = pose_from_angles({column: 60 * swing for column, angle in ANGLES.items() if "flexion" in angle.kind})
    generator = np.random.default_rng(0)
    header = ["time_s", *(f"s_q{k}" for k in "wxyz"), *(f"s_{kind}_{k}" for kind in ("gyr", "acc") for k in "xyz")]
    for segment, true in pose.items():
        gyr_rad_s = rot.to_rotvec(rot.relative(np.roll(true, 1, axis=0), true)) * _RATE_HZ
        quat = rot.multiply(true, rot.from_rotvec(generator.normal(0, 0.001, gyr_rad_s.shape)))
        columns = list(np.hstack([quat, gyr_rad_s, rot.rotate(rot.inverse(quat), 9.81 * rot.Z)]).T)
        with (folder / f"{segment}.csv").open("wb") as file:
            file.write(",".join(header).encode() + b"\n")
            for minute in range(60):
                file.writelines(format_rows(minute_s + 60 * minute, columns, decimals=5))
    (folder / "study.toml").write_text(_HOUR_STUDY + "".join(f'{segment} = "{segment}.csv"\n' for segment in pose))
    return folder / "study.toml"


def _verdict(text: str, met: bool) -> bool:
    print(text + ("" if met else "  MISSED"), flush=True)
    return met


def _against_opensense(python: Path, data: Path, study: Path, folder: Path) -> bool:
    example = lengthen(data / "example/study.toml", folder / "example", 24)  # it refuses files of unequal length
    command = [python, _HERE / "opensense.py", example, data / "Rajagopal_2015.osim", folder]
    theirs = _measure(command, folder)
    solved = json.loads(next(line for line in theirs.output.splitlines() if line.startswith('{"frames"')))
    # Its start-up is spread over few frames, so the comparison is with its solver alone, which favours OpenSense.
    their_rate = solved["frames"] / solved["solver_s"]
    print(f"OpenSense, {solved['frames']} frames: {theirs.seconds:.1f} s in all; solver {their_rate:.1f} frames/s")
    met = True
    for label, options in _WAYS.items():
        seconds = _analyze(study, *options).seconds
        rate = 600 * _RATE_HZ / seconds
        text = f"10 min, {label}: {seconds:.2f} s, {rate:,.0f} frames/s, {rate / their_rate:.0f} times"
        met &= _verdict(f"{text} (at least {_LEAST_SPEED_UP})", rate >= _LEAST_SPEED_UP * their_rate)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--opensim-python", type=Path, help="a Python with opensim; without it, OpenSense is left out")
    parser.add_argument("--data", type=Path, default=_HERE.parents[1] / "shared/cases/gait-opensense")
    args = parser.parse_args()
    data = args.data.resolve()
    if not (data / "example/study.toml").is_file():
        parser.error(f"{data} does not hold OpenSense's example as example/study.toml")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        short, long = (lengthen(data / "example/study.toml", folder / str(time_s), time_s) for time_s in (600, 6000))
        met = not args.opensim_python or _against_opensense(args.opensim_python.absolute(), data, short, folder)

        short_s, long_s = _analyze(short).seconds, _analyze(long, repeats=1).seconds
        text = (
            f"10 min: {short_s:.2f} s; 100 min: {long_s:.2f} s; {long_s / short_s:.1f} times (at most {_MOST_GROWTH})"
        )
        met &= _verdict(text, long_s <= _MOST_GROWTH * short_s)

        hour = _analyze(write_hour(folder / "hour"), repeats=1)
        text = f"One hour, 14 sensors: {hour.seconds:.1f} s, {hour.memory_gb:.2f} GB (under {_MOST_MEMORY_GB})"
        met &= _verdict(text, hour.memory_gb < _MOST_MEMORY_GB)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
