"""The von Bertalanffy curve from tags or ages, with priors on its parameters."""

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import (
    Data,
    DataError,
    Limit,
    Note,
    Numbers,
    Problem,
    at_most,
    count,
    generator,
)
from growthlab.fitting import LeastSquares, Problems, Record, diagnosis
from growthlab.methods.ages.fit_curve import asymptotic_model, diagnose
from growthlab.methods.bayes.grid import Grid, best_log_likelihood, posterior_grid, search_range
from growthlab.methods.bayes.growth import Growth, growth_in
from growthlab.methods.bayes.marginals import Marginal, draw, marginals_of
from growthlab.methods.bayes.posterior import Posterior
from growthlab.methods.bayes.priors import Pair, Priors, checked_priors
from growthlab.methods.tags.fabens import fabens_model
from growthlab.methods.tags.tag_checks import one_curve_for_all
from growthlab.report import inherit, titled
from growthlab.tables.rows import Rows
from growthlab.tables.slips import suspect_tags


def length_after(linf: Numbers, k: Numbers, start: Numbers, years: Numbers) -> Numbers:
    """L∞, less what remains of the room to grow. An animal starts at release, or at birth."""
    return linf - (linf - start) * np.exp(-k * years)


def bayes(
    table: pd.DataFrame,
    *,
    linf: Pair,
    birth_length: Pair | None = None,
    k_bounds: Pair = (0, 3),
    error_bounds: Pair | None = None,
    weights: str | None = None,
    draws: int = 4000,
    seed: int | None = 0,
) -> Posterior:
    """Combine what is known of L∞ and the birth length with a table of tags or of ages::

        length = L∞ − (L∞ − start) e^(−k years) + error
        posterior ∝ prior × likelihood

    Tags need `release_length` (the start), `recapture_length` and `years`. Ages need `age` and
    `length`, and start from the birth length. For means at age, `weights` names their sample sizes.

    `linf` and `birth_length` are normal priors, each a pair (mean, SD) in the unit of the table.
    That of the birth length is cut off at zero, and tags do not need it. Every k within
    `k_bounds` is equally likely beforehand, as is every SD of the error within `error_bounds`
    (by default from zero to the mean of `linf`).

    The posterior is added up on a grid, so only the `draws` in `samples` depend on the `seed`.
    `problems` says when the prior decided L∞, when prior and data conflict, and when the
    posterior presses on a bound. It also has the checks of `fabens` or `fit_curve` on the
    residuals: no prior mends a wrong shape, or animals that differ.

    Assumes what `fabens` and `fit_curve` do: one curve for all, independent normal errors of one
    size, and exact ages or release lengths. The priors must not come from the same table.

    Source: Smart & Grammer (2021) and Dureuil et al. (2022), known through their R code,
    BayesGrowth and growthestimation. Checked against BayesGrowth and emcee, not the papers.
    """
    priors = checked_priors(linf, birth_length, k_bounds, error_bounds)
    draws = count("draws", draws, most=Limit.REPEATS)
    rows, growth, data = growth_in(table, weights)
    _require_enough(growth, priors)

    grid = posterior_grid(length_after, growth, priors)
    marginals = marginals_of(grid)
    moments = {name: marginal.moments() for name, marginal in marginals.items()}
    summary = pd.DataFrame.from_dict(moments, orient="index", columns=["estimate", "se"])
    samples = draw(grid, draws, generator(seed))[list(marginals)]

    share = float(summary.loc["linf", "se"] / priors.normal["linf"][1]) ** 2
    p = conflict_p(grid, growth, best_log_likelihood(length_after, growth, priors))
    failures, doubts = at_the_bounds(marginals, growth, priors)
    if not moments["linf"][0] > moments.get("birth_length", (0, 0))[0]:
        said = "L∞ is below the birth length, so the curve does not rise. Check the columns."
        failures.append(Problem("linf_below_birth_length", said))
    problems = (
        *failures,
        *(remark for remark in rows.remarks if isinstance(remark, Problem)),
        *diagnose_likelihood(rows, data),
        *other_unit(growth, priors),
        *prior_against_data(share, p),
        *doubts,
        *diagnosis.implausible_k(moments["k"][0]),
        *diagnosis.few_animals(rows, growth.unknown_lengths + 1),
    )
    kind = "ages" if growth.start is None else "tags"
    title = f"{titled(f'Posterior from {kind}', table)}, n = {len(rows.table)}"
    notes = [Note("priors", str(priors)), *rows.notes]
    if kind == "tags" and birth_length is not None:
        said = "Tags say nothing of the birth length, so it keeps its prior."
        notes.append(Note("prior_kept", said))
    return Posterior(
        title=f"{title}: no usable estimate" if failures else title,
        notes=(*notes, *problems),
        table=inherit(summary, table),
        ok=not failures,
        n=len(rows.table),
        prior_share=share,
        conflict_p=p,
        samples=inherit(samples, table),
        _priors=priors,
        _marginals=marginals,
    )


def _require_enough(growth: Growth, priors: Priors) -> None:
    if growth.start is None and "birth_length" not in priors.normal:
        raise DataError("Ages need a prior on the length at birth: pass birth_length=(mean, SD).")
    n, least = len(growth.years), growth.unknown_lengths + 2
    if n < least:
        raise DataError(
            f"Too few animals: bayes needs at least {least} usable rows, and the table has {n}. "
            "Pool groups.",
            code="too_few_animals",
        )
    at_most("The rows for bayes", n, Limit.PRIOR_ROWS, "Pass a random part, with table.sample().")


# The diagnosis.

PRIOR_DECIDES = 0.5  # the share above which L∞ owes more to its prior than to the data
CONFLICT = 0.05  # the p-value below which prior and data are said to conflict
TOUCHES, RESTS = 0.05, 0.5  # the posterior's height at a bound, as a share of its peak
PULLS = 0.3  # the variance that a low, long tail would add if it went on, as a share of the whole


@np.errstate(all="ignore")
def diagnose_likelihood(rows: Rows, data: Data) -> list[Note]:
    """The checks on the records, and on the residuals of the same curve with no priors."""
    if "age" in data:
        model = asymptotic_model("von_bertalanffy", data, LeastSquares("length"))
        found = diagnose(None, Record(model, rows, data, model.solve(data)))
        of_curve = ("wrong_shape", "wrong_scatter", "sizes_cut_off")  # their cures are fit_curve's
        return [said.about("With fit_curve()") if said.code in of_curve else said for said in found]
    fit = Record(fabens_model(), rows, data, fabens_model().solve(data))
    return [*suspect_tags(rows.table.index, data), *one_curve_for_all(fit)]


def conflict_p(grid: Grid, growth: Growth, best_alone: float) -> float:
    """Test the priors as if they were a second study: how much worse is the best joint fit?"""
    loss = best_alone - grid.log_peak.max()
    return float(scipy.special.chdtrc(growth.unknown_lengths, max(2 * loss, 0)))


def prior_against_data(share: float, p: float) -> Problems:
    if p < CONFLICT:
        size = "p < 0.001" if p < 0.001 else f"p = {p:.2g}"
        yield Problem(
            "prior_conflict",
            f"The prior and the data conflict ({size}), so the posterior is a compromise that "
            "may suit neither. Check the prior's source, unit and kind of length. Or the data "
            "may be biased, by gear, ageing or measurement error.",
        )
    if share > PRIOR_DECIDES:
        yield Problem(
            "prior_decides",
            f"The prior decided L∞: move its mean by 10, and the estimate moves by about "
            f"{10 * share:.1f}. k rests on it too. Report the prior with the result, and try "
            "others.",
        )


def at_the_bounds(
    marginals: dict[str, Marginal], growth: Growth, priors: Priors
) -> tuple[list[Problem], list[Problem]]:
    """Where a bound has set the answer, which is a failure, and where it has only trimmed it."""
    failures, doubts = [], []
    for name, bounds in priors.uniform.items():
        posterior, ends = marginals[name], np.array(search_range(name, growth, priors))
        bulk = np.array([posterior.quantile(share) for share in np.linspace(0.01, 0.99, 50)])
        heights = posterior.density(ends) / posterior.density(bulk).max()
        mean, sd = posterior.moments()
        pulls = posterior.density(ends) * np.abs(ends - mean) ** 3 / sd**2
        for bound, height, pull in zip(bounds, heights, pulls, strict=True):
            exact = name == "error_sd" and bound == 0
            if height > RESTS and not exact:
                failures.append(pressing(name, bound))
            elif height > TOUCHES or pull > PULLS:
                doubts.append(pressing(name, bound))
    return failures, doubts


def pressing(name: str, bound: float) -> Problem:
    if bound > 0:
        setting = "k_bounds" if name == "k" else "error_bounds"
        return Problem(
            "on_bound",
            f"The posterior of {name} presses on its bound of {bound:g}, so the answer depends on "
            f"that bound. Check the units, and set {setting}= to suit the species.",
        )
    if name == "k":
        said = "The posterior of k reaches zero: these animals may not have grown at all."
        return Problem("no_growth", said)
    return Problem(
        "no_scatter",
        "The animals lie almost exactly on one curve, so the error cannot be estimated, and the "
        "intervals mean little. Were the lengths calculated?",
    )


def other_unit(growth: Growth, priors: Priors) -> Problems:
    expected = priors.normal["linf"][0]
    if not expected / 8 < growth.largest < 2 * expected:
        yield Problem(
            "different_units",
            f"The prior puts L∞ near {expected:g}, and the largest animal is {growth.largest:g}. "
            "Check that both are in one unit.",
        )
