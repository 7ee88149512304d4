"""Colours and type, in light and dark. The style sheet is `resources/style.qss`."""

import re
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import cache
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from ..core.text import tr
from ..resources import resource_path

_SAMPLE_TEXT, _SAMPLE_WIDTH_PX = "Right shoulder flexion 120°", 1272  # at 100 px in Noto Sans
_BODY_PX = 16


class Mode(StrEnum):
    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"

    @property
    def label(self) -> str:
        return {Mode.SYSTEM: tr("As the system"), Mode.LIGHT: tr("Light"), Mode.DARK: tr("Dark")}[self]


@dataclass(frozen=True)
class Colours:
    """`window` lies behind the cards, `surface` is a card, and `raised` is a control or a well on a card."""

    window: QColor
    surface: QColor
    raised: QColor
    border: QColor
    text: QColor
    muted: QColor
    accent: QColor
    on_accent: QColor
    good: QColor
    fair: QColor
    poor: QColor
    curves: tuple[QColor, ...]

    @property
    def dark(self) -> bool:
        return self.window.lightness() < 128

    @property
    def disabled(self) -> QColor:
        return mix(self.muted, self.surface, 0.4)

    @property
    def recording(self) -> QColor:
        """A true red, where `poor` leans to orange. Text on it is `on_accent`."""
        return QColor("#ff5a52" if self.dark else "#c4221a")

    def wash(self, colour: QColor, amount: float = 0.13) -> QColor:
        """A faint, opaque tint of a colour, to put text on."""
        # Dark amber, thinned with white, would be brown.
        return mix(self.surface, QColor("#f0a000") if colour == self.fair else colour, amount)

    def curve(self, index: int) -> QColor:
        return self.curves[index % len(self.curves)]


def _colours(curves: str, **named: str) -> Colours:
    return Colours(curves=tuple(map(QColor, curves.split())), **{name: QColor(code) for name, code in named.items()})


# Good leans to blue and poor to orange, so that they stay apart for people who confuse red and green.
LIGHT = _colours(
    window="#f1f4f8",
    surface="#ffffff",
    raised="#e9eef4",
    border="#cfd8e3",
    text="#16222f",
    muted="#556477",
    accent="#1463c7",
    on_accent="#ffffff",
    good="#00755f",
    fair="#8f5d00",
    poor="#bb3611",
    curves="#0f6fc6 #d95f02 #00896c #9a7b00 #a8449b #3b4a5c #1596b5 #c2314f #6a55d6",
)
DARK = _colours(
    window="#10161e",
    surface="#1a232e",
    raised="#263241",
    border="#384759",
    text="#e9eff6",
    muted="#9eadbf",
    accent="#66adff",
    on_accent="#081522",
    good="#3fd0ae",
    fair="#f0bd4c",
    poor="#ff8d6b",
    curves="#5fb0ff #ff9a4d #3fd0ae #e6cf4f #e58fd8 #d5dee9 #55d3ee #ff7d95 #a99bff",
)


class Tone(StrEnum):
    """What a colour means. Each has a symbol too, because colour never speaks alone."""

    NEUTRAL = "neutral"
    INFO = "info"
    GOOD = "good"
    FAIR = "fair"
    POOR = "poor"

    @property
    def colour(self) -> QColor:
        return getattr(colours(), {Tone.NEUTRAL: "muted", Tone.INFO: "accent"}.get(self, self.value))

    @property
    def icon_name(self) -> str:
        return {
            Tone.NEUTRAL: "mdi6.minus-circle-outline",
            Tone.INFO: "mdi6.information",
            Tone.GOOD: "mdi6.check-circle",
            Tone.FAIR: "mdi6.alert",
            Tone.POOR: "mdi6.close-octagon",
        }[self]


class ThemeEvents(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode: Mode | None = None
        self.colours = LIGHT

    def follow_system(self) -> None:
        if self.mode is Mode.SYSTEM:
            apply_theme(Mode.SYSTEM)


@cache
def theme_events() -> ThemeEvents:
    return ThemeEvents()


def colours() -> Colours:
    """The colours now in force. Ask each time that you paint."""
    return theme_events().colours


def mix(first: QColor, second: QColor, amount: float) -> QColor:
    """From `first` at 0 to `second` at 1."""
    pairs = ((first.red(), second.red()), (first.green(), second.green()), (first.blue(), second.blue()))
    red, green, blue = (round(a + (b - a) * amount) for a, b in pairs)
    return QColor(red, green, blue)


def faded(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def apply_theme(mode: Mode = Mode.SYSTEM) -> None:
    """Style the whole application. Call again to switch."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    events, hints = theme_events(), app.styleHints()
    first = events.mode is None
    if first:
        app.setStyle("Fusion")
        app.setFont(font(_BODY_PX))
        app.setWindowIcon(app_icon())
        hints.colorSchemeChanged.connect(events.follow_system)
    events.mode = mode
    dark = hints.colorScheme() == Qt.ColorScheme.Dark if mode is Mode.SYSTEM else mode is Mode.DARK
    wanted = DARK if dark else LIGHT
    if first or wanted is not events.colours:
        events.colours = wanted
        app.setPalette(_palette(wanted))
        app.setStyleSheet(_style_sheet(wanted))
        events.changed.emit()


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(theme.raised, theme.window)
    for colour, roles in (
        (theme.surface, (role.Base, role.ToolTipBase)),
        (mix(theme.surface, theme.raised, 0.5), (role.AlternateBase,)),
        (theme.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, theme.disabled)
    return palette


def _style_sheet(theme: Colours) -> str:
    named = {field.name: getattr(theme, field.name) for field in fields(theme) if field.name != "curves"}
    named |= {f"{name}_wash": theme.wash(named[name]) for name in ("accent", "good", "fair", "poor")}
    named |= {
        "accent_hover": mix(theme.accent, theme.text, 0.18),
        "recording": theme.recording,
        "recording_hover": mix(theme.recording, theme.text, 0.18),
        "accent_half": theme.wash(theme.accent, 0.5),
        "selected": theme.wash(theme.accent, 0.22),
        "disabled": theme.disabled,
        "outline": mix(theme.border, theme.muted, 0.45),
    }
    values = {name: colour.name() for name, colour in named.items()}
    values |= {"pictures": resource_path("style").as_posix(), "scheme": "dark" if theme.dark else "light"}
    sheet = Template(resource_path("style.qss").read_text(encoding="utf-8")).substitute(values)
    return re.sub(r"(?<=font-size: )\d+", lambda size_px: str(_fitted_px(int(size_px[0]))), sheet)


def font(size_px: float, bold: bool = False) -> QFont:
    """The application's typeface, with digits of equal width so that live numbers stand still."""
    return QFont(_font(max(1, round(size_px)), bold))


@cache
def _font(size_px: int, bold: bool) -> QFont:
    result = QFont(QApplication.font())
    result.setPixelSize(_fitted_px(size_px))
    result.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    result.setFeature(QFont.Tag("tnum"), 1)
    return result


def _fitted_px(size_px: int) -> int:
    return max(1, round(size_px * _type_scale()))


@cache
def _type_scale() -> float:
    """Set a wide system typeface, such as DejaVu Sans, smaller, so that text fits the room laid out for it."""
    sample = QFont(QApplication.font())
    sample.setPixelSize(100)
    return min(1.0, _SAMPLE_WIDTH_PX / max(1, QFontMetrics(sample).horizontalAdvance(_SAMPLE_TEXT)))


def app_icon() -> QIcon:
    return QIcon(str(resource_path("icon.svg")))
