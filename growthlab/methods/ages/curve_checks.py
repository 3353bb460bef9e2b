"""What the residuals say of a curve: of its shape, of its scatter, and of how it was sampled."""

from collections.abc import Callable

import numpy as np
import scipy

from growthlab.checks import Note, Problem
from growthlab.fitting import LeastSquares, Misfit, Problems, Remarks
from growthlab.fitting.misfit import ALARM
from growthlab.methods.ages.likelihood import Sampling

TOO_NARROW = 1.25  # a standard error that is short by this factor gives 88% intervals, not 95%
MISSING = 4.5  # where so many animals are expected, chance leaves none in one sample of 100
NO_SIGN = Note(
    "unseen_bias",
    "Wrong ages or selective gear can bias a curve, and leave no sign. See age_cv= and caught=, or "
    "simulate your study, as check_design() does for tags.",
)


def wrong_shape(
    misfit: Misfit, column: str, parameters: int, cure: Callable[[], str], alarm: float = ALARM
) -> Problems:
    """The `cure` is worked out only if it is needed."""
    if misfit.makes_a_wave(misfit.fit.data[column][0], parameters, alarm):
        yield Problem(
            "wrong_shape",
            f"The curve has the wrong shape: the animals lie above it at some {column}s, and below "
            f"it at others. Its estimates may be far outside their intervals. {cure()}",
        )


def seasons(misfit: Misfit) -> Problems:
    """Ages with fractions of a year can show a yearly wave. Only a very clear one matters."""
    turn = 2 * np.pi * (misfit.fit.data["age"][0] % 1)
    wave = np.column_stack([np.sin(turn), np.cos(turn) - 1]) * (misfit.sd * misfit.local)[:, None]
    if misfit.mean_follows(wave, 2).p < ALARM / 200:
        yield Problem(
            "wrong_shape",
            "The curve has the wrong shape: the animals lie above it at one time of year, and "
            "below it at another. The library reference has a seasonal Curve.",
        )


def uneven_scatter(misfit: Misfit, other_errors: bool = False) -> Problems:
    """Least squares takes one size of scatter for all. That matters only if the errors suffer."""
    fit = misfit.fit
    if fit.animals is not None or not isinstance(fit.model.errors, LeastSquares):
        return  # the errors allow for it already
    found = misfit.scatter_follows(fit.expected)
    if found.p < ALARM and (times := misfit.too_narrow()) > TOO_NARROW:
        cure = "Use confint(method='robust')"
        if other_errors and found.rises != fit.model.errors.logged:
            cure += f", or try error={'proportional' if found.rises else 'additive'!r}"
        yield Problem(
            "wrong_scatter",
            f"The large animals scatter {'more' if found.rises else 'less'} than this fit assumes, "
            f"so a standard error should be about {times:.1f} times as large. {cure}.",
        )


def cut_off(misfit: Misfit) -> Problems:
    """A sample thins out towards its longest animal, unless the gear stops there."""
    fit = misfit.fit
    length = fit.data["length"][0]
    longest = length.max() + np.diff(np.unique(length)).min(initial=np.inf) / 2  # for rounding
    room = np.log(longest / length) if fit.model.errors.logged else longest - length
    missing = scipy.special.ndtr(-(room / misfit.sd + misfit.z) / misfit.local).sum()
    if missing * fit.rows.count / len(length) > MISSING:
        yield Problem(
            "sizes_cut_off",
            f"No animal is longer than {length.max():g}, where this fit expects {missing:.0f}. If "
            "the gear cannot take them, L∞ is too low and k too high: see caught=. Animals that "
            "share one L∞, and differ in k, leave the same sign.",
        )


def diagnose_residuals(misfit: Misfit, parameters: int, rival: Callable[[], str]) -> Remarks:
    """For any curve of length against age. A wrong shape would be to blame for what follows it."""
    errors = misfit.fit.model.errors
    yield from misfit.outliers()
    if shape := list(wrong_shape(misfit, "age", parameters, rival)) or list(seasons(misfit)):
        yield from shape
        return
    weighted = "row_weight" in misfit.fit.data or misfit.fit.rows.means
    yield from uneven_scatter(misfit, other_errors=not weighted)
    if not (weighted or isinstance(errors, Sampling) and np.isfinite(errors.limits[1])):
        yield from cut_off(misfit)
