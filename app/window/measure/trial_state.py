"""Whether a trial is being recorded, and times in words."""

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QSizePolicy

from ....core.text import tr
from ....widgets.icons import paint_icon
from ....widgets.notices import Badge
from ....widgets.painting import LEFT, draw_box, draw_text
from ....widgets.theme import Tone, colours
from ...session.trials import Take

_LONGEST_NAME = 16


def age_text(age_s: float) -> str:
    if age_s < 60:
        return tr("{seconds} s").format(seconds=max(int(age_s), 0))
    return tr("{minutes} min").format(minutes=int(age_s // 60))


class TrialState(Badge):
    """A badge at rest, and while recording a solid red bar that can be read across the room."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(250)
        self.setFixedHeight(40)

    def show_running(self, elapsed_s: float) -> None:
        time = "{}:{:02}".format(*divmod(max(int(elapsed_s), 0), 60))
        self.set_state(tr("Recording {time}").format(time=time), Tone.POOR)

    def show_ended(self, take: Take, saved: bool) -> None:
        name = take.name if len(take.name) <= _LONGEST_NAME else take.name[: _LONGEST_NAME - 1] + "…"
        text = tr("{name} saved ({seconds:.0f} s)") if saved else tr("{name} not saved yet")
        self.set_state(text.format(name=name, seconds=take.to_s - take.from_s), Tone.GOOD if saved else Tone.FAIR)

    def draw(self, painter: QPainter) -> None:
        if self.tone is not Tone.POOR:
            super().draw(painter)
            return
        theme, bar = colours(), QRectF(self.rect())
        draw_box(painter, bar, 9, theme.recording)
        paint_icon(painter, QRect(8, 5, 30, 30), "mdi6.record-circle", theme.on_accent)
        draw_text(painter, bar.adjusted(46, 0, -8, -2), self.text, 28, theme.on_accent, LEFT, bold=True)
