"""The short check after calibration: each joint moves once, to expose swapped or flipped sensors."""

import numpy as np

from ...core import rotations as rot
from ...core.body import UPRIGHT, Segment, joint_into
from ...core.checks.posture import SegmentState
from ...core.checks.stillness import wander_deg
from ...core.checks.verification import Move, Verdict, follow_move, verify
from ...core.rotations import Array, Z
from ...core.samples import Frames
from ...core.text import Notice, capitalised, tr
from ...devices.movements import body_pose, period_s
from ...devices.source import Prompt, Source
from .presentation import Demonstration, all_silent, lost_sentence, whole_body
from .protocol import Protocol, ProtocolStep
from .view import Phase, StepOutcome, WizardView

_REST_S = 0.4
_REST_DEG = 2.0
_LEFT_POSE_DEG = 35.0
_RESTLESS_S = 4.0  # someone with a tremor never comes to rest
_GIVE_UP_S = 12.0  # a joint that the person cannot move must not hold up the others
_ASSISTED_GIVE_UP_S = 20.0  # the operator has to take hold of the limb first
_ASSISTED_SIZE = 0.5


def _instruction(segment: Segment, seated: bool) -> str:
    text = {
        "upper_arm": tr("Raise the straight {side} arm forwards, and lower it."),
        "forearm": tr("Bend the {side} elbow, and straighten it."),
        "hand": tr("With the arm hanging, bend the {side} wrist back, and straighten it."),
        "thigh": tr("Lift the {side} knee, and lower it.")
        if seated
        else tr("Hold on to something. Move the straight {side} leg forwards, and back."),
        "shank": tr("Straighten the {side} knee, and bend it.")
        if seated
        else tr("Lift the {side} heel behind you, and lower it."),
        "foot": tr("Lift the toes of the {side} foot, and lower them."),
    }[segment.part]
    return text.format(side=segment.side.label if segment.side else "")


def _assisted_instruction(segment: Segment, seated: bool) -> str:
    text = {
        "upper_arm": tr("lift the whole {side} arm forwards a little, and lower it."),
        "forearm": tr("bend the {side} elbow a little further, and bring it back."),
        "hand": tr("bend the {side} wrist back a little, and return it."),
        "thigh": tr("lift the {side} knee a little, and lower it.")
        if seated
        else tr("move the whole {side} leg forwards a little, and back."),
        "shank": tr("straighten the {side} knee a little, and bend it.")
        if seated
        else tr("bend the {side} knee a little further, and bring it back."),
        "foot": tr("lift the front of the {side} foot, and lower it."),
    }[segment.part]
    return tr("Do it for the patient: {move}").format(move=text.format(side=segment.side.label if segment.side else ""))


def check_steps(protocol: Protocol) -> list[ProtocolStep]:
    """One for each joint, in the order in which they move."""
    words = _assisted_instruction if protocol.assisted else _instruction
    return [
        ProtocolStep("check-movement", capitalised(joint_into(segment).label), words(segment, protocol.scope.seated))
        for segment in protocol.segments
        if segment.side
    ]


class CheckMovement:
    """Fed calibrated frames. `findings` is empty when all is well, and says which sensors are at fault otherwise."""

    def __init__(self, protocol: Protocol, source: Source) -> None:
        self._source = source
        self._seated = protocol.scope.seated
        self._segments = protocol.segments
        self._order = [segment for segment in protocol.segments if segment.side]
        self._steps = check_steps(protocol)
        self._give_up_s, size = (_ASSISTED_GIVE_UP_S, _ASSISTED_SIZE) if protocol.assisted else (_GIVE_UP_S, 1.0)
        self._demonstrations = {
            own: Demonstration(own.part, own.side, self._seated, protocol.rest_deg, size) for own in self._order
        }
        self._seen: dict[Segment, Move] = {}
        self._index = 0
        self._verdict = Verdict()
        self._resting = body_pose(protocol.rest_deg)
        self._pose: dict[Segment, Array] = {}
        self._lost: list[Segment] = []
        self._now_s = source.now_s()
        self._rest()

    @property
    def finished(self) -> bool:
        return self._index == len(self._order)

    @property
    def findings(self) -> tuple[Notice, ...]:
        return self._verdict.findings

    @property
    def swapped(self) -> list[tuple[Segment, Segment]]:
        return list(self._verdict.swapped)

    @property
    def view(self) -> WizardView:
        index = min(self._index, len(self._order) - 1)
        segment = self._order[index]
        instruction = self._steps[index].instruction
        phase, sentence = (Phase.RECORDING, instruction) if self._moving else (Phase.PREPARING, tr("Relax."))
        if self.finished:
            phase = Phase.FINISHED
            sentence = self.findings[0].cause if self.findings else tr("Every sensor is in its place.")
        elif self._lost:
            phase, sentence = Phase.PAUSED, lost_sentence(self._lost)
        shown_s = self._now_s - self._since_s if self._moving else 0.0
        states = dict.fromkeys(self._segments, SegmentState.RIGHT) | dict.fromkeys(self._lost, SegmentState.LOST)
        outcomes = [
            StepOutcome.PASSED if own in self._seen else StepOutcome.SKIPPED for own in self._order[: self._index]
        ]
        return WizardView(
            index,
            (*outcomes, *[StepOutcome.PENDING] * (len(self._order) - self._index)),
            phase,
            self._steps[index].title,
            instruction,
            sentence,
            self._demonstrations[segment].at(shown_s),
            whole_body(self._facing_forwards(), self._resting),
            states | {own: SegmentState.WRONG for pair in self.swapped for own in pair},
            1.0 if self.finished else self._ring,
            captures=len(self._seen),
        )

    def push(self, frames: Frames) -> WizardView:
        if not len(frames):
            self._lost = list(self._segments) if all_silent(self._source) else self._lost
            return self.view
        for rows in np.array_split(np.arange(len(frames)), 1 + int(np.ptp(frames.time_s) / _REST_S * 2)):
            if len(rows):
                self._advance(frames[rows])
        return self.view

    def _advance(self, frames: Frames) -> None:
        self._now_s = float(frames.time_s[-1])
        known = {segment: np.isfinite(quat[:, 0]) for segment, quat in frames.segment_quat.items()}
        self._lost = [segment for segment, rows in known.items() if not rows[-1]]
        self._pose |= {segment: quat for segment, quat in frames.pose(-1).items() if segment not in self._lost}
        if self.finished:
            return
        if not all(rows.all() for rows in known.values()):
            self._rest()
            return
        frames = self._frames = Frames.join([self._frames, frames]) if self._frames else frames
        if self._moving:
            self._follow(frames)
        elif self._now_s - self._since_s > _RESTLESS_S or self._at_rest(frames):
            segment = self._order[self._index]
            self._moving, self._since_s, self._frames = True, self._now_s, frames[-1:]
            self._source.prompt(Prompt("check-movement", segment.side, segment, seated=self._seated))

    def _at_rest(self, frames: Frames) -> bool:
        """The first rest is longer, for the person may not yet have begun to leave the last calibration step."""
        rest_s = _REST_S if self._index else 3 * _REST_S
        if not self._index and self._off_rest_deg() > _LEFT_POSE_DEG:
            return False  # leaving that step's pose would pass for the move, and one that never comes back
        recent = np.array(list(frames.window(self._now_s - rest_s, None).segment_quat.values()))
        return self._now_s - frames.time_s[0] >= rest_s and bool(wander_deg(recent).max() < _REST_DEG)

    def _off_rest_deg(self) -> float:
        pose = self._facing_forwards()
        return float(np.degrees(max(rot.angle_rad(rot.relative(self._resting[own], pose[own])) for own in pose)))

    def _rest(self) -> None:
        self._moving, self._since_s, self._ring = False, self._now_s, 0.0
        self._frames: Frames | None = None

    def _follow(self, frames: Frames) -> None:
        self._ring, move = follow_move(frames)
        if move:
            self._seen[self._order[self._index]] = move
        elif self._now_s - self._since_s < self._give_up_s:
            return
        self._index += 1
        self._rest()
        if self.finished:
            self._verdict = verify({segment: self._asked(segment) for segment in self._order}, self._seen)

    def _asked(self, segment: Segment) -> Move:
        furthest = self._demonstrations[segment].at(period_s(segment.part) / 2)
        return Move.between({own: self._resting[own] for own in self._segments}, furthest)

    def _facing_forwards(self) -> dict[Segment, Array]:
        turn = rot.about(Z, rot.heading_rad(self._pose.get(self._segments[0], UPRIGHT), UPRIGHT))
        return {segment: rot.multiply(turn, quat) for segment, quat in self._pose.items()}
