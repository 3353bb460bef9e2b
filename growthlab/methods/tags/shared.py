"""What the tagging methods share: what an estimate means, and what can be wrong with one."""

import numpy as np

from growthlab.checks import Array, Data, DataError
from growthlab.curves import VonBertalanffy
from growthlab.fitting import diagnosis
from growthlab.fitting.equation import Equation, Form, Params
from growthlab.fitting.errors import Errors
from growthlab.fitting.model import Model, Values
from growthlab.fitting.record import Record
from growthlab.tables.slips import suspect_tags
from growthlab.tables.tags import COLUMNS

INPUTS = ("release_length", "years")
USUAL_CV = 0.08  # of L∞ among animals; tags do not show it, as a scatter about a curve does
ADVICE = "Tag a wider range of sizes, or report growth at the sizes sampled with francis()."


def levels_off(params: Params) -> Array:
    return (params["k"] > 0) & (params["linf"] > 0)


def as_curve(values: Values, birth_length: float | None) -> VonBertalanffy:
    if "linf" not in values:
        raise DataError("Linear growth has no L∞. Use predict() for growth over a time.")
    if not values["linf"] > 0:
        raise DataError("Growth does not slow in this fit, so it has no L∞. Use predict().")
    if birth_length is None and "t0" not in values:
        raise DataError("Tags hold no ages. Pass birth_length= to place the curve in time.")
    t0 = values["t0"] if birth_length is None else None
    return VonBertalanffy(values["linf"], values["k"], t0, birth_length=birth_length)


def tag_model(title: str, equation: Equation, form: Form, errors: Errors) -> Model:
    """A model that gives an L∞ and a k, and fails where growth does not slow."""
    return Model(title, equation, INPUTS, form, errors, usable=levels_off, curve=as_curve)


def diagnose_tags(fit: Record, growth: list[str] | None = None) -> list[str]:
    """Faults in the records, then in the `growth` (by default, in L∞ and k), then in the number."""
    if growth is None:
        linf, k = fit.params["linf"], fit.params["k"]
        growth = diagnosis.slowing(k, fit.se["k"], ADVICE) + diagnose_sizes(fit, linf, k)
    suspects = suspect_tags(fit.table.index, *map(fit.column, COLUMNS))
    return suspects + growth + diagnosis.few_animals(fit)


def largest(fit: Record) -> float:
    return float(max(fit.column("release_length").max(), fit.column("recapture_length").max()))


def diagnose_sizes(fit: Record, linf: float, k: float) -> list[str]:
    """Do the sizes that were tagged support this L∞ and k?"""
    problems = diagnosis.implausible_k(k) + diagnosis.asymptote(
        linf, largest(fit), diagnosis.reach_of(USUAL_CV, len(fit.table))
    )
    smallest, low, high = np.quantile(fit.column("release_length"), [0, 0.05, 0.95])
    if high - low < 0.25 * high:
        problems.append(
            "The animals were all released at about one size, so the sample has no old animals "
            "or no young ones. Measurement error and individual variation then bias L∞ and k "
            "badly. Trust only the growth rate at that size."
        )
    elif smallest > diagnosis.NO_YOUNG * linf:
        problems.append(
            f"There are no young animals: the smallest was {smallest:.4g} at release. The "
            "curve says little about early growth. Tag smaller animals."
        )
    return problems


def same_times(data: Data) -> list[str]:
    """A warning for the methods that learn k from differences in time at liberty."""
    if round(data["years"].std() / data["years"].mean(), 9) > 0.1:
        return []
    return ["The times at liberty hardly differ, and this method needs them to. Use fabens()."]


def asymptote_of(c: Array, k: Array) -> Array:
    """L∞ = c/k, which exists only where growth slows."""
    return np.where(k > 0, c / k, np.nan)
