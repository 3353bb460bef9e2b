"""From a growth curve to the figures that a fishery assessment needs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, Problem, generator, number
from growthlab.curves import VonBertalanffy
from growthlab.fitting import Fit
from growthlab.fitting.bootstrap import failed_refits, percentile_interval
from growthlab.fitting.comparison import passed_on
from growthlab.report import Report, titled


@dataclass(frozen=True, repr=False, eq=False)
class AgeAtMaturity(Report):
    table: pd.DataFrame
    age: float
    lower: float
    upper: float


def age_at_maturity(
    growth: Fit,
    maturity: Fit | float,
    *,
    birth_length: float | None = None,
    level: float = 0.95,
    n: int = 1000,
    seed: int | None = None,
) -> AgeAtMaturity:
    """The age at which a von Bertalanffy fit reaches the length at maturity::

        t = t₀ − ln(1 − L₅₀/L∞)/k

    `maturity` is a fit by length from `maturity`, or a length taken as exact. A fit to tags
    needs a `birth_length`. The report has the `age`, and the `lower` and `upper` ends of an
    interval from `n` bootstrap refits of each fit, drawn independently. An age is infinite if
    the curve never reaches that length.

    The interval covers sampling error alone: a biased curve gives a biased age, so the report has
    the `problems` of both fits. This is not quite
    the age at which half are mature; fit ``maturity(frame, "age")`` for that.

    Source: Natanson & Kohler (1996) and Santana & Lessa (2004), who give no interval.
    """
    curve, level = growth.curve(birth_length), number("level", level, above=0, below=1)
    if not isinstance(curve, VonBertalanffy) or "linf" not in growth.params:
        said = "This needs von Bertalanffy's curve. For others, use fit.age_at(length)."
        raise DataError(said, code="wrong_curve")
    if birth_length is not None and growth.response == "length":
        raise DataError("birth_length is for fits to tags. For ages, give it to fit_curve.")
    first, second = generator(seed).integers(2**32, size=2).tolist()
    refits = growth.bootstrap(n, seed=first).samples
    notes: list[Note] = [*passed_on({"Growth": growth})]
    if isinstance(maturity, Fit):
        if not (maturity.ok and "l50" in maturity.params):
            why = maturity.problems[0] if not maturity.ok else "A fit by age has the answer: a50."
            said = f"This needs a usable maturity fit by length. {why}"
            raise DataError(said, code="unusable_fit")
        notes += passed_on({"Maturity": maturity})
        length, drawn = maturity.params["l50"], maturity.bootstrap(n, seed=second).samples["l50"]
    else:
        length = drawn = number("maturity (a fit, or a length)", maturity, above=0)

    if length <= curve.birth_length:
        said = f"A length of {length:g} is below the birth length. Check its unit."
        raise DataError(said, code="unit_slip")

    linf, k = refits["linf"], refits["k"]
    with np.errstate(all="ignore"):
        if birth_length is not None:
            t0 = np.log1p(-birth_length / linf) / k
        else:
            born = refits.get("birth_length", curve.birth_length)
            t0 = refits.get("t0", np.log1p(-born / linf) / k)
        ages = (t0 - np.log1p(-np.minimum(drawn / linf, 1)) / k).dropna()
    if len(ages) < n:
        said = f"{n - len(ages)} of {n} refits failed, and the interval rests on the others."
        notes.append(failed_refits(said, n - len(ages), n))
    lower, upper = percentile_interval(ages, level)
    found = {"age": float(curve.age(length)), "lower": lower, "upper": upper}
    if np.isinf(found["age"]):
        said = "L∞ is below the length at maturity, so this curve is not believable."
        notes.append(Problem("linf_below_maturity", said))
    title = titled("Age at maturity", growth.data, getattr(maturity, "data", None))
    table = pd.DataFrame(found, index=pd.Index([length], name="length"))
    return AgeAtMaturity(title, tuple(notes), table, **found)


def longevity(k: float) -> float:
    """Five halvings of the gap to L∞, 5 ln 2 / k: the years to grow 97% of the way.

    It describes the curve, not survival. Set it beside the oldest animal aged.

    Source: as used by Santana & Lessa (2004).
    """
    return float(5 * np.log(2) / number("k", k, above=0))


def linf_from_largest(largest: float) -> pd.Series:
    """Two rules of thumb for the L∞ to expect, given the largest animal in cm::

        ratio              L∞ = largest / 0.95
        froese_binohlan    log₁₀ L∞ = 0.044 + 0.9841 log₁₀ largest

    They are a check on a fit, not an estimate: the largest animal grows with the sample.

    Source: as used by White et al. (2002). The coefficients of Froese & Binohlan (2000) were
    checked against that paper's results, not against the original.
    """
    largest = number("largest", largest, above=0)
    rules = {"ratio": largest / 0.95, "froese_binohlan": 10**0.044 * largest**0.9841}
    return pd.Series(rules, name="linf")


def pauly_mortality(linf: float, k: float, temperature: float) -> float:
    """Natural mortality M per year, from L∞ (total length, cm), k and the water's mean °C::

        log₁₀ M = −0.0066 − 0.279 log₁₀ L∞ + 0.6543 log₁₀ k + 0.4634 log₁₀ T

    A share e^(−M) survives each year. The equation is a regression across stocks, mostly of bony
    fish, and gives one M for all ages. For a shark it is a rough guide at best.

    Source: Pauly (1980), known through White et al. (2002). The coefficients are those in common
    use, and have not been checked against the original paper.
    """
    linf, k = number("linf", linf, above=0), number("k", k, above=0)
    temperature = number("temperature (°C)", temperature, above=0, below=45)
    return float(10**-0.0066 * linf**-0.279 * k**0.6543 * temperature**0.4634)
