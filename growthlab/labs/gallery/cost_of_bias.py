"""Lab: carry a Fabens fit through to age at maturity, longevity and mortality."""

import numpy as np

from growthlab.checks import Array
from growthlab.curves import VonBertalanffy
from growthlab.labs.gallery.shared import STUDIES, level, share
from growthlab.labs.gallery.tagging_study import (
    BIRTH_LENGTH,
    CV,
    ERROR,
    PRESETS,
    SAMPLE,
    VARIES,
    studies,
)
from growthlab.labs.spec import Frame, Mark, Panel
from growthlab.labs.view import Lab
from growthlab.methods.life_history.rates import longevity, pauly_mortality
from growthlab.methods.tags.fabens import fabens_model, increment
from growthlab.methods.vertebrae.conversions import Conversion

TRUTH = VonBertalanffy(334, 0.047, birth_length=BIRTH_LENGTH)
MATURE, TEMPERATURE = 235, 20  # cm, and °C
TO_TOTAL = Conversion.published("dusky", "fork_length", "total_length")  # for Pauly's equation
DRAWN = 30  # curves
AGE = np.array([0, 1, 2, 3.5, 5, 7.5, 10, 14, 18, 22, 26, 30, 35])
ENDS = {"pups": (66, 86), "all": (50, 350)}  # of the release lengths


def _lives(linf: Array, k: Array) -> Array:
    """Age at maturity, longevity and M, in a row for each curve."""
    gap_left = np.maximum(linf - MATURE, 0) / (linf - BIRTH_LENGTH)
    with np.errstate(divide="ignore"):
        age = -np.log(gap_left) / k
    totals = np.asarray(TO_TOTAL.convert(linf)).tolist()
    mortality = [
        pauly_mortality(*pair, TEMPERATURE) for pair in zip(totals, k.tolist(), strict=True)
    ]
    return np.column_stack([age, [*map(longevity, k.tolist())], mortality])


def _verdict(lives: Array, true: Array) -> str:
    if not len(lives):
        return "No study gives a curve, so none gives an answer."
    age, span, mortality = np.median(lives, axis=0)
    matures = f"mature at {age:.1f} years" if np.isfinite(age) else "never mature"
    failed = 1 - len(lives) / STUDIES
    start = (
        f"{share(failed)} of studies give no curve. Medians of the rest" if failed else "Medians"
    )
    return (
        f"{start}: {matures} (truth {true[0]:.1f}), longevity {span:.0f} years, M = "
        f"{mortality:.2f}. From the true curve, the rules give {true[1]:.0f} and {true[2]:.2f}."
    )


def compute(sample: str, varies: str, error_sd: float, cv: float) -> Frame:
    _, data = studies(sample, varies, TRUTH.linf, TRUTH.k, error_sd, cv)
    model = fabens_model()
    solution = model.solve(data)
    params, ok = model.estimates(solution, data)
    ok &= params["linf"] > BIRTH_LENGTH
    linf, k = params["linf"][ok], params["k"][ok]
    lives, true = _lives(linf, k), _lives(np.array([TRUTH.linf]), np.array([TRUTH.k]))[0]
    age, span, mortality = np.median(lives, axis=0) if ok.any() else [np.nan] * 3
    never = np.isinf(lives[:, 0]).sum() / STUDIES

    release, ends = data["release_length"][0], np.array(ENDS[sample], float)
    in_a_year = {"release_length": ends[None], "years": np.ones((1, 2))}
    curves = np.add(BIRTH_LENGTH, increment(linf[:, None], k[:, None], BIRTH_LENGTH, AGE))
    return Frame(
        {
            "sharks": (release, data["increment"][0] / data["years"][0]),
            "fitted": (ends, model.equation.expected(solution.theta[:1], in_a_year)[0]),
            "true_growth": (ends, increment(TRUTH.linf, TRUTH.k, ends, 1)),
            "curves": (AGE, curves[:DRAWN]),
            "median": (AGE, np.median(curves, axis=0) if ok.any() else np.nan),
            "true_curve": (AGE, TRUTH.length(AGE)),
            "mature": level(MATURE),
            "label": ([0.5], [MATURE + 14], [f"Mature at {MATURE} cm"]),
            "never": (
                [34.5 if never else np.nan],
                [62],
                [f"{share(never)} of studies: never mature"],
            ),
            "estimates": (lives[:, 1], lives[:, 2]),
            "typical": (span, mortality),
            "true": ([[true[1]] * 2, [1e-3, 1e6]], [[1e-6, 1e3], [true[2]] * 2]),
        },
        _verdict(lives, true),
        {
            "age": age,
            "longevity": span,
            "mortality": mortality,
            "never": never,
            "failed": 1 - ok.mean(),
        },
    )


RELEASE, GROWTH = "Length at release (cm)", "Growth (cm a year)"
cost_of_bias = Lab(
    "cost_of_bias",
    "What a biased curve costs",
    [SAMPLE, VARIES, ERROR, CV],
    [
        Panel(
            "One study's sharks",
            [
                Mark("sharks", "points", "data", "Sharks", faint=True),
                Mark("fitted", "line", "estimate", "Fabens"),
                Mark("true_growth", "line", "truth", "Truth"),
            ],
            x=(RELEASE, *ENDS["pups"]),
            y=(GROWTH, -10, 35),
            switched=[({"sample": "all"}, (RELEASE, *ENDS["all"]), (GROWTH, -12, 30))],
        ),
        Panel(
            f"Fitted curves (up to {DRAWN} drawn)",
            [
                Mark("curves", "line", "estimate", "One study", faint=True),
                Mark("median", "line", "estimate", "Median"),
                Mark("mature", "line", "data"),
                Mark("true_curve", "line", "truth", "Truth"),
                Mark("label", "text", "data"),
                Mark("never", "text", "estimate"),
            ],
            x=("Age (years)", 0, 35),
            y=("Length (cm)", 45, 380),
        ),
        Panel(
            f"Rules of thumb, from {STUDIES} studies",
            [
                Mark("true", "line", "rival", "From the true curve"),
                Mark("estimates", "points", "estimate", faint=True),
                Mark("typical", "points", "estimate", "Median"),
            ],
            x=("Longevity (years, log scale)", 2, 600),
            y=("M (per year, log scale)", 0.015, 2),
            log="xy",
        ),
    ],
    compute,
    PRESETS,
)
