"""Lab: how often each test finds a real difference, and how often an imaginary one."""

from functools import lru_cache

import numpy as np
import scipy

from growthlab.checks import Array, Data
from growthlab.curves import VonBertalanffy
from growthlab.fitting.batches import products
from growthlab.fitting.record import delta_method
from growthlab.labs.gallery.shared import boxes, curved_fits, fixed_draws, share, upright
from growthlab.labs.spec import Frame, Mark, Marks, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.ages.group_tests import distance, hotelling_probability
from growthlab.methods.two_samples import line_tests

STUDIES, MOST, SCATTER = 300, 120, 10
TESTS = ["Kimura", "Bernard", "Lines", "Kappenman"]
GRID = np.linspace(0, 20, 21)


def fit_all(data: Data) -> dict[str, Array]:
    """What the tests need. Leave-one-out errors come from leverages, which is quick and close."""
    model, pilot = curved_fits({name: rows[:3].reshape(1, -1) for name, rows in data.items()})
    best = model.solve(data, pilot.ended[0])  # the studies are alike, so a few give all a start
    mean, jacobian = model.equation.mean_and_jacobian(best.theta, data)
    inverse = np.linalg.inv(np.where(best.converged[:, None, None], products(jacobian), np.eye(3)))
    rows = np.stack(jacobian, axis=1)
    leverage = np.sum(inverse @ rows * rows, axis=1)
    variance = 2 * best.cost / (mean.shape[1] - 3)
    return {
        "rss": 2 * best.cost,
        "left_out": np.sum(((data["length"] - mean) / (1 - leverage)) ** 2, axis=1),
        "params": np.column_stack([*model.equation.report(best.theta, data).values()]),
        "cov": delta_method(model.equation, best.theta, variance[:, None, None] * inverse, data),
        "curve": model.equation.expected(best.theta[:1], {"age": GRID})[0],
    }


def _curve(difference: float) -> VonBertalanffy:
    return VonBertalanffy(270 * (1 - difference / 100), 0.112, birth_length=70)


@lru_cache(maxsize=8)
def _group(place: int, difference: float, n: int) -> tuple[Data, dict[str, Array]]:
    """The females (place 0) or the males (place 1) of every study, and their fits."""
    draws = fixed_draws(STUDIES, 2 * MOST)[:, place : 2 * n : 2]
    age = 20 * draws.uniform[0]
    data = {"age": age, "length": _curve(difference).length(age) + SCATTER * draws.normal[0]}
    return data, fit_all(data)


@lru_cache(maxsize=32)
@np.errstate(all="ignore")
def _studies(difference: float, n: int) -> tuple[Array, Marks]:
    (females, one), (males, two) = _group(0, 0, n), _group(1, difference, n)
    age, length = (np.hstack([females[name], males[name]]) for name in ("age", "length"))
    both, codes = fit_all({"age": age, "length": length}), np.repeat([0, 1], n)
    t2 = distance(one["params"] - two["params"], one["cov"] + two["cov"])
    straight = -np.log1p(-length / (length.max(axis=1, keepdims=True) / 0.95))
    lines = line_tests(age, straight, codes)
    differ = [
        scipy.special.chdtrc(3, 2 * n * np.log(both["rss"] / (one["rss"] + two["rss"]))) < 0.05,
        hotelling_probability(t2, 3, 2 * n) < 0.05,
        (lines["slope"][3] < 0.05) | (lines["elevation"][3] < 0.05),
        one["left_out"] + two["left_out"] < both["left_out"],
    ]
    return np.mean(differ, axis=1), {
        "first": (age[0, :n], length[0, :n]),
        "second": (age[0, n:], length[0, n:]),
        "fitted": (GRID[None], np.array([one["curve"], two["curve"]])),
        "true": (GRID[None], np.array([_curve(d).length(GRID) for d in (0, difference)])),
    }


def compute(difference: float, n: float) -> Frame:
    (found, marks), (alarms, _) = _studies(difference, int(n)), _studies(0, int(n))
    rows = np.arange(len(TESTS))
    names = ["Kimura", "Bernard", "the lines", "Kappenman"]
    listed = ", ".join(f"{name} {share(x)}" for name, x in zip(names, found, strict=True))
    start = "Studies that find the difference" if difference else "No true difference. False alarms"
    shares = {
        "bars": boxes(0, 100 * found, rows - 0.2, rows + 0.2),
        "found": (100 * found, rows),
        "alarms": (100 * alarms, rows),
        "level": upright(5),
    }
    return Frame(
        {**marks, **shares},
        f"{start}: {listed}.",
        dict(zip(["kimura", "bernard", "lines", "kappenman"], found, strict=True)),
    )


two_groups = Lab(
    "two_groups",
    "Can the tests tell two groups apart?",
    [
        Slider("difference", "Difference in L∞", (0, 1, 2, 3, 4, 6, 8, 12), 4, 0.5, "%"),
        Slider("n", "Sharks in each group", (10, 15, 25, 40, 60, 90, MOST), 40, 1),
    ],
    [
        Panel(
            "One study",
            [
                Mark("first", "points", "rival", "Females"),
                Mark("second", "points", "other", "Males"),
                Mark("fitted", "line", "estimate", "Fitted curves"),
                Mark("true", "line", "truth", "True curves"),
            ],
            x=("Age (years)", 0, 20),
            y=("Length (cm)", 40, 285),
        ),
        Panel(
            f"How many of {STUDIES} studies say “different”",
            [
                Mark("bars", "area", "estimate", faint=True),
                Mark("level", "line", "data", "5%"),
                Mark("alarms", "points", "rival", "False alarms"),
                Mark("found", "points", "estimate", "At this difference"),
            ],
            x=("Studies (%)", -3, 103),
            rows=TESTS,
        ),
    ],
    compute,
    {
        "No difference": {"difference": 0},
        "A small sample": {"n": 10},
        "Slight, but many sharks": {"difference": 2, "n": MOST},
    },
)
