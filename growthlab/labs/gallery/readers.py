"""Lab: noisy readers show in the APE, and missed bands do not."""

import numpy as np
import pandas as pd

from growthlab.labs.gallery.shared import (
    bias,
    cloud,
    curved_fits,
    fixed_draws,
    level,
    median,
    upright,
)
from growthlab.labs.spec import Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.vertebrae.precision import ageing_precision
from growthlab.simulate.ages import counted
from growthlab.simulate.sharks import Population

STUDIES, EACH = 100, 150
SHARKS = Population(334, 0.047, 75, linf_cv=0.04)
GRID = np.linspace(0, 42, 22)


def compute(cv: float, missed: float) -> Frame:
    draws = fixed_draws(STUDIES, EACH)
    age = np.floor(35 * draws.uniform[0])
    (length,) = SHARKS.lengths(draws.normal, age)
    first, second = counted(age, draws.normal[2:], cv, missed)
    ape = ageing_precision(pd.DataFrame({"first": first.ravel(), "second": second.ravel()}))["ape"]
    data = {"age": first, "length": length}
    model, solution = curved_fits(data)
    params, ok = model.estimates(solution, data)
    linf, k = median(params["linf"]), median(params["k"])
    verdict = (
        f"Two readers have an APE of {ape:.1f}%. From the first one's counts, median L∞ is "
        f"{linf:,.0f} cm (bias {bias(linf, SHARKS.linf)}) and k {k:.3f} ({bias(k, SHARKS.k)})."
    )
    if not ok.all():
        verdict += f" That L∞ leaves out the {np.sum(~ok)} of {STUDIES} studies that find none."
    if linf > 3 * SHARKS.linf:
        verdict += " Growth now looks almost straight."
    return Frame(
        {
            "first": (age[0] - 0.2, first[0]),  # side by side, so that neither hides the other
            "second": (age[0] + 0.2, second[0]),
            "true_count": ([0, 35], [0, 35]),
            "sharks": (first[0], length[0]),
            "fitted": (GRID, model.equation.expected(solution.theta[:1], {"age": GRID})),
            "true_curve": (GRID, SHARKS.curve().length(GRID)),
            "true_linf": upright(SHARKS.linf),
            "true_k": level(SHARKS.k),
            "estimates": cloud(params, ok),
            "true": (SHARKS.linf, SHARKS.k),
        },
        verdict,
        {"ape": ape, "linf": linf, "k": k},
    )


readers = Lab(
    "readers",
    "Precise, or accurate?",
    [
        Slider("cv", "Reader noise (CV)", (0, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25), 0.05, 0.005),
        Slider("missed", "Outer bands missed", (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6), 0.3, 0.01),
    ],
    [
        Panel(
            f"Two readers count {EACH} vertebrae",
            [
                Mark("first", "points", "estimate", "First", faint=True),
                Mark("second", "points", "rival", "Second", faint=True),
                Mark("true_count", "line", "truth", "True count"),
            ],
            x=("True age (years)", -1, 35),
            y=("Bands counted", -2, 50),
        ),
        Panel(
            "The curve from the first one's counts",
            [
                Mark("sharks", "points", "data", "A shark", faint=True),
                Mark("fitted", "line", "estimate", "Fitted"),
                Mark("true_curve", "line", "truth", "True curve"),
            ],
            x=("Bands counted", -1, 45),
            y=("Length (cm)", 50, 380),
        ),
        Panel(
            f"Estimates from {STUDIES} studies",
            [
                Mark("true_linf", "line", "truth", faint=True),
                Mark("true_k", "line", "truth", faint=True),
                Mark("estimates", "points", "estimate", "One study", faint=True),
                Mark("true", "points", "truth", "Truth"),
            ],
            x=("L∞ (cm)", 260, 600),
            y=("k (per year)", 0.018, 0.088),
        ),
    ],
    compute,
    {
        "Perfect readers": {"cv": 0, "missed": 0},
        "Noisy": {"cv": 0.2, "missed": 0},
        "Precise and wrong": {"cv": 0.025, "missed": 0.4},
    },
)
