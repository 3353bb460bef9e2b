"""Lab: a wrong intercept and selective mortality bend the back-calculated curve."""

import numpy as np

from growthlab.labs.gallery.shared import fixed_draws, level, signed
from growthlab.labs.spec import Choice, Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.vertebrae.back_calculation import earlier_length
from growthlab.simulate.catches import Stock, grow_vertebrae
from growthlab.simulate.sharks import Population

POPULATION = Population(270, 0.112, 70, linf_cv=0.12)
TRUTH, SLOPE = POPULATION.curve(), 13.523
AGES, AT = np.arange(18), 2
SHARKS, DRAWN = 5000, 200  # so many that chance hardly moves the means; and those shown as points
TIME = np.arange(SHARKS) * 0.618 % 1  # caught evenly through the year
ONE = TRUTH.length([0, 1, 2, 4, 7, 12])  # one shark's lengths at some bands, and at capture
AT_CAPTURE, WORKED_BACK = ("Age at capture (years)", 1, 18), "Back-calculated length (cm)"


def compute(method: str, intercept: float, selection: float) -> Frame:
    stock = Stock(POPULATION, 0.15, AGES[-1], 1, 0, selection)
    caught = grow_vertebrae(
        stock, fixed_draws(1, SHARKS)[0], TIME, intercept, SLOPE, radius_cv=0.03
    )
    age, radius, length = caught["age"], caught["radius"], caught["length"]
    b, a = np.polyfit(radius, length, 1)
    back = earlier_length(method, caught["bands"], radius[:, None], length[:, None], a, b)
    means = np.nanmean(back, axis=0)
    birth, late = means[[0, 12]] - TRUTH.length([0, 12])

    last_band, young = np.floor(age[age >= AT]), back[age >= AT, AT]
    slope = np.polyfit(last_band, young, 1)[0]

    # The one shark that is followed back has a vertebra a little small for its length.
    radii = 0.95 * (ONE - intercept) / SLOPE
    from_focus = np.append(0, radii)
    way_back = earlier_length(method, from_focus, radii[-1], ONE[-1], a, b)
    return Frame(
        {
            "vertebrae": (radius[:DRAWN], length[:DRAWN]),
            "way_back": (from_focus, way_back),
            "one": (radii, ONE),
            "sharks": (age[:DRAWN], length[:DRAWN]),
            "means": (AGES, means),
            "true": (AGES, TRUTH.length(AGES)),
            "young": (last_band[:DRAWN], young[:DRAWN]),
            "trend": (AGES[AT:], [young[last_band == band].mean() for band in AGES[AT:]]),
            "true_length": level(TRUTH.length(AT)),
        },
        f"Mean length is out by {signed(birth)} cm at birth and {signed(late)} cm at age 12. "
        f"Length at age {AT} changes by {signed(slope, '.1f')} cm for each year of age at capture.",
        {"birth": birth, "late": late, "slope": slope},
    )


back_calculation = Lab(
    "back_calculation",
    "Reading a shark's past",
    [
        Choice(
            "method",
            "Method",
            {
                "fraser_lee": "Fraser–Lee",
                "dahl_lea": "Direct proportion",
                "regression": "Regression",
            },
        ),
        Slider("intercept", "True intercept", (0, 10, 20, 30, 42, 50, 60), 42, 1, "cm"),
        Slider("selection", "Selective mortality", (0, 0.25, 0.5, 0.75, 1, 1.5), 0.5, 0.05),
    ],
    [
        Panel(
            "The catch, and one shark's way back",
            [
                Mark("vertebrae", "points", "data", "At capture", faint=True),
                Mark("way_back", "line", "estimate", "The method's line"),
                Mark("one", "points", "truth", "Its true lengths"),
            ],
            x=("Vertebral radius (mm)", 0, 22),
            y=("Length (cm)", -10, 310),
        ),
        Panel(
            f"Mean at each band, of {SHARKS:,} sharks",
            [
                Mark("sharks", "points", "data", "At capture", faint=True),
                Mark("means", "points", "estimate", "Back-calculated"),
                Mark("true", "line", "truth", "Average shark born"),
            ],
            x=("Age (years)", -0.5, 18.2),
            y=("Length (cm)", 10, 310),
        ),
        Panel(
            f"Length at age {AT}, by age at capture",
            [
                Mark("young", "points", "data", "A shark", faint=True),
                Mark("trend", "points", "estimate", "Mean"),
                Mark("true_length", "line", "truth", "Average shark born"),
            ],
            x=AT_CAPTURE,
            y=(WORKED_BACK, 60, 135),
        ),
    ],
    compute,
    {
        "Nothing wrong": {"selection": 0},
        "Intercept ignored": {"method": "dahl_lea", "selection": 0},
        "No intercept to ignore": {"method": "dahl_lea", "intercept": 0, "selection": 0},
        "Fast growers die": {"selection": 1},
    },
)
