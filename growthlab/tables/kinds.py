"""Which kind of table a sheet holds, and what its rows are."""

import pandas as pd

from growthlab.checks import DataError, require_columns
from growthlab.tables import cells, guesses
from growthlab.tables.headers import column_for
from growthlab.tables.liberty import ENDS
from growthlab.tables.sheet import Sheet
from growthlab.tables.tags import COLUMNS

LENGTHS = ("release_length", "recapture_length")


def has_both_ends(page: Sheet) -> bool:
    """Whether some header or keyword is of a table with a release and a recapture in each row."""
    return any(map(page.has, LENGTHS)) or bool({"days", "years", *ENDS} & set(page.named))


def _caught_again(page: Sheet) -> pd.Series:
    """The rows whose tag stands in an earlier one too."""
    tags = page.table[page.candidates("animal")]
    return (tags.apply(pd.Series.duplicated) & tags.notna()).any(axis=1)


def has_a_row_a_capture(page: Sheet) -> bool:
    if {"date", "length"} & set(page.named):
        return True
    if has_both_ends(page):
        return False
    if (
        page.has("length")
        and page.has("tag")
        and (page.has("date") or _caught_again(page).any() and not page.has("age"))
    ):
        return True
    free = page.table[page.free]  # the headers are unusual, so the refusal must guess the layout
    tagged = page.has("tag") or bool(guesses.tags(free))
    return tagged and len(guesses.dates(free)) == 1 and not page.has("liberty")


def holds_ages(page: Sheet) -> bool:
    """Whether it has ages and lengths; and not tags, with an age for the release alone."""
    if not (page.has("age") and page.has("length")):
        return False
    if not (page.has("date") and (again := _caught_again(page)).any()) or not page.candidates(
        "age"
    ):
        return True
    aged = cells.to_numbers(page.table[page.candidates("age")[0]], "either").notna()
    return bool(again.mean() < 0.1 or aged.sum() > (~again).sum())


def holds_tags(page: Sheet) -> bool:
    """Whether the headers are those of a tagging study, and not of aged or measured animals."""
    if holds_ages(page):
        return False
    if has_both_ends(page):
        return True
    measured = any(map(page.has, ("age", "weight", "mature")))
    if measured and not (page.has("date") and _caught_again(page).any()):
        return False
    return has_a_row_a_capture(page)


def tags_not_ages(table: pd.DataFrame) -> bool:
    """Which of the two a tidy table holds, for a method that takes either."""
    require_columns(table, [])
    tags, ages = set(COLUMNS) <= set(table), {"age", "length"} <= set(table)
    if tags and ages:
        raise DataError(
            "The table has the columns of both tags and ages. Keep one kind: for the tags, "
            "pass table.drop(columns='age'), and for the ages, table.drop(columns='years').",
            code="ambiguous_kind",
        )
    if tags or ages:
        return tags
    if column_for(table, "recapture_length") is None and column_for(table, "age") is None:
        raise DataError(
            f"Expected tags, with the columns {list(COLUMNS)}, or ages, with ['age', 'length']. "
            f"The table has {list(table)}. Load it with read_tags or read_ages.",
            code="missing_column",
        )
    return column_for(table, "recapture_length") is not None  # its check names what is missing
