"""Lab: a long season of band formation and a small sample blur the yearly cycle of the margin."""

from functools import lru_cache

import numpy as np

from growthlab.checks import Array
from growthlab.labs.gallery.shared import STUDIES, fixed_draws, level, share
from growthlab.labs.spec import Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.vertebrae.margins import anova
from growthlab.simulate.catches import Stock
from growthlab.simulate.sharks import Population

SIZES = (2, 3, 5, 8, 14, 20, 30)  # sharks a month
NOISE = 0.2  # the SD of the error in a ratio
SHARKS, BIRTH_MONTH = Population(270, 0.112, 70), 7
MONTHS = np.arange(1, 13)
CAUGHT = np.tile(MONTHS, SIZES[-1])  # a smaller study takes the first of these sharks


def _ratio(age: Array) -> Array:
    """The true margin, as a share of the last whole band. A band forms on each birthday."""
    before, last, edge = SHARKS.lengths(np.zeros(2), age // 1 - 1, age // 1, age)
    return (edge - last) / (last - before)


@lru_cache(maxsize=2)
def _studies(season: float) -> tuple[Array, Array]:
    """The true mean ratio in each month, and the measured ratios of each study."""
    draws = fixed_draws(STUDIES, len(CAUGHT))
    true = _ratio(1 + Stock(SHARKS, 0.15, 16, BIRTH_MONTH, season).ages(draws, (CAUGHT - 0.5) / 12))
    return true.reshape(-1, 12).mean(axis=0), np.maximum(true + NOISE * draws.normal[2], 0)


@lru_cache(maxsize=256)
def _power(season: float, each: int) -> float:
    """The share of studies which find that the months differ."""
    p = anova(_studies(season)[1][:, : 12 * each], CAUGHT[: 12 * each])[3]
    return float(np.mean(p < 0.05))


def _five_sharks(season: float) -> tuple[Array, Array]:
    """Through one year, the margins of five sharks whose birthdays are spread over the season."""
    birthday = BIRTH_MONTH - 0.5 + season * np.linspace(-0.4, 0.4, 5)[:, None]
    month = np.sort(np.hstack([np.tile([0.5, 12.5], (5, 1)), birthday - 0.001, birthday + 0.001]))
    return month, _ratio(5 + (month - birthday) / 12)


def compute(season: float, each: float) -> Frame:
    true, ratios = _studies(season)
    n, power = 12 * int(each), _power(season, int(each))
    jitter = 0.5 * (fixed_draws(STUDIES, len(CAUGHT)).uniform[0, 0, :n] - 0.5)
    sizes = sorted({*SIZES, int(each)})
    return Frame(
        {
            "five": _five_sharks(season),
            "all": (MONTHS, true),
            "sharks": (CAUGHT[:n] + jitter, ratios[0, :n]),
            "means": (MONTHS, ratios[0, :n].reshape(-1, 12).mean(axis=0)),
            "true": (MONTHS, true),
            "chance": level(5),
            "power": (sizes, [100 * _power(season, size) for size in sizes]),
            "yours": ([each, each], [-4, 104]),
        },
        f"One band forms every year. With {each:.0f} sharks a month, {share(power)} of studies "
        "find that the months differ (ANOVA, p < 0.05).",
        {"power": power},
    )


margins = Lab(
    "margins",
    "Can you see the yearly cycle?",
    [
        Slider("season", "Birth season", (0, 2, 4, 6, 8, 9, 10, 11, 12), 6, 0.5, "months"),
        Slider("each", "Sharks a month", SIZES, 8, 1),
    ],
    [
        Panel(
            "Five sharks' margins through a year",
            [
                Mark("five", "line", "data", "One shark"),
                Mark("all", "line", "truth", "True mean"),
            ],
            x=("Month", 0.5, 12.5),
            y=("Marginal increment ratio", -0.03, 1),
        ),
        Panel(
            "One study, measured with error",
            [
                Mark("sharks", "points", "data", "A shark", faint=True),
                Mark("means", "line", "estimate", "Mean"),
                Mark("true", "line", "truth", "True mean"),
            ],
            x=("Month", 0.5, 12.5),
            y=("Marginal increment ratio", -0.05, 1.4),
        ),
        Panel(
            f"How many of {STUDIES} studies see a cycle",
            [
                Mark("chance", "line", "data", "By chance"),
                Mark("yours", "line", "other", "Your size"),
                Mark("power", "line", "estimate", "This season"),
            ],
            x=("Sharks a month", 0, 31),
            y=("Studies with p < 0.05 (%)", -4, 104),
        ),
    ],
    compute,
    {
        "One birthday": {"season": 0, "each": 14},
        "A long season": {"season": 10, "each": 14},
        "Long, and few sharks": {"season": 10, "each": 3},
    },
)
