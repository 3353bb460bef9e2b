"""Repeat a test for a yearly cycle in each age group."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthlab.checks import Array, DataError, Limit, Problem, at_most, loss, name_rows, numbers
from growthlab.report import Report
from growthlab.tables.radii import outermost, read_radii

Result = TypeVar("Result", bound=Report)
ROUGH = Problem("small_counts", "Many cells expect fewer than 5 animals, so p is rough.")


def _ages(vertebrae: pd.DataFrame, prefix: str) -> tuple[Array, list[str]]:
    """Each animal's count of bands, or else its age; and notes that say which of the two it is."""
    if "radius" in vertebrae and any(str(name).startswith(prefix) for name in vertebrae):
        radii = read_radii(vertebrae, prefix)
        bands = np.where(radii.usable, radii.numbers[outermost(radii.bands)], np.nan)
        return bands, ["The groups go by the count of bands."]
    if "age" not in vertebrae:
        said = "age_groups needs the radii of the bands, or a column 'age'."
        raise DataError(said, code="missing_column")
    ages, notes = numbers(vertebrae, "age", blanks=True), ["The groups go by 'age'."]
    if (blank := np.isnan(ages)).any():
        said = f"In no group, with no age: {blank.sum()} ({name_rows(vertebrae.index[blank])})."
        notes.append(loss(said))
    return ages, notes


def each_age_group(
    method: Callable[[pd.DataFrame], Result],
    test: Callable[[Result], dict[str, float]],
    pooled: Result,
    vertebrae: pd.DataFrame,
    starts: ArrayLike,
    prefix: str,
) -> tuple[tuple[str, ...], pd.DataFrame, dict[str, Result]]:
    """The `pooled` report's sentences with those on the groups; each group's `test`; its report."""
    if not np.size(starts):
        raise DataError("age_groups is empty. Give the counts at which a new group starts.")
    cuts = numbers(pd.DataFrame({"age_groups": np.ravel(starts)}), "age_groups")
    at_most("The number of age groups", len(cuts) + 1, Limit.GROUPS)
    if (np.diff(cuts, prepend=0) <= 0).any() or (cuts % 1).any():
        raise DataError("age_groups must be rising whole numbers above zero, such as [3, 8].")
    ages, notes = _ages(vertebrae, prefix)
    results = {}
    for low, high in zip([0, *cuts], [*cuts, np.inf], strict=True):
        name = f"{low:g}" if high == low + 1 else f"{low:g} to {high - 1:g}"
        name = name if high < np.inf else f"{low:g} or more"
        group = vertebrae[(ages >= low) & (ages < high)]
        try:
            results[name] = method(group)
        except DataError as error:
            why = error if len(group) else "It has no animals."
            notes.append(Problem(error.code, f"The group {name} was not tested. {why}"))
    for name, result in results.items():
        notes += [ROUGH.about(name) for said in result.problems if said.code == ROUGH.code]
    tests = {name: test(result) for name, result in results.items()}
    flat = [name for name in tests if not tests[name]["p"] < 0.05]
    if flat and test(pooled)["p"] < 0.05:
        said = (
            "The months differ in the whole sample, but not within "
            f"{' or '.join(map(repr, flat))}. That may be for want of animals. Either way, the "
            "sample does not show yearly bands there."
        )
        notes.append(Problem("no_cycle_in_group", said))
    table = pd.DataFrame.from_dict(tests, orient="index").rename_axis("group")
    return (*pooled.problems, *pooled.notes, *notes), table, results
