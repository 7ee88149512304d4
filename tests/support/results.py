"""Movements whose figures are known, and studies and outcomes made of them."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from limbwise.core import rotations as rot
from limbwise.core.analysis import Analysis, TrialResult
from limbwise.core.angles import joint_angles_deg, pose_from_angles
from limbwise.core.body import UPRIGHT, Segment
from limbwise.core.calibration.result import Calibration, Grade, SegmentFit
from limbwise.core.outcome import evaluate
from limbwise.core.samples import Frames
from limbwise.core.study import Span, Trial

RATE_HZ = 100
# (percent of the cycle, degrees). The heel lands at 0 and the toes leave at 62.
HIP = ((0, 25), (52, -12), (62, -3), (86, 28), (100, 25))
KNEE = ((0, 3), (14, 17), (42, 5), (62, 40), (73, 62), (97, 1), (100, 3))
STIFF_KNEE = ((0, 3), (14, 6), (42, 3), (62, 10), (73, 12), (100, 3))
FOOT_PITCH = ((0, 18), (8, 0), (36, 0), (50, -12), (64, -62), (85, -5), (97, 21), (100, 18))
LEGS = [segment for segment in Segment if segment.part in ("pelvis", "thigh", "shank", "foot")]


def frames_of(time_s, angles_deg, segments=tuple(Segment), pelvis=UPRIGHT):
    pose = pose_from_angles(angles_deg, pelvis=pelvis)
    pose = {segment: pose[segment].copy() for segment in segments}
    return Frames(time_s, pose, joint_angles_deg(pose))


def walk(cycles=12, stride_s=1.2, size=1.0, knee=KNEE, left_lag=0.5, turn_in=None):
    """Right heel strikes fall at multiples of `stride_s`. The first and the last cycle are spent standing."""
    time_s = np.arange(round((cycles + 2) * stride_s * RATE_HZ)) / RATE_HZ
    cycle = time_s / stride_s
    effort = size * np.interp(cycle, [1, 1.4, cycles + 0.6, cycles + 1], [0, 1, 1, 0])
    angles_deg = {}
    for side, lag in (("right", 0), ("left", left_lag)):
        percent = (cycle - lag) % 1 * 100
        hip, bend, pitch = (effort * PchipInterpolator(*zip(*k, strict=True))(percent) for k in (HIP, knee, FOOT_PITCH))
        angles_deg[f"{side}_hip_flexion_deg"], angles_deg[f"{side}_knee_flexion_deg"] = hip, bend
        angles_deg[f"{side}_ankle_dorsiflexion_deg"] = pitch - hip + bend
    heading_rad = np.interp(cycle, turn_in, [0, np.pi]) if turn_in else 0 * cycle
    return frames_of(time_s, angles_deg, LEGS, rot.multiply(rot.about(rot.Z, heading_rad), UPRIGHT))


def swings(peaks_deg, rest_s=1.0):
    """Times and values: a rest at zero, then two seconds out and back for each peak."""
    wave = np.sin(np.pi * np.arange(2 * RATE_HZ) / (2 * RATE_HZ)) ** 2
    values_deg = np.concatenate([np.zeros(round(rest_s * RATE_HZ)), *(peak * wave for peak in peaks_deg), [0.0]])
    return np.arange(len(values_deg)) / RATE_HZ, values_deg


def bending(column="right_elbow_flexion_deg", peaks_deg=(120, 120), segments=tuple(Segment)):
    time_s, values_deg = swings(peaks_deg)
    return frames_of(time_s, {column: values_deg}, segments)


def outcome_of(trials, warnings=()):
    """From (name, kind, frames)."""
    segments = {segment for *_, frames in trials for segment in frames.segment_quat} or {Segment.THORAX}
    fits = {segment: SegmentFit((1, 0, 0, 0), Grade.FAIR, f"The held pose of the {segment}") for segment in segments}
    calibration = Calibration("guided", fits, uncertainty_deg={"right_elbow_flexion_deg": 7.0})
    results = tuple(TrialResult(Trial(name, Span("all"), kind), frames) for name, kind, frames in trials)
    return evaluate(Analysis(calibration, results, tuple(warnings)))


def write_study(folder, frames, names=("bend",), kind="movement", method="n-pose"):
    """A study whose sensors are the segments of frames that start with 0.9 s of standing."""
    folder.mkdir(parents=True, exist_ok=True)
    header = ["time_s", *(f"{segment}_q{part}" for segment in frames.segment_quat for part in "wxyz")]
    table = np.column_stack([frames.time_s, *frames.segment_quat.values()])
    np.savetxt(folder / "sensors.csv", table, fmt="%.7f", delimiter=",", header=",".join(header), comments="")
    lines = ["format = 1", "[recordings.all]", *(f'{s} = "sensors.csv#{s}"' for s in frames.segment_quat), "[mounting]"]
    lines += [f'{s} = {{ up = "+y", forward = "+x" }}' for s in frames.segment_quat if s.side is None]
    lines += ["[calibration]", f'method = "{method}"', 'steps = [{ step = "n-pose", recording = "all", to_s = 0.9 }]']
    for name in names:
        lines += ["[[trials]]", f"name = '{name}'", 'recording = "all"', f'kind = "{kind}"']
    (folder / "study.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder / "study.toml"
