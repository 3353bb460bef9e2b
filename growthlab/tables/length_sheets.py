"""From a sheet to length frequencies: a row for each class in each sample, or for each fish."""

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, Problem, at_most, name_rows
from growthlab.tables import cells, classes, guesses, units
from growthlab.tables.asking import Unsettled
from growthlab.tables.counts import is_tally, start_again
from growthlab.tables.date_parts import with_date_parts
from growthlab.tables.dates import decimal_year, middle_of_month, names_a_time
from growthlab.tables.extras import with_extras
from growthlab.tables.grid import MOST_ROWS
from growthlab.tables.headers import plain
from growthlab.tables.layout import SUMMARIES
from growthlab.tables.liberty import moments
from growthlab.tables.names import animal_codes
from growthlab.tables.sheet import Sheet

COUNTS = "counts of one sample"


def _class_column(page: Sheet) -> str | None:
    """The column of lengths, in a table that has a column for each sample."""
    found = [*page.headed("length"), *page.headed("length_class")]
    return next((name for name in found if plain(name) != "total" or "length" in page.named), None)


def sample_columns(page: Sheet) -> list[str]:
    """The columns of counts in a wide table: each is of one date, or else of one length class."""
    headers = {name: page.full_header(name) for name in page.free if "n" not in page.named}
    if _class_column(page) is None and (page.has("date") or page.has("time")):
        limits = _as_lengths(page, pd.Series(headers, dtype=object))
        return list(limits.dropna().index) if limits.count() > 4 else []
    dated = [name for name, header in headers.items() if names_a_time(header)]
    return dated if len(dated) > 1 and not (page.has("tag") or page.has("age")) else []


def _as_lengths(page: Sheet, column: pd.Series, unit: str | None = None) -> pd.Series:
    limits = cells.each_distinct(column, classes.lower_limit)
    return cells.to_numbers(limits, page.decimal or "either", unit)


def _times(page: Sheet, column: pd.Series, dayfirst: bool | None) -> pd.Series:
    """Dates, decimal years or months, as times in years."""
    months = cells.each_distinct(column, middle_of_month, float)
    if plain(column.name) in ("month", "mo"):
        numbers = cells.to_numbers(column, "either")
        months = months.fillna((numbers.where(numbers.isin(range(1, 13))) - 0.5) / 12)
    if months.count() > column.count() / 2:
        said = "The dates have no day, so each sample was put in the middle of its month."
        page.say(Note("date_without_day", said))
        return months
    numbers = cells.to_numbers(column, "either")
    if (column.name == "time" or "time" in page.named) and numbers.max() < 3000:
        return numbers
    (times,) = moments(page, [column], dayfirst)
    return times if times.dtype.kind == "f" else decimal_year(times)


def _time_column(page: Sheet, dayfirst: bool | None) -> dict[str, pd.Series]:
    """The time of each row. A catch for an age–length key needs none."""
    months = [name for name in page.free if plain(name) in ("month", "mo")]
    if "time" in page.named or (page.has("time") and not page.has("date")):
        name = page.find("time")
    elif page.has("date") or page.possible("date")[0]:
        name = page.find("date")
    elif "month" in page.named or (months and "month" not in page.denied):
        page.named["time"] = page.named.pop("month") if "month" in page.named else months[0]
        name = page.find("time")
    else:
        return {}
    times = _times(page, page.table[name], dayfirst)
    page.require(name, times, "a date")
    return {"time": times}


def _counts(page: Sheet, name: str, rows: pd.Index) -> pd.Series:
    counts = page.measurement(name, rows)
    if (negative := counts < 0).any():
        said = f"The count in {name!r} is negative in {name_rows(rows[negative])}. Correct it."
        raise DataError(said, code="negative_values")
    if counts.hasnans:
        page.say(Note("blank_counts", "A blank count was taken for zero."))
    return counts.fillna(0).astype(float if (counts % 1).any() or counts.max() > 2**53 else int)


def _lengths(page: Sheet) -> tuple[str, dict[str, pd.Series]]:
    if (name := _class_column(page)) is not None and len(page.headed("length")) < 2:
        page.named["length"] = name
    name = page.find("length")
    page.find_decimal([name])
    lengths = _as_lengths(page, page.table[name], page.headers[name].unit)
    page.require(name, lengths, "a number")
    page.leave_out(lengths < 0, Note("not_positive", "the length is negative"))
    return name, {"length": units.in_one_unit(page, name, lengths)}


def _wide(page: Sheet, samples: list[str], dayfirst: bool | None) -> tuple[pd.DataFrame, pd.Series]:
    """A row for each cell of counts; and the classes, as the file writes them."""
    at_most("The number of counts", len(samples) * len(page.table), MOST_ROWS, "Pool some samples.")
    headers = pd.Series(map(page.full_header, samples), samples, dtype=object, name="the header")
    by_date = not (page.has("date") or page.has("time")) or _class_column(page) is not None
    page.several |= dict.fromkeys(samples, COUNTS if by_date else "counts of one length class")
    if by_date:
        if page.free:
            page.named["length"] = _class_column(page) or page.free[0]
        name, columns = _lengths(page)
        written, across = page.table[name], {"time": _times(page, headers, dayfirst)}
        if (unread := across["time"].isna()).any():
            said = f"The headers {list(headers[unread])} are no dates like the others. Mend them."
            raise DataError(said, code="unreadable_column")
    else:
        columns, written = _time_column(page, dayfirst), headers
        across = {"length": _as_lengths(page, headers)}
    numeric = guesses.measurements(page.table[page.free])
    if unread := [name for name in numeric if plain(name) not in SUMMARIES]:
        said = f"The headers {unread[:12]} name no sample, so their numbers were not used."
        page.say(Problem("columns_left_out", f"{said} If they are counts, mend the headers."))
    table = page.kept(columns, without=samples)
    counts = np.concatenate([_counts(page, name, table.index) for name in samples])
    page.denied.add("n")
    table = with_extras(page, table, "lengths")
    rows = table.iloc[np.tile(np.arange(len(table)), len(samples))]
    repeated = {role: np.repeat(values.to_numpy(), len(table)) for role, values in across.items()}
    return rows.assign(**repeated, n=counts), written


def _ask_for_counts(page: Sheet) -> None:
    """Each class stands once in each sample, so the rows are no single fish."""
    numeric = guesses.measurements(page.table[page.free]).fillna(0)
    found = [str(name) for name, values in numeric.items() if (values >= 0).all()]
    if not found:
        said = "Each length stands just once in each sample, as if a column of counts were missing."
        page.say(Problem("unclear_counts", f"{said} If the rows are single fish, pass n=False."))
        return
    said = (
        "There is a row for each length class, but no header clearly means a count. Name one of "
        f"{found[:12]} as n=, or, if each is a sample, put its date in its header."
    )
    raise Unsettled(said, {"n": found[0]} if len(found) == 1 else {}, code="unclear_header")


def _recaptures(page: Sheet, table: pd.DataFrame) -> list[Problem]:
    """A name that comes back on another date may be a recapture, unless numbering starts again."""
    for name in page.candidates("animal") if "time" in table else []:
        back = table["time"].groupby(animal_codes(table, page.labels[name])).nunique() > 1
        if back.any() and not start_again(cells.as_numbers(table, page.labels[name])):
            said = f"Names in {name!r} come back on other dates. If those are recaptures, pass "
            return [Problem("unclear_names", f"{said}tag={name!r}; and if not, animal=False.")]
    return []


def _long(page: Sheet, dayfirst: bool | None) -> tuple[pd.DataFrame, pd.Series]:
    name, columns = _lengths(page)
    table = with_extras(page, page.kept(columns | _time_column(page, dayfirst)), "lengths")
    if "n" in page.used:
        return table.assign(n=_counts(page, page.used["n"], table.index)), page.table[name]
    if "n" not in page.denied and is_tally(table, np.full(len(table), 2), ["length"]):
        _ask_for_counts(page)
    page.say(*_recaptures(page, table))
    page.attrs["single_fish"] = True
    page.attrs["passed_over"] = [*table.attrs["passed_over"], "n"]
    page.say(Note("single_fish", "No column counts animals, so each row was taken for one fish."))
    return table.rename(columns={"n": "n (in file)"}).assign(n=1), page.table[name]


def _at_lower_limits(page: Sheet, table: pd.DataFrame, written: pd.Series, given: object) -> None:
    lengths, header = table["length"].to_numpy(), page.used.get("length", "The headers")
    width, texts = classes.usual_width(lengths), [str(cell) for cell in written.dropna().unique()]
    few = np.ptp(lengths) <= 2 * classes.MOST_CLASSES * width
    coarse = few and classes.in_classes(lengths, width)
    if not np.isfinite(width) or (page.attrs.get("single_fish") and not (coarse or given)):
        return
    tidy = [page.used.get(role) for role in ("length", "time", "n")] == ["length", "time", "n"]
    ranges = sum(bool(classes.RANGE.fullmatch(text)) for text in texts) > len(texts) / 2
    known = given or ("lower" if tidy or ranges or "kind" in page.attrs else None)
    middle, said = classes.are_midpoints(lengths, header, known)
    page.say(said)
    table["length"] = (lengths - middle * width / 2).round(9)
    if any(map(classes.OPEN.fullmatch, texts)):
        page.say(classes.plus_group(table["length"].max(), "is written with no upper limit"))


def length_table(page: Sheet, dayfirst: bool | None, given: object) -> pd.DataFrame:
    """`given` says whether the lengths are midpoints or lower limits, if the user has."""
    page = with_date_parts(page)
    page.denied |= {"animal"} - set(page.named)  # no method asks which fish is which
    samples = sample_columns(page)
    table, written = _wide(page, samples, dayfirst) if samples else _long(page, dayfirst)
    _at_lower_limits(page, table, written, given)
    if "time" in table and (empty := table.groupby("time")["n"].transform("sum") == 0).any():
        if empty.all():
            raise DataError("Every count is zero, so there are no animals.", code="no_animals")
        times = ", ".join(f"{time:.2f}" for time in table["time"][empty].unique()[:12])
        page.say(Note("empty_samples", f"Left out the samples with no animals, at times {times}."))
        table = table[~empty.to_numpy()]
    found = classes.uneven_classes(table)
    codes = {problem.code for problem in page.problems}
    suspects: list[Problem] = [problem for problem in found if problem.code not in codes]
    first = [name for name in ("length", "time", "n") if name in table]
    return page.finish(table[[*first, *table.columns.drop(first)]], "lengths", suspects)
