"""Time at liberty, from a duration or from two dates."""

import pandas as pd

from growthlab.checks import DataError, Note, Problem, name_rows
from growthlab.tables import cells, guesses
from growthlab.tables.asking import Unsettled
from growthlab.tables.dates import are_serials, decimal_year, order_of, roughly, to_dates
from growthlab.tables.headers import YEARS
from growthlab.tables.keywords import Options
from growthlab.tables.sheet import Sheet

ENDS = ("release_date", "recapture_date")
LATEST_YEAR = 2200  # a "date" below this is a decimal year


def _days_or_years(sheet: Sheet, name: str) -> str | None:
    """The unit of a time at liberty, if it is plain. Few animals are free for years on end."""
    times = cells.to_numbers(sheet.table[name], "either").dropna()
    if (unit := sheet.headers[name].unit) in ("days", "years"):
        return unit
    if times.median() > 60:
        return "days"
    small = times.median() < 12 and times.max() < 60
    return "years" if small and len(times) >= 5 and (times % 1 > 0).mean() >= 0.5 else None


def _unnamed(sheet: Sheet) -> DataError:
    """The refusal of a table whose headers give no time at liberty."""
    dates = [
        name for name in guesses.dates(sheet.table[sheet.free]) if not sheet.headers[name].role
    ]
    times, likely = sheet.possible("years")
    if ends := [end for end in ENDS if sheet.has(end)]:
        (other,) = set(ENDS) - set(ends)
        if not dates and not likely:
            return DataError(
                f"The table has a {ends[0].replace('_', ' ')}, {sheet.best(ends[0])!r}, but no "
                f"{other.replace('_', ' ')} and no time at liberty. Growth needs one of them.",
                code="missing_date",
            )
        guess: Options = {other: dates[0]} if len(dates) == 1 else {}
    else:
        later = sorted(dates, key=lambda name: roughly(sheet.table[name]).median())
        guess = dict(zip(ENDS, later, strict=True)) if len(dates) == 2 else {}
    if not guess and len(times) == 1 and (unit := _days_or_years(sheet, times[0])):
        guess = {unit: times[0]}
    found = f"It could be in {[*dates, *times]}." if dates or times else sheet.listed
    return Unsettled(
        "No header clearly means time at liberty. Name its column with days= or years=, or two "
        f"with release_date= and recapture_date=. {found}",
        guess,
        code="unclear_header",
    )


def _without_unit(sheet: Sheet, name: str) -> tuple[str, str]:
    """Days come whole. Small times with decimals are taken for years, with a warning."""
    if (unit := _days_or_years(sheet, name)) != "years":
        raise Unsettled(
            f"Column {name!r} could be in days or in years. Say which, with days={name!r} or "
            f"years={name!r}.",
            {unit: name} if unit else {},
            code="ambiguous_unit",
        )
    sheet.problems.append(
        Problem(
            "unit_assumed",
            f"{name!r} states no unit. Its values are small and have decimals, so they were taken "
            f"for years. Confirm that with years={name!r}, or put the unit in the header.",
        )
    )
    sheet.used["years"] = name
    return name, "years"


def _duration(sheet: Sheet) -> tuple[str, str] | None:
    """The column of time at liberty and its unit, if the table is to be read by one."""
    given = [keyword for keyword in ("days", "years", *ENDS) if keyword in sheet.named]
    if len(given) > 1 and given[0] not in ENDS:
        said = f"Give days=, years= or the two dates, not both {given[0]}= and {given[1]}=."
        raise DataError(said)
    if given:
        if given[0] in ENDS:
            return None
        name = sheet.find(given[0])
        if (unit := sheet.headers[name].unit) not in YEARS or unit == given[0]:
            return name, given[0]
        if unit in ("days", "years") or sheet.headers[name].role == "liberty":
            said = f"You gave {name!r} as {given[0]}=, but its header says {unit}."
            raise Unsettled(
                said,
                {given[0]: None} | ({unit: name} if unit in ("days", "years") else {}),
                code="unit_contradicted",
            )
        sheet.problems.append(
            Problem("unit_converted", f"{name!r} was taken to be in {unit}, as its header says.")
        )
        return name, unit
    found = sheet.candidates("liberty")
    timed = {name: unit for name in found if (unit := sheet.headers[name].unit)}
    if timed:
        first, *others = sorted(timed, key=lambda name: (name != "years", YEARS[timed[name]]))
        years = _rough_years(sheet, first, timed[first])
        for other in others:
            if _disagree(sheet, other, timed[other], years).any():
                raise DataError(
                    f"{first!r} and {other!r} could each be the time at liberty, and they "
                    "disagree. Choose one with days= or years=.",
                    code="times_disagree",
                )
        sheet.used["years"] = first
        return first, timed[first]
    if all(map(sheet.candidates, ENDS)):
        return None
    if len(found) > 1:
        said = f"{found} could each be the time at liberty. Choose one with days= or years=."
        raise DataError(said, code="ambiguous_column")
    if found:
        return _without_unit(sheet, found[0])
    raise _unnamed(sheet)


def _rough_years(sheet: Sheet, name: str, unit: str) -> pd.Series:
    return cells.to_numbers(sheet.table[name], sheet.decimal or "either") * YEARS[unit]


def _disagree(sheet: Sheet, name: str, unit: str, years: pd.Series) -> pd.Series:
    """Where a column is further from these times than rounding would put it."""
    return (_rough_years(sheet, name, unit) - years).abs() > (2 / 365 if unit == "days" else 0.06)


def moments(sheet: Sheet, columns: list[pd.Series], dayfirst: bool | None) -> list[pd.Series]:
    """Columns as dates, or else as decimal years."""
    names = [column.name for column in columns]
    plain = pd.concat([cells.to_numbers(column, "either") for column in columns])
    if plain.notna().mean() > 0.5 and plain.median() < LATEST_YEAR:
        if (plain.dropna() % 1 == 0).all() or 100 < plain.median() < 1800:
            raise DataError(
                f"{names} hold numbers that could count days or years. Give dates or decimal "
                "years, or add a column of their difference and name it with days= or years=.",
                code="dates_are_numbers",
            )
        if (plain.dropna() < 13).all() and (plain.dropna() % 1).between(0.19, 0.21).all():
            raise DataError(
                f"{names} look like month.year. Write whole dates, with a day.",
                code="date_without_day",
            )
        return [cells.to_numbers(column, "either") for column in columns]
    order, problems = order_of(columns, dayfirst)
    sheet.problems += problems
    dates = [to_dates(column, order, sheet.epoch or 1900) for column in columns]
    if sheet.epoch is None and plain.notna().any():
        bare = pd.concat(map(are_serials, columns))[pd.concat(dates).notna().to_numpy()]
        if bare.any() and not bare.all():
            sheet.problems.append(
                Problem(
                    "unknown_epoch",
                    f"The date in {name_rows(bare.index[bare])} is a bare number, and was counted "
                    "in days from 1900. If its workbook counts from 1904, as on older Macs, it is "
                    "four years out: save that workbook as .xlsx, and read it instead.",
                )
            )
    return dates


def between(first: pd.Series, last: pd.Series) -> dict[str, pd.Series]:
    """The time between two columns of `moments`, and then those columns."""
    if first.dtype.kind == "f":
        return {"years": last - first, "release_time": first, "recapture_time": last}
    years = (last - first).dt.days / 365.25
    dates = {"release_date": first, "recapture_date": last}
    return {"years": years, **dates, "release_time": decimal_year(first)}


def _from_dates(sheet: Sheet, dayfirst: bool | None) -> dict[str, pd.Series]:
    names = [sheet.find(end) for end in ENDS]
    times = between(*moments(sheet, [sheet.table[name] for name in names], dayfirst))
    for name, values in zip(names, list(times.values())[1:3], strict=True):
        sheet.require(name, values, "a date")
    return times


def _with_dates(sheet: Sheet, years: pd.Series, dayfirst: bool | None) -> dict[str, pd.Series]:
    """Dates that stand beside a time at liberty check it, fill its gaps, and give the season."""
    names = [name for end in ENDS for name in sheet.candidates(end)]
    if [len(sheet.candidates(end)) for end in ENDS] != [1, 1]:
        return {}
    try:
        times = between(*moments(sheet, [sheet.table[name] for name in names], dayfirst))
    except DataError as error:
        sheet.notes.append(Note("dates_not_used", f"The dates were not used. {error}"))
        return {}
    if (apart := (times["years"] - years).abs() > 0.06).any():
        sheet.problems.append(
            Problem(
                "times_disagree",
                f"The dates disagree with the time at liberty in {name_rows(years.index[apart])}. "
                "The time was used; to use the dates, name them with release_date= and "
                "recapture_date=.",
            )
        )
    for name, dates in zip(names, list(times.values())[1:3], strict=True):
        blank = cells.each_distinct(sheet.table[name], cells.is_missing, bool)
        if (unread := dates.isna() & ~blank).any():
            said = (
                f"{name!r} is not a date in {name_rows(years.index[unread])}, and was left blank."
            )
            sheet.notes.append(Note("dates_not_used", said))
    sheet.used |= dict(zip(ENDS, names, strict=True))
    return times | {"years": years.fillna(times["years"])}


def times_at_liberty(
    sheet: Sheet, lengths: list[str], dayfirst: bool | None
) -> dict[str, pd.Series]:
    """`years`, and any dates. The columns of `lengths` help to tell the decimal mark."""
    duration = _duration(sheet)
    sheet.find_decimal([*lengths, *(duration or ())[:1]])
    if duration is None:
        return _from_dates(sheet, dayfirst)
    name, unit = duration
    years = sheet.parse(name) / (1 / YEARS[unit])
    times = {"years": years} | _with_dates(sheet, years, dayfirst)
    sheet.report_errors(name, times["years"].notna(), "The time there was taken from the dates.")
    sheet.require(name, times["years"], "a number")
    return times
