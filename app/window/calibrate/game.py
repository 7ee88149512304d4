"""The child's screen."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from ....core.text import tr
from ....widgets.child_view import Aspect, ChildView
from ....widgets.screens import show_on_best_screen
from ...flow.protocol import Protocol
from ...flow.view import Phase, WizardView
from ...session.recording import Stage
from ..keys import on_space
from ..screen import Screen

_APPLAUSE_S = 2.5
_ASPECTS = {
    "thorax-flexion": Aspect.SIDE,
    "shoulder-flexion": Aspect.SIDE,
    "elbow-flexion": Aspect.SIDE,
    "elbow-90-pose": Aspect.SIDE,
    "pronation": Aspect.PAWS,
}


class Game:
    """The copy-me game, in a window of its own. It shows no figures, and makes way for the result by itself."""

    def __init__(self, screen: Screen, protocol: Protocol) -> None:
        self.view = ChildView(screen)
        self.view.setWindowFlag(Qt.WindowType.Window)
        self.view.set_seated(protocol.scope.seated)
        self._screen, self._protocol = screen, protocol
        self._stars = 0
        self._played_s = 0.0
        on_space(self.view, screen.main_wanted.emit)

    def open(self) -> None:
        show_on_best_screen(self.view)

    def close(self) -> None:
        self.view.close()

    def follow(self, view: WizardView, stage: Stage, now_s: float) -> None:
        if stage in (Stage.STEPS, Stage.CHECKING):
            self._played_s = now_s
        if not self.view.isVisible():
            return
        if now_s - self._played_s > _APPLAUSE_S:
            self.close()
        if view.stars > self._stars:
            self.view.celebrate()
        self._stars = view.stars
        self.view.set_demonstration(view.ghost)
        self.view.set_pose(view.live)
        self.view.set_progress(view.ring)
        checking = stage is Stage.CHECKING
        self.view.set_stars(view.stars, len(view.outcomes), 1 if checking else self._protocol.rounds)
        if checking:
            self.view.set_aspect(Aspect.SIDE)
        elif stage is Stage.STEPS:
            self.view.set_aspect(_ASPECTS.get(self._protocol.steps[view.index].name, Aspect.FRONT))
        self._tell_operator(view)

    def _tell_operator(self, view: WizardView) -> None:
        """Only where the game covers the operator's window."""
        if len(QGuiApplication.screens()) > 1:
            self.view.set_operator_line("")
            return
        main = self._screen.offer().main
        keys = [tr("Space: {action}").format(action=main.text)] if main.enabled else []
        urgent = view.phase in (Phase.CORRECTING, Phase.PAUSED)
        self.view.set_operator_line(view.headline, " · ".join([*keys, tr("Esc: Close the game")]), urgent)
