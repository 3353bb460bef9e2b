"""Lab: lose the youngest or the oldest sharks. It removes whole ages, and not lengths."""

import numpy as np
import pandas as pd

from growthlab.labs.gallery.shared import (
    STUDIES,
    cloud,
    cloud_panel,
    curved_fits,
    fixed_draws,
    median,
    ran_off,
    ribbon,
    share,
)
from growthlab.labs.spec import Choice, Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.ages.fit_curve import fit_curve
from growthlab.simulate.sharks import Population

TRUTH = Population(270, 0.112, 70).curve()
AGE = np.linspace(0, 30, 241)
GRID = np.linspace(0, 30, 31)
BIRTH = {"free": None, "right": 70, "wrong": 55}


def compute(birth: str, youngest: float, oldest: float) -> Frame:
    length = TRUTH.length(AGE) + 12 * fixed_draws(STUDIES, len(AGE)).normal[2]
    kept = (youngest <= AGE) & (oldest >= AGE)
    data = {"age": np.tile(AGE[kept], (STUDIES, 1)), "length": length[:, kept]}
    model, solution = curved_fits(data, BIRTH[birth])
    params, ok = model.estimates(solution, data)
    first = pd.DataFrame({name: values[0] for name, values in data.items()})
    band = fit_curve(first, birth_length=BIRTH[birth]).band(GRID)
    low, high = np.quantile(cloud(params, ok)[0], [0.05, 0.95], method="nearest")
    spread = f"In nine studies of ten, L∞ lies from {low:.0f} to {high:.0f} cm"
    if np.isinf(high):
        spread = f"{share(1 - ok.mean())} of studies find no L∞ at all"
    return Frame(
        {
            "lost": (AGE[~kept], length[0, ~kept]),
            "caught": (AGE[kept], length[0, kept]),
            "band": ribbon(GRID, band["lower"].to_numpy(), band["upper"].to_numpy()),
            "fitted": (GRID, band["length"]),
            "true_curve": (GRID, TRUTH.length(GRID)),
            "estimates": cloud(params, ok),
            "true": (TRUTH.linf, TRUTH.k),
        },
        f"{kept.sum()} sharks are caught. {spread} (truth 270 cm). "
        f"Median k is {median(params['k']):.3f} (truth 0.112)." + ran_off(params["k"]),
        {"low": low, "high": high, "k": median(params["k"])},
    )


lost_ages = Lab(
    "lost_ages",
    "When ages are missing",
    [
        Choice(
            "birth",
            "Birth length",
            {"free": "Estimated", "right": "Fixed, right", "wrong": "Fixed, 15 cm low"},
        ),
        Slider("youngest", "Youngest caught", (0, 1, 2, 3, 4, 5, 6), 2, 0.25, "yr"),
        Slider("oldest", "Oldest caught", (8, 10, 12, 15, 20, 25, 30), 12, 0.25, "yr"),
    ],
    [
        Panel(
            "One study",
            [
                Mark("lost", "points", "other", "Missed", faint=True),
                Mark("caught", "points", "data", "Caught"),
                Mark("band", "area", "estimate", faint=True),
                Mark("fitted", "line", "estimate", "Fit, 95% band"),
                Mark("true_curve", "line", "truth", "Truth"),
            ],
            x=("Age (years)", 0, 30),
            y=("Length (cm)", 20, 360),
        ),
        cloud_panel((195, 560), (0.025, 0.33)),
    ],
    compute,
    {
        "Every age": {"youngest": 0, "oldest": 30},
        "No old sharks": {"youngest": 0, "oldest": 8},
        "No young sharks": {"youngest": 6, "oldest": 30},
        "Neither": {"youngest": 4, "oldest": 12},
        "A wrong anchor": {"birth": "wrong", "youngest": 0, "oldest": 12},
    },
)
