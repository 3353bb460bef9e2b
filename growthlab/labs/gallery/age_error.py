"""Lab: readers who scatter bend the curve, and a fit that knows their CV straightens it.

Such a fit takes too long to repeat many times under a slider, so this lab has one study. Its
errors are dealt out evenly, not at random, so that what is left in its estimates is mostly bias.
"""

import numpy as np
import scipy

from growthlab.checks import Array, Data
from growthlab.fitting.model import Model
from growthlab.fitting.record import delta_method
from growthlab.fitting.solver import Solution
from growthlab.labs.gallery.quick import quick_search
from growthlab.labs.gallery.shared import curved_fits
from growthlab.labs.spec import Choice, Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.ages.corrections import by_likelihood
from growthlab.simulate.sharks import Population

EACH, SD = 500, 8
TRUTH = Population(270, 0.112, 70).curve()
# Steps of 1/p and 1/p², where p³ = p + 1, fill a square about as evenly as any steps can.
DEALT = np.outer([1 / EACH, 0.7548776662, 0.5698402910], np.arange(EACH) + 0.5)[:, None] % 1
SCORES = scipy.special.ndtri(DEALT[1:])
GRID, TURN = np.linspace(0, 32, 33), np.linspace(0, 2 * np.pi, 41)


def _region(model: Model, solution: Solution, data: Data) -> tuple[Array, Array]:
    """The estimate of L∞ and k, and its 95% confidence ellipse."""
    working = model.errors.covariance(model.equation, solution.theta, data)
    spread = delta_method(model.equation, solution.theta, working, data)[0, :2, :2]
    params = model.equation.report(solution.theta, data)
    centre = np.array([params["linf"], params["k"]])
    circle = np.sqrt(scipy.special.chdtri(2, 0.05)) * np.array([np.cos(TURN), np.sin(TURN)])
    return centre[:, 0], centre + np.linalg.cholesky(spread) @ circle


def compute(ages: str, cv: float, told: float) -> Frame:
    chance = DEALT[0]
    age = 1 + 19 * chance if ages == "even" else 1 - 6 * np.log1p(chance * np.expm1(-4))
    length = TRUTH.length(age) + SD * SCORES[0]
    data = {"age": age * (1 + cv * SCORES[1]), "length": length}
    model, solution = curved_fits(data)
    better = by_likelihood(model, data, "additive", age_cv=cv * told)
    found = quick_search(better, data, better.equation.starts(data)[0], steps=20, close=0.005)
    plain, plain_region = _region(model, solution, data)
    fixed, fixed_region = _region(better, found, data)
    moves = np.column_stack([age[0], data["age"][0]])
    shown = np.argsort(-np.abs(SCORES[1, 0]), kind="stable")[:10]
    return Frame(
        {
            "sharks": (data["age"][0], length[0]),
            "moves": (moves[shown], length[0, shown, None]),
            "plain_curve": (GRID, model.equation.expected(solution.theta, {"age": GRID})),
            "fixed_curve": (GRID, better.equation.expected(found.theta, {"age": GRID})),
            "true_curve": (GRID, TRUTH.length(GRID)),
            "plain_region": tuple(plain_region),
            "fixed_region": tuple(fixed_region),
            "plain": tuple(plain),
            "fixed": tuple(fixed),
            "true": (TRUTH.linf, TRUTH.k),
        },
        f"The plain fit gives L∞ {plain[0]:.0f} cm and k {plain[1]:.3f}. Told that the CV is "
        f"{cv * told:.3g}, the corrected fit gives {fixed[0]:.0f} and {fixed[1]:.3f} (truth 270 "
        "and 0.112).",
        {"linf": plain[0], "k": plain[1], "linf_fixed": fixed[0], "k_fixed": fixed[1]},
    )


age_error = Lab(
    "age_error",
    "Allowing for noisy readers",
    [
        Choice("ages", "True ages", {"even": "Even, 1 to 20", "young": "Mostly young"}),
        Slider("cv", "Reader CV", (0.025, 0.05, 0.1, 0.15, 0.2), 0.15, 0.025),
        Slider("told", "CV assumed ÷ real", (0.5, 0.75, 1, 1.25, 1.5), 1, 0.25),
    ],
    [
        Panel(
            f"One study of {EACH} sharks",
            [
                Mark("sharks", "points", "data", faint=True),
                Mark("moves", "arrows", "other", "Misread"),
                Mark("plain_curve", "line", "estimate", "Plain"),
                Mark("fixed_curve", "line", "rival", "Corrected"),
                Mark("true_curve", "line", "truth", "Truth"),
            ],
            x=("Age as read (years)", 0, 32),
            y=("Length (cm)", 65, 290),
        ),
        Panel(
            "Its estimates, with 95% regions",
            [
                Mark("plain_region", "area", "estimate", faint=True),
                Mark("fixed_region", "area", "rival", faint=True),
                Mark("plain", "points", "estimate", "Plain"),
                Mark("fixed", "points", "rival", "Corrected"),
                Mark("true", "points", "truth", "Truth"),
            ],
            x=("L∞ (cm)", 240, 305),
            y=("k (per year)", 0.08, 0.17),
        ),
    ],
    compute,
    {
        "Good readers": {"cv": 0.05, "told": 1},
        "Poor readers": {"cv": 0.2, "told": 1},
        "Noise overstated": {"cv": 0.2, "told": 1.5},
    },
)
