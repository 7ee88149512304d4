"""Choosing what to measure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ...core.body import Side
from ...core.text import tr
from ...widgets.parts import Role, button, label, named
from ..flow.catalogue import default_scope, load_protocol, protocols_for
from ..flow.protocol import Limb
from .choice import Choice

_CHILD, _GAIT = "child", "gait"


@dataclass(frozen=True)
class _Kind:
    limb: Limb
    sides: tuple[Side | None, ...]

    def protocols(self, child: bool) -> list[str]:
        return [name for name in protocols_for(self.limb) if (name == _CHILD) == child]


_KINDS = {
    "arm": _Kind(Limb.ARM, (Side.RIGHT, Side.LEFT)),
    "arms": _Kind(Limb.ARM, (None,)),
    "legs": _Kind(Limb.LEG, (None, Side.RIGHT, Side.LEFT)),
    _CHILD: _Kind(Limb.ARM, (None, Side.RIGHT, Side.LEFT)),
}


def _kind_of(choice: Choice) -> str:
    if choice.protocol == _CHILD:
        return _CHILD
    return "legs" if choice.scope.limb is Limb.LEG else "arm" if choice.scope.side else "arms"


class ChoicePanel(QWidget):
    """`changed` follows the operator's own changes only."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice = Choice()
        self.kinds = {
            "arm": button(tr("One arm"), Role.CHOICE, "mdi6.arm-flex", lambda: self._pick_kind("arm")),
            "arms": button(tr("Both arms"), Role.CHOICE, "mdi6.human-handsup", lambda: self._pick_kind("arms")),
            "legs": button(tr("Legs"), Role.CHOICE, "mdi6.walk", lambda: self._pick_kind("legs")),
            _CHILD: button(tr("Child"), Role.CHOICE, "mdi6.teddy-bear", lambda: self._pick_kind(_CHILD)),
        }
        self.sides: dict[Side | None, QPushButton] = {
            side: button(text, Role.CHOICE, on_click=lambda side=side: self._change_scope(side=side))
            for side, text in {Side.LEFT: tr("Left"), Side.RIGHT: tr("Right"), None: tr("Both")}.items()
        }
        self.hand = QCheckBox(tr("Wrist too"))
        self.hand.setToolTip(tr("Needs a sensor on the hand"))
        self.hand.clicked.connect(lambda on: self._change_scope(hand=on))
        self.seated = QCheckBox(tr("Seated"))
        self.seated.setToolTip(tr("Calibrate sitting down, for a person who cannot stand or stand still"))
        self.seated.clicked.connect(lambda on: self._change_scope(seated=on))
        self.protocol = named(QComboBox(), tr("Calibration"))
        self.protocol.activated.connect(lambda: self._change(Choice(self.protocol.currentData(), self.choice.scope)))
        self.variant = named(QComboBox(), tr("Variant of the calibration"))
        self._variant_label = label(tr("Poses"), Role.HINT)
        self.variant.activated.connect(lambda: self._change(replace(self.choice, variant=self.variant.currentData())))
        self.summary = label(wrap=True)
        self.needs = label(role=Role.HINT, wrap=True)
        self._lay_out()
        self.set_choice(self.choice)

    def _lay_out(self) -> None:
        tiles, sides, options = QGridLayout(), QHBoxLayout(), QHBoxLayout()
        for index, tile in enumerate(self.kinds.values()):
            tiles.addWidget(tile, *divmod(index, 2))
        for tile in self.sides.values():
            sides.addWidget(tile)
        for buttons in (self.kinds, self.sides):
            group = QButtonGroup(self)
            for tile in buttons.values():
                group.addButton(tile)
        options.addWidget(self.seated)
        options.addWidget(self.hand)
        options.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        layout.addLayout(tiles)
        layout.addWidget(label(tr("Side"), Role.HINT))
        layout.addLayout(sides)
        layout.addLayout(options)
        variant = QHBoxLayout()
        variant.addWidget(self._variant_label)
        variant.addWidget(self.variant, 1)
        layout.addWidget(label(tr("Calibration"), Role.HINT))
        layout.addWidget(self.protocol)
        layout.addLayout(variant)
        for widget in (self.summary, self.needs):
            layout.addWidget(widget)
        layout.addStretch()

    def set_choice(self, choice: Choice) -> None:
        self.choice = choice
        name, scope, protocol = _kind_of(choice), choice.scope, choice.load()
        self.kinds[name].setChecked(True)
        for side, tile in self.sides.items():
            tile.setEnabled(side in _KINDS[name].sides)
        self.sides[scope.side].setChecked(True)
        self.hand.setVisible(scope.limb is Limb.ARM)
        self.hand.setChecked(scope.hand)
        self.seated.setChecked(scope.seated)
        titles = {key: load_protocol(key, scope).title for key in _KINDS[name].protocols(name == _CHILD)}
        _fill(self.protocol, titles, choice.protocol)
        _fill(self.variant, protocol.variants, protocol.variant)
        for widget in (self._variant_label, self.variant):
            widget.setVisible(len(protocol.variants) > 1)
        self.summary.setText(protocol.summary)
        needs = tr("{count} sensors, about {time} to calibrate.")
        self.needs.setText(needs.format(count=len(protocol.segments), time=_rough_time(protocol.duration_s)))

    def _pick_kind(self, name: str) -> None:
        old, kind = self.choice, _KINDS[name]
        if name == _kind_of(old):
            return
        offered = kind.protocols(name == _CHILD)
        if old.protocol in offered and old.scope.limb is kind.limb:
            self._change_scope(side=kind.sides[0])
        else:
            # Only the gait protocol splits trials into strides, and nobody should learn that after the walk.
            first = _GAIT if _GAIT in offered and not old.scope.seated else offered[0]
            scope = replace(default_scope(first), limb=kind.limb, side=kind.sides[0], seated=old.scope.seated)
            self._change(Choice(first, scope))

    def _change_scope(self, **changes: Any) -> None:
        self._change(replace(self.choice, scope=replace(self.choice.scope, **changes)))

    def _change(self, choice: Choice) -> None:
        self.set_choice(choice)
        self.changed.emit()


def _rough_time(duration_s: float) -> str:
    """To five seconds, or from a minute on to half a minute."""
    if (seconds := 5 * max(1, round(duration_s / 5))) < 60:
        return tr("{seconds} s").format(seconds=seconds)
    minutes, half = divmod(round(duration_s / 30), 2)
    return tr("{minutes} min").format(minutes=f"{minutes}{'½' * half}")


def _fill(box: QComboBox, titles: Mapping[str, str], current: str) -> None:
    box.clear()
    for key, title in titles.items():
        box.addItem(title, key)
    box.setCurrentIndex(box.findData(current))
