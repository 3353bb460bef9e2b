"""Shepherd's length composition analysis."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Limit, Numbers, Problem, at_most
from growthlab.fitting.batches import blocks
from growthlab.methods.lengths import surface
from growthlab.tables.frequencies import catch_of


def score(
    linf: float, k: float, t0: float, lower: Array, width: float, time: Array, n: Array
) -> float:
    """S(t₀), for classes that start at `lower` and hold `n` sharks at a `time` of year."""
    below = lower + width < linf * (1 - 1e-9)  # those that end short of L∞, allowing for rounding
    a, b = (-np.log(1 - limit[below] / linf) / k for limit in (lower, lower + width))  # their ages
    fade = np.sinc(b - a)  # sinc(x) is sin(πx)/(πx)
    return np.sum(np.sqrt(n[below]) * fade * np.cos(2 * np.pi * ((a + b) / 2 + t0 - time[below])))


def shepherd(
    frequencies: pd.DataFrame, *, linf: ArrayLike, k: ArrayLike, width: float | None = None
) -> surface.GridScores:
    """Score each pair of `linf` and `k` by how well its age groups fall on the modes of a catch.

    `frequencies` needs `length`, the lower limit of a class; `time`, the date of the sample in
    years, of which only the fraction matters; and the count `n`. The class `width` defaults to
    the smallest step between limits. Other layouts go through `read`. With a and b the ages at a
    class's limits::

        S(t₀) = Σ √n · sin(π(b − a))/(π(b − a)) · cos 2π((a + b)/2 + t₀ − time)

    Classes that reach L∞ add nothing. The score is the most that S can be over t₀.

    The report has the best `params` (t₀ only as a fraction of a year), the score `surface` with
    a row for each L∞, its `peaks` from the highest down, `problems`, and `ok`, which is False if
    the best score is on the edge of the grid. The score is no likelihood, and gives no interval.

    Assumes one short birth season a year, and age groups that show as separate modes.

    Source: Shepherd (1987), as used by Santana & Lessa (2004); checked against R's fishmethods.
    """
    lower, time, n, width, said = catch_of(frequencies, width, "Shepherd's analysis")
    linfs, ks = surface.grid_of(linf, k)
    size = len(linfs) * len(ks) * len(n)
    at_most("The pairs of linf and k times the rows", size, Limit.GRID_SCORES, surface.COARSER)
    total = np.empty((len(linfs), len(ks)), complex)
    for row, top in enumerate(linfs):
        for part in blocks(len(ks), len(n)):  # score(), for many k at once
            total[row, part] = waves(top, ks.values[part, None], lower, width, time) @ np.sqrt(n)
    if not total.any():
        raise DataError(surface.OTHER_UNIT, code="unit_slip")
    scores, t0 = pd.DataFrame(np.abs(total), linfs, ks), np.angle(total) / (2 * np.pi) % 1
    peaks = surface.peaks_of(scores, t0, partial(score, lower=lower, width=width, time=time, n=n))
    along = linfs[surface.ridge(scores.values, divmod(scores.values.argmax(), len(ks))).any(axis=1)]
    note = f"The best peak's ridge is within 10% of its score for L∞ {along[0]:g} to {along[-1]:g}."
    title = "Shepherd’s analysis: the highest peaks"
    return surface.GridScores.of(title, frequencies, scores, peaks, [*said, *diagnose(peaks)], note)


def diagnose(peaks: pd.DataFrame) -> Iterator[Problem]:
    """Whether other peaks are nearly as high as the first."""
    if len(ties := peaks[1:][peaks["score"][1:] >= surface.NEAR_BEST * peaks["score"][0]]):
        yield Problem(
            "near_tie",
            f"Rival peaks within 10% of the best score: {len(ties)}. The highest has L∞ "
            f"{ties['linf'].iloc[0]:.4g} and k {ties['k'].iloc[0]:.3g}. Choose among them "
            "with other evidence.",
        )


# The fast form. It scores many k at once, and finds the best t₀ without a search.


@np.errstate(all="ignore")
def waves(linf: Numbers, k: Array, lower: Array, width: float, time: Array) -> Array:
    """Each class's wave as a complex number. Their sum's angle is the best t₀, its size S(t₀)."""
    a, b = (-np.log1p(-limit / linf) / k for limit in (lower, lower + width))
    wave = np.sinc(b - a) * np.exp(-2j * np.pi * ((a + b) / 2 - time))
    return np.where(lower + width < linf * (1 - 1e-9), wave, 0)
