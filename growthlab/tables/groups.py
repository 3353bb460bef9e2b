"""The groups in a table: sexes, regions, species. Unsexed animals are no third sex."""

from collections.abc import Hashable
from dataclasses import replace

import pandas as pd

from growthlab.checks import Array, DataError, Limit, Problem, at_most, refuse, require_columns
from growthlab.tables.headers import Header
from growthlab.tables.rows import Rows
from growthlab.tables.words import SEXES, spelled

NAME_GROUPS = "Name a column of groups, such as sex or region."


def labels(table: pd.DataFrame, by: str) -> pd.Series:
    """The column of groups. Sexes and species have one spelling each, and no sex is "U"."""
    require_columns(table, [by])
    column, role = table[by], Header.of(by).role
    if role not in ("sex", "species"):
        return column
    words = spelled(column)
    words = words.map(SEXES).fillna(words) if role == "sex" else words
    column = column.astype(object).fillna("U") if role == "sex" and column.hasnans else column
    if words.nunique() == column.nunique(dropna=False):
        return column
    return column.groupby(words.to_numpy()).transform("first")


def group_codes(table: pd.DataFrame, by: str, *, least: int = 1) -> tuple[Array, list[Hashable]]:
    """Each row's group number, and the names. A row with no group is an error: none is lost."""
    column = labels(table, by)
    cure = f"Name a group for them with .fillna({{{by!r}: 'unknown'}}), or leave them out."
    refuse(table, column.isna().to_numpy(), f"Column {by!r} is blank", cure, code="blank_values")
    codes, names = pd.factorize(column, sort=True)
    if len(names) < least:
        raise DataError(
            f"Column {by!r} holds only {names.tolist()}; {least} groups are needed.",
            code="too_few_groups",
        )
    return codes, names.tolist()


def split(table: pd.DataFrame, by: str) -> dict[Hashable, pd.DataFrame]:
    """The rows of each group."""
    codes, names = group_codes(table, by)
    at_most(f"The number of groups in {by!r}", len(names), Limit.FITTED_GROUPS, NAME_GROUPS)
    return {name: table[codes == code] for code, name in enumerate(names)}


def unsexed(table: pd.DataFrame, by: str) -> Array:
    """Which rows have no sex, if `by` is the column of sexes."""
    sexes = spelled(table[by]).map(SEXES)
    if Header.of(by).role != "sex":
        return sexes.isin([]).to_numpy()
    if {"F", "M"} <= set(sexes.unique()):  # then anything else, such as "both" or "M?", is neither
        return ~sexes.isin(["F", "M"]).to_numpy()
    return (sexes == "U").to_numpy()


def groups_to_compare(rows: Rows, by: str) -> tuple[Rows, Array, list[Hashable]]:
    """For a test between groups: the rows that can take part, their group numbers, the names."""
    require_columns(rows.table, [by])
    if Header.of(by).role == "species":  # they are then not pooled
        others = tuple(p for p in rows.problems if p.code != "several_species")
        rows = replace(rows, problems=others)
    rows = rows.without(unsexed(rows.table, by), "as unsexed")
    codes, names = group_codes(rows.table, by, least=2)
    at_most(f"The number of groups in {by!r}", len(names), Limit.GROUPS, NAME_GROUPS)
    if Header.of(by).role == "sex" and len(names) > 2:
        said = Problem(
            "more_than_two_sexes",
            f"Column {by!r} holds the codes {names}, and each was tested as a sex. If one marks "
            "unsexed animals, replace it with 'U'.",
        )
        rows = replace(rows, problems=(*rows.problems, said))
    return rows, codes, names
