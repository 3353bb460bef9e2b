"""Four ways for the SD of growth among sharks to rise with the expected increment μ."""

from collections.abc import Callable
from functools import partial

import numpy as np

from growthlab.checks import Array, Numbers
from growthlab.fitting.equation import THETA, Equation, Params, evaluate
from growthlab.fitting.record import Record
from growthlab.methods.tags.francis_sd_fast import CORNER, Bent

GrowthSD = Callable[[Array, Numbers, Numbers], Array]
FEW = 10  # sharks; with fewer on one side of a cap, chance can make it


def proportional(mu: Array, v: Numbers, tau: Numbers) -> Array:
    """Twice the growth has twice the SD. This form has no use for τ."""
    return v * mu


def capped(mu: Array, v: Numbers, tau: Numbers) -> Array:
    """The SD rises in proportion until it reaches τ, and stays there."""
    return np.minimum(v * mu, tau)


def exponential(mu: Array, v: Numbers, tau: Numbers) -> Array:
    """The SD levels off smoothly towards τ."""
    return tau * (1 - np.exp(-v * mu))


def power(mu: Array, v: Numbers, tau: Numbers) -> Array:
    """The SD rises ever more slowly if τ is below 1, and ever faster if it is above."""
    return v * mu**tau


GROWTH_SDS = {form.__name__: form for form in (proportional, capped, exponential, power)}


def in_form(form: Bent, equation: Equation, /, **values: Array) -> Array:
    """Run an equation with this form of the SD. Without a finite τ, that is the proportional."""
    if np.isfinite(values["tau"]).all():
        return evaluate(partial(equation, growth_sd=GROWTH_SDS[form.name]), values)
    return evaluate(equation, values | {"v": form.cv(values[THETA])[:, None]})


def finite_but_for_tau(params: Params) -> Array:
    """A fit with no τ is the proportional one, and its growth rates are sound."""
    return np.isfinite(sum(value for name, value in params.items() if name != "tau"))


def diagnose_growth_sd(form: Bent, fit: Record) -> list[str]:
    """What is doubtful in v, τ and s."""
    if not fit.settled:
        return []
    v, tau, problems = fit.params["v"], fit.params["tau"], []
    if np.isnan(tau):
        problems.append(
            "The data give no sign that the animals differ in growth, so the SD has no shape, and "
            "tau is undefined. Try the model without v."
        )
    elif np.isinf(tau):
        problems.append(
            f"The SD of growth shows no sign of levelling off, so tau has no finite value. The "
            f"{form.name} form has become the proportional one, with a CV of "
            f"{form.cv(fit.solution.theta)[0]:.3g}. Use growth_sd='proportional'."
        )
    elif "tau" in fit.on_bound:
        problems.append(
            "tau is on its bound of zero: the scatter does not widen with growth at all. Try the "
            "model with s, and without v."
        )
    elif form.name == "capped":
        at_cap = int(np.sum(v * np.abs(fit.values["mu"]) > (1 - CORNER) * tau))
        if min(at_cap, len(fit.table) - at_cap) < FEW:
            problems.append(
                f"The cap holds for {at_cap} of the {len(fit.table)} records. With so few on one "
                "side of it, chance may have put it there, and the standard errors are rough."
            )
    if "s" in fit.on_bound:
        problems.append(
            "s has fallen to zero, and has no standard error. No tape is that good: the SD of "
            "growth has taken in the measurement error, so v and tau describe both. More quick "
            "recaptures would tell them apart."
        )
    return problems
