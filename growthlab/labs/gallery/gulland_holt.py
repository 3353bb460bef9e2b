"""Lab: watch the Gulland–Holt line tilt the wrong way."""

from typing import Any

import numpy as np

from growthlab.labs.gallery.shared import STUDIES, median, share, signed, upright
from growthlab.labs.gallery.tagging_study import CONTROLS, PRESETS, studies
from growthlab.labs.spec import Frame, Lab, Mark, Panel
from growthlab.tagging.gulland_holt import GullandHolt

ENDS = np.array([40, 430])


def compute(**settings: Any) -> Frame:
    sharks, data = studies(**settings)
    model = GullandHolt()
    data = model.prepare(data)
    c, k = model.solve(data).theta.T
    rising, slope = float(np.mean(k <= 0)), median(-k)
    this = f"gives L∞ = {c[0] / k[0]:.0f} cm" if k[0] > 0 else "gives no L∞"
    return Frame(
        {
            "sharks": (data["mean_length"][0], data["growth_rate"][0]),
            "fitted": (ENDS, c[0] - k[0] * ENDS),
            "true": (ENDS, sharks.curve().growth_rate(ENDS)),
            "slopes": -k,
            "zero": upright(0),
            "true_slope": upright(-sharks.k),
        },
        f"The line rises in {share(rising)} of studies{': no L∞' if rising else ''}. The median "
        f"slope is {signed(slope, '.3f')}, against a true {signed(-sharks.k, '.3f')}. The study "
        f"shown {this}.",
        {"rising": rising, "slope": slope},
    )


gulland_holt = Lab(
    "gulland_holt",
    "Gulland–Holt: which way does the line go?",
    CONTROLS,
    [
        Panel(
            "One study of 274 sharks",
            [
                Mark("sharks", "points", "data", "A shark", faint=True),
                Mark("fitted", "line", "estimate", "Fitted line"),
                Mark("true", "line", "truth", "True line"),
            ],
            x=("Mean length (cm)", 40, 430),
            y=("Growth (cm per year)", -15, 50),
        ),
        Panel(
            f"The slopes of {STUDIES} studies",
            [
                Mark("slopes", "histogram", "estimate", "Fitted slopes"),
                Mark("zero", "line", "data", "No L∞ to the right"),
                Mark("true_slope", "line", "truth", "True slope, −k"),
            ],
            x=("Slope (per year)", -0.4, 0.8),
        ),
    ],
    compute,
    PRESETS,
)
