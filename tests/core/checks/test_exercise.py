import numpy as np
import pytest

from limbwise.core.checks.exercise import Exercise, TargetBand, Zone
from limbwise.core.text import InputError


def run(corners_deg, blocks=1):
    """A second from each corner to the next."""
    time_s = np.arange(100 * (len(corners_deg) - 1) + 1) / 100
    angle_deg = np.interp(time_s, np.arange(len(corners_deg)), corners_deg)
    exercise = Exercise(TargetBand(80, 110))
    return [exercise.push(time_s[rows], angle_deg[rows]) for rows in np.array_split(range(len(time_s)), blocks)][-1]


@pytest.mark.parametrize("blocks", [1, 37])
@pytest.mark.parametrize(
    ("corners_deg", "repetitions"),
    [
        ([0, 95, 0, 95, 0], 2),
        ([0, 70, 0, 70], 0),
        ([0, 95, 76, 95, 76, 95], 1),
        ([0, 140, 0, 140, 0], 2),
        ([150, 95, 150, 95], 2),
        ([95, 95, 0, 95], 1),
        ([0, 95, np.nan, 95, 95], 1),
    ],
    ids=["reached", "short", "wobbling at the edge", "overshooting", "from above", "starting inside", "gap"],
)
def test_repetitions(corners_deg, repetitions, blocks):
    assert run(corners_deg, blocks).repetitions == repetitions


@pytest.mark.parametrize("blocks", [1, 37])
@pytest.mark.parametrize(
    ("corners_deg", "too_far"),
    [
        ([0, 110.4, 0], 0),
        ([0, 112, 0, 95, 0, 140, 0], 2),
        ([0, 115, 105, 115, 105, 115], 1),
        ([0, 115, np.nan, 115, 115], 1),
        ([150, 95, 150, 70, 150], 1),
    ],
    ids=["reads as the edge", "twice in three", "wobbling at the edge", "gap", "from above"],
)
def test_movements_past_the_far_edge(corners_deg, too_far, blocks):
    assert run(corners_deg, blocks).too_far == too_far


def test_the_zone_is_that_of_the_newest_angle():
    assert run([60, 100, 100, 120]).zone is Zone.ABOVE


def test_a_band_must_have_a_width():
    with pytest.raises(InputError, match="lower edge"):
        TargetBand(90, 90)
