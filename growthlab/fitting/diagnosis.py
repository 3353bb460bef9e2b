"""The checks that all estimators share, worded for a biologist. Each yields the problems it finds.

The thresholds are rules of thumb. They are set so that a well-spread sample passes in silence.
"""

from collections.abc import Iterator

import numpy as np
import scipy

from growthlab.checks import Note, Problem
from growthlab.tables.rows import Rows

Problems = Iterator[Problem]
Remarks = Iterator[Note]  # problems and notes

FEW_ANIMALS = 10
PLAUSIBLE_K = (0.01, 3.0)  # per year
NO_OLD = 0.7  # the largest animal, as a share of L∞, below which L∞ is an extrapolation
OVERSHOT = 1.35  # the largest animal, as a multiple of L∞, above which L∞ is too low
NO_YOUNG = 0.6  # the smallest animal, as a share of L∞, above which the young are missing


def few_animals(rows: Rows, parameters: int) -> Problems:
    if (n := rows.count) == 1:
        yield Problem(
            "one_animal",
            f"{rows.repeats}. The errors take its rows as independent, and say nothing of "
            "other animals.",
        )
    elif n < max(FEW_ANIMALS, 3 * parameters):
        yield Problem(
            "too_few_animals",
            f"Too few animals: {n} for {parameters} parameters. One of them can swing the result, "
            "and the intervals are rough. Pool groups, or add animals.",
        )


def slowing(k: float, se: float, advice: str, sign: str = "") -> Problems:
    """Is there evidence that growth slows at all? `sign` says how a failure shows in the fit."""
    if k <= 0:
        yield Problem(
            "no_asymptote",
            f"{sign}Growth does not slow with size in this sample (k = {k:.3g}), so there is no "
            f"L∞. {advice}",
        )
    elif k < 2 * se:
        yield Problem(
            "uncertain_asymptote",
            f"These data do not show growth slowing: k = {k:.3g} is within two standard errors "
            f"of zero, so L∞ is not determined. {advice}",
        )


def implausible_k(k: float) -> Problems:
    if 0 < k < PLAUSIBLE_K[0] or k > PLAUSIBLE_K[1]:
        yield Problem(
            "implausible_k",
            f"k = {k:.3g} per year is implausible for a fish: half the remaining growth would take "
            f"{np.log(2) / k:.3g} years. Check that time is in years.",
        )


def asymptote(linf: float, largest: float, cv: float = 0, n: int = 1) -> Problems:
    """Is L∞ anywhere near the largest of n animals, whose own limits vary with this CV?"""
    by_chance = np.exp(-cv * scipy.special.ndtri(0.002 / n))  # passed in only one sample of 500
    if largest < NO_OLD * linf:
        yield Problem(
            "linf_extrapolated",
            f"L∞ = {linf:.4g} is far beyond the largest animal ({largest:.4g}). With no old "
            "animals in the sample it is an extrapolation. Quote growth over the sizes sampled, "
            "or add larger animals.",
        )
    elif largest > max(OVERSHOT, by_chance) * linf:
        yield Problem(
            "linf_too_low",
            f"L∞ = {linf:.4g} is far below the largest animal ({largest:.4g}). Check that "
            "animal's record, and whether the sample mixes groups that grow differently.",
        )
