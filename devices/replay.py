"""A recorded study playing the part of the sensors."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import ceil, floor
from threading import Lock

import numpy as np

from ..core import rotations as rot
from ..core.analysis import WALK_FOR_CALIBRATION_S, open_recordings
from ..core.body import Segment
from ..core.checks.stillness import newest_quat
from ..core.rotations import Array
from ..core.samples import GRAVITY_M_S2, Motion, Samples
from ..core.steps import NEUTRAL_STEPS
from ..core.study import Span, StepEntry, Study, duration_s
from ..core.text import InputError, tr
from .clock import Clock, scaled_clock
from .movements import ease
from .source import Link, Prompt, SensorStatus, Source

_GLIDE_S = 1.0


@dataclass(frozen=True)
class Cue:
    """When a recorded step or trial plays, on the source's clock. `kind` is the trial's, or "step"."""

    name: str
    kind: str
    from_s: float
    to_s: float


def replayed_steps(study: Study) -> tuple[StepEntry, ...]:
    """A study's steps; then, if it has no walk among them, the start of its first gait trial, as `analyze` takes it."""
    span = next((trial.span for trial in study.trials if trial.kind == "gait"), None)
    if span is None or any(entry.name == "walk" for entry in study.steps):
        return study.steps
    until_s = (span.from_s or 0.0) + WALK_FOR_CALIBRATION_S
    if until_s < (duration_s(study.recordings[span.recording]) if span.to_s is None else span.to_s):
        span = replace(span, to_s=until_s)
    return (*study.steps, StepEntry("walk", span))


class Replay(Source):
    """Plays what is asked for, and stands still otherwise. Raises `InputError` for a study that cannot be played.

    A study's parts were recorded apart, so the body glides from where it is to where the next begins: a jump would read
    as a faulty sensor. The parts themselves are the very motion that `analyze` computes from. Sensors that took part
    in no calibration step are left out.
    """

    def __init__(self, study: Study, clock: Clock | None = None) -> None:
        if not study.steps:
            raise InputError(tr("The study has no calibration steps to replay."))
        self.trials = study.trials
        self.cues: tuple[Cue, ...] = ()
        self._recordings = open_recordings(study)
        for trial in study.trials:
            self._recordings[trial.span.recording].limits_s(trial.span, _trial_words(trial.name))
        self._entries = replayed_steps(study)
        self._steps = [self._motion(own.span, tr("The step {name}").format(name=own.name)) for own in self._entries]
        self._unanchored = frozenset().union(*(own.unanchored for own in self._recordings.values()))
        self.rate_hz = len(self._steps[0]) / self._steps[0].duration_s
        self._at: dict[Segment, Array] = {}
        for motion in self._steps[: len(study.steps)]:
            self._at = newest_quat(motion[::-1]) | self._at
        self._clock = clock or scaled_clock()
        self._lock = Lock()
        self._queue: list[Motion] = []
        self._given_s = -1 / self.rate_hz
        self._running = False

    def start(self) -> None:
        with self._lock:
            if not self._running:
                self._running, self._given_s, self._queue = True, max(self._given_s, self._clock()), []

    def stop(self) -> None:
        self._running = False

    def now_s(self) -> float:
        return self._clock()

    def sensors(self) -> list[SensorStatus]:
        return [
            SensorStatus(name, tr("Recorded {number}").format(number=k), Link.STREAMING, self.rate_hz, age_s=0)
            for k, name in enumerate(self.known_places(), 1)
            if self._running
        ]

    def known_places(self) -> dict[str, Segment]:
        return {_sensor_id(segment): segment for segment in Segment if segment in self._at}

    def read(self) -> dict[str, Samples]:
        with self._lock:
            now_s = self._clock()
            blocks: dict[Segment, list[Samples]] = {}
            while self._running and len(due := self._take(now_s)):
                for segment in due.quat:
                    blocks.setdefault(segment, []).append(self._samples(segment, due))
                self._at |= newest_quat(due)
                self._given_s = float(due.time_s[-1])
        joined = {_sensor_id(segment): Samples.join(own) for segment, own in blocks.items()}
        return {sensor_id: samples for sensor_id, samples in joined.items() if len(samples)}

    def prompt(self, prompt: Prompt) -> None:
        """`measure` plays all the trials, and a step's name its first recording."""
        names = NEUTRAL_STEPS if prompt.action in NEUTRAL_STEPS else (prompt.action,)
        steps = [k for k, entry in enumerate(self._entries) if entry.name in names]
        if prompt.action == "measure":
            self._play([self._trial(index) for index in range(len(self.trials))])
        elif steps:
            self.play_step(steps[0])
        else:
            self._play([])

    def play_step(self, index: int) -> Cue:
        return self._play([(self._entries[index].name, "step", self._steps[index])])[0]

    def play_trial(self, index: int) -> Cue:
        return self._play([self._trial(index)])[0]

    def _motion(self, span: Span, what: str) -> Motion:
        recording = self._recordings[span.recording]
        return recording.motion(*recording.limits_s(span, what))

    def _trial(self, index: int) -> tuple[str, str, Motion]:
        trial = self.trials[index]
        span = trial.span
        from_s, to_s = self._recordings[span.recording].limits_s(span, _trial_words(trial.name))
        for entry in self._entries:
            # Free movement fits a heading that drifts. Going back to before it would be a jump in that heading.
            same = entry.name == "free-movement" and entry.span.recording == span.recording
            if same and from_s < (entry.span.to_s or to_s) < to_s - _GLIDE_S:
                span = replace(span, from_s=entry.span.to_s)
        return trial.name, trial.kind, self._motion(span, _trial_words(trial.name))

    def _play(self, parts: list[tuple[str, str, Motion]]) -> tuple[Cue, ...]:
        """Break off what is playing, and queue these."""
        with self._lock:
            self._queue, cues = [], []
            at, after_s = self._at, self._given_s
            for name, kind, motion in parts:
                time_s = self._ticks_s(after_s, max(after_s, self._clock()) + _GLIDE_S)
                motion = motion.of(*(segment for segment in motion.quat if segment in at))
                motion = replace(motion, time_s=motion.time_s - motion.time_s[0] + time_s[-1])
                first = at | newest_quat(motion[::-1])
                self._queue += [_glide(time_s[:-1], at, first), motion]
                cues.append(Cue(name, kind, float(time_s[-1]), float(time_s[-1]) + motion.duration_s))
                at, after_s = first | newest_quat(motion), float(motion.time_s[-1])
            self.cues = tuple(cues)
            return self.cues

    def _ticks_s(self, after_s: float, until_s: float) -> Array:
        return np.arange(ceil(after_s * self.rate_hz + 0.5), floor(until_s * self.rate_hz) + 1) / self.rate_hz

    def _take(self, now_s: float) -> Motion:
        """The next stretch that is due; empty when there is none."""
        if not self._queue:
            time_s = self._ticks_s(self._given_s, now_s)
            quat = {segment: np.tile(own, (len(time_s), 1)) for segment, own in self._at.items()}
            return Motion(time_s, quat, {segment: np.zeros((len(time_s), 3)) for segment in quat})
        motion = self._queue.pop(0)
        due = int(motion.time_s.searchsorted(now_s, side="right"))
        if due < len(motion):
            self._queue.insert(0, motion[due:])
        return motion[:due]

    def _samples(self, segment: Segment, motion: Motion) -> Samples:
        known = np.isfinite(motion.quat[segment][:, 0])
        time_s, quat = motion.time_s[known], motion.quat[segment][known]
        if segment not in self._unanchored:
            return Samples(time_s, quat, motion.gyr_rad_s[segment][known])
        # An orientation would claim a north that this sensor never had, so it is given as the raw data that make it.
        gyr_rad_s = rot.velocity_rad_s(np.vstack([self._at[segment], quat]), np.r_[self._given_s, time_s])
        return Samples(time_s, gyr_rad_s=gyr_rad_s, acc_m_s2=GRAVITY_M_S2 * rot.up_in(quat))


def _sensor_id(segment: Segment) -> str:
    return f"replay-{segment}"


def _trial_words(name: str) -> str:
    return tr("The trial '{name}'").format(name=name)


def _glide(time_s: Array, start: Mapping[Segment, Array], end: Mapping[Segment, Array]) -> Motion:
    done = ease(np.linspace(0, 1, len(time_s)))
    quat, gyr_rad_s = {}, {}
    for segment in start:
        turn_rad = rot.to_rotvec(rot.relative(start[segment], end[segment]))
        quat[segment] = rot.multiply(start[segment], rot.from_rotvec(np.outer(done, turn_rad)))
        gyr_rad_s[segment] = np.outer(np.gradient(done, time_s), turn_rad)
    return Motion(time_s, quat, gyr_rad_s)
