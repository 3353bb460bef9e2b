"""ELEFAN: find the growth curve that passes through the most peaks of a catch."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Limit, Problem, at_most, count, number
from growthlab.fitting import diagnosis
from growthlab.methods.lengths import surface
from growthlab.methods.lengths.elefan_fast import Targets, best_anchors
from growthlab.report import draw, inherit
from growthlab.tables.frequencies import by_sample, catch_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DISTANT = 0.2  # a curve is another answer if its L∞ or its k is this share away from the best


def restructure(counts: Array, window: int) -> Array:
    """Turn one sample's counts into points: above zero on a peak, and below it in a trough."""
    first, last = np.flatnonzero(counts)[[0, -1]]
    n = counts[first : last + 1]  # the empty classes at either end get no points
    around = np.lib.stride_tricks.sliding_window_view(np.pad(n, window // 2), window)
    ratio = np.divide(n, around.mean(axis=1), out=np.zeros(len(n)), where=n > 0)
    points = np.round(ratio / ratio.mean() - 1, 12)  # so that rounding error makes no peak

    lonely = 2.0 ** (around == 0).sum(axis=1)  # each empty neighbour halves a peak
    points = np.where(points > 0, points / lonely, points)
    points[-1] = max(points[-1], 0)  # the last two classes are too sparse to trust as troughs
    if len(n) > 1 and points[-2] < 0:
        points[-2] /= 2

    above, below = points[points > 0].sum(), -points[points < 0].sum()
    points[points < -1 + 1e-8] = 0  # an empty class is no trough, unless it was just halved
    if below > 0:
        points[points < 0] *= above / below  # give the troughs the weight of the peaks
    return np.pad(points, (first, len(counts) - 1 - last))


def peaks_in(points: Array) -> list[Array]:
    """The classes of each peak. A peak is a run of classes with points above zero."""
    high = np.flatnonzero(points > 0)
    return np.split(high, np.flatnonzero(np.diff(high) > 1) + 1) if len(high) else []


def available(points: Array) -> float:
    """The most that a curve could collect from one sample: the top of every peak."""
    return sum(points[peak].max() for peak in peaks_in(points))


def oldest(k: ArrayLike) -> Array:
    """Age groups are followed to the birthday by which they have reached 95% of L∞."""
    return np.ceil(np.round(np.log(20) / np.asarray(k), 9))


def explained(linf: float, k: float, t0: float, edges: Array, time: float, points: Array) -> float:
    """What a curve collects from the sample of one `time`, whose classes have these `edges`."""
    # Each year's young had length 0 at t₀.
    ages = np.arange(1, int(oldest(k)) + 1) - (t0 - time) % 1
    lengths = linf * (1 - np.exp(-k * ages))
    hits = np.diff(np.searchsorted(lengths.round(9), edges.round(9)))  # age groups in each class
    total = np.sum(hits * np.minimum(points, 0))  # a trough costs every time that it is hit
    for peak in peaks_in(points):  # but a peak pays only once
        if hits[peak].sum() == 1:
            total += np.sum(hits[peak] * points[peak])
        elif hits[peak].sum() > 1:
            total += points[peak].max()
    return total


def rn(esp: ArrayLike, asp: float) -> Array:
    """The score, from the explained and the available sums of peaks. It is 1 at the very best."""
    return (10 ** (np.asarray(esp) / asp) / 10).round(10)  # so that equal sums of points tie


@dataclass(frozen=True, repr=False, eq=False)
class ElefanScores(surface.GridScores):
    esp: float  # the points that the best curve collects
    asp: float  # the points that were there to collect
    restructured: pd.DataFrame = field(repr=False)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the restructured samples with the best curves through them. Returns the axes."""
        return draw(self, ax)

    def plot_surface(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the score of every pair, and mark the best and any near ties. Returns the axes."""
        return draw(self, ax, surface=True)


def elefan(
    frequencies: pd.DataFrame,
    *,
    linf: ArrayLike,
    k: ArrayLike,
    width: float | None = None,
    window: int = 5,
) -> ElefanScores:
    """Score each pair of `linf` and `k` by the peaks of a catch that its curve passes through.

    `frequencies` needs `length`, the lower limit of a class; `time`, the date of the sample in
    years; and the count `n`. A class with no row is empty. The class `width` defaults to the
    smallest step between limits. Other layouts go through `read`.

    Each sample is restructured: a class gets points for standing above the average of the
    `window` classes around it, and loses points for lying below. A curve collects the points of
    the classes in which it puts an age group. With ESP their sum, and ASP the most there is::

        Rn = 10^(ESP/ASP) / 10

    Each pair gets its best anchor t₀, the time of year at which the curve has length zero. The
    search for it is exact. Of equal scores, the lowest L∞ wins, and then the lowest k.

    The report has the best `params`, its `esp`, the `asp`, the `surface` of Rn with a row for each
    L∞, the surface's `peaks` from the highest down, the `restructured` samples with a column for
    each time, `problems`, and `ok`, which is False if the best score is on the edge of the grid.
    `plot()` and `plot_surface()` draw it. Rn is no likelihood, and gives no interval.

    Assumes one short birth season a year, age groups that show as separate modes, and growth
    with no season. The `window`, an odd number, should span about one mode.

    Source: Pauly & David (1981), known through R's TropFishR, and checked against that alone.
    """
    catch = catch_of(frequencies, width, "ELEFAN")
    if count("window", window, least=3, most=Limit.CLASSES) % 2 == 0:
        raise DataError(f"window must be odd, so that a class is in its middle, not {window}.")
    counts, (linfs, ks) = by_sample(catch), surface.grid_of(linf, k)
    number("The smallest k", ks[0], least=round(np.log(20) / Limit.YEARS, 3))
    what = "Pairs of linf and k times samples times classes"
    at_most(what, len(linfs) * len(ks) * counts.size, Limit.ELEFAN_SCORES, surface.COARSER)
    edges = np.append(counts.index, counts.index[-1] + catch.width)
    if round(edges[1] / linfs[-1], 9) >= 1:
        raise DataError(surface.OTHER_UNIT, code="unit_slip")

    restructured = counts.apply(restructure, raw=True, window=int(window))
    samples = dict(zip(restructured.columns, restructured.to_numpy().T, strict=True))
    asp = float(sum(map(available, samples.values())))
    if asp == 0:
        said = "No class stands above its neighbours, so there are no peaks to follow."
        raise DataError(said, code="no_peaks")

    def esp(linf: float, k: float, t0: float) -> float:
        return sum(explained(linf, k, t0, edges, *sample) for sample in samples.items())

    targets = Targets.of(samples, [peaks_in(points) for points in samples.values()])
    most, t0 = best_anchors(linfs.values, ks.values, oldest(ks), edges, targets)  # for every pair
    scores = pd.DataFrame(rn(most, asp), linfs, ks)
    peaks = surface.peaks_of(scores, t0, lambda *curve: float(rn(esp(*curve), asp)))
    best = peaks.iloc[0]
    collected = float(esp(best["linf"], best["k"], best["t0"]))
    note = (
        f"The best curve collects {collected:.3g} of the {asp:.3g} points available. Its score, "
        "Rn, is no likelihood, and gives no interval."
    )
    title, doubts = "ELEFAN: the highest scores", diagnose(best, scores, counts, catch.width)
    parts = {"esp": collected, "asp": asp, "restructured": inherit(restructured, frequencies)}
    return ElefanScores.of(
        title, frequencies, scores, peaks, [*catch.remarks, *doubts], note, **parts
    )


def diagnose(
    best: pd.Series, scores: pd.DataFrame, counts: pd.DataFrame, width: float
) -> Iterator[Problem]:
    """What is doubtful in the best pair, and in the samples."""
    pairs = scores.stack().rename("score").reset_index()
    away = np.maximum(abs(pairs["linf"] / best["linf"] - 1), abs(pairs["k"] / best["k"] - 1))
    ties = pairs[(away.round(9) > DISTANT) & (pairs["score"] >= surface.NEAR_BEST * best["score"])]
    if len(ties):
        other = ties.loc[ties["score"].idxmax()]
        yield Problem(
            "near_tie",
            f"A distant curve nearly ties: L∞ {other['linf']:.4g} and k {other['k']:.3g} score "
            f"{other['score']:.3f}, against {best['score']:.3f}. Choose with other evidence.",
        )
    caught = counts.to_numpy() > 0
    yield from diagnosis.asymptote(best["linf"], counts.index[caught.any(axis=1)][-1] + width)
    spanned = sum(np.ptp(np.flatnonzero(sample)) + 1 for sample in caught.T)
    if 2 * caught.sum() < spanned:
        yield Problem(
            "sparse_classes",
            "Most classes within the samples are empty, so single animals pass for peaks. Use "
            "wider classes, or pool samples that are close in time.",
        )
