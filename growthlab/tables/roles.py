"""Settle, once for a table, which column counts its animals and which names them.

The verdicts are kept in `attrs["roles"]`, which pandas hands on to a table's subsets. So a part of
a table is never judged by itself, and only a column that was added since is looked at.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from growthlab.checks import Note, Problem
from growthlab.tables import counts, names
from growthlab.tables.cells import as_numbers
from growthlab.tables.headers import Header, with_role


@dataclass(frozen=True)
class Verdict:
    """The `column` that has a role, if any has; and what is in `doubt` about that."""

    column: Hashable | None = None
    doubt: Problem | None = None
    given: bool = False  # by a keyword
    repeated: bool = False  # whether any name stood in two rows
    within: Sequence[Hashable] = ()  # the columns in whose groups the names start again


def headed(table: pd.DataFrame, role: str) -> list[Hashable]:
    """The columns whose headers have this role, but for those that were denied it."""
    denied = table.attrs.get("passed_over", ())
    return [name for name in with_role(table, role) if name not in denied]


def _recorded(table: pd.DataFrame, role: str) -> Verdict | None:
    """The earlier verdict, unless its column has gone, or a new one has come."""
    if role not in table.attrs.get("roles", {}):
        return None
    verdict = Verdict(**table.attrs["roles"][role])
    if verdict.doubt is not None and not isinstance(verdict.doubt, Problem):  # saved as text
        verdict = replace(verdict, doubt=Problem("unclear_header", verdict.doubt))
    if verdict.doubt is not None and not set(verdict.doubt.columns) <= set(table):
        verdict = replace(verdict, doubt=None)
    if verdict.column is None:
        return None if headed(table, role) else verdict
    column = role if role in headed(table, role) else verdict.column
    return replace(verdict, column=column) if column in table else None


def _animal(table: pd.DataFrame, candidates: list[Hashable]) -> Verdict:
    column, doubt = names.animal_column(table, candidates)
    if column is None:
        return Verdict(None, doubt or (None if candidates else names.unnamed_animals(table)))
    animals = names.animal_codes(table, column)
    within = names.numbered_within(table, column, animals)
    return Verdict(column, doubt, repeated=names.repeat(animals), within=within)


def _outdated(table: pd.DataFrame, verdict: Verdict) -> bool:
    """Whether names that were all different now repeat, as when two files have been joined."""
    if verdict.column is None or verdict.given or verdict.repeated:
        return False
    return names.repeat(names.animal_codes(table, verdict.column))


def verdicts(
    table: pd.DataFrame, needs: Sequence[Hashable], given: Mapping[str, Verdict] | None = None
) -> dict[str, Verdict]:
    """The verdicts on "animal" and "n". The columns that a method `needs` are measurements."""
    n, animal = ((given or {}).get(role) or _recorded(table, role) for role in ("n", "animal"))
    as_counts, as_names = (
        [name for name in headed(table, role) if name not in needs] for role in ("n", "animal")
    )
    measured = counts.measurements(table, needs) if as_counts else []
    if n is None:
        n = Verdict(*counts.count_column(table, as_counts, measured))
    if animal is not None and _outdated(table, animal):
        own = table.attrs["roles"]["animal"]["column"]
        copied = own in table and table[own].equals(table[animal.column])
        animal, as_names = None, [own] if copied else as_names
    if animal is None:
        tally = n.column is not None and "animal" not in as_names
        tally = tally and counts.is_tally(table, as_numbers(table, n.column), measured)
        animal = Verdict() if tally else _animal(table, as_names)
        if n.column not in (None, "n") and not n.given and (animal.repeated or n.doubt):
            n = _beside_names(n, animal)
    if n == Verdict() and animal.column is None and "roles" not in table.attrs and not as_counts:
        n = Verdict(None, counts.unnamed_counts(table))
    return {"animal": animal, "n": n}


def _beside_names(n: Verdict, animal: Verdict) -> Verdict:
    """A row that is of one named animal is no count."""
    if animal.column is None:
        return n
    why = Note("counts_of_named_animals", f"column {animal.column!r} names the animals one by one")
    return Verdict(None, counts.not_counted(n.column, why))


def with_record(table: pd.DataFrame, found: Mapping[str, Verdict]) -> pd.DataFrame:
    """The table with these verdicts in its `attrs`. The user's own table is not changed."""
    taken = {found[role].column for role in found}
    taken |= {role for role in found if found[role].column is not None}
    rest = [name for name in table if Header.of(name).role in found and name not in taken]
    table = table.copy(deep=False)
    table.attrs = table.attrs | {
        "roles": {role: dict(vars(verdict)) for role, verdict in found.items()},
        "passed_over": list(dict.fromkeys([*table.attrs.get("passed_over", ()), *rest])),
    }
    return table


def settled(table: pd.DataFrame) -> pd.DataFrame:
    """A table that is about to be split, so that all its parts are taken in the same way."""
    unsure = [name for role in ("n", "animal") for name in headed(table, role) if name != role]
    if not unsure or not table.columns.is_unique:
        return table
    return with_record(table, verdicts(table, []))
