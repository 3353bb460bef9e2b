"""Lab: watch the Gulland–Holt line tilt the wrong way."""

from functools import lru_cache

import numpy as np

from growthlab.checks import Array
from growthlab.labs.gallery.shared import STUDIES, fixed_draws, median, share, signed, upright
from growthlab.labs.gallery.tagging_study import CONTROLS, PRESETS, SHARKS, studies
from growthlab.labs.spec import Choice, Frame, Mark, Panel
from growthlab.labs.view import Lab
from growthlab.methods.tags.gulland_holt import gulland_holt_model
from growthlab.simulate.sharks import Population
from growthlab.tables.tags import with_rates

ENDS = np.array([40, 430])
ZOOM = Choice("zoom", "Show", {"data": "The sharks", "linf": "The way to L∞"})


@lru_cache(maxsize=8)
def growers(sharks: Population) -> dict[str, Array]:
    """Which of the first study's sharks are in its slowest, middle and fastest third."""
    (yearling,) = sharks.lengths(fixed_draws(STUDIES, SHARKS)[0].normal, np.ones(SHARKS))
    low, high = np.quantile(yearling, (0.333, 0.667))
    slow, fast = yearling < low - 1e-9, yearling > high + 1e-9  # of identical sharks, none
    return {"slow": slow, "average": ~slow & ~fast, "fast": fast}


def compute(
    sample: str, varies: str, linf: float, k: float, error_sd: float, cv: float, zoom: str
) -> Frame:
    return fitted_lines(sample, varies, linf, k, error_sd, cv)  # the zoom changes only the axes


@lru_cache(maxsize=1)
def fitted_lines(
    sample: str, varies: str, linf: float, k: float, error_sd: float, cv: float
) -> Frame:
    sharks, data = studies(sample, varies, linf, k, error_sd, cv)
    data = with_rates(data)
    intercepts, ks = (gulland_holt_model().solve(data).theta * [1, -1]).T
    rising, slope = float(np.mean(ks <= 0)), median(-ks)
    this = f"gives L∞ = {intercepts[0] / ks[0]:.0f} cm" if ks[0] > 0 else "gives no L∞"
    length, rate = data["mean_length"][0], data["growth_rate"][0]
    return Frame(
        {name: (length[these], rate[these]) for name, these in growers(sharks).items()}
        | {
            "fitted": (ENDS, intercepts[0] - ks[0] * ENDS),
            "true": (ENDS, sharks.curve().growth_rate(ENDS)),
            "no_growth": (ENDS, np.zeros(2)),
            "slopes": -ks,
            "zero": upright(0),
            "true_slope": upright(-sharks.k),
        },
        f"The line rises in {share(rising)} of studies{': no L∞' if rising else ''}. The median "
        f"slope is {signed(slope, '.3f')}, against a true {signed(-sharks.k, '.3f')}. The study "
        f"shown {this}.",
        {"rising": rising, "slope": slope},
    )


LENGTH, GROWTH, SLOPE = "Mean length (cm)", "Growth (cm per year)", "Slope (per year)"
WHOLE_WAY, PUPS_GROWTH, ANY_GROWTH = (LENGTH, 40, 430), (GROWTH, -6, 36), (GROWTH, -10, 30)
gulland_holt = Lab(
    "gulland_holt",
    "Gulland–Holt: which way does the line go?",
    [*CONTROLS, ZOOM],
    [
        Panel(
            f"One study of {SHARKS} sharks",
            [
                Mark("no_growth", "line", "data", faint=True),
                Mark("slow", "points", "other", "Slow grower", faint=True),
                Mark("average", "points", "data", "Average", faint=True),
                Mark("fast", "points", "rival", "Fast grower", faint=True),
                Mark("fitted", "line", "estimate", "Fitted line"),
                Mark("true", "line", "truth", "True line"),
            ],
            x=(LENGTH, 70, 110),
            y=PUPS_GROWTH,
            switched=[
                ({"sample": "pups", "zoom": "linf"}, WHOLE_WAY, PUPS_GROWTH),
                ({"sample": "all", "zoom": "linf"}, WHOLE_WAY, ANY_GROWTH),
                ({"sample": "all"}, (LENGTH, 60, 340), ANY_GROWTH),
            ],
        ),
        Panel(
            f"The slopes of {STUDIES} studies",
            [
                Mark("slopes", "histogram", "estimate", "Fitted slopes"),
                Mark("zero", "line", "data", "No L∞ to the right"),
                Mark("true_slope", "line", "truth", "True slope, −k"),
            ],
            x=(SLOPE, -0.3, 0.7),
            switched=[({"sample": "all"}, (SLOPE, -0.14, 0.04), None)],
        ),
    ],
    compute,
    PRESETS,
)
