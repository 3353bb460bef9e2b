"""A grid of L∞ (its rows) and k (its columns), and the peaks of the scores on it."""

from collections.abc import Sized

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Limit, at_most, lengths

RIVAL = 0.9  # a peak with this share of the best score is a rival
COARSER = "Use a coarser grid."
OTHER_UNIT = "Every length class reaches every linf. Give them in the same unit."
ON_THE_EDGE = (
    "The best score is on the edge of the grid, so it may be no peak at all. Widen the "
    "grid. If the best follows the edge outward, these lengths do not fix the curve."
)


def grid_of(linf: ArrayLike, k: ArrayLike) -> tuple[Array, Array]:
    """The values to try, checked and in rising order."""
    linfs, ks = _values("linf", linf), _values("k", k)
    at_most("The pairs of linf and k", len(linfs) * len(ks), Limit.GRID_POINTS, COARSER)
    return linfs, ks


def _values(name: str, values: ArrayLike) -> Array:
    if isinstance(values, Sized):  # before a long range is unpacked
        at_most(f"The number of values of {name}", len(values), Limit.GRID_POINTS)
    grid = np.unique(lengths(pd.DataFrame({name: np.ravel(values)}), name))
    if len(grid) < 3:
        raise DataError(
            f"{name} must list 3 or more values to try, as np.linspace(low, high) does."
        )
    return grid


def as_surface(scores: Array, linfs: Array, ks: Array) -> pd.DataFrame:
    return pd.DataFrame(scores, pd.Index(linfs, name="linf"), pd.Index(ks, name="k"))


def ridge(scores: Array, peak: tuple[int, ...]) -> Array:
    """The points that can be reached from a peak without falling far below it."""
    regions = scipy.ndimage.label(scores >= RIVAL * scores[peak], np.ones((3, 3)))[0]
    return regions == regions[peak]


def peaks_of(scores: Array, t0: Array, linfs: Array, ks: Array) -> pd.DataFrame:
    """The peaks, highest first. A bump on a higher one's ridge is none, and nor is a later tie."""
    bumps = np.argwhere(scores == scipy.ndimage.maximum_filter(scores, 3, mode="nearest"))
    order = np.argsort(-scores[*bumps.T], kind="stable")
    tops = [top for top in map(tuple, bumps[order[:300]]) if _summit(scores, top) == top]
    i, j = np.array(tops).T
    edge = np.isin(i, [0, len(linfs) - 1]) | np.isin(j, [0, len(ks) - 1])
    return pd.DataFrame(
        {"linf": linfs[i], "k": ks[j], "t0": t0[i, j], "score": scores[i, j], "edge": edge}
    )


def _summit(scores: Array, start: tuple[int, ...]) -> tuple[np.intp, ...]:
    """The first of the highest points on the ridge through `start`."""
    return np.unravel_index(np.where(ridge(scores, start), scores, -1).argmax(), scores.shape)
