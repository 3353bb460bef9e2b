"""Lab: Schnute's family, and a difference that is significant against one that matters."""

import numpy as np
import scipy

from growthlab.checks import Array
from growthlab.curves import Schnute
from growthlab.fitting.comparison import f_probability
from growthlab.fitting.model import Model
from growthlab.labs.gallery.quick import quick_search
from growthlab.labs.gallery.shared import (
    IN_LENGTH,
    boxes,
    curved_fits,
    fixed_draws,
    level,
    ran_off,
    share,
    upright,
)
from growthlab.labs.spec import Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.ages.schnute import SchnuteCurve

STUDIES, SCATTER, ENDS = 100, 5, (1, 16)
MOST, DRAWN = 300, 10  # sharks of each age: in a study, and in its picture
AGE = np.arange(1.0, 17)
GRID = np.geomspace(1, 16, 40)


class Fenced(SchnuteCurve):
    """A nearly straight curve leaves b almost free. Its search stops well beyond the axis."""

    bounds = (np.array([-np.inf] * 3 + [-15]), np.array([np.inf] * 3 + [17]))


def _sharks(means: Array, each: int) -> tuple[Array, Array]:
    """The first few sharks of each age, in a study with these mean lengths."""
    scatter = SCATTER * fixed_draws(MOST, len(AGE)).normal[1, :each]
    length = (means + scatter - scatter.mean(axis=0))[:DRAWN]
    return np.tile(AGE, len(length)), length.ravel()


def _imitation(k: float) -> str:
    """What to say when the nearest von Bertalanffy curve has no ceiling."""
    if k > 0:
        return ""
    return " Its k is negative: it bends upward." if k < 0 else " Its k is 0, so it is a line."


@np.errstate(all="ignore")
def compute(a: float, b: float, each: float) -> Frame:
    # With equal numbers at each age, a fit to the means is a fit to the sharks. Their scatter
    # about the means adds the same amount to every sum of squares, and is drawn directly.
    truth, draws, n = (
        Schnute(64, 126, a, b, ENDS),
        fixed_draws(STUDIES, len(AGE)),
        int(each) * len(AGE),
    )
    data = {"age": AGE[None], "length": truth.length(AGE) + SCATTER / each**0.5 * draws.normal[0]}
    within = SCATTER**2 * scipy.special.chdtri(n - len(AGE), draws.uniform[0, :, 0]) / (2 * each)
    simple = curved_fits(data)[1].cost + within
    fenced = Model("Schnute", Fenced(ENDS, IN_LENGTH), IN_LENGTH)
    start = np.tile([64.0, 126, a, b], (STUDIES, 1))
    flexible = quick_search(fenced, data, start, steps=40, close=1e-4)
    full, fitted_b = flexible.cost + within, flexible.theta[:, 3]
    found = f_probability(n * np.log(np.maximum(simple / full, 1)), 1, n, n - 4) < 0.05
    power, study = float(found.mean()), np.arange(1, STUDIES + 1)

    model, nearest = curved_fits({"age": AGE[None], "length": truth.length(AGE)[None]})
    fitted, k = (
        model.equation.expected(nearest.theta, {"age": GRID})[0],
        float(nearest.theta[0, -1]),
    )
    percent = 100 * (truth.length(GRID) / fitted - 1)
    gap = float(np.abs(percent).max())
    top = "has no L∞" if np.isnan(truth.linf) else f"levels off at {truth.linf:.0f} cm"
    apart = f"The nearest von Bertalanffy is at most {gap:.1f}% away."
    result = "call the gap significant"
    if b == 1 or a == b == 0:  # steady proportional growth is one too, with a negative k
        apart, result = "It is a von Bertalanffy curve.", "raise a false alarm"
    return Frame(
        {
            "sharks": _sharks(data["length"][0], int(each)),
            "means": (AGE, data["length"][0]),
            "fitted": (GRID, fitted),
            "true": (GRID, truth.length(GRID)),
            "small": boxes(0, 17, -5, 5),
            "zero": level(0),
            "percent": (GRID, percent),
            "significant": (fitted_b[found], study[found]),
            "not_significant": (fitted_b[~found], study[~found]),
            "one": upright(1),
            "true_b": upright(b),
        },
        f"The true curve {top}. {apart}{_imitation(k)} "
        f"With {n:.0f} sharks, {share(power)} of studies {result}." + ran_off(simple + full),
        {"power": power, "gap": gap, "k": k},
    )


schnute = Lab(
    "schnute",
    "Significant, or important?",
    [
        Slider("a", "a", (-0.1, 0, 0.1, 0.2, 0.3, 0.45), 0.1, 0.01, "/yr"),
        Slider("b", "b", (-2, -1, 0, 1, 2, 3, 4), 3, 0.1),
        Slider("each", "Sharks of each age", (2, 5, 10, 30, 100, MOST), 5, 1),
    ],
    [
        Panel(
            f"One study (up to {DRAWN} of each age drawn)",
            [
                Mark("sharks", "points", "data", faint=True),
                Mark("means", "points", "data", "Means"),
                Mark("fitted", "line", "estimate", "Nearest von Bertalanffy"),
                Mark("true", "line", "truth", "Truth"),
            ],
            x=("Age (years)", 0, 17),
            y=("Length (cm)", 48, 144),
        ),
        Panel(
            "How far apart the curves are",
            [
                Mark("small", "area", "data", "Within 5%", faint=True),
                Mark("zero", "line", "estimate"),
                Mark("percent", "line", "truth", "True curve"),
            ],
            x=("Age (years)", 0, 17),
            y=("Difference in length (%)", -7.5, 7.5),
        ),
        Panel(
            f"What {STUDIES} studies make of b",
            [
                Mark("not_significant", "points", "data", "Not significant", faint=True),
                Mark("significant", "points", "estimate", "Significant"),
                Mark("one", "line", "rival", "b = 1"),
                Mark("true_b", "line", "truth", "Truth"),
            ],
            x=("Estimated b (von Bertalanffy's is 1)", -3.5, 6.5),
            y=("Study", -2, 103),
        ),
    ],
    compute,
    {
        "Von Bertalanffy": {"a": 0.2, "b": 1},
        "Gompertz": {"a": 0.2, "b": 0},
        "Logistic": {"a": 0.3, "b": -1},
        "A line": {"a": 0, "b": 1},
        "Nervous females": {"a": 0, "b": 4},
    },
)
