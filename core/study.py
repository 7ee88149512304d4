"""A study in memory: raw samples, and what happened when. A study file and a stored visit both load as one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .body import Segment, Side
from .mounting import Mounting
from .samples import Samples
from .text import Notice

DEFAULT_METHOD = "guided"


@dataclass(frozen=True)
class Span:
    """Part of a recording, in seconds from its time zero. None is open-ended."""

    recording: str
    from_s: float | None = None
    to_s: float | None = None


@dataclass(frozen=True)
class StepEntry:
    """A calibration step. `held_deg` is as in `Step`: the posture's angles, or those the operator says were held.

    `accepted_despite` is the failed check that the operator overrode, if any.
    """

    name: str
    span: Span
    side: Side | None = None
    held_deg: Mapping[str, float] = field(default_factory=dict)
    accepted_despite: str = ""


@dataclass(frozen=True)
class Mark:
    time_s: float
    text: str = ""


@dataclass(frozen=True)
class Trial:
    """A measurement. `kind` is "movement" or "gait"; marks are on the recording's clock."""

    name: str
    span: Span
    kind: str = "movement"
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class Study:
    """Within a recording, all samples share one clock of any origin.

    `rezeros` are N-poses held after calibration; each resets the sensors' headings from its end onwards.
    `warnings` are what was noticed while reading the data.
    """

    recordings: Mapping[str, Mapping[Segment, Samples]]
    mounting: Mapping[Segment, Mounting] = field(default_factory=dict)
    steps: tuple[StepEntry, ...] = ()
    trials: tuple[Trial, ...] = ()
    method: str = DEFAULT_METHOD
    rezeros: tuple[Span, ...] = ()
    use_magnetometer: bool = True
    warnings: tuple[Notice, ...] = ()


def time_zero_s(recording: Mapping[Segment, Samples]) -> float:
    """The first instant that all sensors have reached, on the samples' clock."""
    return max(float(samples.time_s[0]) for samples in recording.values() if len(samples))


def duration_s(recording: Mapping[Segment, Samples]) -> float:
    """From time zero to the last sample of any sensor."""
    return max(float(samples.time_s[-1]) for samples in recording.values() if len(samples)) - time_zero_s(recording)
