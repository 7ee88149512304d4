"""Steps, re-zeros and trials must lie inside their recordings."""

from collections.abc import Mapping

from ...core.study import Span, Study
from ...core.text import InputError, tr
from ..files.refusals import naming

SLACK_S = 0.11
"""An end may pass the last sample by this much: it is exclusive, and people round it."""


def check_spans(study: Study, durations_s: Mapping[str, float]) -> None:
    places = [
        *((tr("step '{name}'").format(name=step.name), step.span) for step in study.steps),
        *((tr("re-zero {number}").format(number=k), span) for k, span in enumerate(study.rezeros, 1)),
        *((tr("trial '{name}'").format(name=trial.name), trial.span) for trial in study.trials),
    ]
    for place, span in places:
        with naming(place):
            _check(span, durations_s[span.recording])


def _check(span: Span, duration_s: float) -> None:
    from_s = span.from_s or 0.0
    to_s = max(from_s, duration_s) if span.to_s is None else span.to_s
    if span.to_s is not None and to_s <= from_s:
        message = tr("The window ends at {to_s:g} s, which is not after its start at {from_s:g} s.")
        raise InputError(message.format(from_s=from_s, to_s=to_s))
    if from_s < 0 or from_s > duration_s + 1e-6 or to_s > duration_s + SLACK_S:
        message = tr("The window from {from_s:g} to {to_s:g} s lies outside '{name}', which lasts {duration:.2f} s.")
        raise InputError(message.format(from_s=from_s, to_s=to_s, name=span.recording, duration=duration_s))
