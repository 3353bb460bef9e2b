"""Which kind of table a sheet holds, and what its rows are."""

import pandas as pd

from growthlab.tables import cells, guesses
from growthlab.tables.liberty import ENDS
from growthlab.tables.sheet import Sheet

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
