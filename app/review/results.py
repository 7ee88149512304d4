"""A stored visit's figures: computed by the same `analyze` as an exported study, and cached. No Qt."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from operator import call

from ...core.analysis import Analysis, TrialResult, analyze
from ...core.angles import columns_for
from ...core.body import Segment
from ...core.calibration.result import Calibration, Grade
from ...core.outcome import Outcome, TrialOutcome, evaluate
from ...core.samples import Frames
from ...core.text import InputError, Notice, tr
from ..flow.titles import titled, with_titles
from ..progress import Progress, share
from ..store import Patient, Setup, Store, StoredTrial, Visit

_LOADED, _ANALYSED = 0.25, 0.9  # rough shares of the time

Chore = Callable[[], None]
SoFar = Callable[[StoredTrial, Frames], None]


@dataclass(frozen=True)
class Measured:
    """One trial: as stored, as computed, and the set-up that it belongs to.

    A set-up that cannot be computed has no `outcome`, and `problem` says why.
    """

    stored: StoredTrial
    setup: Setup
    whole: Outcome | None
    outcome: TrialOutcome | None
    problem: str = ""


@dataclass(frozen=True)
class VisitResults:
    """`outcome` covers every trial that could be computed, if any."""

    patient: Patient
    visit: Visit
    trials: tuple[Measured, ...]
    outcome: Outcome | None


def visit_results(
    store: Store,
    visit_id: int,
    progress: Progress = lambda _: None,
    later: Callable[[Chore], None] = call,
    so_far: SoFar | None = None,
) -> VisitResults:
    """For a caller in a hurry: `later` is handed the writing of the cache, and `so_far` is as in `analyze`."""
    visit = store.visit(visit_id)
    setups = [setup for setup in store.setups(visit_id) if setup.trials]
    trials: list[Measured] = []
    outcomes, failures = [], []
    for index, setup in enumerate(setups):
        try:
            part = share(progress, index / len(setups), (index + 1) / len(setups))
            whole = setup_outcome(store, setup, part, later, so_far)
        except InputError as error:
            problem = with_titles(str(error))
            trials += [Measured(stored, setup, None, None, problem) for stored in setup.trials]
            names = ", ".join(trial.name for trial in setup.outline.trials)
            failures.append(Notice("not-computed", tr("Left out: {trials}.").format(trials=names), problem))
        else:
            outcomes.append(whole)
            trials += [Measured(one, setup, whole, own) for one, own in zip(setup.trials, whole.trials, strict=True)]
    outcome = _merged(outcomes, failures) if outcomes else None
    return VisitResults(store.patient(visit.patient_id), visit, tuple(trials), outcome)


def setup_outcome(
    store: Store, setup: Setup, progress: Progress, later: Callable[[Chore], None] = call, so_far: SoFar | None = None
) -> Outcome:
    """Raises `InputError` if the set-up's method cannot use its steps."""
    analysis = _cached(store, setup)
    if analysis is None:
        analysis = _analysis(store, setup, progress, so_far)
        if all(notice.code != "damaged-samples" for notice in analysis.warnings):  # the disk may yet read them
            later(partial(_keep, store, setup, analysis))
    progress(_ANALYSED)
    return _outcome(analysis)


def recomputed(store: Store, setup: Setup, method: str, progress: Progress) -> Outcome:
    """The same samples under another calibration method. Changes nothing."""
    try:
        return _outcome(analyze(store.study(setup, lean=True), method, progress=share(progress, _LOADED, _ANALYSED)))
    except InputError as error:
        raise InputError(with_titles(str(error))) from error


def _outcome(analysis: Analysis) -> Outcome:
    fit = replace(analysis.calibration, warnings=tuple(map(titled, analysis.calibration.warnings)))
    return evaluate(replace(analysis, calibration=fit, warnings=tuple(map(titled, analysis.warnings))))


def _analysis(store: Store, setup: Setup, progress: Progress, so_far: SoFar | None) -> Analysis:
    stored = {one.trial: one for one in setup.trials}
    study = store.study(setup, lean=True)
    progress = share(progress, _LOADED, _ANALYSED)
    progress(0.0)
    try:
        return analyze(study, progress=progress, so_far=so_far and (lambda trial, part: so_far(stored[trial], part)))
    except InputError as error:
        if not setup.calibration or setup.calibration["method"] != study.method:
            raise
        cause = tr("The calibration could not be fitted again: {cause}").format(cause=error)
    notice = Notice("saved-calibration", cause, tr("The angles use the calibration saved during the visit."))
    analysis = analyze(study, calibration=Calibration.from_dict(setup.calibration), progress=progress)
    return replace(analysis, warnings=(*analysis.warnings, notice))


def _keep(store: Store, setup: Setup, analysis: Analysis) -> None:
    arrays = {}
    for index, result in enumerate(analysis.trials):
        arrays[f"{index} time _"] = result.frames.time_s
        arrays |= {f"{index} quat {segment}": quat for segment, quat in result.frames.segment_quat.items()}
        arrays |= {f"{index} angle {column}": deg for column, deg in result.frames.angles_deg.items()}
    warnings = [[asdict(notice) for notice in part.warnings] for part in (analysis, *analysis.trials)]
    store.cache.write(setup, "analysis", {"calibration": analysis.calibration.to_dict(), "warnings": warnings}, arrays)


def _cached(store: Store, setup: Setup) -> Analysis | None:
    found = store.cache.read(setup, "analysis")
    if found is None:
        return None
    figures, arrays = found
    overall, *by_trial = (tuple(Notice(**notice) for notice in notices) for notices in figures["warnings"])

    def frames(index: int) -> Frames:
        quat, angles = (
            {name.removeprefix(prefix): values for name, values in arrays.items() if name.startswith(prefix)}
            for prefix in (f"{index} quat ", f"{index} angle ")
        )
        return Frames(arrays[f"{index} time _"], {Segment(name): values for name, values in quat.items()}, angles)

    trials = tuple(TrialResult(trial, frames(k), by_trial[k]) for k, trial in enumerate(setup.outline.trials))
    return Analysis(Calibration.from_dict(figures["calibration"]), trials, overall)


def _merged(outcomes: Sequence[Outcome], failures: Sequence[Notice]) -> Outcome:
    """One outcome for the visit, which claims no more than the weakest of its calibrations."""
    warnings = [*failures, *(notice for outcome in outcomes for notice in outcome.warnings)]
    if len(outcomes) > 1:
        cause = tr("This visit was calibrated {count} times.").format(count=len(outcomes))
        remedy = tr("The method, grades and uncertainties given for the whole visit are those of the weakest.")
        warnings.append(Notice("several-calibrations", cause, remedy))
    trials = tuple(trial for outcome in outcomes for trial in outcome.trials)
    return Outcome(_weakest([outcome.calibration for outcome in outcomes]), trials, tuple(dict.fromkeys(warnings)))


def _weakest(fits: Sequence[Calibration]) -> Calibration:
    order = list(Grade).index
    graded = sorted((item for fit in fits for item in fit.segments.items()), key=lambda item: order(item[1].grade))
    worst = dict(graded)
    uncertainty_deg = {}
    for column in columns_for(worst):
        own = [fit.uncertainty_deg.get(column) for fit in fits if column in columns_for(fit.segments)]
        if own and None not in own:
            uncertainty_deg[column] = max(value for value in own if value is not None)
    segments = {segment: worst[segment] for segment in Segment if segment in worst}
    return replace(max(fits, key=lambda fit: order(fit.grade)), segments=segments, uncertainty_deg=uncertainty_deg)
