"""Lab: four rules for natural mortality, given one shark, and the survival that each implies."""

import numpy as np

from growthlab.curves import VonBertalanffy
from growthlab.labs.gallery.shared import share, upright
from growthlab.labs.spec import Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.life_history import mortality as rules

LINF, BIRTH_LENGTH, MATURE = 270, 67, 10  # the night shark's; females mature at about this age
AGE = np.linspace(0, 20, 81)
LINES = {
    "then_max_age": ("line", "estimate", "Oldest age"),
    "then_growth": ("line", "rival", "Growth"),
    "gislason": ("line", "other", "By length"),
    "chen_watanabe": ("points", "data", "By age"),
}


def compute(max_age: float, k: float) -> Frame:
    t0 = VonBertalanffy(LINF, k, birth_length=BIRTH_LENGTH).t0
    middles = (AGE[1:] + AGE[:-1]) / 2
    table = rules.mortality(linf=LINF, k=k, t0=t0, max_age=max_age, age=middles)
    rates = table.loc[list(LINES)].to_numpy()
    alive = np.exp(-np.cumsum(np.insert(rates * np.diff(AGE), 0, 0, axis=1), axis=1))
    grown = alive[:, np.searchsorted(AGE, MATURE)]
    return Frame(
        {
            **{name: (middles[::4], rate[::4]) for name, rate in zip(LINES, rates, strict=True)},
            **{
                f"{name}_alive": (AGE[::4], 100 * row[::4])
                for name, row in zip(LINES, alive, strict=True)
            },
            "mature": upright(MATURE),
            "label": ([MATURE + 2.6], [72], ["Mature"]),
        },
        f"The oldest age gives M = {rates[0, 0]:.2f}, and growth gives {rates[1, 0]:.2f}. By the "
        f"four rules, {share(grown.min())} to {share(grown.max())} of pups reach age {MATURE}.",
        {"m_age": rates[0, 0], "m_growth": rates[1, 0], "least": grown.min(), "most": grown.max()},
    )


mortality = Lab(
    "mortality",
    "Four rules, one shark",
    [
        Slider("max_age", "Oldest age", (10, 13, 17, 21, 26, 32, 40, 50), 17, 1, "yr"),
        Slider("k", "k", (0.05, 0.07, 0.09, 0.11, 0.13, 0.16, 0.2), 0.11, 0.01, "/yr"),
    ],
    [
        Panel(
            "What each rule says",
            [Mark(name, *look) for name, look in LINES.items()],
            x=("Age (years)", 0, 20),
            y=("M (per year, log scale)", 0.05, 1.6),
            log="y",
        ),
        Panel(
            "The pups that would survive",
            [
                Mark("mature", "line", "data", faint=True),
                Mark("label", "text", "data"),
                *(Mark(f"{name}_alive", *look) for name, look in LINES.items()),
            ],
            x=("Age (years)", 0, 20),
            y=("Alive (%)", 0, 102),
        ),
    ],
    compute,
    {"As counted": {"max_age": 17, "k": 0.11}, "Twice as old": {"max_age": 32, "k": 0.11}},
    simulated=False,
)
