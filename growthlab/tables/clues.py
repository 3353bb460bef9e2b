"""Tell from its values whether a column really counts animals, or names them.

A header is not enough. "Count" may count bands, "N" may number the rows, and "Fish" may name the
species. These are rules of thumb, so a method always says what it took a column to be.
"""

import re
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from growthlab.checks import Array, Note
from growthlab.tables.headers import Header, column_for, meanings, plain, with_role
from growthlab.tables.words import MISSING, spelled

NO_NAME = {"0", "no", "no tag", "notag", "untagged", "lost", *MISSING}
BATCH = re.compile("year|yr|site|lake|river|region|area|station|haul|trip|cruise|gear|^sex$")
DOUBT = 0.05  # the share of impossible steps beyond which names cannot be those of animals
MOST_ROWS_EACH = 100  # on average, for one animal
SEARCHED = 30  # columns in which to look for the names of animals


def as_numbers(table: pd.DataFrame, name: Hashable) -> Array:
    """A column as floats, with NaN for whatever is no number."""
    column = table.iloc[:, list(table).index(name)]
    if column.dtype.kind not in "fiub":
        column = pd.to_numeric(column.astype(object), errors="coerce")
    return column.to_numpy(float, na_value=np.nan)


def animal_codes(table: pd.DataFrame, column: Hashable, within: Sequence[Hashable] = ()) -> Array:
    """A number for each row's animal. A row with no name is an animal of its own.

    Each species may have its own number 1, and so may each group of the columns `within`.
    """
    names = spelled(table[column])
    named = ~names.isin(NO_NAME - {"0"} if column == "animal" else NO_NAME).to_numpy()
    for group in [*with_role(table, "species")[:1], *within]:
        names = names + "\n" + spelled(table[group])
    codes = pd.factorize(names)[0]
    return pd.factorize(np.where(named, codes, -1 - np.arange(len(codes))))[0]


def steps_in_life(table: pd.DataFrame, animals: Array) -> tuple[Array, Array]:
    """From each row of an animal to its next: the gain in age, and in length as a share."""
    if "age" not in table or "length" not in table:
        return np.empty(0), np.empty(0)
    age, length = as_numbers(table, "age"), as_numbers(table, "length")
    order = np.lexsort([length, age, animals])
    same = np.diff(animals[order]) == 0
    with np.errstate(all="ignore"):
        return np.diff(age[order])[same], (np.diff(length[order]) / length[order][:-1])[same]


def impossible_steps(table: pd.DataFrame, animals: Array) -> float:
    """The share of those steps that no one animal could take: it grows in no time, or shrinks."""
    older, longer = steps_in_life(table, animals)
    return np.sum((older == 0) & (longer > 0.02) | (longer < -0.05)) / max(len(older), 1)


def numbered_within(table: pd.DataFrame, column: Hashable) -> tuple[Hashable, ...]:
    """The columns, such as year and site, in each of which the animals' numbers start again."""
    batches = tuple(name for name in list(table)[:SEARCHED] if BATCH.search(plain(name)))
    if not batches or (share := impossible_steps(table, animal_codes(table, column))) <= DOUBT:
        return ()
    return (
        batches if impossible_steps(table, animal_codes(table, column, batches)) < share / 2 else ()
    )


def _could_name_animals(table: pd.DataFrame, name: Hashable) -> bool:
    codes = animal_codes(table, name)
    animals = codes.max(initial=0) + 1
    if animals >= 10 or "age" not in table:
        return bool(len(table) <= MOST_ROWS_EACH * animals)
    pairs = pd.DataFrame({"animal": codes, "age": as_numbers(table, "age")})
    twice_at_one_age = pairs.duplicated().mean() > 0.3
    return bool(len(table) <= MOST_ROWS_EACH * animals and not twice_at_one_age)


def animal_column(table: pd.DataFrame) -> Hashable | None:
    """The column that names the animals, if there is one."""
    headed = with_role(table, "animal")
    return next((n for n in headed if n == "animal" or _could_name_animals(table, n)), None)


def why_no_counts(table: pd.DataFrame, name: Hashable) -> Note | None:
    """Why a column headed as a count cannot be taken for numbers of animals; or None."""
    n = as_numbers(table, name)
    if not np.all(np.isfinite(n)) or np.any((n < 0) | (n % 1 > 0)):
        return Note("counts_not_whole", "it holds something other than whole numbers from zero up")
    distinct = len(np.unique(n))
    all_differ = distinct == len(n) and (np.ptp(n) < 1.2 * len(n) or len(n) > 100)
    if distinct >= 10 and (all_differ or set(np.diff(n)) <= {0, 1}):
        return Note("counts_number_rows", "it seems to number the rows")
    age = column_for(table, "age")
    if age is not None and np.ptp(n) > 3 and np.mean(abs(as_numbers(table, age) - n) <= 1) > 0.8:
        return Note("counts_follow_age", "it follows the age, and so seems to count bands")
    return None


def repeats_within_groups(table: pd.DataFrame, along: Hashable) -> bool:
    """Whether a value of `along` stands twice among rows of one sex, region, year and so on."""
    labels = [
        name
        for name, column in table.items()
        if Header.of(name).role in (None, "sex", "species", "date")
        and name != along
        and (column.dtype.kind != "f" or (column.dropna() % 1 == 0).all())
        and column.nunique() <= len(table) / 3
    ]
    return bool(table.duplicated([along, *labels]).any())


def holds_means(table: pd.DataFrame, along: str) -> bool:
    """Whether a table with counts has a mean for each class of `along`, such as each age."""
    header = str(table.attrs.get("columns", {}).get("length", "")).casefold()
    if column_for(table, "spread") is not None or any(w in header for w in ("mean", "av")):
        return True
    fractions = np.unique(np.round(as_numbers(table, along) % 1, 2))
    return len(fractions) <= 4 and not repeats_within_groups(table, along)


def unnamed_counts(table: pd.DataFrame) -> Note | None:
    """What suggests a table of counts: many rows on a coarse grid, and yet no two alike."""
    if "age" not in table or "length" not in table or len(table) < 30:
        return None
    pairs = pd.DataFrame({name: as_numbers(table, name) for name in ("age", "length")})
    if pairs.nunique().max() > len(table) / 2 or pairs.duplicated().any():
        return None
    for name in list(table)[:SEARCHED]:
        if name in pairs or Header.of(name).role not in (None, "length"):
            continue
        if why_no_counts(table, name) is None and as_numbers(table, name).min() <= 2:
            return Note(
                "unnamed_counts",
                f"No age and length stand twice, as if column {name!r} counted the animals of "
                f"each. If it does, say so with .rename(columns={{{name!r}: 'n'}}).",
            )
    return None


def _are_lives(age: Array, length: Array, first: Array) -> bool:
    """Whether the runs of rows that begin at `first` are each a life: ages 1, 2, 3 and growing."""
    later = ~first[1:]
    if first.sum() < 5 or later.mean() < 0.5 or np.mean(age[first] <= 1) < 0.9:
        return False
    return bool(np.mean((np.diff(age) == 1)[later] & (np.diff(length) > 0)[later]) > 0.9)


def unnamed_animals(table: pd.DataFrame) -> Note | None:
    """What suggests that rows are the bands of a few animals, which no usual header names."""
    if "age" not in table or "length" not in table:
        return None
    age, length = as_numbers(table, "age"), as_numbers(table, "length")
    if np.any(age % 1 != 0):
        return None
    for name in list(table)[:SEARCHED]:
        if Header.of(name).role in (None, "event") and not meanings(name) & {"years", "months"}:
            codes = pd.factorize(table[name])[0]
            order = np.lexsort([age, codes])
            if _are_lives(age[order], length[order], np.diff(codes[order], prepend=-2) != 0):
                return Note(
                    "unnamed_animals",
                    f"Column {name!r} seems to name animals, each with a row for every age. If it "
                    f"does, say so with .rename(columns={{{name!r}: 'animal'}}).",
                )
    first = np.diff(age, prepend=np.inf) <= 0
    if _are_lives(age, length, first) and len(np.unique(age[np.roll(first, -1)])) > 2:
        return Note(
            "unnamed_animals",
            f"The rows run through the ages {first.sum()} times, as the bands of that many animals "
            "would. If they are such, add a column 'animal' that names each one.",
        )
    return None
