"""Lab: design a tagging study, and see which method serves it."""

import numpy as np

from growthlab.checks import Array, Data
from growthlab.fitting.model import Model
from growthlab.fitting.solver import Solution
from growthlab.labs.gallery.quick import quick_search
from growthlab.labs.gallery.shared import fixed_draws, share, upright
from growthlab.labs.spec import Axis, Choice, Frame, Mark, Marks, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.simulate.estimators import MODELS
from growthlab.simulate.sharks import Population
from growthlab.simulate.tags import Design, between
from growthlab.tables.tags import with_rates

STUDIES, MOST = 100, 500
SHARKS = 20_000  # in all the studies together, so that there are fewer of the largest studies
NAMES = {"gulland_holt": "Gulland–Holt"} | {name: name.title() for name in list(MODELS)[1:]}
ROWS = ["G–H", *list(NAMES.values())[1:]]
PLACES = np.arange(len(ROWS))
VARIATION: dict[str, dict[str, float]] = {"linf": {"linf_cv": 0.2}, "k": {"k_cv": 0.34}, "none": {}}
LENGTHS, K_AXIS = np.array([55.0, 420.0]), ("k (per year)", -0.05, 0.15)


def _solve(method: str, model: Model, data: Data) -> Solution:
    if method == "james":
        return model.solve(data)
    start = model.equation.starts(data)[0]
    if method == "francis":  # much the slowest
        return quick_search(model, data, start, steps=6, close=0.02)
    if method == "wang":
        start[:, -1] = 0  # the way is shortest from a k of zero
    return quick_search(model, data, start, steps=12, close=5e-4)


def _ranges(name: str, values: Array) -> Marks:
    low, middle, high = np.nanquantile(values, [0.25, 0.5, 0.75], axis=1)
    return {
        f"{name}_range": (np.column_stack([low, high]), PLACES[:, None]),
        name: (middle, PLACES),
    }


def _typical(errors: Array) -> Array:
    """Each method's median miss. A study with no answer counts as the worst."""
    return np.median(np.where(np.isnan(errors), np.inf, np.abs(errors)), axis=1)


def _labels(misses: Array) -> tuple[Array, Array, list[str]]:
    words = [f"{miss:.0%}" if miss < 9.995 else ">999%" for miss in misses]
    return np.full(len(misses), K_AXIS[2]), PLACES - 0.25, words


def _first_study(sharks: Population, data: Data, fabens: Model, theta: Array) -> Marks:
    """Its sharks, and the growth that two curves expect over its mean time at liberty."""
    years = data["years"][0].mean()
    fitted = fabens.equation.expected(
        theta[:1], {"release_length": LENGTHS, "years": np.array([years])}
    )
    return {
        "sharks": (data["release_length"][0], data["growth_rate"][0]),
        "fitted": (LENGTHS, fitted[0] / years),
        "true": (LENGTHS, (sharks.linf - LENGTHS) * (1 - np.exp(-sharks.k * years)) / years),
    }


@np.errstate(all="ignore")
def compute(varies: str, n: float, oldest: float, longest: float, error_sd: float) -> Frame:
    sharks = Population(334, 0.047, 75, **VARIATION[varies])
    studies = min(STUDIES, SHARKS // int(n))
    draws = fixed_draws(STUDIES, MOST)[:studies, : int(n)]
    data = with_rates(Design((0, oldest), (0.17, longest), error_sd).run(sharks, draws))
    age = between((0, oldest), draws.uniform[0])
    before, after = sharks.lengths(draws.normal, age, age + 1)
    true_growth, release = (after - before).mean(1), data["release_length"].mean(1, keepdims=True)
    # Every method's growth is a straight line in length, so its mean is that at the mean length.
    a_year = {
        "release_length": release,
        "mean_length": release + true_growth[:, None] / 2,
        "years": np.ones((1, 1)),
    }
    ks, growths = np.empty((2, len(MODELS), studies))
    failed, marks = [], Marks()
    for row, (method, make) in enumerate(MODELS.items()):
        model = make(data)
        solution = _solve(method, model, data)
        params, ok = model.estimates(solution, data)
        ks[row] = params["k"]
        growths[row] = model.equation.expected(solution.theta, a_year)[:, 0] / true_growth - 1
        failed.append(1 - ok.mean())
        if method == "fabens":
            marks = _first_study(sharks, data, model, solution.theta)

    misses, growth_misses = _typical(ks / sharks.k - 1), _typical(growths)
    best = int(misses.argmin())
    name = list(NAMES.values())[best]
    if misses[best] >= 0.35:
        verdict = f"No method pins down k. The closest is {name}"
    elif np.sort(misses)[1] < 1.25 * misses[best] + 0.005:
        verdict = f"There is no clear winner, but none comes closer to k than {name}"
    else:
        verdict = f"{name} comes closest to k"
    return Frame(
        {
            **marks,
            **_ranges("k", ks),
            **_ranges("growth", 100 * growths),
            "growth_tails": (
                100 * np.nanquantile(growths, [0.05, 0.95], axis=1).T,
                PLACES[:, None],
            ),
            "true_k": upright(sharks.k),
            "true_growth": upright(0),
            "k_miss": _labels(misses),
        },
        f"{verdict}: it typically misses k by {misses[best]:.0%} and the yearly growth by "
        f"{growth_misses[best]:.0%}. "
        f"It finds an L∞ in {share(1 - failed[best])} of {studies} studies.",
        dict(zip(MODELS, misses, strict=True))
        | {f"{method}_growth": miss for method, miss in zip(MODELS, growth_misses, strict=True)},
    )


def _panel(title: str, name: str, x: Axis, *more: Mark) -> Panel:
    marks = [
        Mark(f"{name}_range", "line", "estimate", "Middle half"),
        Mark(name, "points", "estimate", "Median"),
        Mark(f"true_{name}", "line", "truth", "Truth"),
    ]
    return Panel(title, [*marks, *more], x, rows=ROWS)


study_design = Lab(
    "study_design",
    "Design a tagging study",
    [
        Choice(
            "varies", "What varies", {"linf": "L∞, CV 0.2", "k": "k, CV 0.34", "none": "Nothing"}
        ),
        Slider("n", "Recaptures", (30, 100, 250, MOST), 250, 10),
        Slider("oldest", "Oldest tagged", (0.2, 3, 10, 30, 40), 30, 0.2, "yr"),
        Slider("longest", "Longest liberty", (1, 4, 10), 4, 0.5, "yr"),
        Slider("error_sd", "Error SD", (0.5, 1.66, 2.35, 5), 1.66, 0.01, "cm"),
    ],
    [
        Panel(
            "One study",
            [
                Mark("sharks", "points", "data", "A shark", faint=True),
                Mark("fitted", "line", "estimate", "Fabens"),
                Mark("true", "line", "truth", "True curve"),
            ],
            x=("Length at release (cm)", LENGTHS[0], LENGTHS[-1]),
            y=("Growth (cm a year)", -12, 28),
        ),
        _panel("Many studies: k, and typical miss", "k", K_AXIS, Mark("k_miss", "text", "data")),
        _panel(
            "Many studies: yearly growth",
            "growth",
            ("Error in growth (%)", -19, 16),
            Mark("growth_tails", "line", "estimate", "Middle 90%", faint=True),
        ),
    ],
    compute,
    {
        "Pups only": {"varies": "k", "oldest": 0.2},
        "Identical sharks": {"varies": "none"},
        "Large and long": {"n": MOST, "longest": 10},
    },
)
