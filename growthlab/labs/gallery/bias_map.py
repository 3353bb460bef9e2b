"""Where Fabens's method aims, for every measurement error and growth CV: the Fabens lab's map.

The aim is the k that an endless study would find, so it is all bias and no luck. Such a study is
stood in for by a few sharks that span the ages, times at liberty and growth rates, each weighted
by how common its kind is (Gaussian quadrature).
"""

from functools import lru_cache

import numpy as np
from contourpy import contour_generator
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.legendre import leggauss

from growthlab.checks import Array
from growthlab.labs.gallery.shared import signed
from growthlab.labs.gallery.tagging_study import CV, ERROR, SAMPLES, population
from growthlab.labs.spec import Mark, Marks, Panel
from growthlab.methods.tags.fabens import fabens_model
from growthlab.simulate.tags import between
from growthlab.tables.tags import tag_batch

ERRORS = np.array([0, 0.5, 1, 1.5, 2, 2.7, 3.7, 5, 6.5, 8.4])
CVS = np.array([0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.36, 0.42, 0.48])
# The contours, as multiples of the true k, and the CV at which each is labelled.
CONTOURS: dict[str, dict[float, float]] = {
    "pups": {6: 0.235, 11: 0.395, 16: 0.125},
    "all": {0.5: 0.3, 0.75: 0.2, 1.25: 0.025},
}


def aims(sample: str, varies: str, linf: float, k: float, errors: Array, cvs: Array) -> Array:
    """The k of an endless study, as a multiple of the truth: a row a CV, and a column an error."""
    # Error at recapture averages out. At release, one SD each way gives the same sum of squares
    # as the whole normal distribution does.
    rules = [leggauss(4), leggauss(4), hermegauss(7), (np.array([-1, 1]), np.ones(2))]
    age, years, score, slip = (x.ravel() for x in np.meshgrid(*(rule[0] for rule in rules)))
    weight = np.prod(np.meshgrid(*(rule[1] for rule in rules)), axis=0).ravel()
    ages, times = SAMPLES[sample]
    age, years = between(ages, (age + 1) / 2), between(times, (years + 1) / 2)

    release, recapture = [], []
    for cv in cvs:
        sharks = population(varies, linf, k, cv)
        first, second = sharks.lengths(np.array([score, score]), age, age + years)
        release += [first + error * slip for error in errors]
        recapture += [second] * len(errors)
    each = (len(release), 1)
    data = tag_batch(np.array(release), np.array(recapture), np.tile(years, each))
    fitted = fabens_model().solve(data | {"row_weight": np.tile(weight, each)}).theta[:, 1]
    return fitted.reshape(len(cvs), len(errors)) / k


def _joined(pieces: list[Array]) -> tuple[Array, Array]:
    """Several lines or areas as one mark."""
    gap = np.full((1, 2), np.nan)
    x, y = np.vstack([gap, *(np.vstack([piece, gap]) for piece in pieces)]).T
    return x, y


def _on_line(pieces: list[Array], cv: float) -> Array:
    """The point of a contour that is nearest to this CV, and clear of the panel's sides."""
    between_corners = [np.linspace(piece[:-1], piece[1:], 8).reshape(-1, 2) for piece in pieces]
    points = np.vstack([np.empty((0, 2)), *between_corners])
    points = points[(points[:, 0] > 1.2) & (points[:, 0] < 7.2) & (points[:, 1] < 0.44)]
    return points[np.argmin(abs(points[:, 1] - cv))] if len(points) else np.full(2, np.nan)


@lru_cache(maxsize=8)
def bias_map(sample: str, varies: str, linf: float, k: float) -> Marks:
    """The marks of the map, all but the marker."""
    ratio = aims(sample, varies, linf, k, ERRORS, CVS)
    ratio[0, 0] = 1 + 1e-6  # exactly 1 but for rounding, which must not choose its side
    # Each bias grows with a variance, so contours are nearly straight between the squares.
    contours = contour_generator(
        ERRORS**2, CVS**2, ratio, line_type="Separate", fill_type="OuterOffset"
    )

    def area(low: float, high: float) -> tuple[Array, Array]:
        return _joined([np.sqrt(np.asarray(outline)) for outline in contours.filled(low, high)[0]])

    def line(level: float) -> list[Array]:
        return [np.sqrt(np.asarray(piece)) for piece in contours.lines(level)]

    levels = CONTOURS[sample]
    x, y = np.transpose([_on_line(line(level), cv) for level, cv in levels.items()])
    return {
        "too_high": area(1, 1e6),
        "too_low": area(-1e6, 1),
        "no_linf": area(-1e6, 0),
        "contours": _joined([piece for level in levels for piece in line(level)]),
        "levels": (x, y, [f"{signed(100 * (level - 1))}%" for level in levels]),
        "cancel": _joined(line(1)),
    }


def marker(error_sd: float, cv: float) -> Marks:
    """The current setting, with lines to it from both axes."""
    return {"here": (error_sd, cv), "crosshair": ([0, error_sd, error_sd], [cv, cv, 0])}


MAP = Panel(
    "Map: the bias in k",
    [
        Mark("too_high", "area", "estimate", "Too high", faint=True),
        Mark("too_low", "area", "other", "Too low", faint=True),
        Mark("no_linf", "area", "other", "Below 0: no L∞"),
        Mark("contours", "line", "data", faint=True),
        Mark("cancel", "line", "truth", "The two cancel"),
        Mark("crosshair", "line", "data"),
        Mark("levels", "text", "data"),
        Mark("here", "points", "rival", "Your setting"),
    ],
    x=(f"{ERROR.label} (cm)", 0, ERRORS[-1]),
    y=(CV.label, 0, CVS[-1]),
)
