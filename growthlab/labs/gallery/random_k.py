"""Lab: the spread of k shapes the spread of growth, and the transition matrix."""

from functools import cache

import numpy as np

from growthlab import datasets
from growthlab.checks import Array
from growthlab.labs.gallery.shared import boxes, ribbon, share
from growthlab.labs.spec import Choice, Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.tags.random_growth import RandomGrowth, log_g, own_k
from growthlab.methods.tags.random_k import random_k as fit_random_k

GROWTH = np.linspace(0, 1, 110) ** 1.8 * 110
STARTS = np.array([[60], [200]])
EDGES = np.arange(50, 351, 25)
MIDDLES = EDGES[:-1] + 12.5
LENGTHS = np.linspace(40, 300, 14)
KS = np.geomspace(1e-5, 5, 2000)


@cache
def _females() -> tuple[RandomGrowth, Array, Array]:
    """The gamma fit to the wild females, with each one's length at release and her own k."""
    females = datasets.load("sevengill").query("setting == 'wild' and sex == 'F'")
    fitted = fit_random_k(females).curve()
    first, second, years = females[["release_length", "recapture_length", "years"]].to_numpy().T
    return fitted, first, own_k(second - first, fitted.linf - first, years)


def _log_g(growth: RandomGrowth, k: Array) -> Array:
    return log_g(k, growth.distribution, growth.k_mean, growth.k_cv)


def _humps(growth: RandomGrowth) -> Array:
    """The density of a year's growth from each start, one in each row and all of one height."""
    density = growth.density(GROWTH, STARTS)
    return np.array([[0.35], [1.35]]) - 0.85 * density / density.max(axis=1, keepdims=True)


def compute(distribution: str, k_mean: float, k_cv: float) -> Frame:
    fitted, release, k = _females()
    yours = RandomGrowth(fitted.linf, k_mean, k_cv, distribution)

    def a_year(length: Array, k: Array) -> Array:
        return (fitted.linf - length) * (1 - np.exp(-k))

    below = np.cumsum(np.exp(_log_g(yours, KS)) * KS)
    slow, fast = KS[np.searchsorted(below, below[-1] * np.array([0.05, 0.95]))]
    held = int(np.sum((slow <= k) & (k <= fast)))
    gain = float(np.sum(_log_g(yours, k) - _log_g(fitted, k)))

    matrix = yours.transition_matrix(EDGES).to_numpy()
    start, end = np.nonzero(matrix > 0.002)
    half, x, y = 12 * np.sqrt(matrix[start, end]), MIDDLES[start], MIDDLES[end]
    mean, stay = float(yours.increment(60)), matrix[2, 2]
    small, large = _humps(yours)
    score = "far below" if gain < -100 else f"{abs(gain):.1f} {'below' if gain < 0 else 'above'}"
    return Frame(
        {
            "band": ribbon(LENGTHS, a_year(LENGTHS, slow), a_year(LENGTHS, fast)),
            "mean": (LENGTHS, yours.increment(LENGTHS)),
            "females": (release, a_year(release, k)),
            "small": (GROWTH, small),
            "large": (GROWTH, large),
            "fitted": (GROWTH[None], _humps(fitted)),
            "chances": boxes(x - half, x + half, y - half, y + half),
            "still": (EDGES[[0, -1]], EDGES[[0, -1]]),
        },
        f"The band holds {held} of the {len(k)} females, and the log-likelihood is {score} the "
        f"gamma fit's. In a year a 60 cm shark grows {mean:.1f} cm on average. "
        f"Of those from 100 to 125 cm, {share(stay)} stay in their class.",
        {"mean": mean, "stay": stay, "held": held, "gain": gain},
    )


random_k = Lab(
    "random_k",
    "Every shark has its own k",
    [
        Choice(
            "distribution",
            "Distribution",
            {"gamma": "Gamma", "weibull": "Weibull", "lognormal": "Log-normal"},
        ),
        Slider("k_mean", "Mean k", (0.04, 0.06, 0.08, 0.1, 0.14, 0.18, 0.24), 0.1, 0.005, "/yr"),
        Slider("k_cv", "CV of k", (0.15, 0.3, 0.45, 0.6, 0.75, 0.9), 0.45, 0.01),
    ],
    [
        Panel(
            "The wild females, and your model",
            [
                Mark("band", "area", "estimate", "Middle 90%", faint=True),
                Mark("mean", "line", "estimate", "Mean"),
                Mark("females", "points", "data", "A shark"),
            ],
            x=("Length at release (cm)", 40, 300),
            y=("Growth in a year (cm, log scale)", 0.7, 130),
            log="y",
        ),
        Panel(
            "The spread of growth, from two sizes",
            [
                Mark("small", "line", "estimate", "Your model"),
                Mark("large", "line", "estimate"),
                Mark("fitted", "line", "rival", "The gamma fit"),
            ],
            x=("Growth in a year (cm)", 0, 110),
            rows=["60 cm", "200 cm"],
        ),
        Panel(
            "The transition matrix",
            [
                Mark("chances", "area", "estimate", "Area shows chance"),
                Mark("still", "line", "data", "No growth"),
            ],
            x=("Length now (cm)", 35, 355),
            y=("Length in a year (cm)", 35, 355),
        ),
    ],
    compute,
    {
        "Wild females": {"k_mean": 0.08, "k_cv": 0.6},
        "Nearly alike": {"k_mean": 0.08, "k_cv": 0.15},
        "As fast as captives": {"k_mean": 0.18, "k_cv": 0.45},  # for a small shark
    },
    simulated=False,
)
