"""Lab: move a prior on L∞, and see how far the posterior follows it."""

from functools import lru_cache

import numpy as np

from growthlab.checks import Array, Numbers
from growthlab.labs.gallery.shared import boxes, fixed_draws, upright
from growthlab.labs.spec import Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.bayes.bayes import CONFLICT, conflict_p, length_after
from growthlab.methods.bayes.grid import Grid, best_log_likelihood, lines_at, middles
from growthlab.methods.bayes.growth import Growth
from growthlab.methods.bayes.marginals import Cells, draw, marginals_of
from growthlab.methods.bayes.priors import Priors
from growthlab.simulate.sharks import Population
from growthlab.simulate.tags import between

STUDIES, EACH = 20, 100
TRUTH, SCATTER, YEARS = Population(334, 0.047, 75).curve(), 5, (1.5, 3)
LINF = np.linspace(130, 530, 134)

# One grid that spans every setting's posterior, so that no study has to search for its own.
EDGES = {"k": np.geomspace(0.012, 0.6, 221), "error_sd": np.geomspace(3.2, 9, 26)}
BOUNDS = {"k": (0.0, 3.0), "error_sd": (0.0, 100.0)}
FLAT = Priors({"linf": (330, 1e5)}, BOUNDS)


@lru_cache(maxsize=8)
def studies(oldest: float) -> list[Growth]:
    """Studies that meet every assumption of the method: one curve, and exact release lengths."""
    draws = fixed_draws(STUDIES, EACH)
    age, years = oldest * draws.uniform[0], between(YEARS, draws.uniform[1])
    recapture = TRUTH.length(age + years) + SCATTER * draws.normal[3]
    columns = zip(TRUTH.length(age), years, recapture, strict=True)
    return [Growth(*study, weight=np.ones(EACH)) for study in columns]


@lru_cache(maxsize=8)
def _best_alone(oldest: float) -> list[float]:
    return [best_log_likelihood(length_after, study, FLAT) for study in studies(oldest)]


def _grid(study: Growth, prior: Priors) -> Grid:
    return Grid(prior, lines_at(middles(EDGES["k"]), length_after, study, prior), EDGES)


def _hill(heights: Array) -> tuple[Array, Array]:
    return LINF, heights / heights.max()


@lru_cache(maxsize=8)
def _data_alone(oldest: float) -> tuple[Array, Array]:
    """The likelihood of each L∞ in the first study, with the k and the error that suit it best."""
    lines = lines_at(np.geomspace(0.02, 0.4, 900), length_after, studies(oldest)[0], FLAT)
    mean, sd = FLAT.normal["linf"]
    rss = (lines.rss[:, None] + (lines.miss - lines.reach * (LINF - mean) / sd) ** 2).min(axis=0)
    return _hill((rss / rss.min()) ** (-EACH / 2))


def _rate_line(linf: Numbers, k: Numbers) -> tuple[Array, Array]:
    """The growth rate at each length, from before birth to where it reaches zero."""
    lengths = np.linspace(60, linf, 2)
    return lengths.T, (k * (linf - lengths)).T


def compute(mean: float, sd: float, oldest: float) -> Frame:
    prior = Priors({"linf": (mean, sd)}, BOUNDS)
    grids = [_grid(study, prior) for study in studies(oldest)]
    ks = [Cells(EDGES["k"], grid.weight.sum(axis=1)) for grid in grids]
    ends = np.array([[k.quantile(0.025), k.quantile(0.975)] for k in ks])
    held = int(np.sum((ends[:, 0] < TRUTH.k) & (ends[:, 1] > TRUTH.k)))
    p = np.array(list(map(conflict_p, grids, studies(oldest), _best_alone(oldest))))
    warned = int(np.sum(p < CONFLICT))

    first, posterior = studies(oldest)[0], marginals_of(grids[0])["linf"]
    assert first.start is not None
    linf, linf_sd = posterior.moments()
    share, number = float(linf_sd / sd) ** 2, np.arange(1, STUDIES + 1)
    drawn = draw(grids[0], 15, np.random.default_rng(0))
    return Frame(
        {
            "sharks": (
                (first.start + first.length) / 2,
                (first.length - first.start) / first.years,
            ),
            "lines": _rate_line(drawn["linf"].to_numpy(), drawn["k"].to_numpy()),
            "line": _rate_line(posterior.quantile(0.5), ks[0].quantile(0.5)),
            "true_line": _rate_line(TRUTH.linf, TRUTH.k),
            "prior_range": boxes(mean - 2 * sd, mean + 2 * sd, -0.5, 0.5),
            "alone": _data_alone(oldest),
            "prior": _hill(np.exp(-(((LINF - mean) / sd) ** 2) / 2)),
            "posterior": _hill(posterior.density(LINF)),
            "true_linf": upright(TRUTH.linf),
            "intervals": boxes(ends[:, 0], ends[:, 1], number - 0.22, number + 0.22),
            "true_k": upright(TRUTH.k),
        },
        f"This study puts L∞ at {linf:.0f} cm (truth 334), with a prior share of {share:.2f}. "
        f"The interval holds the true k in {held} of {STUDIES} studies, and a conflict is "
        f"reported in {warned}.",
        {"linf": linf, "share": share, "held": held, "warned": warned},
    )


priors = Lab(
    "priors",
    "Who decides: the prior or the data?",
    [
        Slider("mean", "Prior mean", tuple(range(230, 431, 20)), 410, 5, "cm"),
        Slider("sd", "Prior SD", (10, 20, 30, 40), 30, 5, "cm"),
        Slider("oldest", "Oldest age", (0, 5, 10, 15, 25, 40), 10, 1, "years"),
    ],
    [
        Panel(
            "L∞ from one study",
            [
                Mark("alone", "line", "data", "Data"),
                Mark("prior", "line", "rival", "Prior"),
                Mark("posterior", "line", "estimate", "Posterior"),
                Mark("true_linf", "line", "truth", "Truth"),
            ],
            x=("L∞ (cm)", 130, 530),
            y=("Height (peak = 1)", 0, 1.05),
        ),
        Panel(
            f"Its {EACH} sharks",
            [
                Mark("lines", "line", "estimate", faint=True),
                Mark("sharks", "points", "data", faint=True),
                Mark("prior_range", "area", "rival", "Prior ± 2 SD"),
                Mark("line", "line", "estimate", "Posterior"),
                Mark("true_line", "line", "truth", "Truth"),
            ],
            x=("Mean length at liberty (cm)", 60, 480),
            y=("Growth (cm a year)", -3, 20),
        ),
        Panel(
            f"k in {STUDIES} studies",
            [
                Mark("intervals", "area", "estimate", "95% interval"),
                Mark("true_k", "line", "truth", "Truth"),
            ],
            x=("k (per year, log scale)", 0.02, 0.15),
            y=("Study", 0, STUDIES + 1),
            log="x",
        ),
    ],
    compute,
    {
        "Pups, good prior": {"mean": 330, "sd": 30, "oldest": 0},
        "Pups, wrong prior": {"mean": 250, "sd": 20, "oldest": 0},
        "All ages, wrong prior": {"mean": 250, "sd": 20, "oldest": 40},
    },
)
