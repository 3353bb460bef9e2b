"""The checks that all estimators share, worded for a biologist.

The thresholds are rules of thumb. They are set so that a well-spread sample passes in silence.
"""

import numpy as np
import scipy

from growthlab.fitting.record import Record

FEW_ANIMALS = 10
PLAUSIBLE_K = (0.01, 3.0)  # per year
NO_OLD = 0.7  # the largest animal, as a share of L∞, below which L∞ is an extrapolation
OVERSHOT = 1.35  # the largest animal, as a multiple of L∞, above which L∞ is too low
NO_YOUNG = 0.6  # the smallest animal, as a share of L∞, above which the young are missing


def few_animals(fit: Record) -> list[str]:
    n, parameters = fit.rows.count, len(fit.model.form.working)
    if n == 1:
        return [
            f"{fit.rows.repeats}. The errors take its rows as independent, and say nothing of "
            "other animals."
        ]
    if n >= max(FEW_ANIMALS, 3 * parameters):
        return []
    return [
        f"Too few animals: {n} {'rows' if fit.animals is None else 'animals'} for {parameters} "
        "parameters. One of them can swing the result, and the intervals are rough. Pool groups, "
        "or fit fewer parameters."
    ]


def slowing(k: float, se: float, advice: str) -> list[str]:
    """Is there evidence that growth slows at all?"""
    if k <= 0:
        return [
            f"Growth does not slow with size in this sample (k = {k:.3g}), so there is no L∞. "
            + advice
        ]
    if k < 2 * se:
        return [
            f"These data do not show growth slowing: k = {k:.3g} is within two standard errors "
            f"of zero, so L∞ is not determined. {advice}"
        ]
    return []


def implausible_k(k: float) -> list[str]:
    if not (0 < k < PLAUSIBLE_K[0] or k > PLAUSIBLE_K[1]):
        return []
    return [
        f"k = {k:.3g} per year is implausible for a fish: half the remaining growth would take "
        f"{np.log(2) / k:.3g} years. Check that time is in years."
    ]


def reach_of(cv: float, n: int) -> float:
    """The multiple of L∞ that the largest of n animals passes in only one sample of 500."""
    return float(np.exp(-cv * scipy.special.ndtri(0.002 / n)))


def asymptote(linf: float, largest: float, scatter: float = 1) -> list[str]:
    """Is L∞ anywhere near the largest animal? `scatter` alone can put it at that multiple of L∞."""
    if largest < NO_OLD * linf:
        return [
            f"L∞ = {linf:.4g} is far beyond the largest animal ({largest:.4g}). With no old "
            "animals in the sample it is an extrapolation. Quote growth over the sizes sampled, "
            "or add larger animals."
        ]
    if largest > max(OVERSHOT, scatter) * linf:
        return [
            f"L∞ = {linf:.4g} is far below the largest animal ({largest:.4g}). Check that "
            "animal's record, and whether the sample mixes groups that grow differently."
        ]
    return []
