"""The age–length key."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from growthlab.checks import (
    Array,
    DataError,
    Limit,
    Problem,
    at_most,
    code_of,
    loss,
    name_rows,
    number,
    numbers,
    refuse,
)
from growthlab.report import Report, inherit, titled
from growthlab.tables.classes import put_in_classes
from growthlab.tables.roles import verdicts
from growthlab.tables.rows import rows_of, tidied


def _classes(table: pd.DataFrame, width: float) -> tuple[Array, Array]:
    """Each row's length class, by its lower limit, and the number of animals in the row."""
    lower = put_in_classes(numbers(table, "length"), width)
    counts = verdicts(table, ["length"])["n"].column
    n = np.ones(len(table)) if counts is None else numbers(table, counts)
    fault = "A length or a count is negative"
    refuse(table, (n < 0) | (lower < 0), fault, "Correct it.", code="negative_values")
    return lower, n


def _remarks(aged: pd.DataFrame, catch: pd.DataFrame | None, n: float, unaged: Array) -> list[str]:
    """What the catch was taken to be, and what the key does not allow for."""
    notes: list[str] = []
    for table in [aged] if catch is None else [aged, catch]:
        notes += rows_of(table, ["length"], write_out=False).remarks
    notes = [note for note in notes if code_of(note) != "unaged_left_out"]  # see below
    if catch is not None:
        if unaged.any():
            said = f"Left out of the key, with no age: {name_rows(aged.index[unaged])}."
            notes.append(loss(said))
    elif unaged.any():
        notes.append(f"The catch is all {n:g} animals in the table, aged or not.")
    elif lost := aged.attrs.get("unaged", 0):
        said = (
            f"The catch is missing: {lost} rows with no age were left out when the file was read, "
            "so these shares are of the aged sample alone. Read it with keep_unaged=True."
        )
        notes.append(Problem("catch_missing", said))
    else:
        notes.append("No catch was given, so these shares are of the aged sample alone.")
    return list(dict.fromkeys(notes))


@dataclass(frozen=True, repr=False, eq=False)
class AgeLengthKey(Report):
    ages: pd.DataFrame
    key: pd.DataFrame = field(repr=False)
    unmatched: pd.Series


def age_length_key(
    aged: pd.DataFrame, catch: pd.DataFrame | None = None, *, width: float
) -> AgeLengthKey:
    """Share out a catch among ages, by the ages found in each length class of a smaller sample.

    `aged` needs `length` and `age`, and `catch` needs `length`; by default it is `aged` itself,
    in which the animals that were only measured have a blank age. `read` keeps them.
    A row is one animal, or `n` of them if there is such a column.

    Classes start at multiples of `width`. With lᵢ the share of the N animals of the catch in class
    i, and pᵢⱼ the share of age j among the nᵢ aged from that class::

        shareⱼ = Σ lᵢ pᵢⱼ      SE² = Σ lᵢ² pᵢⱼ (1 − pᵢⱼ)/(nᵢ − 1) + lᵢ (pᵢⱼ − shareⱼ)²/N

    The report has the `key` p, the `ages` with their `share`, `se` and number `n`, and
    `unmatched`: the animals in each class that the key lacks. The shares are of the others.

    Assumes that both samples come from one population at one time. A key borrowed from another
    year carries that year's age structure with it.

    Source: as used by Santana & Lessa (2004); checked against R's fishmethods.
    """
    width = number("width", width, above=0)
    aged = (read := tidied(aged, ["age", "length"])).table
    lower, n = _classes(aged, width)
    age = numbers(aged, "age", blanks=True)
    if not (known := ~np.isnan(age)).any():
        said = "Column 'age' is blank in every row. A key needs some aged animals."
        raise DataError(said, code="blank_values")
    known &= n > 0
    age = pd.to_numeric(age[known], downcast="integer")
    cells = len(np.unique(lower[known])) * len(np.unique(age))
    cure = "Use wider classes, and whole ages."
    at_most("The length classes times the ages of a key", cells, Limit.KEY_CELLS, cure)
    counts = pd.Series(n[known]).groupby([lower[known], age]).sum().unstack(fill_value=0)
    counts = counts[counts.sum(axis=1) > 0].rename_axis(index="length", columns="age")
    if len(counts) < 2:
        said = f"A width of {width:g} leaves one length class. Check its unit."
        raise DataError(said, code="too_few_classes")
    sampled = counts.sum(axis=1)
    key = counts.div(sampled, axis=0)

    lower, n = _classes(aged if catch is None else catch, width)
    caught = pd.Series(n, name="n").groupby(lower).sum().rename_axis("length")
    unmatched = caught[~caught.index.isin(key.index) & (caught > 0)]
    if not (total := caught.sum() - unmatched.sum()) > 0:
        said = "No animal of the catch falls in a class of the key. Check their units."
        raise DataError(said, code="unit_slip")
    weight = caught.reindex(key.index, fill_value=0) / total
    share = weight @ key
    within = (weight**2 / np.maximum(sampled - 1, 1)) @ (key * (1 - key))
    se = np.sqrt(within + weight @ (key - share) ** 2 / total)
    ages = pd.DataFrame({"share": share, "se": se, "n": share * total})
    notes: list[str] = [*read.remarks]
    notes += _remarks(aged, catch, n=caught.sum(), unaged=aged["age"].isna().to_numpy())
    if len(unmatched):
        said = (
            f"{unmatched.sum():g} of {caught.sum():g} animals are in classes that the key lacks "
            f"(starting at {', '.join(f'{x:g}' for x in unmatched.index)}), and have no age. The "
            "shares are of the rest. Age some animals of those sizes, or widen the classes."
        )
        used = f"Of {caught.sum():g} animals, {total:g} lie in the key's classes, and were used."
        notes += [loss(used), Problem("classes_not_in_key", said)]
    title, ages = titled("Age–length key", aged, catch), inherit(ages, aged, catch)
    return AgeLengthKey(title, tuple(notes), ages, inherit(key, aged), unmatched)
