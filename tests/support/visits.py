"""Visits whose angles are known by construction, and records to keep them in."""

import numpy as np
from scipy.spatial.transform import Rotation

from limbwise.core.body import Segment, Side
from limbwise.core.mounting import Mounting
from limbwise.core.samples import Samples
from limbwise.core.study import Span, StepEntry, Study, Trial

RATE_HZ = 50
ARMS = (Segment.THORAX, *(Segment.of(side, part) for side in Side for part in ("upper_arm", "forearm")))
MOUNTING = dict.fromkeys(ARMS, Mounting(up="+y", forward="+x"))


def arm_samples(from_s=0.0, to_s=10.0, right_deg=120.0, left_deg=60.0, clock_s=0.0):
    """Two seconds of standing; then the elbows bend every two seconds, at their most at 3 s, 5 s and so on."""
    time_s = np.arange(round(from_s * RATE_HZ), round(to_s * RATE_HZ)) / RATE_HZ
    bend = np.where(time_s > 2, np.sin(np.pi * time_s / 2) ** 2, 0.0)
    peaks_deg = {Segment.RIGHT_FOREARM: right_deg, Segment.LEFT_FOREARM: left_deg}
    samples = {}
    for segment in ARMS:
        turns_deg = np.column_stack([np.full(len(bend), 90.0), peaks_deg.get(segment, 0.0) * bend])
        quat = Rotation.from_euler("XZ", turns_deg, degrees=True).as_quat()[:, [3, 0, 1, 2]]
        samples[segment] = Samples(clock_s + time_s, quat)
    return samples


def arm_study(right_deg=120.0, left_deg=60.0, method="n-pose"):
    """An N-pose, then the trials "bend" (three repetitions) and "again" (one)."""
    return Study(
        {"all": arm_samples(0, 10, right_deg, left_deg)},
        MOUNTING,
        (StepEntry("n-pose", Span("all", 0.2, 1.8)),),
        (Trial("bend", Span("all", 2.0, 8.0)), Trial("again", Span("all", 8.0))),
        method,
    )


def begin_recording(store, visit_id, clock_s=0.0, method="n-pose"):
    """A recorder that has had its N-pose."""
    recorder = store.record(visit_id, method, MOUNTING)
    recorder.add(arm_samples(0, 2, clock_s=clock_s))
    recorder.set_steps([StepEntry("n-pose", Span("", clock_s + 0.2, clock_s + 1.8))])
    return recorder


def folder_bytes(folder):
    """Everything on the disk but the lock and shared memory, which another handle on them would unlock."""
    files = [path for path in folder.rglob("*") if path.is_file() and not path.name.endswith((".lock", "-shm"))]
    return b"".join(path.read_bytes() for path in files)
