"""Lengths at age from gear that takes only some lengths: `fit_curve(caught=(low, high))`."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, DataError, Numbers, Problem, number, refuse
from growthlab.fitting import Problems

Limits = tuple[float, float]
EVERY_LENGTH = (-np.inf, np.inf)
COPIED = 0.35  # the animals expected exactly on a limit, below which one that is there is a sign
THIN = 0.02  # with no larger share of the animals just inside it, an upper limit does little


def log_density(length: Numbers, mu: Array, sd: Array, low: float, high: float) -> Array:
    """How likely a length is, as a logarithm, among the sharks of its age that can be caught.

    It is the bell curve about `mu`, divided by the share of that curve between the limits.
    """
    bell = log_bell((length - mu) / sd) - np.log(sd)
    return bell - log_share((low - mu) / sd, (high - mu) / sd)


def log_bell(z: Array) -> Array:
    """The logarithm of the standard normal density."""
    return -(z**2) / 2 - np.log(2 * np.pi) / 2


def log_share(lower: Array, upper: Array) -> Array:
    """ln(Φ(upper) − Φ(lower)). Φ loses its digits near 1, so the upper tail is mirrored."""
    first, last = np.where(lower > 0, -upper, lower), np.where(lower > 0, -lower, upper)
    whole = scipy.special.log_ndtr(last)
    return whole + np.log1p(-np.exp(scipy.special.log_ndtr(first) - whole))


def caught_scores(mu: Array, sd: Array, limits: Limits) -> tuple[Numbers, Numbers, Numbers]:
    """ln of the share that can be caught; and among those, the mean of z = (L − μ)/s, and of z²."""
    if limits == EVERY_LENGTH:
        return 0.0, 0.0, 1.0
    lower, upper = ((limit - mu) / sd for limit in limits)
    if np.isinf(limits).any():  # the same, at half the cost
        share = scipy.special.log_ndtr(-lower if np.isinf(limits[1]) else upper)
    else:
        share = log_share(lower, upper)
    mean, square = np.zeros_like(share), np.ones_like(share)
    for limit, edge, sign in [(limits[0], lower, 1), (limits[1], upper, -1)]:
        if np.isfinite(limit):
            push = sign * np.exp(log_bell(edge) - share)
            mean, square = mean + push, square + edge * push
    return share, mean, square


def gear_limits(
    caught: tuple[float | None, float | None] | None, table: pd.DataFrame, length: Array
) -> Limits:
    """Check the limits, and that every animal lies within them."""
    if caught is None:
        return EVERY_LENGTH
    if not isinstance(caught, tuple | list | np.ndarray) or len(caught) != 2:
        raise DataError(
            f"caught must be a pair (low, high), not {caught!r}. Use None for an end with no limit."
        )
    low, high = EVERY_LENGTH
    if caught[0] is not None:
        low = number("The lower limit of caught", caught[0], least=0) or low
    if caught[1] is not None and caught[1] != np.inf:
        high = number("The upper limit of caught", caught[1], above=max(low, 0))
    refuse(
        table,
        (length < low) | (length > high),
        f"Column 'length' is outside caught={tuple(caught)}",
        f"The lengths run from {length.min():g} to {length.max():g}. Check the limits and their "
        "unit. If the gear takes only a few beyond a limit, leave those rows out.",
        code="outside_gear",
    )
    return low, high


def in_words(limits: Limits) -> str:
    low, high = limits
    if np.isfinite(limits).all():
        return f"from {low:g} to {high:g}"
    return f"above {low:g}" if np.isfinite(low) else f"below {high:g}"


class Strip(NamedTuple):
    """The lengths just inside a limit."""

    width: float
    seen: int  # the number of animals there
    chances: Array  # each animal's chance of lying there, if the fit is right


def blunt_limit(name: str, limit: float, length: Array, strip: Strip) -> Problems:
    """Are there as many animals just inside a limit as a sharp one would leave?

    A limit that was copied from the sample passes that test, since the fit bends to suit it. Its
    sign is an animal on the limit, where animals are too few for chance to put one. Few lie near
    even a true lower limit, so there the animal must be exactly on it.
    """
    expected, spread = strip.chances.sum(), np.sqrt(np.sum(strip.chances * (1 - strip.chances)))
    rounding = np.diff(np.unique(length)).min(initial=np.inf)
    exact = np.any(length == limit) and strip.seen * rounding < COPIED * strip.width
    near = 0 <= limit - length.max() < strip.width / 8 and strip.seen <= THIN * len(length)
    cure = "Move the limit in to where the gear takes every animal, and leave out those beyond it."
    if expected - strip.seen - 0.5 > 2.5 * spread:
        yield Problem(
            "gradual_gear",
            f"The {name} limit does not look sharp: {strip.seen} animals lie just inside "
            f"{limit:g}, where {expected:.0f} are expected. If the gear's catch tails off there, "
            f"some bias remains. {cure}",
        )
    elif exact or near:
        yield Problem(
            "gradual_gear",
            f"The {name} limit, {limit:g}, seems to be the last length in the sample, and not a "
            f"limit of the gear. Where a catch tails off, that corrects almost nothing. {cure}",
        )
