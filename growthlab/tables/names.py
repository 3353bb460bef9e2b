"""Whether rows that share a name are of one animal. "ID" may name a haul, or start again each day.

Rows of one animal have a shape. They never shrink much, nor grow in no time. They follow one
another by a year, or by a recapture, or else lie alike above or below the other animals.
"""

import re
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import Array, Problem, name_rows
from growthlab.tables.cells import as_numbers, codes_of
from growthlab.tables.counts import SEARCHED, start_again
from growthlab.tables.headers import TAGS, Header, column_for, meanings, plain
from growthlab.tables.words import MISSING, spelled

NO_NAME = {"0", "no", "no tag", "notag", "untagged", "lost", *MISSING}
BATCH = re.compile("year|yr|date|site|lake|river|region|area|station|haul|trip|cruise|gear|^sex$")
DOUBT, REFUTED = 0.05, 0.2  # shares of impossible steps
MOST_ROWS_EACH = 100  # on average, for one animal


def _start_from_zero(names: pd.Series) -> bool:
    rows = names[~names.isin(NO_NAME)].value_counts()
    return "1" in rows and (names == "0").sum() < 2 * rows.max()


def animal_codes(table: pd.DataFrame, column: Hashable, within: Sequence[Hashable] = ()) -> Array:
    """A number for each row's animal. A row with no name is an animal of its own.

    0 is no name, unless the numbers start from it. Each species may have its own number 1, and so
    may each group of the columns `within`.
    """
    names = spelled(table[column])
    from_zero = column == "animal" or _start_from_zero(names)
    named = ~names.isin(NO_NAME - {"0"} if from_zero else NO_NAME).to_numpy()
    for group in filter(table.__contains__, [column_for(table, "species"), *within]):
        names = names + "\n" + spelled(table[group])
    codes = pd.factorize(names)[0]
    return pd.factorize(np.where(named, codes, -1 - np.arange(len(codes))))[0]


def repeat(animals: Array) -> bool:
    """Whether any animal has two rows."""
    return bool(animals.max(initial=-1) + 1 < len(animals))


def steps(animals: Array, time: Array, length: Array) -> tuple[Array, Array]:
    """From each row of an animal to its next: the time that passes, and the share that it grows."""
    order = np.lexsort([length, time, animals])
    same = np.diff(animals[order]) == 0
    with np.errstate(all="ignore"):
        return np.diff(time[order])[same], (np.diff(length[order]) / length[order][:-1])[same]


def impossible(older: Array, longer: Array) -> float:
    """The share of those steps that no one animal could take: it grows in no time, or shrinks."""
    return np.sum((older == 0) & (longer > 0.02) | (longer < -0.05)) / max(len(older), 1)


def _steps_in_life(table: pd.DataFrame, animals: Array) -> tuple[Array, Array]:
    if "age" not in table or "length" not in table:
        return np.empty(0), np.empty(0)
    return steps(animals, as_numbers(table, "age"), as_numbers(table, "length"))


def alike(residuals: Array, animals: Array) -> bool:
    """Whether rows that share a name lie closer together than chance allows: an ANOVA of ranks."""
    ranks = pd.Series(residuals).round(9).rank().dropna()
    groups = ranks.groupby(animals[ranks.index])
    df = (groups.ngroups - 1, len(ranks) - groups.ngroups)
    within = np.sum((ranks - groups.transform("mean")) ** 2)
    between = np.sum((ranks - ranks.mean()) ** 2) - within
    if min(df) < 1 or not between > 0:
        return False
    return not within or scipy.special.fdtrc(*df, between / df[0] / (within / df[1])) < 1e-4


@np.errstate(all="ignore")
def _residuals(table: pd.DataFrame) -> Array:
    """How far each row lies from a rough curve through them all, or NaN if there can be none."""

    def logs(*names: str) -> list[Array]:
        return [np.log1p(np.maximum(as_numbers(table, name), 0)) for name in names]

    if {"release_length", "recapture_length", "years"} <= set(table):
        y, x, t = logs("recapture_length", "release_length", "years")
        terms = [x, x**2, t, t**2, x * t]
    elif pair := [p for p in (("length", "age"), ("weight", "length")) if set(p) <= set(table)]:
        y, x = logs(*pair[0])
        terms = [x, x**2, x**3]
    else:
        return np.full(len(table), np.nan)
    design = np.column_stack([np.ones(len(y)), *terms])
    known = np.isfinite(design.sum(axis=1) + y)
    return y - design @ np.linalg.lstsq(design[known], y[known])[0]


def _follow_on(table: pd.DataFrame, animals: Array) -> bool:
    """Whether an animal's rows are a year apart, or each begins where one began or ended."""
    if {"release_length", "recapture_length"} <= set(table):
        first, last = as_numbers(table, "release_length"), as_numbers(table, "recapture_length")
        order = np.lexsort([first, animals])
        joined = (first[order][1:] == last[order][:-1]) | (np.diff(first[order]) == 0)
        follows = joined[np.diff(animals[order]) == 0]
        return len(follows) > 0 and bool(follows.mean() > 0.8)
    older, _ = _steps_in_life(table, animals)
    return len(older) >= 8 and bool(np.mean(np.isclose(older, 1)) > 0.8)


def numbered_within(table: pd.DataFrame, column: Hashable, animals: Array) -> tuple[Hashable, ...]:
    """The fewest columns, such as year and site, in each of which the numbers start again."""

    def share(within: Sequence[Hashable]) -> float:
        return impossible(*_steps_in_life(table, animal_codes(table, column, within)))

    batches = [name for name in list(table)[:SEARCHED] if BATCH.search(plain(name))]
    pooled = impossible(*_steps_in_life(table, animals))
    if not batches or pooled <= DOUBT or _follow_on(table, animals) or share(batches) >= pooled / 2:
        return ()
    for name in sorted(batches, key=lambda name: -codes_of(table, name).max()):
        if share(fewer := [other for other in batches if other != name]) <= max(
            DOUBT, share(batches)
        ):
            batches = fewer
    return tuple(batches)


def _names_kinds(table: pd.DataFrame, animals: Array) -> bool:
    """Whether the names are too few for animals, as "wild" and "farmed" are."""
    if len(table) > MOST_ROWS_EACH * (count := animals.max(initial=0) + 1):
        return True
    if count >= 10 or "age" not in table:
        return False
    pairs = pd.DataFrame({"animal": animals, "age": as_numbers(table, "age")})
    return bool(pairs.duplicated().mean() > 0.3)


def _shared(table: pd.DataFrame, animals: Array) -> pd.Index:
    """The rows whose name stands in another too, each beside that other."""
    order = np.argsort(animals, kind="stable")
    return table.index[order][np.bincount(animals)[animals[order]] > 1]


def _settle(name: Hashable) -> str:
    return f"To settle that, read the table with gl.read, and animal={name!r} or animal=False."


def _one_animal(table: pd.DataFrame, name: Hashable, animals: Array) -> bool | None:
    """Whether rows that share a name are of one animal; or None, if the table does not show it."""
    header, residuals = Header.of(name), _residuals(table)
    share, similar = impossible(*_steps_in_life(table, animals)), alike(residuals, animals)
    if _follow_on(table, animals) or (similar and share <= REFUTED):
        return True
    if share > REFUTED:
        return None if similar else False
    if header.rank != TAGS and start_again(as_numbers(table, name)):
        return False
    # With no sign either way, the header decides. A bare "Fish" may number those of one haul.
    named = plain(name).endswith(("id", "code", "name")) and "age" not in table
    clear = not header.vague and (named or np.isnan(residuals).all())
    return True if (header.rank == TAGS or clear) and share <= DOUBT else None


def animal_column(
    table: pd.DataFrame, headed: Sequence[Hashable]
) -> tuple[Hashable | None, Problem | None]:
    """Which of the columns `headed` as names does name the animals, and any doubt about that."""
    if "animal" in headed:
        return "animal", None
    unique, doubt = None, None
    for name in headed[:SEARCHED]:
        if _names_kinds(table, animals := animal_codes(table, name)):
            continue
        if within := numbered_within(table, name, animals):
            animals = animal_codes(table, name, within)
        if not repeat(animals):
            unique = name if unique is None else unique
            continue
        outranked = unique is not None and Header.of(name).vague and not Header.of(unique).vague
        if outranked and not _follow_on(table, animals):
            continue
        if one := _one_animal(table, name, animals):
            return name, None
        if doubt is None and (one is None or _few(table, animals)):
            said = (
                f"Names in {name!r} repeat, in {name_rows(_shared(table, animals))}. The table "
                "does not show that such rows are of one animal, so each was taken for another. "
            )
            doubt = Problem("unclear_names", said + _settle(name), [name])
    return unique, doubt


def _few(table: pd.DataFrame, animals: Array) -> bool:
    return len(_shared(table, animals)) <= len(table) / 5


def check_names(table: pd.DataFrame, header: Hashable, animals: Array) -> list[Problem]:
    """What is doubtful in the rows that were taken for those of one animal."""
    older, longer = _steps_in_life(table, animals)
    rows = name_rows(_shared(table, animals))
    if impossible(older, longer) > REFUTED:
        said = f"Rows that share a name in {header!r} often cannot be of one animal: see {rows}. "
        return [
            Problem("names_not_animals", f"{said}Errors went by those names. {_settle(header)}")
        ]
    if len(older) > len(table) / 3 and not (older.any() or longer.any()):
        said = (
            "Age and length never change among the rows of an animal, so those with most rows "
            "count most. If other columns hold each band's age and length, use those."
        )
        return [Problem("repeated_values", said)]
    if len(older) and _few(table, animals):
        said = (
            f"A few names in {header!r} repeat, in {rows}, so all errors go by animal. Check for "
            f"a slip, or for a record entered twice. {_settle(header)}"
        )
        return [Problem("unclear_names", said)]
    return []


def _are_lives(age: Array, length: Array, first: Array) -> bool:
    """Whether the runs of rows that begin at `first` are each a life: ages 1, 2, 3 and growing."""
    later = ~first[1:]
    if first.sum() < 5 or later.mean() < 0.5 or np.mean(age[first] <= 1) < 0.9:
        return False
    return bool(np.mean((np.diff(age) == 1)[later] & (np.diff(length) > 0)[later]) > 0.9)


def unnamed_animals(table: pd.DataFrame) -> Problem | None:
    """What suggests that rows are the bands of a few animals, which no usual header names."""
    if "age" not in table or "length" not in table:
        return None
    age, length = as_numbers(table, "age"), as_numbers(table, "length")
    if np.any(age % 1 != 0):
        return None
    taken = "Each row was taken for one separate animal, which may be wrong."
    for name in list(table)[:SEARCHED]:
        if Header.of(name).role in (None, "event") and not meanings(name) & {"years", "months"}:
            codes = codes_of(table, name)
            order = np.lexsort([age, codes])
            if _are_lives(age[order], length[order], np.diff(codes[order], prepend=-2) != 0):
                said = f"Column {name!r} seems to name animals, each with a row for every age."
                return Problem("unnamed_animals", f"{taken} {said} {_settle(name)}", [name])
    first = np.diff(age, prepend=np.inf) <= 0
    if _are_lives(age, length, first) and len(np.unique(age[np.roll(first, -1)])) > 2:
        return Problem(
            "unnamed_animals",
            f"{taken} The rows run through the ages {first.sum()} times, as the bands of that many "
            "animals would. If they are such, add a column 'animal' that names each one.",
        )
    return None
