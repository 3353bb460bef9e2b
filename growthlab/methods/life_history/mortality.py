"""Natural mortality, by the rules of thumb that predict it from lifespan, growth or size."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import DataError, Numbers, Problem, lengths, number, numbers, refuse, warn
from growthlab.curves import VonBertalanffy
from growthlab.methods.life_history.rates import pauly_mortality


def then_max_age(max_age: Numbers) -> Numbers:
    return 4.899 * max_age**-0.916


def hamel_cope(max_age: Numbers) -> Numbers:
    return 5.40 / max_age


def then_growth(linf: Numbers, k: Numbers) -> Numbers:
    return 4.118 * k**0.73 * linf**-0.33


def chen_watanabe(age: Numbers, k: float, t0: float) -> Numbers:
    return k / (1 - np.exp(-k * (age - t0)))


def chen_watanabe_mean(max_age: float, k: float, t0: float) -> float:
    """The average of `chen_watanabe` from age 1 to the greatest age."""
    oldest, youngest = (k * (age - t0) for age in (max_age, 1))
    rise = oldest - youngest + np.log(np.expm1(-oldest) / np.expm1(-youngest))
    return float(rise / (max_age - 1))


def gislason(length: Numbers, linf: float, k: float) -> Numbers:
    return k * np.exp(0.55) * length**-1.61 * linf**1.44


def lorenzen(weight: Numbers) -> Numbers:
    return 3 * (1000 * weight) ** -0.288  # the rule takes grams


LONGEST, HEAVIEST = 2_000, 40_000  # cm and kg: more than any shark
PARTNERS = {
    "linf": "k",
    "k": "linf, or t0 and an age",
    "t0": "k, and age or max_age",
    "temperature": "linf and k",
    "age": "k and t0",
    "length": "linf and k",
}


def mortality(
    *,
    linf: float | None = None,
    k: float | None = None,
    t0: float | None = None,
    max_age: float | None = None,
    temperature: float | None = None,
    age: ArrayLike | None = None,
    length: ArrayLike | None = None,
    weight: ArrayLike | None = None,
) -> pd.Series | pd.DataFrame:
    """Natural mortality M per year, by every rule that the figures given allow. A row is a rule.

    These give one M for all ages::

        then_max_age         4.899 · max_age^−0.916
        hamel_cope           5.40 / max_age
        then_growth          4.118 · k^0.73 · L∞^−0.33
        pauly                see pauly_mortality, which needs the temperature in °C
        chen_watanabe_mean   the mean of chen_watanabe, from age 1 to max_age

    These give it at an `age`, `length` or `weight`::

        chen_watanabe        k / (1 − e^(−k (age − t₀)))
        gislason             k · e^0.55 · length^−1.61 · L∞^1.44
        lorenzen             3 · (1000 · weight)^−0.288

    Lengths are total lengths in cm, and weights are in kg. L∞, k and t₀ must be von Bertalanffy's.
    Without a `length`, it is read from that curve at the `age`. The result is a Series, or for
    several ages or sizes a DataFrame with a column for each.

    The rules were fitted mostly to bony fishes, and are rough even for those. Quote their range.
    A greatest age that is too low, as counts of bands often are, makes M too high.

    Source: Then et al. (2015), Hamel & Cope (2022), Gislason et al. (2010), Lorenzen (1996) and
    Chen & Watanabe (1989), all known through R's FSA and fishmethods. Chen and Watanabe's rise in
    old age is left out.
    """
    if linf is not None:
        linf = number("linf (in cm)", linf, above=0, below=LONGEST)
    k = None if k is None else number("k", k, above=0)
    t0 = None if t0 is None else number("t0", t0)
    sizes = _sizes(age, length, weight)
    rules: dict[str, Numbers] = {}
    used: set[str] = set()
    doubts = _odd_units(linf, sizes)

    if max_age is not None:
        max_age = number("max_age", max_age, above=1)
        rules |= {"then_max_age": then_max_age(max_age), "hamel_cope": hamel_cope(max_age)}
    if linf is not None and k is not None:
        rules["then_growth"] = then_growth(linf, k)
        if temperature is not None:
            rules["pauly"] = pauly_mortality(linf, k, temperature)
        used |= {"linf", "k", "temperature", "length"}
    if k is not None and t0 is not None and max_age is not None:
        if t0 < 1:
            rules["chen_watanabe_mean"] = chen_watanabe_mean(max_age, k, t0)
        else:
            said = "With t0 above 1 there is no length at age 1, so no chen_watanabe_mean."
            doubts.append(Problem("age_below_t0", said))
        used |= {"k", "t0"}
    if k is not None and t0 is not None and "age" in sizes:
        cure = "The curve has no length there."
        refuse(sizes, sizes["age"] <= t0, "age is not above t0", cure, code="age_below_t0")
        rules["chen_watanabe"] = chen_watanabe(sizes["age"].to_numpy(), k, t0)
        if linf is not None and "length" not in sizes:
            sizes["length"] = VonBertalanffy(linf, k, t0).length(sizes["age"])
        used |= {"k", "t0", "age"}
    if linf is not None and k is not None and "length" in sizes:
        rules["gislason"] = gislason(sizes["length"].to_numpy(), linf, k)
    if "weight" in sizes:
        rules["lorenzen"] = lorenzen(sizes["weight"].to_numpy())

    if not rules:
        needs = "The rules need max_age; or linf and k; or k, t0 and age; or weight."
        raise DataError(f"No rule can use the figures given. {needs}", code="no_suitable_method")
    for name, value in zip(PARTNERS, (linf, k, t0, temperature, age, length), strict=True):
        if value is not None and name not in used:
            said = f"No rule used {name}, which also needs {PARTNERS[name]}."
            doubts.append(Problem("setting_not_used", said))
    warn(doubts)
    table = pd.DataFrame(rules, index=sizes.index).T.rename_axis("rule")
    asked = [values for values in (age, length, weight) if values is not None]
    if not any(map(np.ndim, asked)):
        return table[0].rename("M")
    return table.set_axis(pd.Index(np.ravel(asked[0]), name=sizes.columns[0]), axis=1)


def _odd_units(linf: float | None, sizes: pd.DataFrame) -> list[Problem]:
    """Figures that are possible, but more likely to be in another unit."""
    said = []
    if linf is not None and not 15 <= linf <= 800:
        said.append(f"linf = {linf:g} was taken to be in cm. Check that it is not in m or mm.")
    if "weight" in sizes and (heaviest := sizes["weight"].max()) > 1000:
        said.append(f"A weight of {heaviest:g} was taken to be in kg. Check that it is not in g.")
    return [Problem("unit_slip", text) for text in said]


def _sizes(
    age: ArrayLike | None, length: ArrayLike | None, weight: ArrayLike | None
) -> pd.DataFrame:
    """Those of the three that were given, checked, with a row for each animal."""
    named = {"age": age, "length": length, "weight": weight}
    given = {name: np.ravel(values) for name, values in named.items() if values is not None}
    if len(counts := {len(values) for values in given.values()}) > 1:
        said = f"Give equally many of each of {list(given)}: they describe one animal."
        raise DataError(said, code="unequal_sizes")
    sizes = pd.DataFrame(given, index=range(max(counts, default=1)))
    for name in given:
        sizes[name] = (numbers if name == "age" else lengths)(sizes, name)
    for name, most, unit in [("length", LONGEST, "cm"), ("weight", HEAVIEST, "kg")]:
        if name in sizes:
            fault, cure = f"{name} is over {most:,}", f"Give it in {unit}."
            refuse(sizes, sizes[name] > most, fault, cure, code="unit_slip")
    return sizes
