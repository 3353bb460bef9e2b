"""Repeat a test for a yearly cycle in each age group."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Limit, at_most, name_rows, numbers
from growthlab.tables.radii import outermost, read_radii

Result = TypeVar("Result")


def _ages(vertebrae: pd.DataFrame, prefix: str) -> tuple[Array, str]:
    """Each animal's count of bands, or else its age; and which of the two it is."""
    if "radius" in vertebrae and any(str(name).startswith(prefix) for name in vertebrae):
        radii = read_radii(vertebrae, prefix)
        return np.where(
            radii.usable, np.array(radii.numbers)[outermost(radii.bands)], np.nan
        ), "bands"
    if "age" not in vertebrae:
        raise DataError("age_groups needs the radii of the bands, or a column 'age'.")
    return numbers(vertebrae, "age", blanks=True), "age"


def each_age_group(
    method: Callable[[pd.DataFrame], Result],
    vertebrae: pd.DataFrame,
    starts: ArrayLike,
    prefix: str,
) -> tuple[dict[str, Result], list[str]]:
    """The result for each group that can be tested, and notes on the rest."""
    if not np.size(starts):
        raise DataError("age_groups is empty. Give the counts at which a new group starts.")
    cuts = numbers(pd.DataFrame({"age_groups": np.ravel(starts)}), "age_groups")
    at_most("The number of age groups", len(cuts) + 1, Limit.GROUPS)
    if (np.diff(cuts, prepend=0) <= 0).any() or (cuts % 1).any():
        raise DataError("age_groups must be rising whole numbers above zero, such as [3, 8].")
    ages, unit = _ages(vertebrae, prefix)
    notes = [
        "The groups go by the count of bands." if unit == "bands" else "The groups go by 'age'."
    ]
    if unit == "age" and (blank := np.isnan(ages)).any():
        notes.append(
            f"In no group, with no age: {blank.sum()} ({name_rows(vertebrae.index[blank])})."
        )
    results = {}
    for low, high in zip([0, *cuts], [*cuts, np.inf], strict=True):
        name = f"{low:g}" if high == low + 1 else f"{low:g} to {high - 1:g}"
        name = name if high < np.inf else f"{low:g} or more"
        group = vertebrae[(ages >= low) & (ages < high)]
        try:
            results[name] = method(group)
        except DataError as error:
            why = error if len(group) else "It has no animals."
            notes.append(f"The group {name} was not tested. {why}")
    return results, notes


def cycles(
    tests: Mapping[str, Mapping[str, float]], pooled_p: float
) -> tuple[pd.DataFrame, list[str]]:
    """The groups' tests as a table, and a warning if the whole sample says more than they do."""
    table = pd.DataFrame.from_dict(dict(tests), orient="index").rename_axis("group")
    flat = [name for name, test in tests.items() if not test["p"] < 0.05]
    if not (flat and pooled_p < 0.05):
        return table, []
    return table, [
        f"The months differ in the whole sample, but not within {' or '.join(map(repr, flat))}. "
        "That may be for want of animals. Either way, the sample does not show yearly bands there."
    ]
