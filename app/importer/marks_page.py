"""Step 3: the method, and the calibration steps and trials, marked on a plot."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDoubleSpinBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QSizePolicy,
    QVBoxLayout,
)

from ...core.body import Segment, Side
from ...core.calibration import METHODS
from ...core.steps import HELD_STEPS, MOVING_STEPS
from ...core.study import Span, StepEntry, Trial
from ...core.text import InputError, tr
from ...devices.postures import posture_deg
from ...widgets.parts import Role, button, label
from ...widgets.plots import Curve, ReviewPlot
from ..flow.protocol_file import method_title
from ..flow.titles import step_title
from .activity import Activity
from .draft import Draft
from .page import Dropdown, Page, fill_row, make_table

_STEPS = (*HELD_STEPS[:2], *MOVING_STEPS, *HELD_STEPS[2:])  # the 21 postures last
_CURVES_IN_ONE_LANE = 4


class MarksPage(Page):
    """`complained` says why a mark was not added, and is empty when one was."""

    complained = Signal(str)

    def __init__(self, draft: Draft) -> None:
        instruction = tr("The curves show how fast each sensor turned. Drag the handles around a part, and add it.")
        super().__init__(draft, tr("Calibration steps and trials"), instruction)
        self.activities: Mapping[str, Activity] = {}
        self.recording = Dropdown(tr("Recording"))
        self._source = label(role=Role.HINT)
        self._source.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.plot = ReviewPlot(unit="")
        self.start, self.end = (QDoubleSpinBox(suffix=tr(" s"), singleStep=0.1) for _ in "ab")
        self.start.setAccessibleName(tr("From"))
        self.end.setAccessibleName(tr("To"))
        self.still_button = button(tr("Next still part"), on_click=self._next_still)
        self.step = Dropdown(tr("Calibration step"), ((_step_title(name), name) for name in _STEPS))
        sides = [(tr("Both sides"), ""), (tr("Right only"), Side.RIGHT), (tr("Left only"), Side.LEFT)]
        self.side = Dropdown(tr("Side"), sides)
        self.step_button = button(tr("Add step"), icon_name="mdi6.plus", on_click=self._add_step)
        self.trial_name = QLineEdit(maxLength=80, placeholderText=tr("Name of the trial"))
        self.trial_name.setAccessibleName(tr("Name of the trial"))
        self.kind = Dropdown(tr("Kind of trial"), [(tr("Movement"), "movement"), (tr("Walking"), "gait")])
        self.trial_button = button(tr("Add trial"), icon_name="mdi6.plus", on_click=self._add_trial)
        self.method = Dropdown(tr("Method"), ((method_title(method), method) for method in METHODS))
        self._needs = label(role=Role.HINT, wrap=True)
        self.marked = make_table([tr("Marked")], [0])
        self.marked.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.marked.verticalHeader().setDefaultSectionSize(54)
        self.remove_button = button(tr("Remove"), on_click=self._remove)
        self._lay_out()
        self.recording.activated.connect(lambda: self._show_recording())
        self.method.activated.connect(lambda: self._change(method=self.method.value()))
        self.plot.trim_changed.connect(self._select)
        self.marked.itemSelectionChanged.connect(self._show_selected)
        for box in (self.start, self.end):
            box.valueChanged.connect(lambda: self.plot.set_trim((self.start.value(), self.end.value())))

    def _lay_out(self) -> None:
        window = QHBoxLayout()
        window.addWidget(self.recording, 1)
        for widget in (label(tr("from")), self.start, label(tr("to")), self.end, self.still_button):
            window.addWidget(widget)
        window.addWidget(button(tr("All"), on_click=lambda: self._select(0, self.end.maximum())))
        adding = QGridLayout()
        for k, widget in enumerate(
            (self.step, self.side, self.step_button, self.trial_name, self.kind, self.trial_button)
        ):
            adding.addWidget(widget, *divmod(k, 3))
        adding.setColumnStretch(0, 1)
        left = QVBoxLayout()
        left.setSpacing(8)
        left.addLayout(window)
        left.addWidget(self._source)
        left.addWidget(self.plot, 1)
        left.addLayout(adding)
        method = QHBoxLayout()
        method.addWidget(label(tr("Method")))
        method.addWidget(self.method, 1)
        right = QVBoxLayout()
        right.addLayout(method)
        right.addWidget(self._needs)
        right.addWidget(self.marked, 1)
        right.addWidget(self.remove_button)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(16)
        layout.addLayout(left, 7)
        layout.addLayout(right, 3)

    def refresh(self) -> None:
        self.recording.offer(((name, name) for name in self.activities), self.recording.value())
        self.method.set_value(self.draft.study.method)
        self._show_recording()
        self._change()

    def check(self) -> None:
        if not self.draft.study.trials:
            raise InputError(tr("Add at least one trial: the part whose angles you want."))

    def _entries(self) -> list[StepEntry | Trial]:
        return [*self.draft.study.steps, *self.draft.study.trials]

    def _change(self, **changes: object) -> None:
        self.draft.study = replace(self.draft.study, **changes)
        self.complained.emit("")
        self._needs.setText(_needs(self.draft.study.method))
        self.marked.setRowCount(0)
        self.marked.setRowCount(len(self._entries()))
        for row, entry in enumerate(self._entries()):
            from_s, to_s = self._limits_s(entry.span)
            where = tr("{name}, {start:.1f} to {end:.1f} s").format(name=entry.span.recording, start=from_s, end=to_s)
            fill_row(self.marked, row, [f"{_entry_title(entry)}\n{where}"])
        self.remove_button.setEnabled(False)
        self._show_spans()

    def _limits_s(self, span: Span) -> tuple[float, float]:
        return span.from_s or 0.0, self.activities[span.recording].time_s[-1] if span.to_s is None else span.to_s

    def _show_recording(self) -> None:
        activity = self.activities[self.recording.value()]
        first, *others = self.draft.file_names(self.recording.value())
        source = tr("From {name} and {count} more") if others else tr("From {name}")
        self._source.setText(source.format(name=first, count=len(others)))
        many = len(activity.speed_deg_s) > _CURVES_IN_ONE_LANE
        self.plot.set_curves([Curve(segment, segment.label, _lane(segment, many)) for segment in activity.speed_deg_s])
        self.plot.set_data(activity.time_s, {str(segment): own for segment, own in activity.speed_deg_s.items()})
        for box in (self.start, self.end):
            box.setMaximum(activity.time_s[-1])
        self._select(0, activity.time_s[-1])
        self._show_spans()

    def _show_spans(self) -> None:
        own = [entry for entry in self._entries() if entry.span.recording == self.recording.value()]
        spans_s = [self._limits_s(entry.span) for entry in own]
        # A span around another goes without its name, which would be printed over the other's.
        around = [
            sum(from_s <= start_s and end_s <= to_s for start_s, end_s in spans_s) > 1 for from_s, to_s in spans_s
        ]
        names = [entry.name if isinstance(entry, Trial) else step_title(entry.name) for entry in own]
        self.plot.set_spans((*spans_s[k], "" if around[k] else name) for k, name in enumerate(names))

    def _show_selected(self) -> None:
        rows = self.marked.selectionModel().selectedRows()
        self.remove_button.setEnabled(bool(rows))
        if rows:
            span = self._entries()[rows[0].row()].span
            self.recording.set_value(span.recording)
            self._show_recording()
            self._select(*self._limits_s(span))

    def _select(self, from_s: float, to_s: float) -> None:
        self.start.setValue(from_s)
        self.end.setValue(to_s)
        self.plot.set_trim((self.start.value(), self.end.value()))

    def _next_still(self) -> None:
        spans_s = self.activities[self.recording.value()].still_spans_s()
        if not spans_s:
            self.complained.emit(tr("The sensors are never all still in this recording. Mark the pose by hand."))
            return
        whole = self.start.value() == 0 and self.end.value() == self.end.maximum()
        later = (span_s for span_s in spans_s if whole or span_s[0] > self.start.value() + 0.01)
        self._select(*next(later, spans_s[0]))
        self.plot.set_cursor(self.start.value())

    def _selected_span(self) -> Span | None:
        from_s, to_s = self.start.value(), self.end.value()
        if to_s <= from_s:
            self.complained.emit(tr("The part must end after it starts."))
            return None
        return Span(self.recording.value(), from_s, None if to_s == self.end.maximum() else to_s)

    def _add_step(self) -> None:
        if span := self._selected_span():
            name, side = self.step.value(), Side(self.side.value()) if self.side.value() else None
            entry, steps = StepEntry(name, span, side, posture_deg(name)), self.draft.study.steps
            self._change(steps=steps if entry in steps else (*steps, entry))

    def _add_trial(self) -> None:
        trials = self.draft.study.trials
        taken = {trial.name.casefold() for trial in trials}
        numbered = (tr("Trial {number}").format(number=number) for number in range(1, len(trials) + 2))
        name = self.trial_name.text().strip() or next(name for name in numbered if name.casefold() not in taken)
        if name.casefold() in taken:
            self.complained.emit(tr("There is already a trial named '{name}'.").format(name=name))
        elif span := self._selected_span():
            self._change(trials=(*trials, Trial(name, span, self.kind.value())))
            self.trial_name.clear()

    def _remove(self) -> None:
        gone, study = self._entries()[self.marked.currentRow()], self.draft.study
        with QSignalBlocker(self.marked):
            self._change(
                steps=tuple(step for step in study.steps if step is not gone),
                trials=tuple(trial for trial in study.trials if trial is not gone),
            )


def _step_title(name: str) -> str:
    """The postures carry their numbers, for some have the same title as a movement."""
    kind, _, number = name.partition("-")
    text = tr("{title} (posture {number})") if kind == "posture" else "{title}"
    return text.format(title=step_title(name), number=number)


def _entry_title(entry: StepEntry | Trial) -> str:
    if isinstance(entry, Trial):
        return tr("Trial: {name}").format(name=entry.name)
    title = _step_title(entry.name)
    return tr("Step: {name}").format(name=f"{title} ({entry.side.label})" if entry.side else title)


def _lane(segment: Segment, many: bool) -> str:
    if not many:
        return tr("°/s")
    return {Side.RIGHT: tr("Right, °/s"), Side.LEFT: tr("Left, °/s"), None: tr("Trunk, °/s")}[segment.side]


def _needs(method: str) -> str:
    return {
        "guided": tr("Needs “Stand still”. Every other step that you mark improves it."),
        "n-pose": tr("Needs “Stand still”, with the arms hanging."),
        "manual": tr("Needs no step, but how every sensor sat."),
        "functional": tr("Needs “Stand still”, “Bend the elbow” and “Turn the palm”."),
        "automatic": tr("Needs “Stand still” and “Move freely”."),
        "multi-posture": tr("Needs “Arm hanging” and at least one other posture."),
        "child": tr("Needs “Stand still” and the trunk and arm movements."),
    }.get(method, "")
