"""Lab: the funnel of increments, and when variability can be told from error."""

from functools import lru_cache

import numpy as np

from growthlab.checks import Data
from growthlab.labs.gallery.quick import quick_search
from growthlab.labs.gallery.shared import fixed_draws, level, upright
from growthlab.labs.spec import Choice, Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.tags.francis import Francis, francis_model
from growthlab.simulate.tags import between

STUDIES, SHARKS, RATE = 100, 200, 9.23
YEARS = np.linspace(0, 3, 13)


def _funnel(rate: float, v: float, s: float, m: float) -> tuple[np.ndarray, np.ndarray]:
    reach = 1.96 * np.hypot(v * rate * YEARS, s)
    return YEARS[None], rate * YEARS + m + np.array([-reach, reach])


@lru_cache(maxsize=8)
def _studies(times: str, model: str, v: float, s: float, p: float) -> tuple[Data, Data]:
    """The studies at m = 0. Another m moves every increment and its own estimate, and no more."""
    draws = fixed_draws(STUDIES, SHARKS)
    years = between((0, 3) if times == "wide" else (0.8, 1.2), draws.uniform[0] ** 1.5)
    genuine = RATE * years * (1 + v * draws.normal[0]) + s * draws.normal[1]
    wild = -15 + 70 * (draws.uniform[1] * 1e4 % 1)
    data = {"years": years, "increment": np.where(draws.uniform[1] < p, wild, genuine)}
    francis = francis_model(Francis(75, 100, tuple(model), linear=True))
    truth = np.tile([RATE, v**2, s**2, 0, p][: len(francis.equation.working)], (STUDIES, 1))
    best = quick_search(francis, data, truth, steps=25, close=1e-3)
    return data, francis.estimates(best, data)[0]


def compute(times: str, model: str, v: float, s: float, p: float, m: float) -> Frame:
    data, params = _studies(times, model, v, s, p)
    first = {name: values[0] for name, values in params.items()}
    (v_low, v_high), (s_low, s_high) = (np.nanquantile(params[x], [0.05, 0.95]) for x in "vs")
    years, increment = data["years"][0], data["increment"][0] + m
    wrong = fixed_draws(STUDIES, SHARKS).uniform[1, 0] < p
    return Frame(
        {
            "sharks": (years[~wrong], increment[~wrong]),
            "outliers": (years[wrong], increment[wrong]),
            "fitted": _funnel(first["g_alpha"], first["v"], first["s"], first["m"] + m),
            "true_funnel": _funnel(RATE, v, s, m),
            "estimates": (params["v"], params["s"]),
            "true": (v, s),
            "true_v": upright(v),
            "true_s": level(s),
        },
        f"In nine studies of ten, v comes out between {v_low:.2f} and {v_high:.2f} (truth {v:g}), "
        f"and s between {s_low:.1f} and {s_high:.1f} cm (truth {s:g}).",
        {"v_low": v_low, "v_high": v_high, "s_low": s_low, "s_high": s_high},
    )


francis = Lab(
    "francis",
    "Francis: variability or error?",
    [
        Choice("times", "Times at liberty", {"wide": "0 to 3 years", "narrow": "About 1 year"}),
        Choice("model", "Terms fitted", {"vsmp": "v, s, m, p", "vsm": "v, s, m"}),
        Slider("v", "Variability v", (0, 0.15, 0.34, 0.5), 0.34, 0.01),
        Slider("s", "Error SD s", (0.5, 1.5, 2.35, 4), 2.35, 0.05, "cm"),
        Slider("p", "Outlier share p", (0, 0.02, 0.05, 0.1), 0.02, 0.005),
        Slider("m", "Error mean m", (-4, -2, 0, 0.7, 2, 4), 0, 0.1, "cm"),
    ],
    [
        Panel(
            f"One study of {SHARKS} pups",
            [
                Mark("sharks", "points", "data", faint=True),
                Mark("outliers", "points", "other", "Outlier"),
                Mark("fitted", "line", "estimate", "Fitted limits"),
                Mark("true_funnel", "line", "truth", "True limits"),
            ],
            x=("Time at liberty (years)", 0, 3),
            y=("Increment (cm)", -18, 62),
        ),
        Panel(
            f"Estimates from {STUDIES} studies",
            [
                Mark("true_v", "line", "truth", faint=True),
                Mark("true_s", "line", "truth", faint=True),
                Mark("estimates", "points", "estimate", "One study", faint=True),
                Mark("true", "points", "truth", "Truth"),
            ],
            x=("Variability v", -0.02, 0.7),
            y=("Error SD s (cm)", -0.2, 5.2),
            switched=[
                ({"model": "vsm"}, ("Variability v", -0.03, 1), ("Error SD s (cm)", -0.4, 12))
            ],
        ),
    ],
    compute,
    {
        "Error alone": {"v": 0},
        "Mostly variability": {"s": 0.5},
        "One time at liberty": {"times": "narrow"},
        "Outliers ignored": {"p": 0.05, "model": "vsm"},
        "Outliers modelled": {"p": 0.05, "model": "vsmp"},
    },
)
