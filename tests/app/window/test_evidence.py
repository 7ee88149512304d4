from limbwise.app.window.calibrate.evidence import Kind, caption, figure_table
from limbwise.core.body import Segment
from limbwise.core.calibration.result import Figure

KIND, TITLES = Kind("Title", "Meaning."), {"n-pose": "Stand still", "pronation": "Turn the palm"}


def figure(step, value_deg, limit_deg):
    return Figure("dispersion", Segment.RIGHT_FOREARM, step, value_deg, limit_deg)


def test_one_limit_stands_in_the_caption():
    figures = [figure("n-pose", 2, 5), figure("pronation", 3, 5)]
    assert caption(KIND, figures) == "Meaning.\nThe limit is 5°. None is above it."
    assert caption(KIND, [figure("n-pose", 2, None)]) == "Meaning."


def test_several_limits_stand_beside_their_values_in_the_order_of_the_steps(open_visit):
    open_visit()
    figures = [figure("pronation", 1, 8.99), figure("n-pose", 4, 2.49)]
    table = figure_table(figures, TITLES)
    assert [table.verticalHeaderItem(row).text() for row in range(2)] == ["Stand still", "Turn the palm"]
    assert [table.item(row, 0).text() for row in range(2)] == ["4.0° (2.5°)", "1.0° (9°)"]
    assert caption(KIND, figures).endswith("in brackets. A marked value is above it.")
