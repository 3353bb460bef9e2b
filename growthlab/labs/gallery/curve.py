"""Lab: fit the von Bertalanffy curve by eye, and find the ridge."""

from functools import cache

import numpy as np
from contourpy import contour_generator

from growthlab import datasets
from growthlab.checks import Array, Numbers
from growthlab.fitting.fit import Fit
from growthlab.labs.gallery.shared import level
from growthlab.labs.spec import Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.ages.fit_curve import fit_curve

AGES = np.linspace(0, 25, 26)
RING, OUTER = 500, 5000  # the sums of squares that the map marks
LINF, K = (210, 370), (0.04, 0.2)  # the edges of the map


def _length(age: Array, linf: Numbers, k: Numbers, birth_length: float) -> Array:
    return linf - (linf - birth_length) * np.exp(-k * age)


@cache
def _means() -> tuple[Array, Array, Fit]:
    means = datasets.load("night_means").query("sex == 'both' and kind == 'back_calculated'")
    return means["age"].to_numpy(), means["length"].to_numpy(), fit_curve(means)


@cache
def _outline(birth_length: float, score: float, steps: int) -> Array:
    """The pairs of L∞ and k with this sum of squares, traced on a grid of so many steps a side."""
    age, length, _ = _means()
    linf, k = np.meshgrid(np.linspace(*LINF, steps), np.linspace(*K, steps))
    rss = np.sum((length - _length(age, linf[..., None], k[..., None], birth_length)) ** 2, -1)
    pieces = map(np.asarray, contour_generator(linf, k, rss).lines(score))
    return np.vstack([row for p in pieces for row in (p, [[np.nan] * 2])] or [np.empty((0, 2))]).T


def compute(linf: float, k: float, birth_length: float) -> Frame:
    age, length, best = _means()
    residuals = length - _length(age, linf, k, birth_length)
    rss, ring = float(np.sum(residuals**2)), _outline(birth_length, RING, 110)
    if rss <= RING:
        where = f"You are under {RING}, on the ridge of good fits."
    elif ring.size:
        where = f"To score under {RING}, move into the shaded strip."
    else:
        where = f"With this birth length no pair scores under {RING}, so nothing is shaded."
    return Frame(
        {
            "means": (age, length),
            "best": (AGES, best.predict(age=AGES)),
            "yours": (AGES, _length(AGES, linf, k, birth_length)),
            "zero": level(0),
            "misses": (age[:, None], np.column_stack([np.zeros(len(age)), residuals])),
            "best_misses": (age, best.residuals),
            "outer": _outline(birth_length, OUTER, 40),
            "ring": ring,
            "best_point": (best.params["linf"], best.params["k"]),
            "your_point": (linf, k),
        },
        f"Your sum of squares is {rss:,.0f}; the least possible is {best.rss:.0f}. {where}",
        {"rss": rss},
    )


curve = Lab(
    "curve",
    "Fit the night shark's curve by eye",
    [
        Slider("birth_length", "Birth length", (50, 55, 60, 65, 70, 75, 80), 60, 0.5, "cm"),
        Slider("linf", "L∞", range(220, 361, 10), 300, 1, "cm"),
        Slider("k", "k", [round(0.05 + 0.005 * i, 3) for i in range(29)], 0.12, 0.001, "/yr"),
    ],
    [
        Panel(
            "Real mean lengths, and your curve",
            [
                Mark("yours", "line", "estimate", "Your curve"),
                Mark("best", "line", "rival", "Best fit"),
                Mark("means", "points", "data", "Mean length"),
            ],
            x=("Age (years)", -0.5, 25),
            y=("Length (cm)", 40, 360),
        ),
        Panel(
            "The residuals",
            [
                Mark("zero", "line", "data", faint=True),
                Mark("misses", "line", "estimate", "Your curve"),
                Mark("best_misses", "points", "rival", "Best fit"),
            ],
            x=("Age (years)", -0.7, 17.7),
            y=("Mean length − curve (cm)", -32, 32),
        ),
        Panel(
            "Where the good fits lie",
            [
                Mark("ring", "area", "other", f"RSS under {RING}", faint=True),
                Mark("outer", "line", "other", f"RSS {OUTER:,}"),
                Mark("best_point", "points", "rival", "Best, born at 70 cm"),
                Mark("your_point", "points", "estimate", "Your curve"),
            ],
            x=("L∞ (cm)", *LINF),
            y=("k (per year)", *K),
        ),
    ],
    compute,
    {
        "Near the best": {"linf": 270, "k": 0.11, "birth_length": 70},
        "Small and fast": {"linf": 240, "k": 0.15, "birth_length": 65},
        "Large and slow": {"linf": 320, "k": 0.075, "birth_length": 75},
    },
    simulated=False,
)
