"""Lab: gear that misses the small sharks, or the large, and the likelihood that allows for it."""

import numpy as np

from growthlab.checks import Array, Data
from growthlab.labs.gallery.quick import quick_search
from growthlab.labs.gallery.shared import cloud, curved_fits, fixed_draws, median, ran_off
from growthlab.labs.spec import Choice, Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.ages.corrections import by_likelihood
from growthlab.simulate.sharks import Population

STUDIES, EACH, MET = 50, 200, 1800  # each study keeps the first sharks caught, of those that it met
TRUTH, CV, OLDEST = Population(270, 0.112, 70).curve(), 0.06, 18
NONE = (50, 310)  # at these ends of the sliders, there is no limit
TAIL = 10  # cm: the scale on which gradual gear fades
GRID = np.linspace(0, 25, 26)


def _catch(edge: str, low: float, high: float) -> tuple[Data, Array, Array]:
    """The studies, and the age and length of some sharks that the first one missed."""
    draws = fixed_draws(STUDIES, MET)
    age = OLDEST * draws.uniform[0]
    length = TRUTH.length(age) * (1 + CV * draws.normal[2])
    caught = (length >= low) & (length <= high)
    if edge == "gradual":  # half are caught at a limit itself, and those beyond it are left out
        chance = 1 / (1 + np.exp((low - length) / TAIL)) / (1 + np.exp((length - high) / TAIL))
        caught &= draws.uniform[1] < chance
    assert caught.sum(axis=1).min() >= EACH
    kept = np.argsort(~caught, axis=1, kind="stable")[:, :EACH]
    data = {"age": np.take_along_axis(age, kept, 1), "length": np.take_along_axis(length, kept, 1)}
    missed = np.flatnonzero(~caught[0, : kept[0, -1]])[:400]
    return data, age[0, missed], length[0, missed]


def compute(case: str, smallest: float, largest: float) -> Frame:
    low, high = (smallest if smallest > NONE[0] else -np.inf), largest
    high = high if high < NONE[1] else np.inf
    data, *missed = _catch(case, low, high)
    model, solution = curved_fits(data)
    plain, plain_ok = model.estimates(solution, data)

    better = by_likelihood(
        model, data, "additive" if case == "constant" else "proportional", (low, high)
    )
    mu = model.equation.expected(solution.ended, data)
    size = np.std((data["length"] - mu) / (1 if case == "constant" else mu), axis=1)
    start = np.column_stack([solution.ended, np.log(size)])
    found = quick_search(better, data, start, steps=12, close=1e-3)
    fixed, fixed_ok = better.estimates(found, data)

    points = cloud(plain, plain_ok), cloud(fixed, fixed_ok)
    (linf, k), (linf_fixed, k_fixed) = ([median(values) for values in pair] for pair in points)
    said = [f"{value:.0f} cm" if value < np.inf else "endless" for value in (linf, linf_fixed)]
    return Frame(
        {
            "missed": tuple(missed),
            "caught": (data["age"][0], data["length"][0]),
            "plain_curve": (GRID, model.equation.expected(solution.theta[:1], {"age": GRID})),
            "fixed_curve": (GRID, better.equation.expected(found.theta[:1], {"age": GRID})),
            "true_curve": (GRID, TRUTH.length(GRID)),
            "plain": points[0],
            "fixed": points[1],
            "true": (TRUTH.linf, TRUTH.k),
        },
        f"Median L∞ and k: {said[0]} and {k:.3f} by the plain fit, {said[1]} and {k_fixed:.3f} "
        "when corrected (truth 270 cm and 0.112)." + ran_off(plain["k"]),
        {"linf": linf, "k": k, "linf_fixed": linf_fixed, "k_fixed": k_fixed},
    )


gear = Lab(
    "gear",
    "What the gear does not catch",
    [
        Choice(
            "case",
            "The correction meets",
            {"sharp": "Sharp limits", "gradual": "Gradual limits", "constant": "Wrong scatter"},
        ),
        Slider("smallest", "Lower limit", (NONE[0], 90, 110, 130, 150, 160), 90, 5, "cm"),
        Slider("largest", "Upper limit", (200, 210, 220, 240, 260, NONE[1]), 210, 5, "cm"),
    ],
    [
        Panel(
            f"One study of {EACH} sharks",
            [
                Mark("missed", "points", "other", "Missed", faint=True),
                Mark("caught", "points", "data", faint=True),
                Mark("plain_curve", "line", "estimate", "Plain"),
                Mark("fixed_curve", "line", "rival", "Corrected"),
                Mark("true_curve", "line", "truth", "Truth"),
            ],
            x=("Age (years)", 0, 25),
            y=("Length (cm)", 45, 305),
        ),
        Panel(
            f"Estimates from {STUDIES} studies",
            [
                Mark("plain", "points", "estimate", "Plain", faint=True),
                Mark("fixed", "points", "rival", "Corrected", faint=True),
                Mark("true", "points", "truth", "Truth"),
            ],
            x=("L∞ (cm)", 185, 380),
            y=("k (per year)", 0.03, 0.23),
        ),
    ],
    compute,
    {
        "Every length": {"case": "sharp", "smallest": NONE[0], "largest": NONE[1]},
        "Large hooks": {"case": "sharp", "smallest": 150, "largest": NONE[1]},
        "Small mesh": {"case": "sharp", "smallest": NONE[0], "largest": 200},
    },
)
