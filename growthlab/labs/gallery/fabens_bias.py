"""Lab: measurement error pushes Fabens one way, and growth variability the other."""

import numpy as np

from growthlab.checks import Array, Data
from growthlab.labs.gallery.bias_map import MAP, bias_map, marker
from growthlab.labs.gallery.shared import (
    STUDIES,
    bias,
    boxes,
    cloud,
    fixed_draws,
    median,
    share,
    signed,
)
from growthlab.labs.gallery.tagging_study import CONTROLS, PRESETS, SAMPLES, SHARKS, studies
from growthlab.labs.spec import Frame, Mark, Marks, Panel
from growthlab.labs.view import Lab
from growthlab.methods.tags.fabens import fabens_model
from growthlab.simulate.sharks import Population
from growthlab.simulate.tags import Design

YEARS = 2  # when every shark is out equally long, Fabens's equation is a straight line
SHOWN = 45  # sharks
ENDS = np.array([40, 430])
PUBLISHED = (177, 0.111)  # Simpfendorfer (2000), Table 1


def cause(sharks: Population, sample: str, error_sd: float) -> Marks:
    """The first study's sharks as they are and as they are measured, all after the same time."""
    first, ages = fixed_draws(STUDIES, SHARKS)[0], SAMPLES[sample][0]
    exact, measured = (Design(ages, (YEARS, YEARS), sd).run(sharks, first) for sd in (0, error_sd))
    # Pups are shown against their average, so that they stay in view whatever the true curve.
    level = exact["increment"].mean() if sample == "pups" else 0

    def line(data: Data) -> tuple[Array, Array]:
        fitted = np.polyfit(data["release_length"], data["increment"], 1)
        return ENDS, np.polyval(fitted, ENDS) - level

    x = np.column_stack([exact["release_length"], measured["release_length"]])[:SHOWN]
    y = np.column_stack([exact["increment"], measured["increment"]])[:SHOWN] - level
    return {
        "exact": (x[:, 0], y[:, 0]),
        "slips": (x, y),
        "true_line": (ENDS, sharks.curve().increment(ENDS, YEARS) - level),
        "exact_line": line(exact),
        "measured_line": line(measured),
    }


def verdict(sharks: Population, params: dict[str, Array], ok: Array) -> str:
    k, linf = median(params["k"]), median(params["linf"])
    mid, low, high = (
        signed(value, ".3f").lstrip("+")
        for value in (k, *np.nanquantile(params["k"], (0.05, 0.95)))
    )
    said = f"Median k is {mid} (bias {bias(k, sharks.k)}); 9 studies in 10 give {low} to {high}. "
    if not ok.any():
        return said + "Every study fails, with no L∞."
    if ok.mean() < 0.2:
        return said + f"{share(1 - ok.mean())} fail, which leaves too few to give a typical L∞."
    size = f"L∞ is {linf:.0f} cm (bias {bias(linf, sharks.linf)})"
    if ok.all():
        return said + f"Median {size}. No study fails."
    return said + f"{share(1 - ok.mean())} fail, with no L∞; in the rest, median {size}."


def compute(sample: str, varies: str, linf: float, k: float, error_sd: float, cv: float) -> Frame:
    sharks, data = studies(sample, varies, linf, k, error_sd, cv)
    model = fabens_model()
    params, ok = model.estimates(model.solve(data), data)
    failures = f"Failed, with no L∞: {np.sum(~ok)} of {STUDIES}"
    effect: Marks = {
        "failing": boxes(1e-3, 1e9, -0.3 if sample == "pups" else -0.02, 0),
        "failures": (*((290, -0.15) if sample == "pups" else (400, -0.01)), [failures]),
        "estimates": cloud(params, ok),
        "true": (sharks.linf, sharks.k),
        "published": PUBLISHED if sample == "pups" else ([], []),
        "his": (135, 0.06, [f"{PUBLISHED[0]} cm"]) if sample == "pups" else ([], [], []),
    }
    where = bias_map(sample, varies, linf, k) | marker(error_sd, cv)
    return Frame(
        cause(sharks, sample, error_sd) | effect | where,
        verdict(sharks, params, ok),
        {"k": median(params["k"]), "linf": median(params["linf"]), "failed": 1 - ok.mean()},
    )


ALL_AGES = {"sample": "all"}
RELEASE, LINF, K = "Length at release (cm)", "L∞ (cm, log scale)", "k (per year)"
CAUSE = Panel(
    f"Cause: {SHOWN} sharks, each out {YEARS} years",
    [
        Mark("slips", "arrows", "data", "To its measurement"),
        Mark("exact", "points", "truth", "A shark as it is", faint=True),
        Mark("exact_line", "line", "rival", "Fit with no error"),
        Mark("measured_line", "line", "estimate", "Fit as measured"),
        Mark("true_line", "line", "truth", "True line"),
    ],
    x=(RELEASE, 70, 83),
    y=("Growth − average (cm)", -22, 26),
    switched=[(ALL_AGES, (RELEASE, 50, 400), ("Growth (cm)", -15, 55))],
)
EFFECT = Panel(
    f"Effect: the answers of {STUDIES} studies",
    [
        Mark("failing", "area", "other", faint=True),
        Mark("estimates", "points", "estimate", "One study", faint=True),
        Mark("true", "points", "truth", "Truth"),
        Mark("published", "points", "rival", "Simpfendorfer's real pups"),
        Mark("his", "text", "rival"),
        Mark("failures", "text", "data"),
    ],
    x=(LINF, 80, 1200),
    y=(K, -0.3, 0.5),
    log="x",
    switched=[(ALL_AGES, (LINF, 180, 880), (K, -0.02, 0.14))],
)
fabens_bias = Lab(
    "fabens_bias",
    "Fabens: how far from the truth?",
    CONTROLS,
    [CAUSE, EFFECT, MAP],
    compute,
    PRESETS,
)
