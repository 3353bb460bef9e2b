"""Read a table of tags or of ages."""

from typing import Any

import pandas as pd

from growthlab.checks import DataError, choice, name_rows
from growthlab.length_at_age.ages import age_data, suspect_ages
from growthlab.reading import cells
from growthlab.reading.dates import decimal_year, to_dates
from growthlab.reading.headers import CENTIMETRES, YEARS
from growthlab.reading.sheet import Sheet
from growthlab.tagging.tags import COLUMNS, refuse_swapped, suspect_tags

ENDS = ("release_date", "recapture_date")
LATEST_YEAR = 2200  # a "date" below this is a decimal year


def _duration(sheet: Sheet) -> tuple[str, str] | None:
    """The column of time at liberty and its unit, if the table is to be read by one."""
    given = [keyword for keyword in ("days", "years", *ENDS) if keyword in sheet.named]
    if len(given) > 1 and given[0] not in ENDS:
        raise DataError(
            f"Give days=, years= or the two dates, not both {given[0]}= and {given[1]}=."
        )
    if given:
        return None if given[0] in ENDS else (sheet.find(given[0]), given[0])
    found = sheet.candidates("liberty")
    timed = {name: unit for name in found if (unit := sheet.headers[name].unit)}
    if timed:
        first, *others = sorted(timed, key=lambda name: (name != "years", YEARS[timed[name]]))
        for other in others:
            if _disagree(
                sheet, other, timed[other], _rough_years(sheet, first, timed[first])
            ).any():
                raise DataError(
                    f"{first!r} and {other!r} could each be the time at liberty, and they "
                    "disagree. Choose one with days= or years=."
                )
        sheet.used["years"] = first
        return first, timed[first]
    if all(map(sheet.candidates, ENDS)):
        return None
    if found:
        raise DataError(
            f"Column {found[0]!r} could be in days or in years. Say which, with "
            f"days={found[0]!r} or years={found[0]!r}."
        )
    raise DataError(
        "No header clearly means time at liberty. Name its column with days= or years=, or two "
        f"with release_date= and recapture_date=. The columns are {list(sheet.table)[:40]}."
    )


def _rough_years(sheet: Sheet, name: str, unit: str) -> pd.Series:
    return cells.to_numbers(sheet.table[name], sheet.decimal or "either") * YEARS[unit]


def _disagree(sheet: Sheet, name: str, unit: str, years: pd.Series) -> pd.Series:
    """Where a column is further from these times than rounding would put it."""
    return (_rough_years(sheet, name, unit) - years).abs() > (2 / 365 if unit == "days" else 0.06)


def _between(sheet: Sheet, names: list[str], dayfirst: bool | None) -> dict[str, pd.Series]:
    """The time between two columns of dates, or of decimal years."""
    columns = [sheet.table[name] for name in names]
    plain = pd.concat([cells.to_numbers(column, "either") for column in columns])
    if plain.notna().mean() > 0.5 and plain.median() < LATEST_YEAR:
        if (plain.dropna() % 1 == 0).all() or 100 < plain.median() < 1800:
            raise DataError(
                f"{names} hold numbers that could count days or years. Give dates or decimal "
                "years, or add a column of their difference and name it with days= or years=."
            )
        first, last = (cells.to_numbers(column, "either") for column in columns)
        return {"years": last - first, "release_time": first, "recapture_time": last}
    first, last = to_dates(columns, dayfirst)
    years = (last - first).dt.days / 365.25
    dates = {"release_date": first, "recapture_date": last}
    return {"years": years, **dates, "release_time": decimal_year(first)}


def _from_dates(sheet: Sheet, dayfirst: bool | None) -> dict[str, pd.Series]:
    names = [sheet.find(end) for end in ENDS]
    times = _between(sheet, names, dayfirst)
    for name, values in zip(names, list(times.values())[1:3], strict=True):
        sheet.require(name, values, "a date")
    return times


def _dates_beside(sheet: Sheet, years: pd.Series, dayfirst: bool | None) -> dict[str, pd.Series]:
    """Dates that stand beside a time at liberty check it, and give the season of release."""
    names = [name for end in ENDS for name in sheet.candidates(end)]
    if [len(sheet.candidates(end)) for end in ENDS] != [1, 1]:
        return {}
    try:
        times = _between(sheet, names, dayfirst)
    except DataError as error:
        sheet.notes.append(f"The dates were not used. {error}")
        return {}
    if (apart := (times.pop("years") - years).abs() > 0.06).any():
        sheet.problems.append(
            f"The dates disagree with the time at liberty in {name_rows(years.index[apart])}. The "
            "time was used; to use the dates, name them with release_date= and recapture_date=."
        )
    sheet.used |= dict(zip(ENDS, names, strict=True))
    return times


def _to_one_unit(sheet: Sheet, first: str, second: str) -> float:
    """The factor that puts the second column of lengths in the unit of the first."""
    one, other = sheet.headers[first], sheet.headers[second]
    if one.measure and other.measure and one.measure != other.measure:
        sheet.problems.append(
            f"{first!r} is {one.measure} length but {second!r} is {other.measure} length, so their "
            "difference is not growth. Convert one of them: see Conversion."
        )
    if one.unit in CENTIMETRES and other.unit in CENTIMETRES and one.unit != other.unit:
        sheet.problems.append(f"{second!r} was converted to {one.unit}, the unit of {first!r}.")
        return CENTIMETRES[other.unit] / CENTIMETRES[one.unit]
    return 1.0


def _repeats(table: pd.DataFrame) -> list[str]:
    if not (again := table.duplicated()).any():
        return []
    rows = name_rows(table.index[again])
    return [f"An earlier record is repeated in {rows}. Both are kept: remove any entered twice."]


def read_tags(
    source: Any,
    *,
    release_length: str | None = None,
    recapture_length: str | None = None,
    days: str | None = None,
    years: str | None = None,
    release_date: str | None = None,
    recapture_date: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read tag recaptures from a CSV, TSV or Excel file, an open file, an upload or a DataFrame.

    Returns `release_length`, `recapture_length` and `years`; from dates, `release_time` too; `sex`
    as F, M or U; and the file's other columns. The index is the row's number in the file.

    Usual headers are recognised, and the first six keywords name any others. The dates may be
    decimal years. What is ambiguous raises a `DataError` that names the keyword to settle it:
    `dayfirst` (True or False), `decimal` ("." or ","), or `sheet`. Text that is not Unicode is
    read as Windows-1252 unless it looks otherwise, or `encoding` is given.

    A `DataWarning` names the rows left out, and the suspect rows, which are kept. Negative
    growth is measurement error, and stays. `attrs` keeps the record: "columns" (the header used
    for each), "left_out" (row to reason), "problems" and "notes". A title or a header that starts
    with "simulated" marks the table as such.

    The limit is 50 MB, for a workbook once unpacked, and a million rows.
    """
    choice("dayfirst", dayfirst, [None, True, False])
    named = {"release_length": release_length, "recapture_length": recapture_length, "days": days}
    named |= {"years": years, "release_date": release_date, "recapture_date": recapture_date}
    page = Sheet(source, named, sheet, encoding, decimal)
    first, second = page.find("release_length"), page.find("recapture_length")
    if duration := _duration(page):
        release, recapture, time = page.numbers(first, second, duration[0])
        time = time / (1 / YEARS[duration[1]])
        times = {"years": time, **_dates_beside(page, time, dayfirst)}
    else:
        release, recapture = page.numbers(first, second)
        times = _from_dates(page, dayfirst)
    recapture = recapture * _to_one_unit(page, first, second)
    page.leave_out((release <= 0) | (recapture <= 0), "a length is zero or negative")
    page.leave_out(times["years"] < 0, "the recapture comes before the release")
    table = page.kept({"release_length": release, "recapture_length": recapture, **times})
    columns = [table[name].to_numpy() for name in COLUMNS]
    refuse_swapped(columns[0], columns[1])
    return page.finish(table, suspect_tags(table.index, *columns) + _repeats(table))


def read_ages(
    source: Any,
    *,
    age: str | None = None,
    length: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read ages and lengths, as `read_tags` reads tags. The keywords name unusual columns.

    Returns `age` in years, `length`, `sex` as F, M or U, and the file's other columns. Ages are
    taken to be years unless the header says months, weeks or days. An age down to −4 is taken
    for an embryo's, and stays. Two animals may well share an age and a length, so a repeated
    record is named only if the table has a column that tells most animals apart.
    """
    page = Sheet(source, {"age": age, "length": length}, sheet, encoding, decimal)
    names = page.find("age"), page.find("length")
    ages, lengths = page.numbers(*names)
    if (unit := page.headers[names[0]].unit) in ("days", "weeks", "months"):
        ages = ages * YEARS[unit]
        page.notes.append(f"{names[0]!r} was converted from {unit} to years.")
    page.leave_out(lengths <= 0, "the length is zero or negative")
    page.leave_out(ages < -4, "the age is too far below zero for an embryo")
    table = page.kept({"age": ages, "length": lengths})
    identified = (table.iloc[:, 2:].nunique() > 0.7 * len(table)).any()
    suspects = suspect_ages(table.index, age_data(table))
    return page.finish(table, suspects + (_repeats(table) if identified else []))
