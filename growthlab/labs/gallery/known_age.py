"""Lab: how long must pups be followed before their curve can be told from a line?"""

from functools import lru_cache

import numpy as np
import scipy

from growthlab.checks import Array
from growthlab.fitting.batches import blocks
from growthlab.fitting.comparison import f_probability
from growthlab.labs.gallery.shared import IN_LENGTH, curved_fits, fixed_draws, level, share
from growthlab.labs.spec import Frame, Mark, Marks, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.ages.fit_curve import linear_model
from growthlab.simulate.ages import aged
from growthlab.simulate.sharks import Population

STUDIES, MOST, ERROR_SD = 400, 480, 3.5  # the error includes the spread of lengths at birth
OLDEST = (2, 3, 5, 7, 10, 13, 16, 20)
AGES, SHARES = np.linspace(0, 20, 21), np.linspace(0, 1, 15)


def slows(age: Array, length: Array) -> Array:
    """Whether each study bends downward, by the F test of a parabola against a line.

    A parabola needs no search, and nearly always agrees with the von Bertalanffy curve. `length`
    may hold several sets of studies, so long as their ages are in proportion to these.
    """
    n, tilt = age.shape[1], age - age.mean(axis=1, keepdims=True)
    tilt /= np.sqrt(np.vecdot(tilt, tilt))[:, None]
    quadratic = tilt**2 - 1 / n
    quadratic -= (
        np.vecdot(quadratic, tilt)[:, None] * tilt
    )  # the part of age² that no line can match
    sag = np.vecdot(length, quadratic) / np.sqrt(np.vecdot(quadratic, quadratic))
    about_mean = np.vecdot(length, length) - length.sum(axis=-1) ** 2 / n
    line_rss = about_mean - np.vecdot(length, tilt) ** 2
    p = f_probability(n * np.log(line_rss / (line_rss - sag**2)), 1, n, n - 3)
    return (p < 0.05) & (sag < 0)


@lru_cache(maxsize=64)
def _powers(waits: tuple[float, ...], n: int, cv: float) -> Array:
    """The share of studies that see the bend, for each of these oldest ages."""
    sharks, found = Population(334, 0.047, 75, k_cv=cv), []
    for rows in blocks(STUDIES, n, 10_000):
        draws = fixed_draws(STUDIES, MOST)[rows, :n]
        lengths = sharks.lengths(draws.normal, *(wait * draws.uniform[0] for wait in waits))
        found.append(slows(draws.uniform[0], np.array(lengths) + ERROR_SD * draws.normal[2]))
    return np.hstack(found).mean(axis=1)


def _first_study(oldest: float, n: int, cv: float) -> Marks:
    sharks = Population(334, 0.047, 75, k_cv=cv)
    data = aged(sharks, fixed_draws(STUDIES, MOST)[:1, :n], (0, oldest), ERROR_SD)
    (model, curved), straight = curved_fits(data), linear_model(IN_LENGTH).solve(data)
    intercept, slope = straight.theta[0]
    scores = np.tile(scipy.special.ndtri((np.arange(200) + 0.5) / 200), (2, 1))

    def line(ages: Array) -> Array:
        return intercept + slope * ages

    def curve(ages: Array) -> Array:
        return model.equation.expected(curved.theta, {"age": ages})[0]

    def true_mean(ages: Array) -> Array:
        return sharks.lengths(scores, ages[:, None])[0].mean(axis=1)

    age, length, seen = data["age"][0], data["length"][0], oldest * SHARES
    return {
        "sharks": (age, length),
        "line": (AGES, line(AGES)),
        "curve": (AGES, curve(AGES)),
        "true": (AGES, true_mean(AGES)),
        "residuals": (100 * age / oldest, length - line(age)),
        "flat": ([0, 100], [0, 0]),
        "fitted_bend": (100 * SHARES, curve(seen) - line(seen)),
        "true_bend": (100 * SHARES, true_mean(seen) - line(seen)),
    }


def compute(oldest: float, n: float, cv: float) -> Frame:
    power = float(_powers((oldest,), int(n), cv)[0])
    return Frame(
        _first_study(oldest, int(n), cv)
        | {
            "power": (OLDEST, 100 * _powers(OLDEST, int(n), cv)),
            "here": (oldest, 100 * power),
            "aim": level(80),
        },
        f"With {n:.0f} pups followed for up to {oldest:g} years, {share(power)} of studies find "
        "that growth slows (a curve beats the line, at p < 0.05).",
        {"power": power},
    )


known_age = Lab(
    "known_age",
    "A curve, or a line?",
    [
        Slider("oldest", "Oldest recapture", OLDEST, 10, 0.5, "yr"),
        Slider("n", "Pups recaptured", (30, 60, 120, 240, MOST), 240, 10),
        Slider("cv", "CV of k", (0, 0.05, 0.1, 0.2, 0.34, 0.45), 0.34, 0.01),
    ],
    [
        Panel(
            "One study, and two fits",
            [
                Mark("sharks", "points", "data", faint=True),
                Mark("line", "line", "rival", "Line"),
                Mark("curve", "line", "estimate", "Curve"),
                Mark("true", "line", "truth", "True mean"),
            ],
            x=("Age (years)", 0, 20),
            y=("Length (cm)", 55, 300),
        ),
        Panel(
            "The same study, less its line",
            [
                Mark("residuals", "points", "data", faint=True),
                Mark("flat", "line", "rival"),
                Mark("fitted_bend", "line", "estimate"),
                Mark("true_bend", "line", "truth"),
            ],
            x=("Age (% of the oldest)", 0, 100),
            y=("Residual (cm)", -70, 70),
        ),
        Panel(
            f"How many of {STUDIES} studies see it bend",
            [
                Mark("aim", "line", "data", "A usual aim, 80%"),
                Mark("power", "line", "estimate"),
                Mark("here", "points", "estimate", "Your design"),
            ],
            x=("Oldest recapture (years)", 0, 21),
            y=("Studies (%)", -3, 104),
        ),
    ],
    compute,
    {
        "Like the dusky pups": {"oldest": 5},
        "Identical sharks": {"cv": 0},
        "A patient study": {"oldest": 16},
    },
)
