"""A jointed dummy with sensors on it. It is built on SciPy's rotations, so it shares no formula with the product."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.spatial.transform import Rotation as R

from limbwise.core.analysis import analyze
from limbwise.core.body import Segment
from limbwise.core.mounting import Mounting
from limbwise.core.samples import Samples
from limbwise.core.study import Span, StepEntry, Study, Trial
from limbwise.devices.postures import posture_deg

RATE_HZ = 50
SQUARE = Mounting(up="+y", forward="+x")


def arm(side, hand=False):
    return [Segment.THORAX, *(Segment(f"{side}_{part}") for part in ("upper_arm", "forearm", "hand")[: 2 + hand])]


def leg(side):
    return [Segment.PELVIS, *(Segment(f"{side}_{part}") for part in ("thigh", "shank", "foot"))]


def swing(time_s, low_deg, high_deg, period_s=2.0):
    return low_deg + (high_deg - low_deg) * (1 - np.cos(2 * np.pi * time_s / period_s)) / 2


MOVEMENTS = {
    "thorax-flexion": lambda t: {"trunk_flexion": swing(t, 0, 40)},
    "thorax-side-bend": lambda t: {"trunk_bend": swing(t, -20, 20)},
    "shoulder-flexion": lambda t: {"shoulder_flexion": swing(t, 0, 80)},
    "shoulder-abduction": lambda t: {"shoulder_abduction": swing(t, 0, 60)},
    "elbow-flexion": lambda t: {"elbow_flexion": swing(t, 10, 120)},
    "pronation": lambda t: {"elbow_flexion": 90, "elbow_pronation": swing(t, -60, 60)},
    "wrist-flexion": lambda t: {"elbow_flexion": 90, "wrist_flexion": swing(t, -40, 40)},
    "free-movement": lambda t: {
        "shoulder_flexion": swing(t, 0, 90, 4.3),
        "shoulder_abduction": swing(t, 0, 60, 3.1),
        "shoulder_rotation": swing(t, -20, 40, 5.3),
        "elbow_flexion": swing(t, 15, 125, 2.3),
        "elbow_pronation": swing(t, -60, 60, 1.7),
        "wrist_flexion": swing(t, -30, 30, 2.9),
    },
    "walk": lambda t: {
        "hip_flexion": swing(t, -10, 30, 1.2),
        "knee_flexion": swing(t + 0.25, 3, 60, 1.2),
        "ankle_dorsiflexion": swing(t + 0.5, -15, 10, 1.2),
    },
}


def body_frames(angles_deg, count, facing_deg=0.0):
    """Segment-to-world rotations. Both sides take the same angles, named without side or unit."""

    def of(*names):
        return np.column_stack([np.broadcast_to(angles_deg.get(name, 0.0), count) for name in names])

    def zxy(joint, names, signs):
        return R.from_euler("ZXY", of(*(f"{joint}_{name}" for name in names)) * signs, degrees=True)

    thumb = R.from_euler("y", 90, degrees=True)
    lift = R.from_rotvec(of("shoulder_abduction", "none", "shoulder_flexion") * [-1, 0, 1], degrees=True)
    chains = {
        "thorax": {
            "upper_arm": lift * R.from_rotvec(of("none", "shoulder_rotation", "none"), degrees=True),
            "forearm": zxy("elbow", ["flexion", "carrying", "pronation"], [1, -1, 1]),
            "hand": thumb * zxy("wrist", ["flexion", "ulnar_deviation", "none"], [1, 1, 1]) * thumb.inv(),
        },
        "pelvis": {
            "thigh": zxy("hip", ["flexion", "abduction", "rotation"], [1, -1, 1]),
            "shank": zxy("knee", ["flexion", "abduction", "rotation"], [-1, -1, 1]),
            "foot": zxy("ankle", ["dorsiflexion", "inversion", "none"], [1, 1, 1]),
        },
    }
    turn = R.from_rotvec((of("turn") + facing_deg) * [0, 0, 1], degrees=True) * R.from_euler("x", 90, degrees=True)
    frames = {"pelvis": turn, "thorax": turn * zxy("trunk", ["flexion", "bend", "none"], [-1, 1, 1])}
    mirror = np.diag([1, 1, -1])
    for trunk, chain in chains.items():
        for side in ("right", "left"):
            frame = frames[trunk]
            for part, joint in chain.items():
                frame = frame * (R.from_matrix(mirror @ joint.as_matrix() @ mirror) if side == "left" else joint)
                frames[f"{side}_{part}"] = frame
    return {Segment(name): frame for name, frame in frames.items()}


@dataclass
class Rig:
    """Limb sensors sit `askew_deg` off square, or any way round if that is None, when their mounting is not declared.

    `north_deg` gives a sensor's heading error, as a figure or a function of time. `skin` gives a sensor's turn on its
    segment, as a function from the angles to rotation vectors in degrees. `always` are angles that never change.
    """

    segments: list
    seed: int = 0
    askew_deg: float | None = None
    facing_deg: float = 70.0
    north_deg: dict = field(default_factory=dict)
    skin: dict = field(default_factory=dict)
    always: dict = field(default_factory=dict)

    def __post_init__(self):
        rng = np.random.default_rng(self.seed)
        self.mounts = {}
        for segment in self.segments:
            if segment.side is None:
                self.mounts[segment] = R.from_euler("z", 20, degrees=True)
            elif self.askew_deg is None:
                self.mounts[segment] = R.random(random_state=rng)
            else:
                axis = rng.normal(size=3)
                self.mounts[segment] = R.from_rotvec(axis / np.linalg.norm(axis) * self.askew_deg, degrees=True)
        self.mounting = {s: SQUARE for s in self.segments if s.side is None or self.askew_deg is not None}

    def record(self, angles, duration_s):
        """`angles` is a dict, or a function of time that gives one."""
        time_s = np.arange(round(duration_s * RATE_HZ)) / RATE_HZ

        def sensors(at_s):
            angles_deg = self.always | (angles(at_s) if callable(angles) else angles)
            frames = body_frames(angles_deg, len(at_s), self.facing_deg)
            slip = {s: R.from_rotvec(turn(angles_deg), degrees=True) for s, turn in self.skin.items()}
            return {s: frames[s] * slip.get(s, R.identity()) * mount for s, mount in self.mounts.items()}

        before, now, after = (sensors(time_s + shift_s) for shift_s in (-1e-3, 0, 1e-3))
        recording = {}
        for segment, sensor in now.items():
            north = self.north_deg.get(segment, 0.0)
            north_deg = np.broadcast_to(north(time_s) if callable(north) else north, len(time_s))
            seen = R.from_rotvec(np.outer(north_deg, [0, 0, 1]), degrees=True) * sensor
            gyr_rad_s = (before[segment].inv() * after[segment]).as_rotvec() / 2e-3
            acc_m_s2, mag = sensor.inv().apply([0, 0, 9.81]), sensor.inv().apply([0, 20, -40])
            recording[segment] = Samples(time_s, seen.as_quat(scalar_first=True), gyr_rad_s, acc_m_s2, mag)
        return recording

    def study(self, steps, trial=MOVEMENTS["free-movement"], trial_s=10, **fields):
        """Each step is a name, or a pair of the name and what is really done in its place."""
        recordings, entries = {"trial": self.record(trial, trial_s)}, []
        for k, step in enumerate(steps):
            name, done = (step, step) if isinstance(step, str) else step
            if isinstance(done, str):
                done = MOVEMENTS.get(done) or {key[:-4]: deg for key, deg in posture_deg(done).items()}
            recordings[f"step{k}"] = self.record(done, {"free-movement": 15}.get(name, 6 if name in MOVEMENTS else 1))
            entries.append(StepEntry(name, Span(f"step{k}"), held_deg=posture_deg(name)))
        return Study(recordings, self.mounting, tuple(entries), (Trial("trial", Span("trial")),), **fields)


def errors_deg(frames, truth=MOVEMENTS["free-movement"]):
    """Result minus truth, for each angle that the truth names and the frames hold."""
    return {
        column: frames.angles_deg[column] - true_deg
        for name, true_deg in (truth(frames.time_s) if callable(truth) else truth).items()
        for side in ("right", "left")
        if (column := f"{side}_{name}_deg") in frames.angles_deg
    }


def worst_deg(study, method, truth=MOVEMENTS["free-movement"]):
    return np.abs(list(errors_deg(analyze(study, method).trials[0].frames, truth).values())).max()


def codes(analysis):
    trials = (notice for trial in analysis.trials for notice in trial.warnings)
    return {notice.code for notice in (*analysis.warnings, *analysis.calibration.warnings, *trials)}


def with_samples(study, change):
    """The study with `change(recording name, segment, samples)` applied throughout."""
    recordings = {name: {s: change(name, s, own[s]) for s in own} for name, own in study.recordings.items()}
    return replace(study, recordings=recordings)


def swapped(study, first, second):
    other = {first: second, second: first}
    return with_samples(study, lambda name, segment, _: study.recordings[name][other.get(segment, segment)])
