"""What a row is: an animal, one of several records of an animal, a count of animals, or a mean.

Every method begins with `rows_of`, so this is settled here and nowhere else.
"""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from growthlab.checks import (
    Array,
    DataError,
    Limit,
    Note,
    Problem,
    at_most,
    left_out,
    require_columns,
)
from growthlab.tables import clues
from growthlab.tables.headers import MEANING, PATTERNS, YEARS, Header, column_for, with_role
from growthlab.tables.words import MISSING, spelled

LABELS = ("animal", "species", "unit", "measure")  # the roles that are looked at in every table
# Only a header of these can change what a row is, or bring a doubt about it.
ABOUT_ROWS = "|".join(pattern for role in (*LABELS, "n") for pattern in PATTERNS[role])


@dataclass(frozen=True, eq=False)
class Rows:
    """A user's table, with a row for each observation: counts have been written out in full.

    `notes` say what a row was taken to be, and `problems` what was left out or not allowed for.
    """

    table: pd.DataFrame
    animal: Hashable | None = None  # the column that names the animals
    notes: tuple[Note, ...] = ()
    problems: tuple[Problem, ...] = ()
    within: tuple[Hashable, ...] = ()  # the columns in whose groups the names start again
    means: bool = False  # whether each row is the mean of several animals

    @cached_property
    def animals(self) -> Array | None:
        """A number for each row's animal; or None, if no animal has two rows."""
        if self.animal is None:
            return None
        codes = clues.animal_codes(self.table, self.animal, self.within)
        return codes if codes.max(initial=-1) + 1 < len(codes) else None

    @property
    def count(self) -> int:
        """The number of animals."""
        return len(self.table) if self.animals is None else int(self.animals.max()) + 1

    @property
    def repeats(self) -> str:
        """The start of a sentence, for a table in which animals have several rows."""
        animals = f"{self.count} animal{'s' if self.count > 1 else ''}"
        column = own_header(self.table, self.animal)
        among = f" within {list(self.within)}" if self.within else ""
        return (
            f"The {len(self.table)} rows are of {animals}, as column {column!r} names them{among}"
        )

    @property
    def remarks(self) -> list[Note]:
        """All that there is to say, for a method that takes every row for a separate animal."""
        said: list[Note] = [*self.problems, *self.notes]
        if self.animals is not None:
            said.append(
                Problem(
                    "repeated_animals",
                    f"{self.repeats}. This method does not allow for that, so its errors and "
                    "p-values may be too small. To be safe, keep one row of each animal.",
                )
            )
        return said

    def without(self, unusable: Array, why: str) -> "Rows":
        """Leave out some rows, and say so. `why` reads on from "Left out"."""
        if not unusable.any():
            return self
        said = left_out(why, self.table.index[unusable])
        if unusable.all():
            raise DataError(f"No row can be used. {said}", code="no_usable_rows")
        return replace(self, table=self.table[~unusable], problems=(*self.problems, said))

    def with_values(self, *columns: Hashable) -> "Rows":
        """Leave out the rows that are blank in one of these columns, such as the unaged."""
        require_columns(self.table, columns)
        rows = self
        for name in columns:
            rows = rows.without(rows.table[name].isna().to_numpy(), f"with a blank in {name!r}")
        return rows


def require_tidy(table: pd.DataFrame, needs: Sequence[Hashable]) -> None:
    """Insist on these columns. If the table has them under other headers, say how to read it."""
    require_columns(table, [])
    missing = [str(name) for name in needs if name not in table]
    found = [column_for(table, "liberty" if name == "years" else name) for name in missing]
    if missing and None not in found:
        reader = "read_tags" if "release_length" in needs else "read_ages"
        raise DataError(
            f"The table has no column {' or '.join(map(repr, missing))}, but it has {found}. Give "
            f"them the usual names with gl.{reader}(table), and pass what that returns.",
            code="untidy_headers",
        )
    require_columns(table, needs)


def nothing_to_guess(table: pd.DataFrame, needs: Sequence[Hashable] = ()) -> bool:
    """Whether a table has the columns that a method needs, and each row can only be one animal.

    Its headers are in snake_case, and none could name animals, species, units or counts. It does
    not have both ages and lengths, whose values may show animals or counts that no header names.
    """
    if not isinstance(table, pd.DataFrame) or table.empty or not table.columns.is_unique:
        return False
    headers = set(table.columns)
    for header in headers:
        tidy = isinstance(header, str) and re.fullmatch("[a-z0-9_]+", header)
        if not tidy or re.fullmatch(ABOUT_ROWS, header.replace("_", "")):
            return False
    return headers.issuperset(needs) and not headers >= {"age", "length"}


def rows_of(
    table: pd.DataFrame,
    needs: Sequence[Hashable] = (),
    *,
    means_along: str | None = None,
    weighted_by: str | None = None,
) -> Rows:
    """Settle what the rows of a table are. The columns that a method `needs` are measurements.

    A method that can take means names the column whose classes they would be the means of. If its
    user gave weights, `weighted_by` says which, and no count is used besides.
    """
    if nothing_to_guess(table, needs):
        return Rows(table)
    require_tidy(table, needs)
    others = [name for name in table if name not in needs]
    require_columns(table, [name for name in others if Header.of(name).role in LABELS])
    rows = Rows(table, problems=(*several_species(table), *mixed_units(table)))
    if (animal := clues.animal_column(table)) is not None and animal not in needs:
        rows = _with_names(rows, animal)
    if (n := count_column(table, others)) is not None:
        return _with_counts(rows, n, means_along, weighted_by)
    if rows.animal is None and (
        clue := clues.unnamed_animals(table) or clues.unnamed_counts(table)
    ):
        said = f"Each row was taken for one separate animal, which may be wrong. {clue}"
        return replace(rows, problems=(*rows.problems, Problem(clue.code, said)))
    return rows


def _with_names(rows: Rows, animal: Hashable) -> Rows:
    rows = replace(rows, animal=animal, within=clues.numbered_within(rows.table, animal))
    column = own_header(rows.table, animal)
    if rows.animals is None:
        said = f"The names in {column!r} start again within {list(rows.within)}, and none repeats."
        return replace(rows, notes=(Note("names_start_again", said),)) if rows.within else rows
    older, longer = clues.steps_in_life(rows.table, rows.animals)
    if clues.impossible_steps(rows.table, rows.animals) > 4 * clues.DOUBT:
        said = Problem(
            "names_not_animals",
            f"Rows that share a name in {column!r} often cannot be of one animal. If they are not, "
            "give each row its own name with .assign(animal=range(len(table))).",
        )
    elif len(older) > len(rows.table) / 3 and not (older.any() or longer.any()):
        said = Problem(
            "repeated_values",
            "Age and length never change among the rows of an animal, so those with most rows "
            "count most. If other columns hold each band's age and length, use those.",
        )
    else:
        return rows
    return replace(rows, problems=(*rows.problems, said))


def mixed_units(table: pd.DataFrame) -> list[Problem]:
    """Problems, if a column says that the rows differ in their unit, or are not in years."""
    problems = []
    for name in [*with_role(table, "unit"), *with_role(table, "measure")]:
        kinds = sorted(
            {MEANING.get(k, k) for k in spelled(table[name]).unique() if k not in MISSING}
        )
        if len(kinds) > 1 or ("age" in table and set(kinds) & set(YEARS) - {"years"}):
            problems.append(
                Problem(
                    "mixed_units",
                    f"Column {name!r} holds {kinds[:6]}, but every row was taken to be measured "
                    "alike, with ages in years. read_ages converts units, and Conversion kinds of "
                    "length.",
                )
            )
    return problems


def count_column(table: pd.DataFrame, among: Sequence[Hashable]) -> Hashable | None:
    """The column headed as a count, unless it says nothing, or plainly counts something else."""
    for name in with_role(among, "n"):
        numeric = np.isfinite(clues.as_numbers(table, name)).any()
        doubt = clues.why_no_counts(table, name) if numeric and name != "n" else None
        if name == "n" or (numeric and (doubt is None or doubt.code == "counts_not_whole")):
            return None if np.all(clues.as_numbers(table, name) == 1) else name
    return None


def own_header(table: pd.DataFrame, column: Hashable) -> Hashable:
    """The user's header, for a column that a reader added under its usual name."""
    header = table.attrs.get("columns", {}).get(column)
    return header if header in table else column


def several_species(table: pd.DataFrame) -> tuple[Problem, ...]:
    """A problem, if the table mixes species."""
    if nothing_to_guess(table) or (column := column_for(table, "species")) is None:
        return ()
    words = spelled(table[column])
    names = table[column][~(words.duplicated() | words.isin(MISSING)).to_numpy()].tolist()
    if len(names) < 2:
        return ()
    column = own_header(table, column)
    shown = ", ".join(sorted(map(repr, names))[:6]) + (" and more" if len(names) > 6 else "")
    return (
        Problem(
            "several_species",
            f"Column {column!r} holds {len(names)} species ({shown}), and this result pools them, "
            "so it describes none. Choose one, or fit each with fit_groups(method, table, "
            f"{column!r}).",
        ),
    )


def _with_counts(rows: Rows, n: Hashable, means_along: str | None, weighted_by: str | None) -> Rows:
    table, doubt = rows.table, clues.why_no_counts(rows.table, n)
    if rows.animal is not None and (n != "n" or rows.animals is not None):
        doubt = doubt or Note(
            "counts_of_named_animals", f"column {rows.animal!r} names the animals one by one"
        )
    means = means_along is not None and clues.holds_means(table, means_along)
    if weighted_by is not None:
        notes = (
            Note(
                "weighted_means", f"Each row was taken for a mean, and weighted by {weighted_by}."
            ),
        )
        problems = rows.problems
        repeated = means_along is not None and clues.repeats_within_groups(table, means_along)
        if repeated and not (means or doubt) and weighted_by == repr(n):
            problems += (
                Problem(
                    "counts_as_weights",
                    f"Column {n!r} seems to count animals of one size, not to give the sample size "
                    "of a mean. If so, leave out weights=, and the errors will go by the animals.",
                ),
            )
        return replace(rows, notes=notes, problems=problems, means=True)
    if means := means and (doubt is None or n == "n"):
        said = Problem(
            "unweighted_means",
            f"Each row was taken for a mean, and all were given the same weight: column {n!r} was "
            f"not used. To weight each by its sample size, pass weights={n!r}.",
        )
    elif doubt:
        said = Problem(
            doubt.code, f"Column {n!r} was not used as a count of animals, since {doubt}."
        )
    else:
        return written_out(rows, n)
    return replace(rows, problems=(*rows.problems, said), means=means)


def written_out(rows: Rows, n: Hashable) -> Rows:
    """Repeat each row as many times as its count says."""
    counts = clues.as_numbers(rows.table, n)
    cure = "If these are raised to a whole catch, give the numbers that were measured."
    at_most(f"The animals counted in column {n!r}", int(counts.sum()), Limit.COUNTED, cure)
    if not counts.any():
        raise DataError(
            f"Column {n!r} is zero in every row, so there are no animals.", code="no_animals"
        )
    table = rows.table.iloc[np.repeat(np.arange(len(counts)), counts.astype(int))]
    header = own_header(table, n)
    said = f"Column {header!r} was taken to count animals: {len(table)} in {len(counts)} rows."
    table = table.drop(columns=with_role(table, "animal"))  # it can only have numbered the rows
    for name in with_role(table, "n"):
        table[name] = 1
    return Rows(table, None, (*rows.notes, Note("counted_animals", said, [header])), rows.problems)
