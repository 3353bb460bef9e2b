"""Francis's likelihood for growth increments, and the choice among its nested models."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from growthlab.checks import (
    Array,
    Data,
    DataError,
    Note,
    Numbers,
    Problem,
    choice,
    number,
    numbers,
    refuse,
)
from growthlab.fitting import Equation, Fit, Misfit, Model, Problems, Record, Remarks, estimate
from growthlab.fitting.misfit import ALARM
from growthlab.fitting.search import RAN_OFF
from growthlab.methods.tags.francis_search import (
    CORNER,
    FastIncrements,
    NestedSearch,
    Solved,
    TwoRates,
)
from growthlab.methods.tags.shared import diagnose_sizes
from growthlab.methods.tags.tag_checks import ERROR_AT_RELEASE, FOR_OUTLIERS, bent, shifted, widens
from growthlab.report import Report, titled
from growthlab.tables.rows import Rows
from growthlab.tables.slips import suspect_tags
from growthlab.tables.tags import growth_data

TERMS = ("v", "s", "m", "p", "season")
GROWTH_SDS = ("proportional", "capped", "exponential", "power")


def growth(
    alpha: float, beta: float, g_alpha: Array, g_beta: Array, release_length: Array, years: Array
) -> Array:
    """The expected increment μ: Fabens's, with L∞ and k from the yearly growth at α and β."""
    linf = np.divide(beta * g_alpha - alpha * g_beta, g_alpha - g_beta)
    exp_minus_k = 1 - (g_alpha - g_beta) / (beta - alpha)
    curved = (linf - release_length) * (1 - exp_minus_k**years)
    return np.where(g_alpha == g_beta, g_alpha * years, curved)  # equal rates give μ = g Δt


def growing_time(u: Array, w: Array, release_time: Array, years: Array) -> Array:
    """The time at liberty on a clock that runs fastest at the time of year w, by a share u."""
    before, after = (u * np.sin(2 * np.pi * (release_time + t - w)) for t in (0, years))
    return years + (after - before) / (2 * np.pi)


def growth_sd(form: str, mu: Array, v: Numbers, tau: Numbers) -> Array:
    """How far sharks differ in their growth, where μ is expected of them."""
    if form == "capped":  # it rises in proportion until it reaches τ, and stays there
        return np.minimum(v * mu, tau)
    if form == "exponential":  # it levels off smoothly towards τ
        return tau * (1 - np.exp(-v * mu))
    if form == "power":  # it rises ever more slowly if τ is below 1, and ever faster if above
        return v * mu**tau
    return v * mu  # "proportional": twice the growth has twice the SD


def scatter(form: str, mu: Array, v: Numbers, tau: Numbers, s: Numbers) -> Array:
    """The SD of an increment: sharks differ, and measuring adds s."""
    return np.sqrt(growth_sd(form, np.abs(mu), v, tau) ** 2 + s**2)


def log_density(increment: Array, mean: Array, sd: Array, p: Numbers) -> Array:
    """How likely each increment is, as a logarithm: (1 − p) normal + p/R."""
    normal = -(((increment - mean) / sd) ** 2) / 2 - np.log(sd * np.sqrt(2 * np.pi))
    outlier = np.log(p / np.ptp(increment, axis=-1, keepdims=True)) if np.any(p) else -np.inf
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

    Beyond L∞, μ is below zero, and the SD goes by its size. If one of those three forms then has no
    best fit, such animals are given no SD of growth, and `problems` says so.

    α and β default to the 10th percentile of release length and the 90th of recapture length.
    The method describes growth at a length, not length at an age, so growth that speeds up is a
    valid result; `derived` holds the implied L∞ and k. `predict` gives μ, without m.

    Source: Francis (1988), as described by Simpfendorfer (2000); seasons as in R's fishmethods.
    The forms of the SD are known through its grotagplus, and were checked against that alone.
    """
    return fit_francis(*set_up(tags, alpha, beta, terms, linear, growth_sd), solved={})


def listed(terms: Sequence[str]) -> list[str]:
    """The terms that a user asked for, checked."""
    terms = list(terms) if isinstance(terms, Iterable) and not isinstance(terms, str) else [terms]
    for term in terms:
        choice("Each term", term, TERMS)
    return terms


def set_up(
    tags: pd.DataFrame,
    alpha: float | None,
    beta: float | None,
    terms: Sequence[str],
    linear: bool,
    growth_sd: str = "proportional",
) -> tuple[Rows, "Francis", Data]:
    """Check the arguments and the table. Returns the rows, the equation, and the columns."""
    terms = listed(terms)
    if not {"v", "s"} & set(terms):
        said = "terms needs 'v' or 's': without either, increments could not scatter."
        raise DataError(said, code="missing_term")
    choice("growth_sd", growth_sd, GROWTH_SDS)
    if growth_sd != "proportional" and "v" not in terms:
        said = f"growth_sd={growth_sd!r} is a form of the term 'v'. Add 'v' to terms."
        raise DataError(said, code="missing_term")
    rows, data = growth_data(tags)
    if "s" not in terms:
        cure = "Without the term 's' such a shark could not change length: add 's'."
        refuse(rows.table, data["years"][0] == 0, "Column 'years' is zero", cure, code="no_time")
    if "season" in terms:
        if "release_time" not in tags:
            raise DataError(
                "The term 'season' needs a column 'release_time' in decimal years, such as "
                "1995.25. gl.read makes it from a release date.",
                code="missing_column",
            )
        data["release_time"] = numbers(rows.table, "release_time")[None]
    low, high = reference_lengths(data)
    alpha = low if alpha is None else number("alpha", alpha, above=0)
    beta = number("beta", high if beta is None else beta, above=alpha)
    chosen = tuple(term for term in TERMS if term in terms)
    typical = float(np.abs(data["increment"]).mean()) or 1.0
    return rows, Francis(alpha, beta, chosen, bool(linear), growth_sd, typical), data


def reference_lengths(data: Data) -> tuple[float, float]:
    """Default α and β: the 10th percentile at release and the 90th at recapture."""
    alpha = float(np.quantile(data["release_length"], 0.1))
    return alpha, max(float(np.quantile(data["recapture_length"], 0.9)), 1.1 * alpha)


def fit_francis(rows: Rows, equation: "Francis", data: Data, solved: Solved) -> Fit:
    """Fit one model, sharing the work already done on simpler ones."""
    search, errors = NestedSearch(), Increments("increment")
    best = search.with_nested(equation, errors, data, solved)
    if equation.shaped and np.isinf(best.lowest[0]):  # it has nothing but a spike
        equation = replace(equation, varies_beyond_linf=False)
        best = search.with_nested(equation, errors, data, solved)
    if "season" in equation.terms:
        equation = replace(equation, peak=float(equation.report(best.theta, data)["w"][0]))
    return estimate(francis_model(equation), rows, data, partial(diagnose, equation), found=best)


def francis_model(equation: "Francis") -> Model:
    shape = "linear" if equation.linear else f"α = {equation.alpha:.4g}, β = {equation.beta:.4g}"
    form = "" if equation.form == "proportional" else f"; {equation.form} SD"
    title = f"Francis ({shape}; {', '.join(equation.terms)}{form})"
    search = NestedSearch(NO_SHAPE if form else RAN_OFF)
    return Model(title, equation, Increments("increment"), search)


class Francis(TwoRates):
    """The expected increment, with the terms that were asked for."""

    def predict(self, values: Data) -> Numbers:
        years = values["years"]
        if "season" in self.terms:
            years = growing_time(values["u"], values["w"], values["release_time"], years)
        rates = values["g_alpha"], values["g_beta"]
        return growth(self.alpha, self.beta, *rates, values["release_length"], years)


class Increments(FastIncrements):
    """How increments scatter about it. A term that was left out is zero."""

    def mean(self, equation: Equation, theta: Array, data: Data) -> Array:
        return equation.expected(theta, data) + equation.values(theta, data).get("m", 0)

    def sd(self, equation: Equation, theta: Array, data: Data) -> Array:
        assert isinstance(equation, TwoRates)
        mu, values = equation.expected(theta, data), equation.values(theta, data)
        s, tau = values.get("s", 0), values.get("tau", np.inf)
        cv = np.sqrt(equation.named(theta)["v"])  # of the proportional form, if τ has no end
        mu = mu if equation.varies_beyond_linf else np.maximum(mu, 0)
        in_form = scatter(equation.form, mu, values.get("v", 0), tau, s)
        return np.where(np.isfinite(tau), in_form, scatter("proportional", mu, cv, tau, s))

    def log_density(self, equation: Equation, theta: Array, data: Data) -> Array:
        mean, sd = self.mean(equation, theta, data), self.sd(equation, theta, data)
        return log_density(data["increment"], mean, sd, equation.values(theta, data).get("p", 0))

    def residuals(self, equation: Equation, theta: Array, data: Data) -> Array:
        return data["increment"] - self.mean(equation, theta, data)

    def simulate(
        self, equation: Equation, theta: Array, data: Data, size: int, rng: np.random.Generator
    ) -> Array:
        """New increments from the fitted model, for the same sharks."""
        seen, shape = data["increment"], (size, data["increment"].size)
        mean, sd = self.mean(equation, theta, data), self.sd(equation, theta, data)
        new = mean + sd * rng.normal(size=shape)
        if "p" not in equation.working:
            return new
        outlier = rng.random(shape) < equation.values(theta, data)["p"]
        return np.where(outlier, rng.uniform(seen.min(), seen.max(), shape), new)


# What can be wrong with a fit.

FEW = 10  # sharks; with fewer on one side of a cap, chance can make it
NO_SHAPE = Problem(
    "no_best_fit",
    "The search ran off and did not settle, so this form of the SD has no best fit. That is usual "
    "with few animals, or where the scatter hardly widens with growth. Try "
    "growth_sd='proportional', or fewer terms.",
)


def diagnose(equation: Francis, fit: Record) -> Remarks:
    """What is wrong or doubtful in a fit."""
    yield from suspect_tags(fit.table.index, fit.data)
    if "tau" in fit.params and fit.settled:
        yield from diagnose_growth_sd(fit, equation)
    for name in fit.on_bound:
        if "tau" not in fit.params or name not in ("v", "tau", "s"):
            yield on_bound(name, fit.params[name])
    release, middle = fit.data["release_length"], (equation.alpha + equation.beta) / 2
    largest = np.max([release, fit.data["recapture_length"]])
    if not equation.linear and not release.min() <= middle <= largest:
        yield Problem(
            "reference_lengths_outside",
            "alpha and beta lie outside the sizes that were tagged, so their growth rates "
            "are extrapolations. Choose lengths within the data, in its unit.",
        )
    if fit.params.get("u", 0) > 1:
        said = "u is above 1, so animals shrink in the slow season. Check the dates."
        yield Problem("seasonal_shrinking", said)
    if (k := fit.derived.get("k", np.nan)) > 0:
        yield from diagnose_sizes(fit, fit.derived["linf"], k)
    elif k <= 0:
        yield Problem(
            "no_asymptote",
            "Growth does not slow with size in this sample. The growth rates are valid for "
            "the sizes tagged, but they imply no L∞. Try linear=True.",
        )
    if fit.ok:
        yield from diagnose_terms(equation, Misfit(fit))


def on_bound(name: str, value: float) -> Note:
    """Animals can grow alike, and there need be no outliers. But no tape is exact."""
    if name == "p" and value > 0:
        return Problem(
            "on_bound", "p is on its bound: half of the records were taken for outliers."
        )
    said = f"{name} is on its bound: the data give no sign of it, and it has no standard error."
    if name == "s":
        return Problem("on_bound", f"{said} The error of measurement has been taken for growth.")
    return Note("on_bound", said)


def diagnose_terms(equation: Francis, misfit: Misfit) -> Remarks:
    """Do the residuals call for something that was left out?"""
    fit, terms = misfit.fit, equation.terms
    by_length = misfit.mean_follows(fit.data["release_length"][0] * fit.data["years"][0])
    if equation.linear and by_length.p < ALARM:
        said = f"The data reject linear=True (p = {by_length.p:.1g}): growth changes with length."
        yield Problem("fixed_value_rejected", said)
    elif not equation.linear:
        yield from bent(misfit)
    yield from () if "m" in terms else shifted(misfit)
    if "p" not in terms:  # outliers would hide any other pattern in the scatter
        yield from misfit.outliers(FOR_OUTLIERS)
        meaning = (
            "If the animals differ in L∞, that pushes the implied L∞ up and k down: try laslett(). "
            "Or try both of the terms 'v' and 's', or another growth_sd=."
        )
        yield from widens(misfit, meaning)
    if fit.params.get("v", 0) > 2 * fit.se.get("v", 0) and fit.derived.get("k", 0) > 0:
        yield Note(
            "unseen_bias",
            "The animals differ in growth. The rates are their means at each length. If an animal "
            "keeps its pace for life, the implied L∞ is too high, and k too low. Tags may not show "
            "that: see check_design().",
        )
    else:
        yield ERROR_AT_RELEASE


def diagnose_growth_sd(fit: Record, equation: Francis) -> Problems:
    """What is doubtful in v, τ and s, with one of the other forms of the SD."""
    v, tau, n = fit.params["v"], fit.params["tau"], len(fit.table)
    at_cap = int(np.sum(v * np.abs(fit.expected) > (1 - CORNER) * tau))
    if not equation.varies_beyond_linf:
        yield Problem(
            "spike_at_linf",
            "The likelihood rises without limit if L∞ is put exactly on an animal that did not "
            f"grow. So the animals beyond L∞ ({np.sum(fit.expected < 0)}) were given no SD of "
            "growth, and s rests mostly on them. Rank this fit with compare(), not by a test.",
        )
    if np.isnan(tau):
        yield Problem(
            "no_variation",
            "The data give no sign that the animals differ in growth, so the SD has no shape, and "
            "tau is undefined. Try terms='s', with no growth_sd=.",
        )
    elif np.isinf(tau):
        yield Problem(
            "no_sd_ceiling",
            f"The SD of growth shows no sign of levelling off, so tau has no finite value. The "
            f"{equation.form} form has become the proportional one, with a CV of "
            f"{np.sqrt(equation.named(fit.theta)['v'].item()):.3g}. Use growth_sd='proportional'.",
        )
    elif "tau" in fit.on_bound:
        yield Problem(
            "constant_sd",
            "tau is on its bound of zero: the scatter does not widen with growth at all. Try "
            "terms='s', with no growth_sd=.",
        )
    elif equation.form == "capped" and min(at_cap, n - at_cap) < FEW:
        yield Problem(
            "few_at_cap",
            f"The cap holds for {at_cap} of the {n} records. With so few on one side of it, "
            "chance may have put it there, and the standard errors are rough.",
        )
    if "s" in fit.on_bound:
        yield Problem(
            "no_measurement_error",
            "s has fallen to zero, and has no standard error. No tape is that good: the SD of "
            "growth has taken in the measurement error, so v and tau describe both. More quick "
            "recaptures would tell them apart.",
        )
    elif fit.params.get("s", np.inf) < 2 * fit.se.get("s", 0):
        yield Problem(
            "uncertain_measurement_error",
            "s is within two standard errors of zero, so these data hardly tell measurement error "
            "from the SD of growth. More quick recaptures would tell them apart.",
        )


# The choice among nested models.

PENALTY = 1.92  # in log-likelihood, for a parameter: half of 3.84, the 5% point of chi-squared


def _choose(fits: dict[str, Fit]) -> str:
    """Step to the first nested or nesting model that wins its test, until none does."""
    models = {label: fit.record.model for label, fit in fits.items()}
    score = {
        label: fit.loglik - PENALTY * models[label].estimated if fit.ok else -np.inf
        for label, fit in fits.items()
    }

    def beats(other: str, chosen: str) -> bool:
        new, old = models[other], models[chosen]
        alike = new.equation.working == old.equation.working  # but for the form of the SD
        return (alike or new.nests(old) or old.nests(new)) and score[other] > score[chosen]

    chosen = next(iter(fits))
    while winners := [label for label in fits if beats(label, chosen)]:
        chosen = winners[0]
    return chosen


@dataclass(frozen=True, repr=False, eq=False)
class FrancisModels(Report):
    table: pd.DataFrame
    best: Fit
    fits: dict[str, Fit]


def francis_models(
    tags: pd.DataFrame,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    terms: Sequence[str] = ("s", "v", "m", "p"),
    growth_sd: str | Sequence[str] = "proportional",
) -> FrancisModels:
    """Fit nested Francis models, and choose among them by likelihood ratio.

    The `terms` are added one at a time in the order given, to linear and to curved growth. The
    choice starts from the simplest model and moves between nested ones: a parameter is added,
    or kept, only if it raises the log-likelihood by 1.92 (Simpfendorfer 2000).

    v, s and p cannot be negative, so zero is on their bound. For them the 1.92 rule is a test at
    about 2.5%, not 5%, and errs towards leaving them out; 1.35 would give 5%.

    `growth_sd` names one or more of the other forms in `francis`. Each is tried beside every
    proportional model that has v, and pays 1.92 for its τ. Between two such forms of one model,
    the higher likelihood wins. Every form tried is one more chance of a false alarm.

    The report has the `table`, the chosen fit as `best`, and all `fits` by the table's labels.
    """
    terms = listed(terms)
    forms = np.ravel(growth_sd).tolist()
    richer = [form for form in forms if form != "proportional"]
    for form in richer:
        set_up(tags, alpha, beta, terms, True, form)  # refuse a slip before any work is done
    solved: Solved = {}
    fits = {}
    for linear in (True, False):
        for size in range(1, max(len(terms), 1) + 1):
            some = terms[:size]
            label = f"{'linear' if linear else 'curved'}: {', '.join(some)}"
            fits[label] = fit_francis(*set_up(tags, alpha, beta, some, linear), solved)
            for form in richer if "v" in some else []:
                parts = set_up(tags, alpha, beta, some, linear, form)
                fits[f"{label}; {form}"] = fit_francis(*parts, solved)
    table = pd.DataFrame(
        [(fit.record.model.estimated, fit.loglik, fit.aic, fit.ok) for fit in fits.values()],
        index=list(fits),
        columns=["parameters", "loglik", "aic", "ok"],
    )
    chosen = _choose(fits)
    table["chosen"] = table.index == chosen
    best = fits[chosen]
    note = Note("chosen", f"Chosen: {chosen}.")
    if not best.ok:
        note = Problem("no_estimate", f"No model fits. {best.problems[0]}")
    title = titled("Francis models", tags)
    return FrancisModels(
        title, (note, *best.record.remarks, *best.record.rows.remarks), table, best, fits
    )
