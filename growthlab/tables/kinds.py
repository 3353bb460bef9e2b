"""Which kind of table a sheet holds, and what its rows are."""

import pandas as pd

from growthlab.checks import Problem
from growthlab.tables import cells, guesses
from growthlab.tables.bands import find_bands
from growthlab.tables.cross_tables import class_column
from growthlab.tables.date_parts import with_date_parts
from growthlab.tables.headers import TAGS
from growthlab.tables.length_sheets import sample_columns
from growthlab.tables.liberty import ENDS
from growthlab.tables.long_readings import reader_and_count
from growthlab.tables.readings import find_readers
from growthlab.tables.sheet import Sheet

LENGTHS = ("release_length", "recapture_length")


def has_both_ends(page: Sheet) -> bool:
    """Whether some header or keyword is of a table with a release and a recapture in each row."""
    return any(map(page.has, LENGTHS)) or bool({"days", "years", *ENDS} & set(page.named))


def _caught_again(page: Sheet) -> pd.Series:
    """The rows whose tag stands in an earlier one too."""
    tags = page.table[page.headed("tag")]
    return (tags.apply(pd.Series.duplicated) & tags.notna()).any(axis=1)


def _recaptures(page: Sheet) -> bool:
    """Whether animals are caught again: under a tag, or under a name whose rows bear that out."""
    if "tag" in page.named or any(page.headers[n].rank == TAGS for n in page.headed("tag")):
        return "tag" in page.named or bool(_caught_again(page).any())
    date, length = page.best("date"), page.best("length")
    if date is None or length is None:
        return False
    return any(guesses.recaptured(page.table, n, date, length) for n in page.headed("tag"))


def _length_twice(page: Sheet) -> bool:
    """Whether one header of length stands twice, with two dates or a time between them."""
    lengths = [page.full_header(name) for name in page.headed("length")]
    timed = page.has("liberty") or page.has("recapture_date") or len(page.headed("date")) == 2
    return timed and len(lengths) == 2 and lengths[0] == lengths[1]


def has_a_row_a_capture(page: Sheet) -> bool:
    if {"date", "length"} & set(page.named):
        return True
    if has_both_ends(page) or _length_twice(page):
        return False
    if page.has("length") and page.has("tag"):
        return page.has("date") or (_caught_again(page).any() and not page.has("age"))
    return (
        not page.has("recapture_date")
        and len(guesses.dates(page.table[page.free])) == 1
        and not page.has("liberty")
    )


def holds_ages(page: Sheet) -> bool:
    """Whether it has ages and lengths; and not tags, with an age for the release alone."""
    if not (page.has("age") and page.has("length")):
        return False
    if "age" in page.named or not (page.has("date") and (again := _caught_again(page)).any()):
        return True
    aged = cells.to_numbers(page.table[page.headed("age")[0]], "either").notna()
    return bool(again.mean() < 0.1 or aged.sum() > (~again).sum())


def holds_tags(page: Sheet) -> bool:
    """Whether the headers are those of a tagging study, and not of aged or measured animals."""
    if {*LENGTHS, *ENDS, "days", "years", "increment"} & set(page.named):
        return True
    if holds_ages(page):
        return False
    if has_both_ends(page) or _length_twice(page):
        return True
    measured = any(map(page.has, ("age", "weight", "mature")))
    if all(map(page.has, ENDS)) and not (measured and page.has("length")):
        return True
    return _recaptures(page) and (page.has("date") or not measured)


def stated_kind(page: Sheet) -> str | None:
    """The kind that the headers and the keywords show, if they show one."""
    page = with_date_parts(page)
    if ("readers" in page.series or reader_and_count(page)) and not page.has("length"):
        return "readings"
    if holds_tags(page):
        return "tags"
    if sample_columns(page):
        return "lengths"
    if find_bands(page.numeric, page.best("radius"), page.series, page.denied):
        return "radii"
    if page.has("age") and (page.has("length") or page.has("mature")):
        return "ages"
    if page.has("weight") or page.has("mature"):
        return "animals"
    if "readers" in page.series or len(page.headed("readers")) > 1:
        return "readings"
    sized = page.has("length") or page.has("length_class")
    timed = page.has("date") or page.has("time") or page.has("n")
    return "lengths" if sized and timed and not (page.has("age") or page.hinted("age")) else None


def _agreeing_counts(page: Sheet) -> bool:
    """Whether two columns of whole numbers are so close that they may count the same thing."""
    counts = page.numeric[find_readers(page.numeric)[0][:2]].dropna()
    if "readers" in page.denied or counts.shape[1] < 2 or (counts % 1).any(axis=None):
        return False
    gaps = (counts.iloc[:, 0] - counts.iloc[:, 1]).abs()
    return bool(gaps.median() <= 2) and class_column(page) is None


def kind_of(page: Sheet) -> str | None:
    """Where the headers do not show the kind, the likeliest. Its refusal will say what it lacks."""
    if kind := stated_kind(page):
        return kind
    free = page.table[page.free]
    dates, sized = guesses.dates(free), page.has("length") or page.hinted("length")
    if not sized and _agreeing_counts(page):
        return "readings"
    if page.has("age") or page.hinted("age"):
        return "ages"
    timed = page.has("liberty") or len(dates) > 1 or page.hinted("years")
    if (timed and guesses.ends(free)) or page.hinted("tag"):
        return "tags"
    if page.hinted("weight"):
        return "animals"
    if sized and _agreeing_counts(page):  # they might be two claspers, or two litters
        said = "No header names a reader, so columns that agree were taken for readings. If they "
        page.say(Problem("unclear_header", f"{said}are, pass kind='readings' or readers=."))
        return "readings"
    in_classes = class_column(page) is not None and len(page.table.columns) > 1
    if sized and (len(dates) == 1 or in_classes):
        return "lengths"
    only_lengths = set(guesses.measurements(free)) <= set(page.candidates("length"))
    return "animals" if page.has("length") and only_lengths else None
