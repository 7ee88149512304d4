"""Figures as text."""

from math import inf, nan

import pytest

from limbwise.core.text import capitalised, degrees_text, number_text, uncertainty_text


def test_numbers_have_a_true_minus_and_no_negative_zero():
    assert [degrees_text(deg) for deg in (-12.6, -0.2, 90)] == ["−13°", "0°", "90°"]
    assert number_text(-1.26, 1, "°/s") == "−1.3°/s"


@pytest.mark.parametrize("unknown", [None, nan, inf])
def test_what_is_unknown_is_a_dash(unknown):
    assert {number_text(unknown), degrees_text(unknown), uncertainty_text(unknown)} == {"–"}


def test_an_uncertainty_is_never_zero():
    assert [uncertainty_text(deg) for deg in (0.2, 4.4)] == ["±1°", "±4°"]


def test_capitalising_keeps_abbreviations():
    assert capitalised("axial rotation (ISB)") == "Axial rotation (ISB)"
