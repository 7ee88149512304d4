"""The buttons that choose an avatar's view."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from ...core.text import tr
from ..parts import Role, button
from .camera import View
from .widget import Avatar


class ViewBar(QWidget):
    def __init__(self, avatar: Avatar, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._avatar, self._oblique = avatar, View.OBLIQUE_RIGHT
        views = (View.OBLIQUE_RIGHT, View.FRONT, View.RIGHT, View.LEFT, View.TOP)
        self.buttons = {view: button(view.label, Role.QUIET, on_click=partial(self._choose, view)) for view in views}
        self.mirror = button(tr("Mirror"), Role.QUIET)
        self.mirror.toggled.connect(avatar.set_mirrored)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for each in (*self.buttons.values(), self.mirror):
            each.setCheckable(True)
            row.addWidget(each)
        row.insertStretch(len(views))
        avatar.view_changed.connect(self._show_view)
        self._show_view()

    def _choose(self, view: View) -> None:
        self._avatar.set_view(self._oblique if view is View.OBLIQUE_RIGHT else view)
        self._show_view()

    def _show_view(self) -> None:
        """One button stands for every slanting view, and returns to the oblique one last used."""
        shown = self._avatar.view
        if shown is View.OBLIQUE_RIGHT or shown is View.OBLIQUE_LEFT:
            self._oblique, shown = shown, View.OBLIQUE_RIGHT
        for view, each in self.buttons.items():
            each.setChecked(view is (shown or View.OBLIQUE_RIGHT))
        self.mirror.setChecked(self._avatar.mirrored)
