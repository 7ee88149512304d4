import pytest

from limbwise.widgets.theme import Mode, apply_theme


@pytest.fixture(autouse=True)
def light_theme(qapp):
    apply_theme(Mode.LIGHT)
    yield
    apply_theme(Mode.LIGHT)


@pytest.fixture
def sized(qtbot):
    def prepare(widget, width, height):
        qtbot.addWidget(widget)
        widget.resize(width, height)
        return widget

    return prepare
