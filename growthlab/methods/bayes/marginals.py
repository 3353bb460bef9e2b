"""From the grid to one parameter at a time, and to random draws of them all."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Numbers
from growthlab.methods.bayes.grid import Grid, middles


@dataclass(frozen=True, eq=False)
class Cells:
    """The posterior of k or of the error, as the weight in each cell."""

    edges: Array
    weight: Array

    def moments(self) -> tuple[float, float]:
        """The mean and the SD."""
        values = middles(self.edges)
        mean = float(self.weight @ values)
        return mean, float(np.sqrt(self.weight @ (values - mean) ** 2))

    def quantile(self, share: float) -> float:
        return float(np.interp(share, np.append(0, self.weight.cumsum()), self.edges))

    def density(self, values: Array) -> Array:
        inside = (values >= self.edges[0]) & (values <= self.edges[-1])
        return inside * np.interp(values, middles(self.edges), self.weight / np.diff(self.edges))


@dataclass(frozen=True, eq=False)
class Normals:
    """The posterior of a length, as one normal curve for each cell, cut off below `least`.

    A cell spans a range of k, along which its centre shifts. Quantiles and densities widen each
    curve by that `smear`, or a thin ridge would come out as a comb. Means and SDs need none.
    """

    weight: Array
    centre: Array
    sd: Array
    smear: Numbers = 0
    least: float = -np.inf

    def _curves(self) -> tuple[Array, Array]:
        """The width of each curve, and the log of the share of it that is not cut off."""
        width = np.hypot(self.sd, self.smear)
        return width, scipy.special.log_ndtr((self.centre - self.least) / width)

    def moments(self) -> tuple[float, float]:
        """The mean and the SD."""
        means, variances = self.centre, self.sd**2
        if self.least > -np.inf:
            rise, loss = cut_off((self.centre - self.least) / self.sd)
            means, variances = means + rise * self.sd, variances * (1 - loss)
        mean = float(self.weight @ means)
        return mean, np.sqrt(self.weight @ (variances + (means - mean) ** 2))

    def quantile(self, share: float) -> float:
        width, log_kept = self._curves()

        def excess(value: float) -> float:
            above = np.exp(scipy.special.log_ndtr((self.centre - value) / width) - log_kept)
            return 1 - self.weight @ above - share

        mean, sd = self.moments()
        reach = 2 * sd / np.sqrt(min(share, 1 - share))  # far enough, by Chebyshev's inequality
        low, high = max(mean - reach, self.least), mean + reach
        return float(scipy.optimize.brentq(excess, low, high, xtol=1e-6 * sd))

    def density(self, values: Array) -> Array:
        width, log_kept = self._curves()
        logs = -np.log(width * np.sqrt(2 * np.pi)) - log_kept
        heights = [
            self.weight @ np.exp(logs - ((value - self.centre) / width) ** 2 / 2)
            for value in np.maximum(values, self.least)
        ]
        return np.where(values >= self.least, heights, 0)


Marginal = Cells | Normals


def cut_off(z: Array) -> tuple[Array, Array]:
    """Cut a standard normal off below −z: the rise in its mean, and the loss in its variance."""
    rise = np.sqrt(2 / np.pi) / scipy.special.erfcx(-np.minimum(z, 30) / np.sqrt(2))
    return rise, np.clip(rise * (rise + z), 0, 1 - 1e-9)


def marginals_of(grid: Grid) -> dict[str, Marginal]:
    """Each parameter's posterior, whatever the others may be."""
    matter = grid.weight > 1e-12
    weight = grid.weight[matter] / grid.weight[matter].sum()
    linf, variance = grid.centre("linf"), grid.covariance("linf", "linf")
    smear = np.gradient(linf, axis=0) / 2
    birth_length = {}
    if "birth_length" in grid.priors.normal:
        birth = grid.centre("birth_length")
        birth_sd = np.sqrt(grid.covariance("birth_length", "birth_length"))
        birth_length["birth_length"] = Normals(weight, birth[matter], birth_sd[matter], least=0)
        # Cutting off negative birth lengths moves L∞ too. It keeps its exact mean and variance.
        rise, loss = cut_off(birth / birth_sd)
        shared = grid.covariance("linf", "birth_length") / birth_sd
        linf, variance = linf + shared * rise, variance - shared**2 * loss
    return {
        "linf": Normals(weight, linf[matter], np.sqrt(variance[matter]), smear[matter]),
        "k": Cells(grid.edges["k"], grid.weight.sum(axis=1)),
        **birth_length,
        "error_sd": Cells(grid.edges["error_sd"], grid.weight.sum(axis=0)),
    }


def draw(grid: Grid, n: int, rng: np.random.Generator) -> pd.DataFrame:
    """Pick cells by their weight, a point within each, and then the lengths."""
    picked = rng.choice(grid.weight.size, n, p=grid.weight.ravel())
    cell, within = np.unravel_index(picked, grid.weight.shape), rng.random((2, n))
    drawn = {
        name: edges[place] * (edges[place + 1] / edges[place]) ** part
        for (name, edges), place, part in zip(grid.edges.items(), cell, within, strict=True)
    }

    def centre(name: str) -> Array:  # which follows k across its cell
        values = grid.centre(name)
        return values[cell] + np.gradient(values, axis=0)[cell] * (within[0] - 0.5)

    linf, variance = centre("linf"), grid.covariance("linf", "linf")[cell]
    if "birth_length" in grid.priors.normal:
        birth = centre("birth_length")
        birth_sd = np.sqrt(grid.covariance("birth_length", "birth_length")[cell])
        log_share = scipy.special.log_ndtr(birth / birth_sd) - rng.standard_exponential(n)
        z = -scipy.special.ndtri_exp(log_share)  # normal, among the values that keep it positive
        shared = grid.covariance("linf", "birth_length")[cell] / birth_sd
        drawn["birth_length"] = birth + birth_sd * z
        linf, variance = linf + shared * z, np.maximum(variance - shared**2, 0)
    return pd.DataFrame({"linf": rng.normal(linf, np.sqrt(variance)), **drawn})
