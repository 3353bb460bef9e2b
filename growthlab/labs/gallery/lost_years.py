"""Lab: bands stop being yearly, and the old sharks pass for middle-aged."""

from functools import lru_cache

import numpy as np

from growthlab.checks import Array, Numbers
from growthlab.labs.gallery.shared import (
    bias,
    curved_fits,
    fixed_draws,
    median,
    ran_off,
    share,
    upright,
)
from growthlab.labs.spec import Choice, Frame, Mark, Marks, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.life_history.mortality import then_growth, then_max_age
from growthlab.simulate.catches import age_at_band, own_rate
from growthlab.simulate.sharks import Population

STUDIES, EACH = 100, 150
SHARKS = {
    "slow": (Population(334, 0.047, 75, linf_cv=0.05), 42),  # and the greatest age
    "fast": (Population(124, 0.25, 40, linf_cv=0.05), 25),
}
ROWS = ("L∞", "k", "Longevity, from k", "Oldest age", "M, from k", "M, from oldest")
SLOPE = 0.005  # of the section's arms


def counted(age: Numbers, until: float, rate: Numbers) -> Array:
    """The age that a perfect reader gives: the bands, and the share of one in the margin."""
    return np.minimum(age, until) + rate * np.maximum(age - until, 0)


def _sample(shark: str) -> tuple[Array, Array]:
    (sharks, oldest), draws = SHARKS[shark], fixed_draws(STUDIES, EACH)
    age = oldest * draws.uniform[0]
    return age, sharks.lengths(draws.normal, age)[0] * (1 + 0.02 * draws.normal[2])


def _results(age: Array, length: Array) -> tuple[Array, Array]:
    """The figures of ROWS for each study, and the first one's curve up to its oldest shark.

    Where growth does not slow, L∞ and the longevity are endless, and M from k is zero.
    """
    data = {"age": age, "length": length}
    model, solution = curved_fits(data)
    params, ok = model.estimates(solution, data)
    k, oldest = np.maximum(params["k"], 1e-9), age.max(axis=1)
    linf = np.where(ok | np.isnan(k), params["linf"], 1e9)
    figures = [linf, k, 5 * np.log(2) / k, oldest, then_growth(linf, k), then_max_age(oldest)]
    grid = np.linspace(0, oldest[0], 30)
    return np.array(figures), np.array(
        [grid, model.equation.expected(solution.theta[:1], {"age": grid})[0]]
    )


@lru_cache(maxsize=2)
def _with_true_ages(shark: str) -> Array:
    return _results(*_sample(shark))[0]


def _section(shark: str, until: float, rate: float) -> Marks:
    """Half the section of a typical shark of the greatest age, above the years of its life.

    The vertebra grows in step with the body.
    """
    sharks, oldest = SHARKS[shark]
    curve, bands = sharks.curve(), int(round(float(counted(oldest, until, rate)), 9))
    laid = age_at_band(np.arange(bands + 1), until, rate)[:, None]
    out, when = 100 * curve.length(laid) / curve.length(oldest), 100 * laid / oldest
    return {
        "section": ([0, 100, 100], [0, 100 * SLOPE, -100 * SLOPE]),
        "bands": (out, SLOPE * out * [-1, 1]),
        "links": (np.hstack([out, when]), np.hstack([SLOPE * out, np.full_like(out, 0.85)])),
        "laid": (when, [0.85, 1]),
        "birthdays": (np.linspace(0, 100, oldest + 1)[:, None], [1.04, 1.13]),
        "count": ([1], [-0.42], [f"{bands} bands"]),
        "years": ([50], [1.32], [f"{oldest} birthdays"]),
    }


def compute(shark: str, until: float, rate: float) -> Frame:
    (sharks, oldest), (age, length) = SHARKS[shark], _sample(shark)
    read = counted(age, until, own_rate(rate, fixed_draws(STUDIES, EACH).normal[3]))
    figures, fitted = _results(read, length)
    ratios = figures / _with_true_ages(shark)
    low, middle, high = np.nanquantile(ratios, [0.05, 0.5, 0.95], axis=1, method="nearest")
    endless = float(np.mean(figures[0] >= 1e9))
    growth = f"L∞ is off by {bias(middle[0], 1)} and k by {bias(middle[1], 1)}"
    if endless >= 0.25 or middle[0] > 10:
        growth = "growth hardly seems to slow"
    verdict = (
        f"In a typical study the highest count is {median(figures[3]):.0f} (true age "
        f"{median(_with_true_ages(shark)[3]):.0f}), and {growth}. M from the oldest age moves by "
        f"{bias(middle[5], 1)}, and M from k by {bias(middle[4], 1)}."
    )
    if endless:
        verdict += f" {share(endless).capitalize()} of studies find no L∞."
    rows, life = np.arange(len(ROWS)), np.linspace(0, oldest, 30)
    moved = np.flatnonzero(age[0] - read[0] > 0.1 * oldest)[:6]
    return Frame(
        {
            **_section(shark, until, rate),
            "sharks": (read[0], length[0]),
            "moves": (np.column_stack([age[0], read[0]])[moved], length[0, moved, None]),
            "fitted": tuple(fitted),
            "true_curve": (life, sharks.curve().length(life)),
            "same": upright(1),
            "ranges": (np.column_stack([low, high]), rows[:, None]),
            "medians": (middle, rows),
        },
        verdict + ran_off(figures[1]),
        dict(zip(("linf", "k", "longevity", "oldest", "m_growth", "m_age"), middle, strict=True))
        | {"endless": endless, "read": median(figures[3])},
    )


AGE, LENGTH = "Age from the bands (years)", "Length (cm)"
lost_years = Lab(
    "lost_years",
    "When bands stop counting years",
    [
        Choice("shark", "Shark", {"slow": "Slow, like a dusky", "fast": "Small and fast"}),
        Slider("until", "Yearly until age", (3, 5, 8, 11, 15, 20, 30, 42), 11, 1, "yr"),
        Slider("rate", "Later bands a year", (0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1), 0.5, 0.05),
    ],
    [
        Panel(
            "An old shark's bands, in time",
            [
                Mark("section", "area", "data", faint=True),
                Mark("links", "line", "data", faint=True),
                Mark("bands", "line", "estimate", faint=True),
                Mark("laid", "line", "estimate", "Band"),
                Mark("birthdays", "line", "truth", "Birthday"),
                Mark("years", "text", "truth"),
                Mark("count", "text", "estimate"),
            ],
            x=("Share of radius, or of life (%)", -2, 103),
            rows=("Section", "Life"),
        ),
        Panel(
            f"One study of {EACH} sharks",
            [
                Mark("sharks", "points", "data", faint=True),
                Mark("moves", "arrows", "other", "Years lost"),
                Mark("fitted", "line", "estimate", "Fitted"),
                Mark("true_curve", "line", "truth", "Truth"),
            ],
            x=(AGE, -1, 43),
            y=(LENGTH, 50, 380),
            switched=[({"shark": "fast"}, (AGE, -0.6, 25.6), (LENGTH, 20, 150))],
        ),
        Panel(
            f"What {STUDIES} studies conclude",
            [
                Mark("same", "line", "truth", "True ages"),
                Mark("ranges", "line", "estimate", "5–95%"),
                Mark("medians", "points", "estimate", "Median"),
            ],
            x=("From bands ÷ from true ages", 0.25, 4),
            log="x",
            rows=ROWS,
        ),
    ],
    compute,
    {
        "Always yearly": {"shark": "slow", "until": 42, "rate": 1},
        "Like the real dusky": {"shark": "slow", "until": 11, "rate": 0.4},
        "Lost early": {"shark": "slow", "until": 3, "rate": 0.5},
        "Fully grown first": {"shark": "fast", "until": 11, "rate": 0.2},
    },
)
