"""Curves side by side: how far apart they are, and their weighted average."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, interval, warn
from growthlab.curves import Schnute, VonBertalanffy
from growthlab.fitting import Fit
from growthlab.fitting.comparison import Fits, by_row_only, compare, passed_on, same_data
from growthlab.report import inherit, titled

LengthAtAge = Fit | VonBertalanffy | Schnute | Callable[[Array], Array]


def length_function(curve: LengthAtAge) -> Callable[[Array], Array]:
    """Length as a function of age, from a fit, a curve or such a function."""
    if isinstance(curve, Fit) and curve.response == "length":
        return curve.predict
    if hasattr(curve, "length"):
        return curve.length
    if callable(curve):
        return curve
    name = curve.method if isinstance(curve, Fit) else f"A {type(curve).__name__}"
    raise DataError(f"{name} holds no ages. Pass its .curve(birth_length) instead.", code="no_ages")


def largest_difference(
    reference: LengthAtAge, other: LengthAtAge, ages: tuple[float, float]
) -> pd.Series:
    """Find where two curves are furthest apart, as a percentage of the `reference` length.

    Each is a length-at-age fit or a curve. Returns the `age`, within `ages`, and the `percent`,
    which is above zero if `other` is the longer. A test says whether a difference is real; this
    says whether it matters. The problems of a fit come as a `DataWarning`.

    Source: White et al. (2002).
    """
    grid = np.linspace(*interval("ages", ages), 2001)
    base, compared = (length_function(curve)(grid) for curve in (reference, other))
    if not ((base > 0) & np.isfinite(base + compared)).all():
        raise DataError("A curve has no length at some of these ages. Narrow them, or refit it.")
    both = {"The reference": reference, "The other": other}
    warn(passed_on({name: fit for name, fit in both.items() if isinstance(fit, Fit)}))
    percent = 100 * (compared / base - 1)
    at = np.abs(percent).round(9).argmax()  # the youngest, if the gap is the same at many ages
    name = titled("largest difference", *(getattr(c, "data", None) for c in (reference, other)))
    return pd.Series({"age": grid[at], "percent": percent[at]}, name=name)


def average_curve(fits: Fits, age: ArrayLike) -> pd.Series:
    """The length at each age, averaged over rival fits with the AICc weights of `compare`.

    Lengths are averaged, not parameters: k means something different in each curve. The problems
    of the best fit come as a `DataWarning`.
    """
    named, age = same_data(fits), np.atleast_1d(np.asarray(age, float))
    weights = compare(named).table["weight"].dropna()
    if weights.empty:
        raise DataError("No fit is usable, so there is nothing to average.", code="no_estimate")
    best = weights.index[0]
    said = by_row_only(named[best], "AICc", "its weights are too sure of one curve")
    warn([*said, *passed_on({best: named[best]}, but=said)])
    length = sum(weight * length_function(named[name])(age) for name, weight in weights.items())
    frame, index = named[best].data, pd.Index(age, name="age")
    return inherit(pd.Series(length, index, name=titled("length", frame)), frame)
