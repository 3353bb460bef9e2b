"""The one door for every table: `read`. `read_tags` and `read_ages` go through it too."""

from functools import partial

import pandas as pd

from growthlab.checks import DataError, choice, code_of, warn
from growthlab.tables.age_sheets import age_table
from growthlab.tables.asking import Unsettled, call, settled
from growthlab.tables.cross_tables import refuse_cross_table
from growthlab.tables.files import File
from growthlab.tables.keywords import KINDS, Option, Options, check_keywords
from growthlab.tables.kinds import kind_of, stated_kind
from growthlab.tables.length_sheets import length_table, sample_columns
from growthlab.tables.sheet import Sheet, Source
from growthlab.tables.tag_sheets import tag_table

NOT_FOUND = ("unclear_header", "too_few_readings", "no_radii")


def _of_kind(page: Sheet, kind: str, options: Options) -> pd.DataFrame:
    dayfirst = None if options.get("dayfirst") is None else bool(options["dayfirst"])
    if kind == "tags":
        return tag_table(page, dayfirst)
    if kind == "lengths":
        return length_table(page, dayfirst, options.get("classes"))
    keep_unaged = options.get("keep_unaged")
    return age_table(page, kind, kind != "measured" if keep_unaged is None else bool(keep_unaged))


def _tidy(source: Source, options: Options) -> pd.DataFrame:
    """The kind "measured" is that of `read_ages`: ages, or else weights or maturity."""
    page = Sheet(source, options)
    kind = options.get("kind") or kind_of(page)
    if kind not in ("tags", "radii") and not sample_columns(page):
        refuse_cross_table(page)
    if kind is None:
        raise DataError(
            "The headers show none of the kinds of table that we read: "
            f"{'; '.join(KINDS.values())}. Name your columns with keywords such as age=, length= "
            f"and weight=, or say what the table holds with kind=. {page.listed}",
            code="unclear_header",
        )
    try:
        return _of_kind(page, str(kind), options)
    except DataError as error:
        if error.code not in NOT_FOUND:
            raise
        page = Sheet(source, options)
        other = None if page.named else stated_kind(page)
        if other in (None, kind) or {kind, other} <= {"measured", "ages", "animals", "radii"}:
            raise
    said = f"This looks like a table of {KINDS[str(other)]}."
    raise Unsettled(said, {"kind": other, "keep_unaged": None}, code="wrong_reader")


def _call(source: object, older: bool, options: Options) -> str:
    """The call with these options. A user of `read_tags` or `read_ages` is shown one of those."""
    given: Options = {k: value for k, value in options.items() if value is not None and k != "kind"}
    reader = read_tags if options["kind"] == "tags" else read_ages
    taken = set(given) <= set(reader.__kwdefaults__ or ())
    if older and options["kind"] in ("tags", "ages", "measured") and taken:
        return call(reader.__name__, source, given)
    return call("read", source, options | ({"kind": None} if options["kind"] == "measured" else {}))


def read_quietly(
    source: File | pd.DataFrame, options: Options, older: bool = False
) -> pd.DataFrame:
    """As `read`, but the problems are only put in `attrs`, for a result to pass on."""
    choice("dayfirst", options.get("dayfirst"), [None, True, False])
    opened = Source(source, options)
    return settled(partial(_tidy, opened), {"kind": None} | options, partial(_call, source, older))


def _to_be_told(table: pd.DataFrame) -> list[str]:
    """The rows that were left out, however few, and the problems."""
    few = [note for note in table.attrs["notes"] if code_of(note) == "rows_left_out"]
    return [*few, *table.attrs["problems"]]


def read(
    source: File | pd.DataFrame,
    *,
    kind: str | None = None,
    keep_unaged: bool = True,
    classes: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    **columns: Option,
) -> pd.DataFrame:
    """Read any table that the methods take: a CSV, TSV or workbook, an upload or a DataFrame.

    The headers show its `kind`, unless you give that. Each kind returns these columns, and then
    the file's others. The index is the row's number in the file.

    ==========  ==============================================================================
    "tags"      `release_length`, `recapture_length` and `years`, as `read_tags` describes
    "ages"      `age` in years, and `length`; rows with no age stay, unless `keep_unaged=False`
    "animals"   `length`, with any `weight` or `mature`
    "readings"  a column for each reader, under its own header
    "radii"     `radius`, and `band_0` for the birth mark, `band_1` and so on
    "lengths"   `length`, the lower limit of a class; `time` in years; and the count `n`
    ==========  ==============================================================================

    Any kind also gets `sex`, `species`, `animal`, `n`, `weight` and `mature`, where it has them.
    A keyword names the column for a role, as in ``length="Talla"``, or denies the role to every
    column, as in ``n=False``. The reference lists the keywords.

    Length frequencies may have a row for each class and date, a column or a row for each date, or
    a row for each fish. A blank count is zero. `classes` says whether the lengths are each class's
    "midpoint" or its "lower" limit; by default, the header or the values do, and a note says which.

    What is ambiguous raises a `DataError` that lists the choices: of a column, or of `dayfirst`
    (True or False), `decimal` ("." or ",") or `sheet`. Text that is not Unicode is read as
    Windows-1252 unless it looks otherwise, or `encoding` is given.

    A `DataWarning` names the rows left out, and whatever is in doubt. `attrs` keeps the record:
    "kind", "taken" (what each column was taken for), "columns" (the header used for each role),
    "left_out" (row to reason), "problems" and "notes". A title or a header that starts with
    "simulated" marks the table as such.

    The limit is 50 MB, for a workbook once unpacked, a million rows, and 2,000 columns that are not
    empty. Length frequencies may have a million counts.
    """
    choice("kind", kind, [None, *KINDS])
    choice("classes", classes, [None, "midpoint", "lower"])
    check_keywords(columns)
    options: Options = {"kind": kind, **columns, "keep_unaged": None if keep_unaged else False}
    options |= {"classes": classes, "dayfirst": dayfirst, "decimal": decimal}
    table = read_quietly(source, options | {"sheet": sheet, "encoding": encoding})
    warn(_to_be_told(table))
    return table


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
    """Read tag recaptures, as ``read(source, kind="tags")`` does.

    Returns `release_length`, `recapture_length` and `years`; from dates, `release_time` too; `sex`
    as F, M or U; and the file's other columns. Dates may be decimal years.

    A row may hold both ends of a recapture, whose columns the first six keywords can name. The
    growth may stand in place of the second length. Negative growth is measurement error, and stays.

    Or a row may be one capture, with a `tag`, a `date` and a `length`. Each animal's first capture
    is then paired with its last, and the table gains `animal`, `captures` and `recapture_row`. A
    tag is taken to be reused where the animal is released anew, changes its sex or species, or
    loses over a quarter of its length. A recapture dated before its release is left out.
    """
    options: Options = {"release_length": release_length, "recapture_length": recapture_length}
    options |= {"days": days, "years": years, "release_date": release_date}
    options |= {"recapture_date": recapture_date, "tag": tag, "date": date, "length": length}
    options |= {"dayfirst": dayfirst, "decimal": decimal, "sheet": sheet, "encoding": encoding}
    table = read_quietly(source, {"kind": "tags"} | options, older=True)
    warn(_to_be_told(table))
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
    """Read ages and lengths, or a table of maturity or of weights, as `read` does.

    Returns `age` in years, `length`, `sex` as F, M or U, and the file's other columns.

    Ages are taken to be years unless the header gives another unit, and 3+ is 3, with a warning if
    only the oldest age has a plus. An age down to −4 is taken for an embryo's, and stays. Unlike
    `read`, this leaves out the rows with no age, unless `keep_unaged` is True: keep them for an
    age–length key, for maturity and for weights.

    Two animals may well share every measurement, so a repeated record is named only if the table
    has a column that tells the animals apart.
    """
    options: Options = {"age": age, "length": length, "keep_unaged": keep_unaged or None}
    options |= {"decimal": decimal, "sheet": sheet, "encoding": encoding}
    table = read_quietly(source, {"kind": "measured"} | options, older=True)
    warn(_to_be_told(table))
    return table
