from dataclasses import astuple

import numpy as np
import pytest
from scipy.signal import lfilter

from limbwise.core.agreement import compare
from limbwise.core.agreement.statistics import agreement, concordance, independent_count, reliability
from limbwise.core.samples import Frames
from limbwise.core.text import InputError

KNEE = "right_knee_flexion_deg"
# Peak flow by two meters: Bland and Altman, Lancet 1986, first readings.
WRIGHT = np.array([494, 395, 516, 434, 476, 557, 413, 442, 650, 433, 417, 656, 267, 478, 178, 423, 427.0])
MINI = np.array([512, 430, 520, 428, 500, 600, 364, 380, 658, 445, 432, 626, 260, 477, 259, 350, 451.0])
# Six targets and four judges: Shrout and Fleiss 1979, Table 2.
JUDGES = np.array([[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7.0]])


def test_bland_and_altmans_worked_example():
    figures = agreement(MINI, WRIGHT)
    assert astuple(figures.offset_deg) == pytest.approx((-2.1, -22.0, 17.8), abs=0.05)
    # Their SD is 38.8; each limit is then uncertain by t(16) · SD · √(1/17 + 1.96²/32) = 34.75.
    assert astuple(figures.lower_limit_deg) == pytest.approx((-78.1, -112.85, -43.35), abs=0.05)
    assert astuple(figures.upper_limit_deg) == pytest.approx((73.86, 39.1, 108.6), abs=0.05)


def test_errors_worked_by_hand():
    figures = agreement(np.array([0.0, 10, 20, 10]), np.array([1.0, 13, 25, 13]))  # differences 1, 3, 5, 3
    assert (figures.rom_error_deg, figures.offset_deg.value) == (4, 3)
    assert (figures.rmse_deg.value, figures.centred_rmse_deg.value) == pytest.approx((11**0.5, 2**0.5))


def test_error_intervals_match_scipy_stats():
    figures = agreement(MINI, WRIGHT)
    assert astuple(figures.rmse_deg) == pytest.approx((37.66727, 19.69211, 49.49614))
    assert astuple(figures.centred_rmse_deg) == pytest.approx((37.60770, 28.87110, 58.99777))


def test_concordance_matches_linccc_and_its_interval_the_formula_in_epir():
    assert astuple(concordance(WRIGHT, MINI)) == pytest.approx((0.9427424, 0.8504919, 0.9787263))
    assert astuple(concordance(WRIGHT, MINI + 60)) == pytest.approx((0.8158490, 0.6323951, 0.9126489))


def test_icc_matches_shrout_and_fleiss_and_pingouin():
    figures = reliability(JUDGES)
    assert astuple(figures.icc) == pytest.approx((0.289764, 0.018787, 0.761084), abs=1e-6)
    assert figures.sem == pytest.approx(6.26**0.5, abs=0.002)  # their mean square within targets
    assert figures.mdc == pytest.approx(2.772 * figures.sem, rel=1e-3)
    assert astuple(agreement(MINI, WRIGHT).icc) == pytest.approx((0.945928, 0.857411, 0.980079), abs=1e-6)


def test_intervals_hold_for_errors_that_wander_slowly():
    generator, held = np.random.default_rng(0), []
    for _ in range(200):
        errors = lfilter([np.sqrt(1 - 0.97**2)], [1, -0.97], generator.normal(size=3200))[200:]  # mean 0, SD 1
        figures = agreement(np.zeros(3000), errors, independent_count(errors))
        pairs = ((figures.offset_deg, 0), (figures.rmse_deg, 1), (figures.upper_limit_deg, 1.96))
        held.append([estimate.low < truth < estimate.high for estimate, truth in pairs])
    assert (np.mean(held, axis=0) > 0.9).all()


def test_identical_and_constant_curves_have_no_invented_figures():
    same, flat = agreement(WRIGHT, WRIGHT), agreement(np.ones(9), np.ones(9))
    assert (same.rmse_deg.high, same.ccc.value, same.icc.value) == pytest.approx((0, 1, 1))
    assert (flat.ccc, flat.icc) == (None, None)


def recording(from_s, to_s, rate_hz, clock_s=0.0, scale=1.0):
    time_s = np.arange(from_s, to_s, 1 / rate_hz)
    curve_deg = 40 + 30 * np.sin(5 * time_s) + 10 * np.sin(0.37 * time_s**1.3)
    return Frames(time_s + clock_s, {}, {KNEE: scale * curve_deg})


@pytest.mark.parametrize("clock_s", [0, 3.217, -0.5, 1.7e9])
def test_the_shift_is_found_between_other_rates_lengths_and_clocks(clock_s):
    comparison = compare(recording(0, 30, 60), recording(8, 20, 100, clock_s))
    assert comparison.shift_s - clock_s == pytest.approx(0, abs=0.002)
    assert comparison.angles[KNEE].agreement.rmse_deg.value < 0.2
    assert not comparison.warnings


def test_gaps_and_missing_rows_are_not_bridged():
    result = recording(0, 10, 100)
    result.angles_deg[KNEE][100:200] = np.nan
    figures = compare(result[np.r_[:500, 600:1000]], recording(0, 10, 100)).angles[KNEE].agreement
    assert (figures.pairs, round(figures.rmse_deg.value, 6)) == (800, 0)


def test_doubts_about_the_alignment_are_stated():
    time_s = np.arange(2000) / 100
    periodic, still, noise = (
        Frames(time_s, {}, {KNEE: values})
        for values in (30 * np.sin(2 * np.pi * time_s), 0 * time_s, np.random.default_rng(0).normal(0, 9, 2000))
    )
    for pair, code in [
        ((periodic,) * 2, "ambiguous-shift"),
        ((still,) * 2, "no-movement"),
        ((periodic, noise), "poor-match"),
    ]:
        assert [notice.code for notice in compare(*pair).warnings] == [code]
    assert compare(periodic, periodic).shift_s == 0
    opposite = compare(recording(0, 9, 100), recording(0, 9, 100, scale=-1), 0.0)
    assert [notice.code for notice in opposite.warnings] == ["opposite-sign"]


def test_files_with_nothing_in_common_are_refused():
    knee = recording(0, 5, 100)
    with pytest.raises(InputError, match="no angle in common"):
        compare(knee, Frames(knee.time_s, {}, {"left_knee_flexion_deg": knee.time_s}))
    with pytest.raises(InputError, match="too few moments"):
        compare(knee, knee, 60.0)
