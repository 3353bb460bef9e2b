"""The fast form of ELEFAN. It finds the most that `explained` in elefan.py can be over t₀.

A trial curve turns each length class into a span of ages, and its points are won whenever an age
group is in that span. As t₀ moves through the year, the total changes only when an age group
crosses the end of a span. So put those moments in order, and keep a running total.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from growthlab.checks import Array
from growthlab.fitting.batches import blocks

INSTANT = 1e-7  # years; moments this close are one, and no anchor lies between them
TIE = 1e-9  # points


@dataclass(frozen=True, eq=False)
class Targets:
    """What a curve can hit. Each has a row for every target, and counts classes from zero."""

    troughs: Array  # columns: time, points, class
    classes: Array  # the classes of peaks: time, points, class, and its peak's two edges
    tops: Array  # whole peaks: time, highest points, and the two edges

    @classmethod
    def of(cls, samples: Mapping[float, Array], peaks: Sequence[list[Array]]) -> "Targets":
        troughs, classes, tops = [], [], []
        for (time, points), own in zip(samples.items(), peaks, strict=True):
            troughs += [(time % 1, points[i], i) for i in np.flatnonzero(points < 0)]
            for peak in own:
                classes += [(time % 1, points[i], i, peak[0], peak[-1] + 1) for i in peak]
                tops.append((time % 1, points[peak].max(), peak[0], peak[-1] + 1))
        return cls(np.array(troughs).reshape(-1, 3), np.array(classes), np.array(tops))


def spans(ages: Array, targets: Targets) -> tuple[Array, Array]:
    """The ages at which each span starts, and ends. `ages` are those at the edges of the classes.

    A peak pays once. An age group that is alone in it wins the points of its class. Where there
    are more, the youngest wins the peak's top, and the others nothing.
    """

    def at(edge: Array) -> Array:
        return ages[:, edge.astype(int)]

    trough = targets.troughs[:, 2]
    own, first, last = targets.classes[:, 2:].T
    alone = at(last) - 1, at(first) + 1
    young, old = at(targets.tops[:, 2]), at(targets.tops[:, 3])
    starts = np.hstack([at(trough), np.maximum(at(own), alone[0]), young])
    ends = [at(trough + 1), np.minimum(at(own + 1), alone[1]), np.minimum(young + 1, old - 1)]
    return starts, np.maximum(np.hstack(ends), starts)


def sweep(ages: Array, targets: Targets) -> tuple[Array, Array]:
    """The highest total for each row of `ages`, and the first t₀ that gives it."""
    time, points = np.vstack([t[:, :2] for t in (targets.troughs, targets.classes, targets.tops)]).T
    starts, ends = spans(ages, targets)

    # A span holds ceil(end − time + t₀) − ceil(start − time + t₀) age groups.
    shifted = np.hstack([starts - time, ends - time]).round(9)
    change, whole = np.concatenate([-points, points]), np.ceil(shifted)
    moments = whole - shifted  # the t₀ at which each ceiling steps up
    order = np.argsort(moments, axis=1)
    moments = np.take_along_axis(moments, order, axis=1)
    totals = (whole @ change)[:, None] + np.cumsum(change[order], axis=1)

    lasts = np.diff(moments, axis=1, append=moments[:, :1] + 1)  # the last runs into next year
    totals[lasts < INSTANT] = -np.inf
    most = totals.max(axis=1)
    best = np.arange(len(ages)), np.argmax(totals >= most[:, None] - TIE, axis=1)
    return most, (moments[best] + lasts[best] / 2).round(9) % 1


@np.errstate(divide="ignore")
def best_anchors(
    linfs: Array, ks: Array, oldest: Array, edges: Array, targets: Targets
) -> tuple[Array, Array]:
    """The highest ESP of each pair of L∞ and k, and its t₀. `oldest` has an age for each k."""
    most, t0 = np.empty((2, len(linfs), len(ks)))
    size = len(targets.troughs) + len(targets.classes) + len(edges)
    for row, linf in enumerate(linfs):
        k_times_age = -np.log1p(-np.minimum(edges / linf, 1))  # endless from L∞ up
        for part in blocks(len(ks), size):
            ages = np.minimum(k_times_age / ks[part, None], oldest[part, None])
            most[row, part], t0[row, part] = sweep(ages, targets)
    return most, t0
