"""Francis's likelihood for growth increments."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Data, DataError, Numbers, choice, number, numbers, refuse
from growthlab.fitting.equation import Equation, evaluate
from growthlab.fitting.errors import Likelihood
from growthlab.fitting.fit import Fit, estimate
from growthlab.fitting.model import Model
from growthlab.fitting.record import Record
from growthlab.fitting.solver import Solution
from growthlab.methods.tags.francis_fast import TwoRates
from growthlab.methods.tags.francis_sd import (
    GROWTH_SDS,
    GrowthSD,
    diagnose_growth_sd,
    finite_but_for_tau,
    in_form,
    proportional,
)
from growthlab.methods.tags.francis_sd_fast import BENT, Bent, Capped
from growthlab.methods.tags.francis_sd_search import BendSearch, CorneredLikelihood
from growthlab.methods.tags.shared import INPUTS, as_curve, diagnose_sizes, diagnose_tags, largest
from growthlab.tables.rows import Rows
from growthlab.tables.tags import growth_data

TERMS = ("v", "s", "m", "p", "season")


def growth(
    alpha: float, beta: float, g_alpha: Array, g_beta: Array, release_length: Array, years: Array
) -> Array:
    """The expected increment μ: Fabens's, with L∞ and k from the yearly growth at α and β."""
    linf = np.divide(beta * g_alpha - alpha * g_beta, g_alpha - g_beta)
    exp_minus_k = 1 - (g_alpha - g_beta) / (beta - alpha)
    curved = (linf - release_length) * (1 - exp_minus_k**years)
    return np.where(g_alpha == g_beta, g_alpha * years, curved)  # equal rates give μ = g Δt


def scatter(
    mu: Array, v: Numbers = 0, s: Numbers = 0, tau: Numbers = 0, growth_sd: GrowthSD = proportional
) -> Array:
    """The SD of an increment: sharks differ, by default in proportion to μ; measuring adds s."""
    return np.sqrt(growth_sd(np.abs(mu), v, tau) ** 2 + s**2)


def log_density(
    increment: Array,
    mu: Array,
    v: Numbers = 0,
    s: Numbers = 0,
    m: Numbers = 0,
    p: Numbers = 0,
    tau: Numbers = 0,
    growth_sd: GrowthSD = proportional,
) -> Array:
    """How likely each increment is, as a logarithm: (1 − p) normal + p/R."""
    normal = scipy.stats.norm.logpdf(increment, mu + m, scatter(mu, v, s, tau, growth_sd))
    if p == 0:
        return normal
    outlier = np.log(p / (increment.max() - increment.min()))
    return np.logaddexp(np.log(1 - p) + normal, outlier)  # logaddexp(a, b) is ln(eᵃ + eᵇ)


def francis(
    tags: pd.DataFrame,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    terms: Sequence[str] = ("v", "s"),
    linear: bool = False,
    growth_sd: str = "proportional",
) -> Fit:
    """Estimate `g_alpha` and `g_beta`, the mean yearly growth at lengths α and β.

    The expected increment is von Bertalanffy's, rewritten in those two rates::

        μ = ((β g_α − α g_β)/(g_α − g_β) − L₁) (1 − (1 − (g_α − g_β)/(β − α))^Δt)

    which becomes μ = g Δt when they are equal; `linear=True` makes them so. The density of an
    observed increment is::

        (1 − p) Normal(mean μ + m, variance (v μ)² + s²) + p/R

    `terms` lists what is estimated, and the rest are zero: "v", the CV of growth among animals;
    "s" and "m", the SD and the mean of the error in an increment; "p", the share of outliers,
    spread over the range R of the increments and at most one half. "season" replaces Δt by
    Δt + φ(T₂) − φ(T₁), with φ(T) = u sin(2π(T − w))/(2π); it adds `u` and `w`, and needs the
    column `release_time` in decimal years.

    `growth_sd` says how the SD of growth among animals rises with the size of μ. Three forms can
    stand in for v μ, and each adds `tau`::

        "capped"  min(v μ, τ)      "exponential"  τ (1 − e^(−v μ))      "power"  v μ^τ

    In the last two, v is no CV. Each form contains the "proportional" one: the power at τ = 1, and
    the others as τ grows without end. If that fits best, `tau` is infinite, and `problems` says
    so. For those two, the p-value of `likelihood_ratio` is only rough, and so is τ's standard
    error: prefer its profile. The three do not contain each other, so rank them with `compare`.

    α and β default to the 10th percentile of release length and the 90th of recapture length.
    The method describes growth at a length, not length at an age, so growth that speeds up is a
    valid result; `derived` holds the implied L∞ and k. `predict` gives μ, without m.

    Source: Francis (1988), as described by Simpfendorfer (2000); seasons as in R's fishmethods.
    The forms of the SD are known through its grotagplus, and were checked against that alone.
    """
    return fit_francis(*set_up(tags, alpha, beta, terms, linear, growth_sd), solved={})


def set_up(
    tags: pd.DataFrame,
    alpha: float | None,
    beta: float | None,
    terms: Sequence[str],
    linear: bool,
    growth_sd: str = "proportional",
) -> tuple[Rows, TwoRates, Data]:
    """Check the arguments and the table. Returns the rows, the terms as a form, and the columns."""
    terms = [terms] if isinstance(terms, str) else list(terms)
    for term in terms:
        choice("Each term", term, TERMS)
    if not {"v", "s"} & set(terms):
        raise DataError("terms needs 'v' or 's': without either, increments could not scatter.")
    choice("growth_sd", growth_sd, GROWTH_SDS)
    if growth_sd != "proportional" and "v" not in terms:
        raise DataError(f"growth_sd={growth_sd!r} is a form of the term 'v'. Add 'v' to terms.")
    rows, data = growth_data(tags)
    if "s" not in terms:
        cure = "Without the term 's' such a shark could not change length: add 's'."
        refuse(rows.table, data["years"][0] == 0, "Column 'years' is zero", cure)
    if "season" in terms:
        if "release_time" not in tags:
            raise DataError(
                "The term 'season' needs a column 'release_time' in decimal years, such as "
                "1995.25. read_tags makes it from a release date."
            )
        data["release_time"] = numbers(rows.table, "release_time")[None]
    low, high = reference_lengths(data)
    alpha = low if alpha is None else number("alpha", alpha, above=0)
    beta = number("beta", high if beta is None else beta, above=alpha)
    chosen = tuple(term for term in TERMS if term in terms)
    if growth_sd == "proportional":
        return rows, TwoRates(alpha, beta, chosen, bool(linear)), data
    typical = float(np.abs(data["increment"]).mean()) or 1.0
    return rows, BENT[growth_sd](alpha, beta, chosen, bool(linear), typical=typical), data


def reference_lengths(data: Data) -> tuple[float, float]:
    """Default α and β: the 10th percentile at release and the 90th at recapture."""
    alpha = float(np.quantile(data["release_length"], 0.1))
    return alpha, max(float(np.quantile(data["recapture_length"], 0.9)), 1.1 * alpha)


def francis_model(form: TwoRates) -> Model:
    """The equations above, with the terms that were asked for."""
    shape = "linear" if form.linear else f"α = {form.alpha:.4g}, β = {form.beta:.4g}"
    seasonal = "season" in form.terms
    model = Model(
        f"Francis ({shape}; {', '.join(form.terms)})",
        partial(seasonal_growth if seasonal else growth, form.alpha, form.beta),
        (*INPUTS, "release_time") if seasonal else INPUTS,
        form,
        Likelihood("increment", log_density, scatter, fast_cost=form.cost, bias="m"),
        derived=None if form.linear else form.von_bertalanffy,
        curve=as_curve,
        freedoms={*form.terms} if form.linear else {*form.terms, "curved"},
        simulate=partial(simulate, scatter),
    )
    return with_growth_sd(model, form) if isinstance(form, Bent) else model


def with_growth_sd(model: Model, form: Bent) -> Model:
    """The same model, with another form of the SD of growth."""
    density, sd = (partial(in_form, form, equation) for equation in (log_density, scatter))
    errors = CorneredLikelihood if isinstance(form, Capped) else Likelihood
    return replace(
        model,
        title=f"{model.title.removesuffix(')')}; {form.name} SD)",
        errors=errors("increment", density, sd, fast_cost=form.cost, bias="m"),
        search=BendSearch(),
        usable=finite_but_for_tau,
        freedoms={*model.freedoms, form.name},
        simulate=partial(simulate, sd),
    )


def seasonal_growth(
    alpha: float,
    beta: float,
    g_alpha: Array,
    g_beta: Array,
    u: Array,
    w: Array,
    release_length: Array,
    release_time: Array,
    years: Array,
) -> Array:
    """Growth on a clock that runs fastest at the time of year w, by a share u."""
    before, after = (u * np.sin(2 * np.pi * (release_time + t - w)) for t in (0, years))
    time = years + (after - before) / (2 * np.pi)
    return growth(alpha, beta, g_alpha, g_beta, release_length, time)


def simulate(sd: Equation, values: Data, studies: int, rng: np.random.Generator) -> Array:
    """For the bootstrap: new increments from the fitted model, for the same sharks."""
    mu, seen = values["mu"], values["increment"]
    shape = studies, seen.size
    new = mu + values.get("m", 0.0) + evaluate(sd, values) * rng.normal(size=shape)
    if "p" not in values:
        return new
    outlier = rng.random(shape) < values["p"]
    return np.where(outlier, rng.uniform(seen.min(), seen.max(), shape), new)


def diagnose(form: TwoRates, fit: Record) -> list[str]:
    """What is wrong or doubtful in a fit."""
    problems = diagnose_growth_sd(form, fit) if isinstance(form, Bent) else []
    explained = ("v", "tau", "s") if isinstance(form, Bent) else ()
    problems += [
        f"{name} is on its bound: the data give no sign of it, and it has no standard error. "
        "Try the model without it."
        for name in fit.on_bound
        if name not in explained
    ]
    middle = (form.alpha + form.beta) / 2
    if not form.linear and not fit.column("release_length").min() <= middle <= largest(fit):
        problems.append(
            "alpha and beta lie outside the sizes that were tagged, so their growth rates "
            "are extrapolations. Choose lengths within the data, in its unit."
        )
    if fit.params.get("u", 0) > 1:
        problems.append("u is above 1, so animals shrink in the slow season. Check the dates.")
    k = fit.derived.get("k", np.nan)
    if k > 0:
        problems += diagnose_sizes(fit, fit.derived["linf"], k)
    elif k <= 0:
        problems.append(
            "Growth does not slow with size in this sample. The growth rates are valid for "
            "the sizes tagged, but they imply no L∞. Try linear=True."
        )
    return diagnose_tags(fit, problems)


# For the search. The fast form of the likelihood is TwoRates, in francis_fast.py.

Solved = dict[TwoRates, Solution]


@np.errstate(all="ignore")
def climb(form: TwoRates, data: Data, solved: Solved) -> Solution:
    """Search from the form's own starts, and from the best fit of each simpler model.

    No search ends worse than it began, so no model can fit worse than one nested in it.
    """
    if form not in solved:
        nested = [form.pack(f.named(climb(f, data, solved).ended)) for f in form.simpler()]
        model, starts = francis_model(form), form.starts(data) + nested
        solved[form] = model.search.from_starts(form, model.errors, data, starts)
    return solved[form]


def fit_francis(rows: Rows, form: TwoRates, data: Data, solved: Solved) -> Fit:
    """Fit one model, sharing the work already done on simpler ones."""
    best = climb(form, data, solved)
    if "season" in form.terms:
        form = replace(form, peak=float(form.report(best.theta, data)["w"][0]))
    return estimate(francis_model(form), rows, data, partial(diagnose, form), found=best)
