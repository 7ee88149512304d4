"""How long each method's fit takes, and how much of a core the live pipeline needs for 14 sensors at 100 Hz.

    python benchmarks/calibration.py

Exits 1 when a limit is missed. The data come from the tests' jointed dummy, with all 14 sensors on it.
"""

import sys
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from limbwise.core import Calibration, Segment, analyze
from limbwise.core.alignment import Aligner
from limbwise.core.pipeline import Pipeline

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from support import rig

_MOST_FIT_S = 2.0
_MOST_CORE_PERCENT = 10.0
_RATE_HZ = 100
_LIVE_S = 60
_BLOCK_SAMPLES = 3  # one block per frame drawn, at 33 frames/s
_ROUND = ["thorax-flexion", "thorax-side-bend", "shoulder-flexion", "shoulder-abduction", "elbow-flexion", "pronation"]
_STEPS = {
    "n-pose": ["n-pose"],
    "manual": ["n-pose"],
    "functional": ["n-pose", "elbow-flexion", "pronation"],
    "automatic": ["n-pose", "free-movement"],
    "multi-posture": [f"posture-{number}" for number in range(1, 22)],
    "child": 3 * ["n-pose", *_ROUND],
    "guided": ["n-pose", "elbow-90-pose", "elbow-flexion", "pronation", "shoulder-flexion", "walk"],
}


def _skin_deg(angles_deg: dict) -> np.ndarray:
    """The largest movement of the skin that Zabat saw, which is the slowest to solve for."""
    turns = (("shoulder_rotation", [0, -0.5, 0]), ("elbow_flexion", [0, 0, 0.2]))
    return sum((np.multiply.outer(angles_deg.get(name, 0), turn) for name, turn in turns), np.zeros(3))


def _live_percent(body: rig.Rig, calibration: Calibration) -> float:
    recording = body.record(
        lambda time_s: rig.MOVEMENTS["free-movement"](time_s) | rig.MOVEMENTS["walk"](time_s), _LIVE_S
    )
    # Live sensors are not in step, so every instant is interpolated.
    recording = {segment: own.shifted(k / 14 / _RATE_HZ) for k, (segment, own) in enumerate(recording.items())}
    starts = range(0, _LIVE_S * _RATE_HZ, _BLOCK_SAMPLES)
    blocks = [{segment: own[k : k + _BLOCK_SAMPLES] for segment, own in recording.items()} for k in starts]
    aligner, pipeline = Aligner(list(Segment), _RATE_HZ, 0.02), Pipeline(calibration)
    started_s = time.process_time()
    for block in blocks:
        pipeline.process(aligner.push(block))
    return 100 * (time.process_time() - started_s) / _LIVE_S


def main() -> int:
    rig.RATE_HZ = _RATE_HZ
    rigid = rig.Rig(list(Segment), askew_deg=8)
    soft = replace(rigid, skin={segment: _skin_deg for segment in Segment if segment.part == "upper_arm"})
    calibrations, missed = {}, False
    started_s = time.perf_counter()
    for library in ("scipy.signal", "sklearn.cluster"):
        import_module(library)
    print(f"loading the child method's libraries, once: {time.perf_counter() - started_s:.2f} s")
    for method, steps in _STEPS.items():
        study = replace((soft if method == "multi-posture" else rigid).study(steps), trials=())
        started_s = time.perf_counter()
        calibrations[method] = analyze(study, method).calibration
        fit_s = time.perf_counter() - started_s
        missed |= fit_s > _MOST_FIT_S
        print(f"{method:14} fit {fit_s:5.2f} s (limit {_MOST_FIT_S:g})")

    drifting = tuple(replace(hinge, drift_deg_s=0.1) for hinge in calibrations["guided"].hinges)
    for label, body, calibration in (
        ("n-pose", rigid, calibrations["n-pose"]),
        ("four joints' headings tracked", rigid, replace(calibrations["guided"], hinges=drifting)),
        ("skin corrected, headings tracked", soft, replace(calibrations["multi-posture"], hinges=drifting)),
    ):
        percent = _live_percent(body, calibration)
        missed |= percent > _MOST_CORE_PERCENT
        print(f"live, {label:33} {percent:5.1f} % of a core (limit {_MOST_CORE_PERCENT:g})")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
