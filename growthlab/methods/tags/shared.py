"""What the tagging methods share: what an estimate means, and what can be wrong with one."""

import numpy as np

from growthlab.checks import Array, DataError, Note, Problem
from growthlab.curves import VonBertalanffy
from growthlab.fitting import Equation, Problems, Record, Remarks, diagnosis
from growthlab.fitting.equation import Estimates, Params
from growthlab.tables.slips import suspect_tags

USUAL_CV = 0.08  # of L∞ among animals; tags do not show it, as a scatter about a curve does
ADVICE = "Tag a wider range of sizes, or report growth at the sizes sampled with francis()."


class TagEquation(Equation):
    """An equation that gives an L∞ and a k, and fails where growth does not slow."""

    inputs: tuple[str, ...] = ("release_length", "years")

    def usable(self, params: Params) -> Array:
        return (params["k"] > 0) & (params["linf"] > 0)

    def curve(self, estimates: Estimates, birth_length: float | None) -> object:
        if not estimates.get("linf", 0) > 0:
            said = "Growth does not slow in this fit, so it has no L∞. Use predict()."
            raise DataError(said, code="no_asymptote")
        if birth_length is None and "t0" not in estimates:
            said = "Tags hold no ages. Pass birth_length= to place the curve in time."
            raise DataError(said, code="no_ages")
        t0 = estimates["t0"] if birth_length is None else None
        return VonBertalanffy(estimates["linf"], estimates["k"], t0, birth_length=birth_length)


def asymptote_of(c: Array, k: Array) -> Array:
    """L∞ = c/k, which exists only where growth slows."""
    return np.where(k > 0, c / k, np.nan)


def diagnose_tags(fit: Record, sign: str = "") -> Problems:
    """Faults in the records, and then in L∞ and k. `sign` says how a k below zero shows."""
    yield from suspect_tags(fit.table.index, fit.data)
    yield from diagnosis.slowing(fit.params["k"], fit.se["k"], ADVICE, sign)
    yield from diagnose_sizes(fit, fit.params["linf"], fit.params["k"])


def diagnose_sizes(fit: Record, linf: float, k: float) -> Problems:
    """Do the sizes that were tagged support this L∞ and k?"""
    release, recapture = fit.data["release_length"], fit.data["recapture_length"]
    yield from diagnosis.implausible_k(k)
    yield from diagnosis.asymptote(linf, np.max([release, recapture]), USUAL_CV, release.size)
    smallest, low, high = np.quantile(release, [0, 0.05, 0.95])
    if high - low < 0.25 * high:
        yield Problem(
            "narrow_sizes",
            "The animals were all released at about one size, so the sample has no old animals "
            "or no young ones. Measurement error and individual variation then bias L∞ and k "
            "badly. Trust only the growth rate at that size.",
        )
    elif smallest > diagnosis.NO_YOUNG * linf:
        yield Problem(
            "no_young_animals",
            f"There are no young animals: the smallest was {smallest:.4g} at release. The "
            "curve says little about early growth. Tag smaller animals.",
        )


def diagnose_times(fit: Record) -> Remarks:
    """For the methods that learn k from differences in time at liberty.

    They are imprecise by design, and their intervals show it. So a vague L∞ is only a note.
    """
    linf, k = fit.params["linf"], fit.params["k"]
    if 0 < k < 2 * fit.se["k"]:
        yield from suspect_tags(fit.table.index, fit.data)
        yield from diagnose_sizes(fit, np.nan, k)
        yield Note(
            "uncertain_asymptote",
            f"k is within two standard errors of zero, so L∞ could be far above {linf:.4g}. That "
            "is usual with this method. Quote confint(method='robust'), and not the estimate.",
        )
    else:
        yield from diagnose_tags(fit)
    if round(fit.data["years"].std() / fit.data["years"].mean(), 9) <= 0.1:
        said = "The times at liberty hardly differ, and this method needs them to. Use fabens()."
        yield Problem("similar_times", said)
