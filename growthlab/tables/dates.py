"""Turn cells into dates, without ever guessing whether the day or the month comes first."""

import datetime as dt
import re
import unicodedata
from functools import partial

import numpy as np
import pandas as pd
from dateutil import parser

from growthlab.checks import DataError
from growthlab.tables.asking import Unsettled
from growthlab.tables.cells import Cell, as_whole, each_distinct

EXCEL_ZERO = {1900: dt.datetime(1899, 12, 30), 1904: dt.datetime(1904, 1, 1)}
SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
EXCEL_DAYS = (10_000, 80_000)  # 1927 to 2119
CLOCK = r"(?:[T ,]+\d{1,2}:\d\d.*)?"
YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.年 ]\s*(\d\d?)\s*[-/.月 ]\s*(\d\d?)日?" + CLOCK)
YEAR_LAST = re.compile(r"(\d\d?)\s*[-/. ]\s*(\d\d?)\s*[-/. ]\s*(\d{4}|\d\d)" + CLOCK)


def _text(cell: Cell) -> str:
    return unicodedata.normalize("NFKC", str(as_whole(cell)))


def _full_year(year: int) -> int:
    """A year of two digits is the latest one that is not in the future."""
    return year if year > 99 else year + 2000 - 100 * (year + 2000 > dt.date.today().year)


def _spelled(text: str) -> dt.datetime | None:
    """A date with the month's name in it. One that lacks a day or a year is no date."""
    readings = {
        parser.parse(text, default=dt.datetime(*fill), dayfirst=True, ignoretz=True).date()
        for fill in [(2000, 1, 1), (2004, 3, 2)]
    }
    if len(readings) > 1:
        return None
    day = readings.pop()
    year = day.year if str(day.year) in text else _full_year(day.year % 100)
    return dt.datetime(year, day.month, day.day)


def _parse(cell: Cell, order: str, epoch: int) -> dt.datetime | None:
    """The day of a cell. The time of day is ignored, since few records have it at both ends."""
    if isinstance(cell, dt.date):
        return dt.datetime(cell.year, cell.month, cell.day)
    text = _text(cell)
    try:
        if found := YEAR_FIRST.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
            return dt.datetime(int(found[1]), int(found[2]), int(found[3]))
        if found := YEAR_LAST.fullmatch(text):
            part = dict(zip(order, map(int, found.groups()), strict=True))
            return dt.datetime(_full_year(part["y"]), part["m"], part["d"])
        if found := SERIAL.fullmatch(text):
            serial = int(found[1])
            plausible = EXCEL_DAYS[0] < serial < EXCEL_DAYS[1]
            return EXCEL_ZERO[epoch] + dt.timedelta(serial) if plausible else None
        return _spelled(text) if cell is not None and re.search("[A-Za-z]{3}", text) else None
    except (ValueError, OverflowError):
        return None


def _day_comes_first(columns: list[pd.Series]) -> bool:
    """A number above 12 in either place settles it for all the dates."""
    evidence: dict[str, str] = {}
    ends = []
    for column in columns:
        for cell in column.dropna().unique():
            if found := YEAR_LAST.fullmatch(_text(cell)):
                first, second = int(found[1]), int(found[2])
                ends.append((first, int(found[3])))
                if first != second and min(first, second) <= 12 and max(first, second) <= 31:
                    kind = "day" if first > 12 else "month" if second > 12 else "either"
                    if kind not in evidence:
                        evidence[kind] = f"{cell!r} (row {(column == cell).idxmax()})"
    cure = "Pass dayfirst=True for day/month/year, or dayfirst=False for month/day/year."
    if "day" in evidence and "month" in evidence:
        raise DataError(
            f"{evidence['day']} has the day first, but {evidence['month']} the month. Mend the "
            f"file, since other dates may be mixed too. Or: {cure}",
            code="mixed_date_orders",
        )
    if "day" in evidence and max(last for _, last in ends) <= 31:
        firsts, lasts = np.ptp(ends, axis=0)
        if firsts < lasts:  # days vary more than years do
            raise Unsettled(
                f"Dates such as {evidence['day']} may have the year first. Write the years with "
                "four digits, or pass dayfirst=True if they are day/month/year.",
                {"dayfirst": True},
                code="ambiguous_year",
            )
    if list(evidence) == ["either"]:
        said = f"Every date, such as {evidence['either']}, reads both ways. {cure}"
        raise Unsettled(said, {"dayfirst": True}, code="ambiguous_dates")
    return "day" in evidence


def _stated_order(header: str) -> str:
    """The order of day, month and year in a header such as "Date (dd/mm/yy)"."""
    found = re.search(r"\b([dmy])+[/.-]([dmy])+[/.-]([dmy])+\b", header.casefold())
    return "".join(found.groups()) if found and len(set(found.groups())) == 3 else ""


def to_dates(columns: list[pd.Series], dayfirst: bool | None, epoch: int = 1900) -> list[pd.Series]:
    """Each column as dates, with NaT for what is no date."""
    stated = {_stated_order(str(column.name)) for column in columns} - {""}
    if dayfirst is None and len(stated) == 1:
        order = stated.pop()
    else:
        order = "dmy" if (_day_comes_first(columns) if dayfirst is None else dayfirst) else "mdy"
    parse = partial(_parse, order=order, epoch=epoch)
    return [each_distinct(column, parse, "datetime64[s]") for column in columns]


def are_serials(column: pd.Series) -> pd.Series:
    """Which cells are bare numbers, such as 43558, as a spreadsheet keeps a date inside."""
    return each_distinct(column, lambda cell: bool(SERIAL.fullmatch(_text(cell))), bool)


def decimal_year(dates: pd.Series) -> pd.Series:
    return dates.dt.year + (dates.dt.day_of_year - 1) / (365 + dates.dt.is_leap_year)
