"""Lab: add aged sharks, one by one, to a study of tagged pups."""

from functools import lru_cache

import numpy as np

from growthlab.checks import Array, Data
from growthlab.labs.gallery.quick import quick_search
from growthlab.labs.gallery.shared import cloud, fixed_draws
from growthlab.labs.spec import Choice, Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.tags.tags_and_ages import joint_model
from growthlab.methods.tags.tags_and_ages_table import joined
from growthlab.simulate.ages import aged as aged_sharks
from growthlab.simulate.sharks import Population
from growthlab.simulate.tags import Design, between

STUDIES, PUPS, MOST = 13, 80, 40
LINF, K, BORN, ERROR = 334, 0.047, 75, 1.66
SHARKS = {
    "linf": Population(LINF, K, BORN, linf_cv=0.1),
    "k": Population(LINF, K, BORN, k_cv=0.34),
}
TAGGING = Design((0, 0.2), (0.17, 4), ERROR)
POINTS = 2  # in each step of the histogram. Pups differ so little in length that two are enough.
GRID = np.linspace(0, 40, 21)


@lru_cache(maxsize=2)
def _pups(varies: str) -> Data:
    return TAGGING.run(SHARKS[varies], fixed_draws(STUDIES, PUPS + MOST)[:, :PUPS])


def studies(varies: str, aged: float, oldest: float) -> tuple[Data, Data]:
    """The tags and the ages of every study."""
    draws = fixed_draws(STUDIES, PUPS + MOST)[:, PUPS : PUPS + int(aged)]
    return _pups(varies), aged_sharks(SHARKS[varies], draws, (0, oldest), ERROR)


def _recaptures(tags: Data) -> tuple[Array, Array]:
    """The true age and the length at which each of the first study's pups came back."""
    age = between(TAGGING.release_ages, fixed_draws(STUDIES, PUPS + MOST).uniform[0, 0, :PUPS])
    return age + tags["years"][0], tags["recapture_length"][0]


def _length(linf: float) -> str:
    return f"{linf:,.0f} cm" if linf < np.inf else "infinity"


@np.errstate(all="ignore")
def compute(varies: str, aged: float, oldest: float) -> Frame:
    tags, ages = studies(varies, aged, oldest)
    data = joined(tags, ages)
    model = joint_model(data, BORN, POINTS)
    start = [K * (LINF - BORN), K, 0.017 if varies == "linf" else 0.08, ERROR**2]
    found = quick_search(model, data, np.tile(start, (STUDIES, 1)), steps=5, close=0.01)
    linf, k = cloud(*model.estimates(found, data))
    blank = np.full_like(GRID, np.nan)
    curves = model.equation.expected(
        found.theta, {"age": GRID, "release_length": blank, "years": blank}
    )

    low, middle, high = np.sort(linf)[[1, STUDIES // 2, -2]]
    sharks = f"{aged:.0f} aged shark{'' if aged == 1 else 's'}" if aged else "pups alone"
    endless = int(np.isinf(linf).sum())
    return Frame(
        {
            "others": (np.tile(GRID, (STUDIES - 1, 1)), curves[1:]),
            "pups": _recaptures(tags),
            "aged": (ages["age"][0], ages["length"][0]),
            "fitted": (GRID, curves[0]),
            "true_curve": (GRID, SHARKS[varies].curve().length(GRID)),
            "estimates": (linf, k),
            "true": (LINF, K),
        },
        f"With {sharks}, the middle {STUDIES - 2} of {STUDIES} studies put L∞ from {_length(low)} "
        f"to {_length(high)}. The median is {_length(middle)}, and the truth {LINF} cm."
        + (f" No L∞ is found in {endless}." if endless else ""),
        {"low": low, "median": middle, "high": high, "first": linf[0]},
    )


into_focus = Lab(
    "into_focus",
    "Add aged sharks to a study of pups",
    [
        Choice("varies", "What varies", {"linf": "L∞, CV 0.1", "k": "k, CV 0.34"}),
        Slider("aged", "Sharks aged", (*range(9), 10, 15, 20, 30, MOST), 2, 1),
        Slider("oldest", "Oldest age", (5, 10, 20, 30, 40), 30, 1, "yr"),
    ],
    [
        Panel(
            f"One study of {PUPS} pups",
            [
                Mark("others", "line", "estimate", "Other studies", faint=True),
                Mark("fitted", "line", "estimate", "Fit"),
                Mark("true_curve", "line", "truth", "Truth"),
                Mark("pups", "points", "rival", "Pups", faint=True),
                Mark("aged", "points", "data", "Aged"),
            ],
            x=("Age (years)", 0, 40),
            y=("Length (cm)", 50, 400),
        ),
        Panel(
            f"Estimates from {STUDIES} studies",
            [
                Mark("estimates", "points", "estimate", "One study"),
                Mark("true", "points", "truth", "Truth"),
            ],
            x=("L∞ (cm)", 170, 600),
            y=("k (per year)", 0.015, 0.1),
        ),
    ],
    compute,
    {
        "Pups alone": {"aged": 0},
        "Forty aged": {"aged": MOST, "oldest": 30},
        "Forty young": {"aged": MOST, "oldest": 5},
    },
)
