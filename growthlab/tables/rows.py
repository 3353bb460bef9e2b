"""What a row is: an animal, one of several records of an animal, a count of animals, or a mean.

Every method begins with `rows_of`. It acts on the verdicts of `roles.py`.
"""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from growthlab.checks import (
    MUCH,
    Array,
    DataError,
    Limit,
    Note,
    Problem,
    at_most,
    code_of,
    column_names,
    left_out,
    notes_in,
    problems_in,
    require_columns,
)
from growthlab.tables import counts, names
from growthlab.tables.cells import as_numbers
from growthlab.tables.headers import MEANING, PATTERNS, YEARS, Header, with_role
from growthlab.tables.read import read_quietly
from growthlab.tables.roles import Verdict, headed, verdicts, with_record
from growthlab.tables.words import MISSING, spelled

LABELS = ("animal", "species", "unit", "measure")  # the roles that are looked at in every table
# Only a header of these can change what a row is, or bring a doubt about it.
ABOUT_ROWS = "|".join(pattern for role in (*LABELS, "n") for pattern in PATTERNS[role])


@dataclass(frozen=True, eq=False)
class Rows:
    """A user's table, with a row for each observation: counts have been written out in full.

    `notes` say what a row was taken to be and what was left out, and `problems` what is in doubt.
    """

    table: pd.DataFrame
    animal: Hashable | None = None  # the column that names the animals
    notes: tuple[Note, ...] = ()
    problems: tuple[Problem, ...] = ()
    within: Sequence[Hashable] = ()  # the columns in whose groups the names start again
    means: bool = False  # whether each row is the mean of several animals

    @cached_property
    def animals(self) -> Array | None:
        """A number for each row's animal; or None, if no animal has two rows."""
        if self.animal is None:
            return None
        codes = names.animal_codes(self.table, self.animal, self.within)
        return codes if names.repeat(codes) else None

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

    def saying(self, *remarks: Note) -> "Rows":
        """The same rows, with more notes or problems."""
        said = [*self.notes, *self.problems, *remarks]
        return replace(self, notes=notes_in(said), problems=problems_in(said))

    def without(self, unusable: Array, why: str, *, faulty: bool = False) -> "Rows":
        """Leave out some rows, and say so. `why` reads on from "Left out"."""
        if not unusable.any():
            return self
        said = left_out(why, self.table.index[unusable], len(unusable) if faulty else None)
        if unusable.all():
            raise DataError(f"No row can be used. {said}", code="no_usable_rows")
        return replace(self, table=self.table[~unusable]).saying(said)

    def with_values(self, *columns: Hashable) -> "Rows":
        """Leave out the rows that are blank in one of these columns, such as the unaged."""
        require_columns(self.table, columns)
        rows = self
        for name in columns:
            unread = rows.table.attrs.get("unreadable", {}).get(name, ())
            blank = rows.table[name].isna().to_numpy()
            rows = rows.without(blank & ~rows.table.index.isin(unread), f"with a blank in {name!r}")
            blank = rows.table[name].isna().to_numpy()
            rows = rows.without(blank, f"since {name!r} could not be read", faulty=True)
        return rows


def as_read(table: pd.DataFrame, needs: Sequence[Hashable]) -> Rows:
    """A tidy table, with those losses of its reading that matter to a method with these needs."""
    if "left_out" not in table.attrs:
        return Rows(table)
    said: list[Note] = [p for p in table.attrs.get("problems", ()) if code_of(p) == "rows_left_out"]
    if (unaged := table.attrs.get("unaged", 0)) and "length" in needs and "age" not in needs:
        text = (
            f"Animals with no age ({unaged}) were left out when the file was read, although this "
            "method needs no age. To use them, read the file with keep_unaged=True."
        )
        many = unaged > MUCH * (unaged + table.attrs.get("aged", len(table)))
        said.append(Problem("unaged_left_out", text) if many else Note("unaged_left_out", text))
    return Rows(table).saying(*said)


def tidied(table: pd.DataFrame, needs: Sequence[Hashable]) -> Rows:
    """Insist on these columns. A table that has them under other headers is read, once."""
    require_columns(table, [])
    missing = [str(name) for name in needs if name not in table]
    roles = {Header.of(name).role for name in table}
    roles |= {"years"} if roles & {"liberty", "recapture_date"} else set()
    if not missing or not roles.issuperset(missing) or "columns" in table.attrs:
        require_columns(table, needs)
        return as_read(table, needs)
    kind = "tags" if "release_length" in needs else "measured"
    tidy = read_quietly(table, {"kind": kind, "keep_unaged": True}, older=True)
    if (sex := tidy.attrs["columns"].get("sex", "sex")) != "sex":  # the user may group by it
        tidy[sex] = tidy["sex"]
    require_columns(tidy, needs)
    return Rows(tidy, None, tidy.attrs["notes"], tidy.attrs["problems"])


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
    write_out: bool = True,
) -> Rows:
    """Settle what the rows of a table are. The columns that a method `needs` are measurements.

    A method that can take means names the column whose classes they would be the means of. If its
    user gave weights, `weighted_by` says which, and no count is used besides. A method that
    adds up the counts itself need not have them written out.
    """
    column_names(needs)
    if nothing_to_guess(table, needs):
        return as_read(table, needs)
    rows = tidied(table, needs)
    table, others = rows.table, [name for name in rows.table if name not in needs]
    require_columns(table, [name for name in others if Header.of(name).role in (*LABELS, "n")])
    found = verdicts(table, needs)
    if any(Header.of(name).role in found for name in others):
        table = with_record(table, found)
    doubts = [verdict.doubt for verdict in found.values() if verdict.doubt]
    problems = [*rows.problems, *several_species(table), *mixed_units(table), *doubts]
    rows = replace(rows, table=table, problems=tuple(dict.fromkeys(problems)))
    if found["animal"].column not in (None, *needs):
        rows = _with_names(rows, found["animal"])
    n = found["n"].column
    if write_out and n not in (None, *needs) and np.any(as_numbers(table, n) != 1):
        return _with_counts(rows, n, means_along, weighted_by)
    if weighted_by is not None and with_role(others, "n"):  # they were weights, and no counts
        problems = [problem for problem in rows.problems if problem != found["n"].doubt]
        return _weighted(replace(rows, problems=tuple(problems)), weighted_by)
    return rows


def _with_names(rows: Rows, verdict: Verdict) -> Rows:
    within = [name for name in verdict.within if name in rows.table]
    rows = replace(rows, animal=verdict.column, within=within)
    column = own_header(rows.table, verdict.column)
    if rows.animals is None:
        said = f"The names in {column!r} start again within {within}, and none repeats."
        return (
            replace(rows, notes=(*rows.notes, Note("names_start_again", said))) if within else rows
        )
    doubts = [] if verdict.given else names.check_names(rows.table, column, rows.animals)
    return replace(rows, problems=tuple(dict.fromkeys([*rows.problems, *doubts])))


def mixed_units(table: pd.DataFrame) -> list[Problem]:
    """Problems, if a column says that the rows differ in their unit, or are not in years."""
    problems = []
    for name in [*headed(table, "unit"), *headed(table, "measure")]:
        kinds = sorted(
            {MEANING.get(k, k) for k in spelled(table[name]).unique() if k not in MISSING}
        )
        if len(kinds) > 1 or ("age" in table and set(kinds) & set(YEARS) - {"years"}):
            problems.append(
                Problem(
                    "mixed_units",
                    f"Column {name!r} holds {kinds[:6]}, but every row was taken to be measured "
                    "alike, with ages in years. gl.read converts units, and Conversion kinds of "
                    "length.",
                )
            )
    return problems


def own_header(table: pd.DataFrame, column: Hashable) -> Hashable:
    """The user's header, for a column that a reader added under its usual name."""
    header = table.attrs.get("columns", {}).get(column)
    return header if header in table else column


def several_species(table: pd.DataFrame) -> tuple[Problem, ...]:
    """A problem, if the table mixes species."""
    if nothing_to_guess(table) or not headed(table, "species"):
        return ()
    column = headed(table, "species")[0]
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


def _weighted(rows: Rows, weighted_by: str) -> Rows:
    said = Note("weighted_means", f"Each row was taken for a mean, and weighted by {weighted_by}.")
    return replace(rows, notes=(*rows.notes, said), means=True)


def _with_counts(rows: Rows, n: Hashable, means_along: str | None, weighted_by: str | None) -> Rows:
    table, numbers = rows.table, as_numbers(rows.table, n)
    whole = np.all(np.isfinite(numbers) & (numbers >= 0) & (np.nan_to_num(numbers) % 1 == 0))
    means = means_along is not None and counts.holds_means(table, n, means_along)
    unused = f"Column {own_header(table, n)!r} was not used as a count of animals, since"
    if weighted_by is not None:
        rows = _weighted(rows, weighted_by)
        tally = means_along is not None and counts.repeats_within_groups(table, means_along)
        if means or not (whole and tally and weighted_by == repr(n) and rows.animals is None):
            return rows
        said = Problem(
            "counts_as_weights",
            f"Column {n!r} seems to count animals of one size, not to give the sample size "
            "of a mean. If so, leave out weights=, and the errors will go by the animals.",
        )
    elif means:
        said = Problem(
            "unweighted_means",
            f"Each row was taken for a mean, and all were given the same weight: column {n!r} was "
            f"not used. To weight each by its sample size, pass weights={n!r}.",
        )
    elif not whole:
        said = Problem("counts_not_whole", f"{unused} it is not all whole numbers from zero up.")
    elif rows.animals is not None:
        names_them = f"column {rows.animal!r} names the animals one by one."
        said = Problem("counts_of_named_animals", f"{unused} {names_them}")
    else:
        return written_out(rows, n)
    return replace(rows, problems=(*rows.problems, said), means=means or rows.means)


def written_out(rows: Rows, n: Hashable) -> Rows:
    """Repeat each row as many times as its count says."""
    numbers = as_numbers(rows.table, n)
    cure = "If these are raised to a whole catch, give the numbers that were measured."
    at_most(f"The animals counted in column {n!r}", int(numbers.sum()), Limit.COUNTED, cure)
    if not numbers.any():
        raise DataError(
            f"Column {n!r} is zero in every row, so there are no animals.", code="no_animals"
        )
    table = rows.table.iloc[np.repeat(np.arange(len(numbers)), numbers.astype(int))]
    header = own_header(table, n)
    said = f"Column {header!r} was taken to count animals: {len(table)} in {len(numbers)} rows."
    table = table.drop(columns=headed(table, "animal"))  # it can only have numbered the rows
    for name in {n, *headed(table, "n")}:
        table[name] = 1
    return Rows(table, None, (*rows.notes, Note("counted_animals", said, [header])), rows.problems)
