"""Checks, health and the queue between a driver and the program."""

import numpy as np
import pytest

from limbwise.devices.live.feed import QUEUE_SAMPLES, Feed
from limbwise.devices.live.reading import Reading
from limbwise.devices.source import Link

LEVEL, TURNED_30 = (1.0, 0.0, 0.0, 0.0), (0.9659, 0.0, 0.0, 0.2588)
STILL, GRAVITY = (0.0, 0.0, 0.0), (0.0, 0.0, 9.8)


def fed(readings):
    feed = Feed("id", "name")
    feed.want(True)
    for k, reading in enumerate(readings):
        feed.add_polled(reading, k / 100)
    return feed, len(readings) / 100


def test_health_is_the_age_of_the_data():
    feed, end_s = fed([Reading(LEVEL)] * 100)
    assert (feed.status(end_s).link, feed.status(end_s).rate_hz) == (Link.STREAMING, pytest.approx(100))
    assert (feed.status(end_s + 2).link, feed.status(end_s + 2).age_s) == (Link.LOST, pytest.approx(2.01))
    assert fed([])[0].status(5).link is Link.CONNECTING


def test_an_unread_queue_keeps_only_the_newest_samples():
    feed, end_s = fed([Reading(LEVEL)] * (QUEUE_SAMPLES + 50))
    samples = feed.take(end_s)
    assert (len(samples), samples.time_s[0]) == (QUEUE_SAMPLES, 0.5)
    assert feed.take(end_s) is None


def test_corrupt_samples_are_dropped_and_signs_made_continuous():
    corrupt = [Reading((0.0,) * 4), Reading((1.0, -2.0, 0.0, 0.0)), Reading((np.nan,) * 4), Reading(None, STILL)]
    feed, end_s = fed([Reading(LEVEL), *corrupt, Reading(LEVEL, (np.inf, 0, 0)), Reading((-1.0, 0.0, 0.0, 0.0))])
    assert feed.take(end_s).quat.tolist() == [list(LEVEL)] * 2


def test_a_jump_is_flagged_only_if_the_gyroscope_did_not_feel_it():
    feed, end_s = fed([Reading(LEVEL, STILL), Reading(TURNED_30, STILL)])
    assert "30°" in feed.status(end_s).problem.cause
    feed, end_s = fed([Reading(LEVEL, STILL), Reading(TURNED_30, (0.0, 0.0, 30.0))])
    assert feed.status(end_s).problem is None


def test_a_quaternion_that_does_not_turn_gravity_up_is_flagged():
    feed, end_s = fed([Reading((0.7071, 0.7071, 0.0, 0.0), STILL, GRAVITY)] * 100)
    assert feed.status(end_s).problem.code == "sensor-not-upright"
    feed, end_s = fed([Reading((0.7071, 0.7071, 0.0, 0.0), STILL, (0.0, 9.8, 0.0))] * 100)
    assert feed.status(end_s).problem is None


def test_a_sketch_at_its_usual_ten_hertz_is_called_slow():
    feed, _ = fed([])
    for k in range(30):
        feed.add([Reading(LEVEL)], k / 10)
    assert "only 10 samples a second" in feed.status(3).problem.cause
