"""A person who follows prompts: after a moment, not quite exactly, and sometimes wrongly at first."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...core.angles import ANGLES
from ...core.body import Side
from ...core.rotations import Array
from ...core.steps import HELD_STEPS, MOVING_STEPS
from ..movements import STRIDE_S, TRUNK_ANGLES, Angles, demonstration, ease, period_s, posed
from ..postures import posture_deg
from ..source import Prompt
from .flaws import Flaws

Script: TypeAlias = Callable[[Array], Angles]
"""Angles at times since the script began."""

_DERIVED = ("elevation", "plane", "isb_rotation")
_COLUMNS = (*TRUNK_ANGLES, *(column for column, angle in ANGLES.items() if angle.kind not in _DERIVED))
_ROW = {column: row for row, column in enumerate(_COLUMNS)}
# Hinges give little sideways, and nobody is sloppy about the way they face.
_FIRM = ("heading", "carrying", "knee_abduction", "knee_rotation")
_LOOSENESS = np.array([[0.15 if any(word in column for word in _FIRM) else 1.0] for column in _COLUMNS])
_CHANGE_S = 1.2
_MISTAKE_S = 3.0
_STRIDES_PER_LENGTH = 12
_TURN_S = 2 * STRIDE_S
_EXERCISE_S = 3.0
# Each is done twice, out to a peak and back: the angles that move, then those that are held.
_EXERCISES = (
    ({"elbow_flexion_deg": (0, 138), "shoulder_flexion_deg": (0, 8)}, {}),
    ({"shoulder_flexion_deg": (0, 140), "elbow_flexion_deg": (4, 12), "thorax_flexion_deg": (0, -4)}, {}),
    ({"elbow_pronation_deg": (-72, 76)}, {"elbow_flexion_deg": 90}),
    ({"shoulder_abduction_deg": (0, 125), "shoulder_rotation_deg": (0, -25), "elbow_flexion_deg": (4, 10)}, {}),
    ({"wrist_flexion_deg": (-55, 65), "wrist_ulnar_deviation_deg": (-8, 14)}, {"elbow_flexion_deg": 90}),
    ({"shoulder_rotation_deg": (-55, 60)}, {"elbow_flexion_deg": 90}),
)


@dataclass(frozen=True)
class _Act:
    """The person eases into a script from `start_s`, and is `off_deg` away from it throughout."""

    start_s: float
    script: Script
    off_deg: Array

    def at(self, time_s: Array) -> Array:
        angles_deg = np.repeat(self.off_deg, len(time_s), axis=1)
        for column, deg in self.script(time_s - self.start_s).items():
            angles_deg[_ROW[column]] += deg
        return angles_deg


class Person:
    """Joint angles as a function of time. Prompts change only the future, so the past can be asked for as truth."""

    def __init__(self, flaws: Flaws, rng: np.random.Generator, walks: bool) -> None:
        self._flaws = flaws
        self._rng = rng
        self._walks = walks
        self._poses_held = 0
        self._sway = rng.uniform(0.6, 2.2, (len(_COLUMNS), 1)), rng.uniform(0, 2 * np.pi, (len(_COLUMNS), 1))
        self._fidgets_s: list[float] = []
        self._prompt = Prompt("rest")
        self._acts: list[_Act] = []
        self._begin(-2 * _CHANGE_S, self._script(self._prompt))

    def follow(self, prompt: Prompt, seen_s: float) -> None:
        repeated = prompt == self._prompt and seen_s < self._acts[-1].start_s
        if repeated and prompt.action in HELD_STEPS:
            return
        self._prompt = prompt
        start_s = seen_s + self._rng.uniform(0.2, 0.5)
        if prompt.action in HELD_STEPS:
            self._poses_held += 1
            if self._flaws.mistakes and self._poses_held % 5 == 1:
                self._begin(start_s, self._mistake())
                start_s += _MISTAKE_S * (2 if "posture" in prompt.action else 1)  # a posture has more to take in
        self._begin(start_s, self._script(prompt))

    def hold_wrong(self, angles_deg: Mapping[str, float], from_s: float, for_s: float) -> None:
        """Hold the pose last asked for with some angles changed, then do as asked."""
        self._begin(from_s, self._hold({**self._asked_deg(), **angles_deg}))
        self._begin(from_s + for_s, self._script(self._prompt))

    def fidget(self, at_s: float) -> None:
        self._fidgets_s.append(at_s)

    def angles_deg(self, time_s: Array) -> dict[str, Array]:
        """At rising times."""
        first = max(k for k, act in enumerate(self._acts) if k == 0 or act.start_s + _CHANGE_S <= time_s[0])
        angles_deg = self._acts[first].at(time_s)
        for act in self._acts[first + 1 :]:
            if act.start_s < time_s[-1]:
                angles_deg += (act.at(time_s) - angles_deg) * ease((time_s - act.start_s) / _CHANGE_S)
        speed_rad_s, phase_rad = self._sway
        angles_deg += self._flaws.sway_deg * _LOOSENESS * np.sin(speed_rad_s * time_s + phase_rad)
        for at_s in self._fidgets_s:
            twitch_deg = 14 * np.sin(np.pi * ease((time_s - at_s) / 0.8))
            angles_deg[[_ROW[f"{side}_{joint}_flexion_deg"] for side in Side for joint in ("elbow", "knee")]] += (
                twitch_deg
            )
        return dict(zip(_COLUMNS, angles_deg, strict=True))

    def _begin(self, start_s: float, script: Script) -> None:
        """Drop what was planned for later, and do this instead."""
        off_deg = self._flaws.posture_deg * _LOOSENESS * self._rng.normal(size=(len(_COLUMNS), 1))
        if self._acts and self._prompt.action == "check-movement":
            off_deg = self._acts[-1].off_deg  # moving one joint leaves the stance as it was
        self._acts = [*(act for act in self._acts if act.start_s < start_s), _Act(start_s, script, off_deg)]

    def _asked_deg(self) -> Mapping[str, float]:
        return self._prompt.held_deg or posture_deg(self._prompt.action)

    def _mistake(self) -> Script:
        """One elbow or knee is bent when it should be straight, or the other way round."""
        pose = posed(self._asked_deg(), self._prompt.side, self._prompt.seated)
        column = f"{self._prompt.side or Side.RIGHT}_{'knee' if self._walks else 'elbow'}_flexion_deg"
        pose[column] = 10.0 if pose.get(column, 0.0) > 45 else 70.0
        return lambda _: pose

    def _hold(self, angles_deg: Mapping[str, float]) -> Script:
        pose = posed(angles_deg, self._prompt.side, self._prompt.seated)
        return lambda _: pose

    def _script(self, prompt: Prompt) -> Script:
        if prompt.action in HELD_STEPS:
            return self._hold(self._asked_deg())
        if prompt.action in MOVING_STEPS:
            return self._movement(prompt.action)
        if prompt.action == "check-movement" and prompt.segment:
            return self._movement(prompt.segment.part, repetitions=1, ready_s=0.3)
        if prompt.action != "measure":
            return self._hold({})
        if self._walks:
            return self._movement("knee-flexion") if prompt.seated else _walk_up_and_down
        return lambda time_s: _exercise(time_s, prompt.side, prompt.seated)

    def _movement(self, action: str, repetitions: float = np.inf, ready_s: float = _CHANGE_S) -> Script:
        """Get into position, then move at a pace of one's own."""
        side, seated, pace = self._prompt.side, self._prompt.seated, self._rng.uniform(0.92, 1.08)
        if action in ("walk", "free-movement"):
            return lambda time_s: demonstration(action, pace * time_s, side, seated)
        end_s = repetitions * period_s(action)
        return lambda time_s: demonstration(action, np.clip(pace * (time_s - ready_s), 0, end_s), side, seated)


def _walk_up_and_down(time_s: Array) -> Angles:
    length, along_s = np.divmod(time_s.clip(0), _STRIDES_PER_LENGTH * STRIDE_S + _TURN_S)
    turned = ease((along_s - _STRIDES_PER_LENGTH * STRIDE_S) / _TURN_S)
    heading_deg = 180 * np.where(length % 2, 1 - turned, turned)
    return {**demonstration("walk", time_s, None, seated=False), "heading_deg": heading_deg}


def _exercise(time_s: Array, side: Side | None, seated: bool) -> Angles:
    """A round of range-of-motion exercises, each flowing into the next."""
    each_s = _CHANGE_S + 2 * _EXERCISE_S
    number, into_s = np.divmod(time_s.clip(0), each_s)
    arrived = ease(into_s / _CHANGE_S)
    out = np.sin(np.pi * (into_s - _CHANGE_S).clip(0) / _EXERCISE_S) ** 2
    out *= 0.96 + 0.04 * np.sin(0.9 * time_s)  # no two repetitions are alike
    angles_deg: Angles = {}
    for k, (moved_deg, held_deg) in enumerate(_EXERCISES):
        current, previous = number % len(_EXERCISES) == k, (number - 1) % len(_EXERCISES) == k
        present = current * arrived + (previous & (number > 0)) * (1 - arrived)
        for name, (start, end) in (moved_deg | {name: (deg, deg) for name, deg in held_deg.items()}).items():
            angles_deg[name] = angles_deg.get(name, 0.0) + present * (start + (end - start) * out)
    return posed(angles_deg, side, seated)
