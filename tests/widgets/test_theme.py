import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QIcon

from limbwise.widgets.icons import icon
from limbwise.widgets.parts import Role, button, label, plain_tooltip
from limbwise.widgets.readouts import Readout
from limbwise.widgets.theme import DARK, LIGHT, Mode, Tone, app_icon, apply_theme, colours, font
from support.pixels import changed, near, pixels


def contrast(first, second):
    """The contrast ratio of WCAG 2."""
    rgb = np.array([first.getRgbF()[:3], second.getRgbF()[:3]])
    luminance = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4) @ (0.2126, 0.7152, 0.0722)
    return (luminance.max() + 0.05) / (luminance.min() + 0.05)


@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
def test_everything_has_enough_contrast(theme):
    for ink in (theme.text, theme.muted, theme.accent, theme.good, theme.fair, theme.poor):
        assert min(contrast(ink, ground) for ground in (theme.window, theme.surface, theme.wash(ink))) >= 4.5
    assert min(contrast(theme.on_accent, ground) for ground in (theme.accent, theme.recording)) >= 4.5
    assert min(contrast(curve, theme.surface) for curve in theme.curves) >= 3


def test_switch_reaches_styled_and_painted_widgets_and_icons(sized):
    primary, readout = sized(button("Go", Role.PRIMARY), 200, 50), sized(Readout("Elbow"), 200, 100)
    symbol = icon("mdi6.square")
    for mode, theme in ((Mode.DARK, DARK), (Mode.LIGHT, LIGHT)):
        apply_theme(mode)
        assert near(pixels(primary), theme.accent, 1).mean() > 0.7
        assert near(pixels(readout), theme.surface, 1).mean() > 0.7
        assert symbol.pixmap(32, 32).toImage().pixelColor(16, 16) == theme.text
    assert symbol.pixmap(32, 32, QIcon.Mode.Disabled).toImage().pixelColor(16, 16) != LIGHT.text


def test_system_mode_follows_the_system(qapp, monkeypatch):
    apply_theme(Mode.SYSTEM)
    hints = qapp.styleHints()
    for scheme in (Qt.ColorScheme.Dark, Qt.ColorScheme.Light):
        monkeypatch.setattr(hints, "colorScheme", lambda scheme=scheme: scheme)
        hints.colorSchemeChanged.emit(scheme)
        assert colours().dark == (scheme == Qt.ColorScheme.Dark)


@pytest.mark.parametrize("role", [None, Role.PRIMARY, Role.QUIET, Role.DANGER, Role.CHOICE])
def test_keyboard_focus_is_visible(sized, qtbot, role):
    widget = sized(button("Go", role), 200, 50)
    before = pixels(widget)
    widget.show()
    widget.activateWindow()
    widget.setFocus(Qt.FocusReason.TabFocusReason)
    qtbot.waitUntil(lambda: widget.activateWindow() or changed(before, pixels(widget)).sum() > 600, timeout=30_000)


def test_users_text_stays_text():
    assert label("<h1>A</h1>").sizeHint().width() > 3 * label("A").sizeHint().width()
    assert button("R&D").shortcut().isEmpty()
    assert "<img" not in plain_tooltip("<img src=x>")


def test_icons_exist():
    assert app_icon().pixmap(64, 64).toImage().pixelColor(32, 32).alpha() == 255
    assert all(not icon(tone.icon_name).pixmap(16, 16).isNull() for tone in Tone)


def test_text_takes_no_more_room_in_a_wide_typeface(qapp):
    assert QFontMetrics(font(100)).horizontalAdvance("Right shoulder flexion 120°") <= 1290
