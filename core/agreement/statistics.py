"""Agreement of paired values, and reliability of repeated ones. All intervals are 95 %.

ROM error, centred RMSE and offset follow Bonfiglio et al. 2024, Eq. 2 to 4, and so every difference is reference minus
result. RMSE, Lin's concordance and ICC(2,1) are those of Vargas-Valencia et al. 2016, section 3.3.
"""

from dataclasses import dataclass
from math import atanh, sqrt, tanh

import numpy as np

from ..rotations import Array

MIN_PAIRS = 4
_Z = 1.959964
_UPPER = 0.975
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True)
class Estimate:
    """A figure and its interval, which is None where the data cannot give one."""

    value: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Agreement:
    """The intervals count `independent_pairs`. The coefficients are None when nothing varies."""

    pairs: int
    independent_pairs: float
    rom_error_deg: float
    offset_deg: Estimate
    rmse_deg: Estimate
    centred_rmse_deg: Estimate
    lower_limit_deg: Estimate
    upper_limit_deg: Estimate
    ccc: Estimate | None
    icc: Estimate | None


@dataclass(frozen=True)
class Reliability:
    """`sem` is the standard error of measurement, and `mdc` the smallest change that exceeds it with 95 % certainty."""

    people: int
    sessions: int
    icc: Estimate | None
    sem: float
    mdc: float


def agreement(result_deg: Array, reference_deg: Array, independent: float | None = None) -> Agreement:
    """Of at least `MIN_PAIRS` pairs without gaps, which are worth `independent` ones (by default, all)."""
    from scipy.special import chdtri, stdtrit

    errors_deg = reference_deg - result_deg
    n = independent or len(errors_deg)
    t = float(stdtrit(n - 1, _UPPER))
    offset_deg, centred_deg, sd_deg = float(errors_deg.mean()), float(errors_deg.std()), float(errors_deg.std(ddof=1))
    square = _around(float(np.mean(errors_deg**2)), t * float(np.std(errors_deg**2, ddof=1)) / sqrt(n))
    limit_margin_deg = t * sd_deg * sqrt(1 / n + _Z**2 / (2 * (n - 1)))  # Bland and Altman 1999
    return Agreement(
        pairs=len(errors_deg),
        independent_pairs=n,
        rom_error_deg=float(np.ptp(reference_deg) - np.ptp(result_deg)),
        offset_deg=Estimate(*_around(offset_deg, t * sd_deg / sqrt(n))),
        rmse_deg=Estimate(*(sqrt(max(0.0, value)) for value in square)),
        centred_rmse_deg=Estimate(
            centred_deg, *(sd_deg * sqrt((n - 1) / chdtri(n - 1, tail)) for tail in (1 - _UPPER, _UPPER))
        ),
        lower_limit_deg=Estimate(*_around(offset_deg - _Z * sd_deg, limit_margin_deg)),
        upper_limit_deg=Estimate(*_around(offset_deg + _Z * sd_deg, limit_margin_deg)),
        ccc=concordance(result_deg, reference_deg, n),
        icc=_icc_2_1(np.column_stack([result_deg, reference_deg]), n),
    )


def independent_count(series: Array) -> float:
    """How many independent values a time series is worth, by its autocorrelation up to the first zero.

    Neighbouring samples repeat each other; counting them all would make every interval many times too narrow.
    """
    centred = series - series.mean()
    covariance = np.fft.irfft(np.abs(np.fft.rfft(centred, 2 * len(series))) ** 2)[: len(series)]
    if covariance[0] < _NEGLIGIBLE:
        return float(len(series))
    memory = covariance[1 : np.argmax(covariance <= 0)].sum() / covariance[0]
    return max(float(MIN_PAIRS), len(series) / float(1 + 2 * memory))


def concordance(a: Array, b: Array, independent: float | None = None) -> Estimate | None:
    """Lin's coefficient, with the interval of his z transform (1989, as corrected in 2000)."""
    shift, spread = float(a.mean() - b.mean()), float(a.std() * b.std())
    total = float(a.var() + b.var()) + shift**2
    if total < _NEGLIGIBLE:
        return None
    ccc = 2 * float(np.mean((a - a.mean()) * (b - b.mean()))) / total
    if spread < _NEGLIGIBLE or 1 - ccc**2 < _NEGLIGIBLE:
        return Estimate(ccc)
    accuracy = 2 * spread / total  # the coefficient divided by Pearson's r
    u_squared, rest = shift**2 / spread, 1 - ccc**2
    variance = (
        (accuracy**2 - ccc**2) / rest
        + 2 * ccc**2 * accuracy * (1 - ccc) * u_squared / rest**2
        - ccc**2 * accuracy**2 * u_squared**2 / (2 * rest**2)
    ) / ((independent or len(a)) - 2)
    return Estimate(*map(tanh, _around(atanh(ccc), _Z * sqrt(max(0.0, variance)))))


def _icc_2_1(table: Array, independent: float | None = None) -> Estimate | None:
    """Two-way, absolute agreement, single measures (Shrout and Fleiss 1979). Rows are people, columns sessions."""
    from scipy.special import fdtri

    rows, k = table.shape
    people, sessions, error = _mean_squares(table)
    total = people + (k - 1) * error + k * (sessions - error) / rows
    if total < _NEGLIGIBLE:
        return None
    icc = (people - error) / total
    n = independent or rows
    sessions *= n / rows
    by_sessions, by_error = k * icc * sessions, (n * (1 + (k - 1) * icc) - k * icc) * error
    if sessions + error < _NEGLIGIBLE or abs(by_sessions + by_error) < _NEGLIGIBLE:
        return Estimate(icc)
    freedom = (k - 1) * (n - 1) * (by_sessions + by_error) ** 2 / ((n - 1) * by_sessions**2 + by_error**2)
    below, above = float(fdtri(n - 1, freedom, _UPPER)), float(fdtri(freedom, n - 1, _UPPER))
    noise = k * sessions + (k * n - k - n) * error
    low = n * (people - below * error) / (below * noise + n * people)
    high = n * (above * people - error) / (noise + n * above * people)
    return Estimate(icc, low, high) if np.isfinite([low, high]).all() else Estimate(icc)


def reliability(table: Array) -> Reliability:
    """Test-retest figures of two or more people (rows) in two or more sessions, without gaps."""
    people, sessions = table.shape
    _, between_sessions, error = _mean_squares(table)
    sem = sqrt(error + max(0.0, between_sessions - error) / people)  # a shift between sessions is error too
    return Reliability(people, sessions, _icc_2_1(table), sem, _Z * sqrt(2) * sem)


def _mean_squares(table: Array) -> tuple[float, float, float]:
    """Between rows, between columns, and residual."""
    n, k = table.shape
    by_row, by_column = table.mean(axis=1), table.mean(axis=0)
    residual = table - by_row[:, None] - by_column + table.mean()
    error = float(np.sum(residual**2)) / ((n - 1) * (k - 1))
    return k * float(by_row.var(ddof=1)), n * float(by_column.var(ddof=1)), error


def _around(value: float, margin: float) -> tuple[float, float, float]:
    return value, value - margin, value + margin
