"""The fast form: a grid over k and the error alone, with the lengths integrated exactly.

Once k is chosen, the equation is a straight line in L∞ and the birth length. With normal priors
and normal errors, those two are then normal in the posterior as well, and need no grid.
A test holds the result equal to a plain grid over every parameter.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from growthlab.checks import Array
from growthlab.fitting.batches import blocks
from growthlab.methods.bayes.growth import Equation, Growth
from growthlab.methods.bayes.priors import Pair, Priors

CELLS = {"k": 160, "error_sd": 50}
NEGLIGIBLE = 20  # a cell this far below the best, in log weight, is dropped
HEAVIEST = 0.12  # the share of the weight above which a cell is too wide
MOST_CELLS = 1500
ROUNDS = 20


def middles(edges: Array) -> Array:
    """The middle of each cell. Cells are of equal width on a logarithmic scale."""
    return np.sqrt(edges[:-1] * edges[1:])


@dataclass(frozen=True, eq=False)
class Lines:
    """The regression on the lengths at each k, with the lengths counted in SDs of their priors.

    It is turned to directions in which the data inform independently, by a singular value
    decomposition. Each array has a row for each k.
    """

    n: int
    rss: Array  # what no choice of the lengths can explain
    directions: Array
    reach: Array  # how far the predictions move with a step in each direction
    miss: Array  # how far the data lie from the prior's predictions, in each direction


def lines_at(k: Array, equation: Equation, growth: Growth, priors: Priors) -> Lines:
    years, scale = growth.years, np.sqrt(growth.weight)
    linf, linf_sd = priors.normal["linf"]
    birth, birth_sd = priors.normal.get("birth_length", (0, 0))
    start = birth if growth.start is None else growth.start
    parts = []
    for block in blocks(len(k), len(years)):
        rate = k[block, None]
        residual = scale * (growth.length - equation(linf, rate, start, years))
        steps = [equation(linf_sd, rate, 0, years)]
        if "birth_length" in priors.normal:  # which moves no prediction for a tagged animal
            steps.append(equation(0, rate, birth_sd if growth.start is None else 0, years))
        design = np.stack([scale * step for step in steps], axis=-1)
        basis, reach, directions = np.linalg.svd(design, full_matrices=False)
        miss = (residual[:, None] @ basis)[:, 0] * (reach > 1e-12 * reach[:, :1])
        left = residual - (basis @ miss[..., None])[..., 0]
        parts.append((np.vecdot(left, left), directions, reach, miss))
    return Lines(len(years), *map(np.concatenate, zip(*parts, strict=True)))


@dataclass(frozen=True, eq=False)
class Grid:
    """The posterior in cells, with a row for each k and a column for each SD of the error."""

    priors: Priors
    lines: Lines
    edges: dict[str, Array]

    @cached_property
    def _spread(self) -> Array:
        """The variance of each direction's miss: that of the error, plus that of the prior."""
        return middles(self.edges["error_sd"]) ** 2 + self.lines.reach[..., None] ** 2

    @cached_property
    def log_peak(self) -> Array:
        """Log-likelihood plus log prior, at the best lengths for each cell, less constants."""
        lines, sd = self.lines, middles(self.edges["error_sd"])
        misses = (lines.miss[..., None] ** 2 / self._spread).sum(axis=1)
        return -lines.n * np.log(sd) - (lines.rss[:, None] / sd**2 + misses) / 2

    @cached_property
    def log_weight(self) -> Array:
        """The log of each cell's probability, less a constant."""
        k, sd = middles(self.edges["k"]), middles(self.edges["error_sd"])
        room = -np.log(self._spread / sd**2).sum(axis=1) / 2  # that is left for the lengths
        area = np.log(k)[:, None] + np.log(sd)  # cells widen as k and the SD rise
        if "birth_length" not in self.priors.normal:
            return self.log_peak + room + area
        birth_sd = np.sqrt(self.covariance("birth_length", "birth_length"))
        positive = scipy.special.log_ndtr(self.centre("birth_length") / birth_sd)
        return self.log_peak + room + area + positive

    @cached_property
    def weight(self) -> Array:
        return scipy.special.softmax(self.log_weight)

    def _loading(self, name: str) -> Array:
        """How far a length moves with a step in each direction."""
        place = list(self.priors.normal).index(name)
        return self.priors.normal[name][1] * self.lines.directions[:, :, place, None]

    def centre(self, name: str) -> Array:
        """The mean of a length in each cell, before the birth length is cut off at zero."""
        steps = (self.lines.reach * self.lines.miss)[..., None] / self._spread
        return self.priors.normal[name][0] + (self._loading(name) * steps).sum(axis=1)

    def covariance(self, one: str, other: str) -> Array:
        """The covariance of two lengths in each cell, before that cut."""
        left = middles(self.edges["error_sd"]) ** 2 / self._spread
        return (self._loading(one) * self._loading(other) * left).sum(axis=1)


def search_range(name: str, growth: Growth, priors: Priors) -> Pair:
    """The bounds of a uniform prior. A logarithmic grid must start a little above zero."""
    low, high = priors.uniform[name]
    nothing = 1e-6 if name == "k" else 1e-7 * growth.largest
    return max(low, min(nothing, 1e-6 * high)), high


def close_in(log_weight: Callable[[Array], Array], ends: Pair, cells: int) -> Array:
    """The edges of cells that span all the weight along one axis, and little else."""
    for _ in range(ROUNDS):
        edges = np.geomspace(*ends, cells + 1)
        logs = log_weight(edges)
        kept = np.flatnonzero(logs >= logs.max() - NEGLIGIBLE)
        first, last = max(kept[0] - 1, 0), min(kept[-1] + 2, cells)
        if last - first < cells / 2 and edges[last] / edges[first] > 1 + 1e-9:
            ends = edges[first], edges[last]
        elif scipy.special.softmax(logs).max() > HEAVIEST and 2 * cells <= MOST_CELLS:
            ends, cells = (edges[first], edges[last]), 2 * cells
        else:
            break
    return edges


def posterior_grid(equation: Equation, growth: Growth, priors: Priors) -> Grid:
    """Close in on k, and for each set of ks that is tried, on the error."""
    tried: list[Grid] = []

    def along_k(k: Array) -> Array:
        lines = lines_at(middles(k), equation, growth, priors)

        def along_error(sd: Array) -> Array:
            tried[:] = [Grid(priors, lines, {"k": k, "error_sd": sd})]
            return tried[0].log_weight.max(axis=0)

        close_in(along_error, search_range("error_sd", growth, priors), CELLS["error_sd"])
        return tried[0].log_weight.max(axis=1)

    close_in(along_k, search_range("k", growth, priors), CELLS["k"])
    return tried[0]


def best_log_likelihood(equation: Equation, growth: Growth, priors: Priors) -> float:
    """The best fit with the lengths left free, less the same constants as `Grid.log_peak`."""
    n = len(growth.years)

    def along_k(k: Array) -> Array:
        rss = lines_at(middles(k), equation, growth, priors).rss
        sd = np.clip(np.sqrt(rss / n), *search_range("error_sd", growth, priors))
        return -n * np.log(sd) - rss / sd**2 / 2

    ends, cells = search_range("k", growth, priors), 40
    for _ in range(6):  # each round keeps the best cell and its two neighbours
        edges = np.geomspace(*ends, cells + 1)
        logs = along_k(edges)
        best = int(logs.argmax())
        ends, cells = (edges[max(best - 1, 0)], edges[min(best + 2, cells)]), 15
    return float(logs[best])
