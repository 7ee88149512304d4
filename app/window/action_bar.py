"""The buttons at the foot of the window."""

import time
from functools import partial
from math import inf

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from ...core.text import InputError, tr
from ...widgets.icons import icon
from ...widgets.parts import Role, button, label, set_role
from ..dialogs import show_message
from .screen import Action, Offer


class ActionBar(QWidget):
    """Shows an `Offer`. It is told many times a second, so it touches only what has changed.

    The main button changes its meaning when pressed, so a second press within `bounce_s` is taken for a double click
    or a bouncing pedal. It would otherwise accept a wrong pose, or stop a trial that has just begun.
    """

    performed = Signal()
    bounce_s = 0.6

    def __init__(self) -> None:
        super().__init__()
        self.offer: Offer | None = None
        self.main = button("", Role.PRIMARY, on_click=self._perform_main)
        self._main_key = QShortcut(self.main)
        self._main_key.activated.connect(self.main.click)
        self._pressed_s = -inf
        self.main.setMinimumWidth(220)
        self.setFixedHeight(52)
        self.hint = label(role=Role.HINT, wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._buttons: dict[str, QPushButton] = {}
        self._looks: dict[QPushButton, tuple[str, str]] = {}
        self._others = QHBoxLayout()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(12)
        self._others.setSpacing(8)
        row.addLayout(self._others)
        row.addWidget(self.hint, 1)
        row.addWidget(self.main)

    def button(self, name: str) -> QPushButton | None:
        """The button that now stands for an action."""
        return self.main if self.offer and self.offer.main.name == name else self._buttons.get(name)

    def set_offer(self, offer: Offer) -> None:
        if self.offer is None or self.offer.main.shortcut != offer.main.shortcut:
            self._main_key.setKey(QKeySequence(offer.main.shortcut))
        if self.offer and (bool(self.offer.on_space), self.offer.quiet) != (bool(offer.on_space), offer.quiet):
            self._looks.pop(self.main, None)
        self.offer = offer
        if [action.name for action in offer.others] != list(self._buttons):
            self._rebuild(offer.others)
        for action in offer.others:
            self._dress(self._buttons[action.name], action)
        set_role(self.main, Role.BODY if offer.quiet else Role.STOP if offer.stops else Role.PRIMARY)
        self._dress(self.main, offer.main)
        self.hint.setText(offer.hint or (tr("Press Space") if offer.main.enabled and not offer.on_space else ""))

    def press_space(self) -> None:
        if self.offer and self.offer.on_space:
            self.offer.on_space()
        else:
            self.main.click()

    def _rebuild(self, actions: tuple[Action, ...]) -> None:
        for old in self._buttons.values():
            del self._looks[old]
            old.hide()
            old.deleteLater()
        self._buttons = {}
        for action in actions:
            new = self._buttons[action.name] = button("", on_click=partial(self._perform_other, action.name))
            # Not the button's own shortcut, which waits a tenth of a second: too long for a mark.
            QShortcut(QKeySequence(action.shortcut), new).activated.connect(new.click)
            self._others.addWidget(new)
            new.show()
        for earlier, later in zip(self._buttons.values(), [*self._buttons.values(), self.main][1:], strict=False):
            self.setTabOrder(earlier, later)

    def _dress(self, target: QPushButton, action: Action) -> None:
        target.setEnabled(action.enabled)
        if self._looks.get(target) != (action.text, action.icon_name):
            self._looks[target] = (action.text, action.icon_name)
            target.setText(action.text.replace("&", "&&"))
            target.setIcon(icon(action.icon_name, on_accent=target.property("role") in (Role.PRIMARY, Role.STOP)))
            spaced = target is self.main and not (self.offer and self.offer.on_space)
            key = tr("Space") if spaced else action.shortcut
            target.setToolTip(tr("Key: {key}").format(key=key) if key else "")

    def _perform_main(self) -> None:
        if self.offer and time.monotonic() - self._pressed_s >= self.bounce_s:
            self._perform(self.offer.main)
            self._pressed_s = time.monotonic()  # afterwards, for the second press waits while a screen is built

    def _perform_other(self, name: str) -> None:
        for action in self.offer.others if self.offer else ():
            if action.name == name:
                self._perform(action)

    def _perform(self, action: Action) -> None:
        try:
            action.run()
        except InputError as error:
            show_message(self.window(), action.text, str(error))
        self.performed.emit()
