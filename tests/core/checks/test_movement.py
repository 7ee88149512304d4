"""Repetitions and single-axis quality, on angular velocities written by hand."""

import numpy as np
import pytest

from limbwise.core import rotations as rot
from limbwise.core.body import Segment
from limbwise.core.checks.movement import MovementCheck, MovementRule
from limbwise.core.checks.rough_body import RoughBody
from limbwise.core.mounting import Mounting
from limbwise.core.samples import Motion

UPPER, FORE = Segment.RIGHT_UPPER_ARM, Segment.RIGHT_FOREARM
TIME_S = np.arange(900) / 100
BODY = RoughBody.of(dict.fromkeys((UPPER, FORE), Mounting(up="+y", forward="+x")))
FLEXION = MovementCheck(FORE, MovementRule("forearm", "across", swing_deg=25), BODY)


def swinging(axis, size_deg, period_s=2.0):
    """Out and back from 0.5 s to 8.5 s."""
    speed_rad_s = np.radians(size_deg) * np.pi / period_s * np.sin(2 * np.pi * (TIME_S - 0.5) / period_s)
    return np.outer(speed_rad_s * ((TIME_S > 0.5) & (TIME_S < 8.5)), axis)


def motion(forearm, upper_arm=None):
    quat = {segment: np.tile(rot.IDENTITY, (len(TIME_S), 1)) for segment in (UPPER, FORE)}
    return Motion(TIME_S, quat, {FORE: forearm, UPPER: 0 * forearm if upper_arm is None else upper_arm})


@pytest.mark.parametrize("axis", [rot.Z, rot.X], ids=["thumb up", "palm up"])
def test_four_clean_repetitions(axis):
    progress = FLEXION.follow(motion(swinging(axis, 80)))
    assert (progress.swings, progress.correction) == (8, "")
    assert progress.quality == pytest.approx(1.0)
    assert progress.span_s == pytest.approx((0.5, 8.5), abs=0.15)


@pytest.mark.parametrize(
    ("forearm", "upper_arm", "words"),
    [
        (swinging(rot.Z, 20), None, "Make the movement bigger."),
        (swinging(rot.Z, 80), swinging(rot.Z, 80), "Keep the right upper arm still."),
        (swinging(rot.Y, 80), None, "That is another movement. Copy the figure with the right forearm."),
        (swinging(rot.Z, 80) + swinging(rot.Y, 32, period_s=1.0), None, "Keep the right forearm from turning."),
    ],
)
def test_a_poor_movement_does_not_count_and_is_told_why(forearm, upper_arm, words):
    progress = FLEXION.follow(motion(forearm, upper_arm)[:850])
    assert (progress.swings, progress.correction) == (0, words)


def test_a_swing_with_a_gap_in_it_does_not_count():
    gappy = motion(swinging(rot.Z, 80))
    gappy.quat[UPPER][270:330] = np.nan
    assert FLEXION.follow(gappy).swings == 7


def test_keeping_still_is_no_repetition():
    assert FLEXION.fault(motion(swinging(rot.Z, 0))) == "The right forearm made no whole repetition."
