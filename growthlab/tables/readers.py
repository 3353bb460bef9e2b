"""Read a table of tags or of ages."""

from functools import partial

import pandas as pd

from growthlab.checks import DataError, choice, warn
from growthlab.tables.age_sheets import age_table
from growthlab.tables.asking import Options, Unsettled, settled
from growthlab.tables.date_parts import join_date_parts
from growthlab.tables.files import File
from growthlab.tables.kinds import holds_tags
from growthlab.tables.sheet import Sheet, Source
from growthlab.tables.tag_sheets import tag_table


def _read(kind: str, source: Source, options: Options) -> pd.DataFrame:
    read = partial(tag_table if kind == "tags" else age_table, source)
    return settled(read, options, f"read_{kind}", source.given)


def read_tags(
    source: File | pd.DataFrame,
    *,
    release_length: str | None = None,
    recapture_length: str | None = None,
    days: str | None = None,
    years: str | None = None,
    release_date: str | None = None,
    recapture_date: str | None = None,
    tag: str | None = None,
    date: str | None = None,
    length: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read tag recaptures from a CSV, TSV or Excel file, an open file, an upload or a DataFrame.

    Returns `release_length`, `recapture_length` and `years`; from dates, `release_time` too; `sex`
    as F, M or U; and the file's other columns. The index is the row's number in the file.

    A row may hold both ends of a recapture, whose columns the first six keywords can name. The
    growth may stand in place of the second length.

    Or a row may be one capture, with a `tag`, a `date` and a `length`. Each animal's first capture
    is then paired with its last, and the table gains `animal`, `captures` and `recapture_row`. A
    tag is taken to be reused where the animal is released anew, changes its sex or species, or
    loses over a quarter of its length. A recapture dated before its release is left out.

    Usual headers need no keyword, and dates may be decimal years. What is ambiguous raises a
    `DataError` that shows a call to settle it, with those keywords or with `dayfirst` (True or
    False), `decimal` ("." or ",") or `sheet`. Text that is not Unicode is read as Windows-1252
    unless it looks otherwise, or `encoding` is given.

    A `DataWarning` names the rows left out, and the suspect rows, which are kept. Negative
    growth is measurement error, and stays. `attrs` keeps the record: "columns" (the header used
    for each), "left_out" (row to reason), "problems" and "notes". A title or a header that starts
    with "simulated" marks the table as such.

    A spreadsheet's error, such as #N/A or #DIV/0!, counts as a blank, and the warning names it. So
    does a formula with no stored value in an .xlsx file. In .xls and .xlsb files, errors cannot be
    told from blanks.

    The limit is 50 MB, for a workbook once unpacked, a million rows, and 2,000 columns that are not
    empty.
    """
    choice("dayfirst", dayfirst, [None, True, False])
    options: Options = {"release_length": release_length, "recapture_length": recapture_length}
    options |= {"days": days, "years": years, "release_date": release_date}
    options |= {"recapture_date": recapture_date, "tag": tag, "date": date, "length": length}
    options |= {"dayfirst": dayfirst, "decimal": decimal, "sheet": sheet, "encoding": encoding}
    table = _read("tags", Source(source, sheet, encoding), options)
    warn(table.attrs["problems"])
    return table


def read_ages(
    source: File | pd.DataFrame,
    *,
    age: str | None = None,
    length: str | None = None,
    keep_unaged: bool = False,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read ages and lengths, as `read_tags` reads tags. The keywords name unusual columns.

    Returns `age` in years, `length`, `sex` as F, M or U, and the file's other columns. Where a
    usual header shows what one of those holds, it is added again as `animal`, `n` (a count of
    animals), `species`, `mature` or `weight`. A table of maturity or of weights needs no ages.

    Ages are taken to be years unless the header gives another unit, and 3+ is 3, with a warning if
    only the oldest age has a plus. An age down to −4
    is taken for an embryo's, and stays. Rows with no age are left out, unless `keep_unaged` is
    True: keep them for an age–length key, for maturity and for weights.

    Two animals may well share every measurement, so a repeated record is named only if the table
    has a column that tells the animals apart.
    """
    options: Options = {"age": age, "length": length, "keep_unaged": keep_unaged or None}
    options |= {"decimal": decimal, "sheet": sheet, "encoding": encoding}
    table = _read("ages", Source(source, sheet, encoding), options)
    warn(table.attrs["problems"])
    return table


def read_any(
    source: File | pd.DataFrame, kind: str | None = None, dayfirst: bool | None = None
) -> pd.DataFrame:
    """Read "tags" or "ages", or whichever the headers suggest. Problems are only put in `attrs`."""
    opened = Source(source, None, None)
    if kind is None:
        try:
            page = Sheet(opened, {})
        except Unsettled as error:  # which of several sheets?
            page = Sheet(opened, error.guess)
        join_date_parts(page)
        timed = page.has("liberty") and not (page.has("age") or page.has("length"))
        kind = "tags" if timed or holds_tags(page) else "ages"
    options: Options = (
        {"dayfirst": dayfirst}
        if kind == "tags"
        else {"age": None, "length": None, "keep_unaged": True}
    )
    try:
        return _read(kind, opened, options)
    except DataError as error:
        raise DataError(
            f"The table goes first through read_tags or read_ages. {error}", code=error.code
        ) from None
