from dataclasses import replace
from datetime import date

import pytest

from limbwise.app.report import range_wording as wording
from limbwise.app.report.references import load_references
from limbwise.core.references import ReferenceRange
from limbwise.core.rom import RangeOfMotion, SidePair
from support.results import bending, outcome_of, walk

FLEXION = "right_shoulder_flexion_deg"


def span(min_deg, max_deg, column=FLEXION, **marks):
    return RangeOfMotion(column, min_deg, max_deg, None, **marks)


@pytest.mark.parametrize(
    ("found", "shares"),
    [
        (span(-30, 135), ["flexion 75 %", "extension 50 %"]),
        (span(-30, 135, min_off_plane=True), ["flexion 75 %"]),
        (span(-3, 135), ["flexion 75 %"]),
        (span(20, 90), ["flexion 50 %"]),
        (span(86, 90), []),
        (span(0, 150, overhead=True), []),
    ],
)
def test_only_a_direction_that_was_tested_has_a_share_of_the_reference(found, shares):
    assert list(wording.reference_shares(found, ReferenceRange(-60, 180, "Ours"))) == shares


@pytest.mark.parametrize(
    ("left", "right", "texts"),
    [
        (span(-20.4, 24.4), span(-22.6, 20.6), ("0°", "100 %")),
        (span(0, 5), span(0, 100), ("+95°", "5 %")),
        (span(0, 12), span(0, 6), ("−6°", "–")),
    ],
)
def test_sides_are_compared_by_the_ranges_shown(left, right, texts):
    pair = SidePair(left, right)
    assert (wording.difference_text(pair), wording.ratio_text(pair)) == texts


def test_little_movement_goes_by_the_range_shown_and_spares_a_walking_leg():
    bend, walked = outcome_of([("a", "movement", bending())]), outcome_of([("a", "gait", walk())])
    assert [wording.hardly_moved(span(0, high_deg), bend) for high_deg in (9.4, 9.6)] == [True, False]
    hip = span(0, 8, "right_hip_abduction_deg")
    assert [wording.hardly_moved(hip, outcome) for outcome in (bend, walked)] == [True, False]


def test_age_tells_a_child_and_failing_that_the_method():
    guided = outcome_of([])
    game = replace(guided, calibration=replace(guided.calibration, method="child"))
    born = date(2008, 2, 29)
    assert wording.is_child(guided, born, date(2026, 2, 28)) and not wording.is_child(game, born, date(2026, 3, 1))
    assert wording.is_child(game, None, None) and not wording.is_child(guided, None, date(2026, 1, 1))


def test_a_clinics_own_range_is_not_taken_for_an_adults(tmp_path):
    (tmp_path / "ours.csv").write_text("angle,min_deg,max_deg,source\nshoulder_flexion,-60,175,Our children\n")
    assert wording.reference_heading([FLEXION], load_references(), child=True) == "Adult reference"
    assert wording.reference_heading([FLEXION], load_references(tmp_path / "ours.csv"), child=True) == "Reference"
