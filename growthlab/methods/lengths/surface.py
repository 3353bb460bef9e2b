"""A grid of L∞ (its rows) and k (its columns), and the peaks of the scores on it."""

from collections.abc import Callable, Sized
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Limit, Note, Problem, at_most, lengths
from growthlab.report import Report, inherit, titled

NEAR_BEST = 0.9  # with this share of the best score, another pair nearly ties
COARSER = "Use a coarser grid."
OTHER_UNIT = "Every length class reaches every linf. Give them in the same unit."
ON_THE_EDGE = Problem(
    "edge_of_grid",
    "The best score is on the edge of the grid, so it may be no peak at all. Widen the "
    "grid. If the best follows the edge outward, these lengths do not fix the curve.",
)


@dataclass(frozen=True, repr=False, eq=False)
class GridScores(Report):
    highest: pd.DataFrame  # the first five peaks of the surface
    params: pd.Series
    ok: bool
    peaks: pd.DataFrame = field(repr=False)
    surface: pd.DataFrame = field(repr=False)

    @classmethod
    def of(
        cls,
        title: str,
        frequencies: pd.DataFrame,
        surface: pd.DataFrame,
        peaks: pd.DataFrame,
        remarks: list[Note],
        note: str,
        **parts: object,
    ) -> Self:
        """The report on a surface, with the `remarks` on the table and on the method's scores."""
        best = peaks.iloc[0]
        remarks = [ON_THE_EDGE, *remarks] if best["edge"] else remarks
        title, notes, ok = titled(title, frequencies), (*remarks, note), not best["edge"]
        params = best[["linf", "k", "t0"]].astype(float).rename("estimate")
        surface = inherit(surface, frequencies)
        return cls(title, notes, peaks.head(), params, ok, peaks, surface, **parts)


def grid_of(linf: ArrayLike, k: ArrayLike) -> tuple[pd.Index, pd.Index]:
    """The values to try, checked and in rising order."""
    linfs, ks = _values("linf", linf), _values("k", k)
    at_most("The pairs of linf and k", len(linfs) * len(ks), Limit.GRID_POINTS, COARSER)
    return linfs, ks


def _values(name: str, values: ArrayLike) -> pd.Index:
    if isinstance(values, Sized):  # before a long range is unpacked
        at_most(f"The number of values of {name}", len(values), Limit.GRID_POINTS)
    grid = np.unique(lengths(pd.DataFrame({name: np.ravel(values)}), name))
    if len(grid) < 3:
        said = f"{name} must list 3 or more values to try, as np.linspace(low, high) does."
        raise DataError(said, code="too_few_values")
    return pd.Index(grid, name=name)


def ridge(scores: Array, point: tuple[int, ...]) -> Array:
    """The points that can be reached from this one without falling far below it."""
    regions = scipy.ndimage.label(scores >= NEAR_BEST * scores[point], np.ones((3, 3)))[0]
    return regions == regions[point]


def peaks_of(
    surface: pd.DataFrame, t0: Array, equation: Callable[[float, float, float], float]
) -> pd.DataFrame:
    """The peaks, highest first. A bump on a higher one's ridge is none, and nor is a later tie.

    The fast form has drawn the `surface`. A peak's own score comes from the plain `equation`.
    """
    scores, peaks = surface.to_numpy(), []
    bumps = np.argwhere(scores == scipy.ndimage.maximum_filter(scores, 3, mode="nearest"))
    for i, j in bumps[np.argsort(-scores[*bumps.T], kind="stable")[:300]]:
        if np.where(ridge(scores, (i, j)), scores, -1).argmax() == i * scores.shape[1] + j:
            curve = surface.index[i], surface.columns[j], t0[i, j]
            edge = i in (0, scores.shape[0] - 1) or j in (0, scores.shape[1] - 1)
            peaks.append((*curve, equation(*curve), edge))
    return pd.DataFrame(peaks, columns=["linf", "k", "t0", "score", "edge"])
