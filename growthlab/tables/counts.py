"""Whether a column counts animals. Its header is not enough: "Number" may number the specimens.

A table of counts has a shape. Its measurements lie in classes, so most rows have a neighbour one
class away, and yet no row has a twin. Single animals have twins about half as often as neighbours.
"""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from growthlab.checks import Array, Note, Problem
from growthlab.tables.cells import as_numbers, codes_of
from growthlab.tables.headers import Header, column_for, with_role

SEARCHED = 30  # columns that are looked at
BEYOND_CHANCE = 20  # pairs of neighbours that single animals seldom have without any twins


def _neighbours(table: pd.DataFrame, measured: Sequence[Hashable]) -> int:
    """The pairs of rows that lie one class apart and are otherwise alike; or 0, if any are twins.

    Other columns, such as sex and year, are heeded only as far as they must be to tell twins apart.
    """
    others = [c for c in list(table)[:SEARCHED] if c not in measured and Header.of(c).role != "n"]
    codes = {name: codes_of(table, name) for name in [*measured, *others]}
    marks = {name: pd.util.hash_array(codes[name] + (i << 32)) for i, name in enumerate(codes)}
    row = np.sum(list(marks.values()), axis=0)  # the same number for rows that are alike
    if not pd.Index(row).is_unique:
        return 0
    for name in sorted(others, key=lambda name: -codes[name].max()):
        if pd.Index(row - marks[name]).is_unique:
            row = row - marks[name]
    pairs = 0
    for name in measured:
        values, rest = as_numbers(table, name), row - marks[name]
        width = np.diff(np.unique(values[np.isfinite(values)])).min(initial=np.inf)
        order = np.lexsort([values, rest])
        pairs += int(np.sum((np.diff(rest[order]) == 0) & (np.diff(values[order]) < 1.5 * width)))
    return pairs


def is_tally(table: pd.DataFrame, n: Array, measured: Sequence[Hashable]) -> bool:
    """Whether the table has one row for each class of these measurements, with `n` animals."""
    enough = max(np.sum(n > 1) / 2, min(BEYOND_CHANCE, 0.7 * (len(n) - 1)), 1)
    return bool(measured) and _neighbours(table, measured) >= enough


def measurements(table: pd.DataFrame, needs: Sequence[Hashable]) -> list[Hashable]:
    """The columns whose classes a table might count."""
    named = [*needs, column_for(table, "age"), column_for(table, "length")]
    found = [name for name in named if name in table and Header.of(name).role != "mature"]
    found = found or [name for name in list(table)[:SEARCHED] if Header.of(name).role != "n"]
    return [name for name in dict.fromkeys(found) if np.isfinite(as_numbers(table, name)).any()][:6]


def numbers_rows(n: Array, tally: bool = False) -> bool:
    """Whether these are serial numbers: all of them or a part, in order or shuffled."""
    distinct, steps = len(np.unique(n)), np.diff(n)
    in_sequence = (np.ptp(n) < 1.2 * len(n) and distinct == len(n)) or set(steps) <= {0, 1}
    if (distinct >= 10 and in_sequence) or (len(n) >= (10 if tally else 5) and np.all(steps > 0)):
        return True
    return not tally and distinct == len(n) >= 10


def start_again(n: Array) -> bool:
    """Whether numbers rise from row to row, and now and then start again from a low one."""
    if not np.isfinite(n).all():
        return False
    steps = np.sign(np.diff(n))  # for random counts, their sum has an SD of about √(rows / 3)
    return bool(np.any(steps < 0) and steps.sum() > 2.5 * np.sqrt(len(n)))


def _with_each_batch(table: pd.DataFrame, n: Array) -> bool:
    """Whether they start again just where some other column, such as the date, changes."""
    falls = np.diff(n) < 0
    changes = (np.diff(codes_of(table, name)) != 0 for name in list(table)[:SEARCHED])
    return any(new[falls].mean() > 0.8 and new[~falls].mean() < 0.4 for new in changes)


def _counts_bands(table: pd.DataFrame, n: Array, tally: bool) -> bool:
    if (age := column_for(table, "age")) is not None:
        return bool(np.ptp(n) > 3 and np.mean(abs(as_numbers(table, age) - n) <= 1) > 0.8)
    if tally or len(n) < 10 or (length := column_for(table, "length")) is None:
        return False
    return bool(pd.DataFrame({"n": n, "l": as_numbers(table, length)}).corr().iloc[0, 1] > 0.7)


def why_no_counts(table: pd.DataFrame, name: Hashable, tally: bool) -> Note | None:
    """What shows that a column is no count of animals; or None."""
    n = np.nan_to_num(as_numbers(table, name))
    anew = not tally and start_again(n) and (Header.of(name).vague or _with_each_batch(table, n))
    if not np.any(n % 1) and (anew or numbers_rows(n, tally)):
        return Note("counts_number_rows", "it seems to number the rows")
    if _counts_bands(table, n, tally):
        return Note("counts_follow_age", "it rises with age or size, and so seems to count bands")
    return None


def count_column(
    table: pd.DataFrame, headed: Sequence[Hashable], measured: Sequence[Hashable]
) -> tuple[Hashable | None, Problem | None]:
    """Which of the columns `headed` as counts does count animals, and any doubt about that.

    `n` and a header such as "Frequency" count unless their values refute it. A vague header, such
    as "Number", counts only in a table of that shape, or beside the means of each age.
    """
    borne_out, stated, doubts = [], [], []
    for name in headed[:SEARCHED]:
        n, vague = as_numbers(table, name), Header.of(name).vague
        if name == "n" and (np.all(n == 1) or np.isnan(n).all()):
            return name, None
        if np.isnan(n).all() or np.all(n == 1):
            continue
        keys = [measured, *([one] for one in measured[:2] if len(measured) > 1)]
        tally = any(is_tally(table, n, key) for key in keys)
        if (why := why_no_counts(table, name, tally)) is not None:
            if name == "n":
                doubts.append(not_counted(name, why))
        elif name == "n":
            return name, None
        elif tally or _an_age_a_row(table):
            borne_out.append(name)
        elif not vague:
            stated.append(name)
        else:
            why = Note("unclear_counts", "the rows look like single animals")
            doubts.append(not_counted(name, why))
    if borne_out:
        first, *rivals = sorted(borne_out, key=lambda name: Header.of(name).vague)
        if rivals and Header.of(first).vague:
            said = f"Column {first!r} was taken to count animals, but so could {rivals}. "
            return first, Problem("unclear_counts", said + _settle(first), [first])
        return first, None
    if stated:
        said = (
            f"Column {stated[0]!r} was taken to count animals, as its header says, although the "
            f"rows look like single animals. {_settle(stated[0])}"
        )
        return stated[0], Problem("unclear_counts", said, stated[:1])
    return None, next(iter(doubts), None)


def _an_age_a_row(table: pd.DataFrame) -> bool:
    """Whether the table is of mean lengths, by its headers or by having each whole age once."""
    if not {"age", "length"} <= set(table):
        return False
    once = not table.duplicated(["age", *with_role(table, "sex")[:1]]).any()
    whole = np.all(as_numbers(table, "age") % 1 == 0) and not with_role(table, "weight")
    return _means_by_header(table) or bool(once and whole)


def _settle(name: Hashable) -> str:
    return f"To settle that, read the table with gl.read, and n={name!r} or n=False."


def not_counted(name: Hashable, why: Note) -> Problem:
    said = f"Column {name!r} was not used as a count of animals, since {why}. {_settle(name)}"
    return Problem(why.code, said, [name])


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


def _means_by_header(table: pd.DataFrame) -> bool:
    header = str(table.attrs.get("columns", {}).get("length", "")).casefold()
    return bool(with_role(table, "spread")) or any(word in header for word in ("mean", "av"))


def holds_means(table: pd.DataFrame, n: Hashable, along: str) -> bool:
    """Whether a table with counts has a mean length for each class of `along`, such as each age."""
    if _means_by_header(table):
        return True
    fractions = np.unique(np.round(as_numbers(table, along) % 1, 2))
    if len(fractions) > 4 or repeats_within_groups(table, along):
        return False
    # Some other column may tell the rows of one age apart by chance.
    return table[along].is_unique or not is_tally(table, as_numbers(table, n), [along, "length"])


def unnamed_counts(table: pd.DataFrame) -> Problem | None:
    """What suggests that a table of ages counts its animals, under a header that we do not know."""
    if "age" not in table or "length" not in table or len(table) < 30:
        return None
    for name in [name for name in list(table)[:SEARCHED] if Header.of(name).role is None]:
        n = as_numbers(table, name)
        whole = np.all(np.isfinite(n)) and not np.any(n % 1) and 0 <= n.min() <= 2
        tally = whole and is_tally(table[["age", "length"]], np.full(len(n), 2), ["age", "length"])
        if tally and why_no_counts(table, name, True) is None:
            return Problem(
                "unnamed_counts",
                "Each row was taken for one animal. But no age and length stand twice, as if "
                f"column {name!r} counted the animals of each. {_settle(name)}",
                [name],
            )
    return None
