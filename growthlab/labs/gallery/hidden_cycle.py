"""Lab: the young sharks make a yearly cycle in the margins, whatever the old ones do."""

from functools import lru_cache

import numpy as np

from growthlab.checks import Array
from growthlab.labs.gallery.shared import STUDIES, boxes, fixed_draws, share, upright
from growthlab.labs.spec import Choice, Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.vertebrae.margins import anova

MOST = 40  # sharks a month
MONTHS = np.arange(1, 13)
BAND_MONTH, SEASON, NOISE = 7, 4, 0.15  # months, and the SD of the error in a ratio
ROWS = ("All together", "Young", "Old")


@lru_cache(maxsize=2)
def _ratios(yearly: bool) -> tuple[Array, Array]:
    """The true and the measured ratios, by study, shark and month.

    A ratio is here the share of the time from one band to the next that has gone by.
    """
    draws = fixed_draws(STUDIES, 12 * MOST)
    when = draws.uniform[0].reshape(STUDIES, MOST, 12)
    true = (MONTHS - BAND_MONTH - SEASON * (when - 0.5)) / 12 % 1 if yearly else when
    return true, np.maximum(true + NOISE * draws.normal[2].reshape(true.shape), 0)


def _power(ratios: Array) -> float:
    p = anova(ratios.reshape(STUDIES, -1), np.tile(MONTHS, ratios.shape[1]))[3]
    return float(np.mean(p < 0.05))


def compute(old_bands: str, old_share: float, each: float) -> Frame:
    old_count = max(round(each * old_share), 2)
    young = _ratios(True)[1][:, : int(each) - old_count]
    true, old = _ratios(old_bands == "yearly")
    old = old[:, -old_count:]
    everyone = np.hstack([young, old])
    powers = [_power(ratios) for ratios in (everyone, young, old)]
    jitter = 0.5 * (fixed_draws(STUDIES, 12 * MOST).uniform[1, 0].reshape(MOST, 12) - 0.5) + MONTHS
    truth = "are yearly" if old_bands == "yearly" else "keep to no season"
    rows = np.arange(3)
    return Frame(
        {
            "young_sharks": (jitter[: young.shape[1]].ravel(), young[0].ravel()),
            "old_sharks": (jitter[-old_count:].ravel(), old[0].ravel()),
            "pooled": (MONTHS, everyone[0].mean(axis=0)),
            "young": (MONTHS, young[0].mean(axis=0)),
            "old": (MONTHS, old[0].mean(axis=0)),
            "true_old": (MONTHS, true.mean(axis=(0, 1))),
            "powers": boxes(0, 100 * np.array(powers), rows - 0.3, rows + 0.3),
            "chance": upright(5),
        },
        f"The old sharks' bands {truth}. With all ages together, {share(powers[0])} of studies "
        f"find a cycle. Among the old alone ({old_count} a month), {share(powers[2])} do.",
        dict(zip(("all", "young", "old"), powers, strict=True)),
    )


MONTH, RATIO = ("Month", 0.5, 12.5), "Marginal increment ratio"
hidden_cycle = Lab(
    "hidden_cycle",
    "Whose cycle is it?",
    [
        Choice("old_bands", "Old sharks' bands", {"none": "No season", "yearly": "Yearly"}),
        Slider("old_share", "Share that are old", (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8), 0.3, 0.1),
        Slider("each", "Sharks a month", (10, 20, 30, MOST), 20, 10),
    ],
    [
        Panel(
            "One study, all together",
            [
                Mark("young_sharks", "points", "rival", "Young", faint=True),
                Mark("old_sharks", "points", "other", "Old", faint=True),
                Mark("pooled", "line", "estimate", "Mean of all"),
            ],
            x=MONTH,
            y=(RATIO, -0.05, 1.45),
        ),
        Panel(
            "The same study, by age group",
            [
                Mark("young", "line", "rival", "Young"),
                Mark("old", "line", "other", "Old"),
                Mark("true_old", "line", "truth", "Old, true mean"),
            ],
            x=MONTH,
            y=("Mean ratio", 0, 1.05),
        ),
        Panel(
            f"How many of {STUDIES} studies see a cycle",
            [Mark("powers", "area", "estimate"), Mark("chance", "line", "data", "By chance")],
            x=("Studies with p < 0.05 (%)", 0, 102),
            rows=ROWS,
        ),
    ],
    compute,
    {
        "Mostly young": {"old_bands": "none", "old_share": 0.2, "each": 20},
        "Mostly old": {"old_bands": "none", "old_share": 0.7, "each": 40},
        "Yearly, but few old": {"old_bands": "yearly", "old_share": 0.2, "each": 10},
    },
)
