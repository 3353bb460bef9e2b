"""Lab: slow and variable growth merges the modes that Shepherd's analysis needs."""

from functools import cache

import numpy as np

from growthlab.checks import Array
from growthlab.labs.gallery.shared import boxes, fixed_draws, level, ribbon, share, upright
from growthlab.labs.spec import Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.lengths.shepherd import waves
from growthlab.simulate.catches import Stock, caught_lengths
from growthlab.simulate.sharks import Population

STUDIES, SHARKS, WIDTH = 60, 1056, 5
LOWER, TIMES = np.arange(50.0, 285, WIDTH), np.array([0.125, 0.375, 0.625, 0.875])
LINFS, KS = np.arange(180, 421, 10), np.geomspace(0.03, 1, 110)  # the grid that is searched
LINF, K = (grid.ravel() for grid in np.meshgrid(LINFS, KS))
TALLEST = 42  # sharks in a class, at the top of the first panel


@cache
def _waves() -> tuple[Array, Array]:
    """The real and the imaginary parts, which are quicker to multiply apart."""
    wave = waves(LINF[:, None], K[:, None], np.tile(LOWER, 4), WIDTH, np.repeat(TIMES, len(LOWER)))
    return wave.real.T.copy(), wave.imag.T.copy()


def compute(k: float, cv: float, youngest: float) -> Frame:
    sharks, sample = Population(270, k, 70, k_cv=cv), np.arange(SHARKS) % 4
    stock = Stock(sharks, 0.25, 25, 1, 2)
    _, length = caught_lengths(stock, fixed_draws(STUDIES, SHARKS), TIMES[sample], 3, youngest)
    cells = sample * len(LOWER) + ((length - LOWER[0]) // WIDTH).astype(int)
    counts = np.array([np.bincount(study, minlength=4 * len(LOWER)) for study in cells])
    scores = np.sqrt(sum((np.sqrt(counts) @ part) ** 2 for part in _waves()))
    best = scores.argmax(axis=1)
    close = float(np.mean(np.abs(K[best] / k - 1) < 0.2))
    verdict = (
        f"Shepherd's analysis gets k to within 20% in {share(close)} of studies. The median "
        f"estimate is {np.median(K[best]):.2f}, against a true {k:g}."
    )
    if stuck := np.sum(np.isin(LINF[best], LINFS[[0, -1]]) | np.isin(K[best], KS[[0, -1]])):
        verdict += f" In {stuck} of {STUDIES} the best score is on the edge of the grid."
    shown = counts[0].reshape(4, -1)[1]
    ages = np.arange(youngest, youngest + 5) + TIMES[1]
    profile = scores[0].reshape(len(KS), -1).max(axis=1)
    return Frame(
        {
            "catch": boxes(LOWER[shown > 0], LOWER[shown > 0] + WIDTH, 0, shown[shown > 0]),
            "modes": (sharks.curve().length(ages)[:, None], np.array([[0, TALLEST]])),
            "score": ribbon(KS, np.zeros(len(KS)), profile / profile.max()),
            "peak": (K[best[0]], 1),
            "true_peak": upright(k),
            "true_linf": upright(270),
            "true_k": level(k),
            "estimates": (LINF[best], K[best]),
            "true": (270, k),
        },
        verdict,
        {"close": close, "k": np.median(K[best])},
    )


modes = Lab(
    "modes",
    "Can you see the age groups?",
    [
        Slider("k", "True k", (0.05, 0.08, 0.11, 0.15, 0.2, 0.3, 0.5), 0.2, 0.01, "/yr"),
        Slider("cv", "CV of k", (0, 0.05, 0.1, 0.15, 0.2, 0.27, 0.34), 0.1, 0.01),
        Slider("youngest", "Youngest caught", (0, 1, 2, 3), 1, 1, "yr"),
    ],
    [
        Panel(
            "One of a study's four samples",
            [
                Mark("catch", "area", "data", "Catch"),
                Mark("modes", "line", "truth", "First five age groups"),
            ],
            x=("Length (cm)", 55, 280),
            y=("Sharks", 0, TALLEST),
        ),
        Panel(
            "That study's best score at each k",
            [
                Mark("score", "area", "data", "Score", faint=True),
                Mark("true_peak", "line", "truth", "True k"),
                Mark("peak", "points", "estimate", "Estimate"),
            ],
            x=("k (per year, log scale)", 0.028, 1.1),
            y=("Share of the highest score", 0, 1.05),
            log="x",
        ),
        Panel(
            f"Estimates from {STUDIES} studies",
            [
                Mark("true_linf", "line", "truth", faint=True),
                Mark("true_k", "line", "truth", faint=True),
                Mark("estimates", "points", "estimate", "One study"),
                Mark("true", "points", "truth", "Truth"),
            ],
            x=("L∞ (cm)", 170, 430),
            y=("k (per year, log scale)", 0.04, 1.1),
            log="y",
        ),
    ],
    compute,
    {
        "Fast and alike": {"k": 0.3, "cv": 0.05, "youngest": 0},
        "Slow": {"k": 0.05, "cv": 0.05, "youngest": 0},
        "Like the night shark": {"k": 0.11, "cv": 0.1, "youngest": 2},
    },
)
