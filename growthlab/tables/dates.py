"""Turn cells into dates, without ever guessing whether the day or the month comes first.

A date is found among whatever words and times of day surround it. So one rule orders the day and
the month in every cell, with a weekday or without.
"""

import datetime as dt
import re
import unicodedata
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Problem, name_rows
from growthlab.tables.cells import Cell, as_whole, each_distinct

EXCEL_ZERO = {1900: dt.datetime(1899, 12, 30), 1904: dt.datetime(1904, 1, 1)}
SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
EXCEL_DAYS = (10_000, 80_000)  # 1927 to 2119
CLOCK = re.compile(
    r"(?<!\d)\d\d?(?:(?:[:h]\d\d){1,2}(?:\.\d+)?(?: ?[a-z]{0,3}[+-]\d\d:?(?:\d\d)?(?![\d/.-]))?"
    r"| ?[ap]\.?m\b)"
)
IN_FIGURES = re.compile(
    r"(?<!\d)(?<!\d[-/.])(\d{1,4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d{1,4})(?![-/.]?\d)"
)
RUN_TOGETHER = re.compile(r"\D*(\d{4})(\d\d)(\d\d)\D*")
SPACED = re.compile(r"\D*(\d{1,4}) (\d\d?) (\d{1,4})\D*")
NO_ONE_DAY = re.compile(r"[<>]|\b(before|after|between|since|until)\b")
MONTHS = (  # in English, Spanish, Portuguese, French and German
    "january enero janeiro janvier januar",
    "february febrero fevereiro février fevrier februar",
    "march marzo março mars märz",
    "april abril avril",
    "may mayo maio mai",
    "june junio junho juin juni",
    "july julio julho juillet juli",
    "august agosto août aout",
    "september septiembre setembro septembre",
    "october octubre outubro octobre oktober",
    "november noviembre novembro novembre",
    "december diciembre dezembro décembre decembre dezember",
)
CURE = "Pass dayfirst=True for day/month/year, or dayfirst=False for month/day/year."


def _text(cell: Cell) -> str:
    """A cell in lower case, without its time of day: few records have that at both ends."""
    text = unicodedata.normalize("NFKC", str(as_whole(cell))).casefold()
    return " ".join(CLOCK.sub(" ", text).split())


def _full_year(year: int) -> int:
    """A year of two digits is the latest one that is not in the future."""
    return year if year > 99 else year + 2000 - 100 * (year + 2000 > dt.date.today().year)


@lru_cache(maxsize=1024)
def _months_that_begin(word: str) -> set[int]:
    return {n for n, names in enumerate(MONTHS, 1) if f" {word}" in f" {names}"}


def _month(text: str) -> int | None:
    """The month that a text names. Of several, the last: "mar" is also Tuesday in Spanish."""
    named = [_months_that_begin(word) for word in re.findall(r"[^\W\d_]{3,}", text)]
    months = [min(found) for found in named if len(found) == 1]
    return months[-1] if len(set(months) - {3}) == 1 or set(months) == {3} else None


def _figures(text: str) -> tuple[str, ...] | None:
    """The three numbers of a date that is written in figures, if the text has just one."""
    if len(found := IN_FIGURES.findall(text)) == 1:
        return found[0]
    whole = RUN_TOGETHER.fullmatch(text) or SPACED.fullmatch(text)
    return whole.groups() if whole else None


def _parts(text: str, order: str) -> dict[str, str] | None:
    """The year, the month and the day in a text, as "y", "m" and "d"."""
    if figures := _figures(text):
        return dict(zip("ymd" if len(figures[0]) == 4 else order, figures, strict=True))
    numbers = re.findall(r"\d+", text)
    if len(numbers) != 2 or (month := _month(text)) is None:
        return None
    year_first = len(numbers[0]) == 4 or (order[0] == "y" and len(numbers[1]) < 4)
    return dict(zip("yd" if year_first else "dy", numbers, strict=True)) | {"m": str(month)}


def _parse(cell: Cell, order: str, epoch: int) -> dt.datetime | None:
    if isinstance(cell, dt.date):
        return dt.datetime(cell.year, cell.month, cell.day)
    if found := SERIAL.fullmatch(text := _text(cell)):
        plausible = EXCEL_DAYS[0] < int(found[1]) < EXCEL_DAYS[1]
        return EXCEL_ZERO[epoch] + dt.timedelta(int(found[1])) if plausible else None
    part = _parts(text, order)
    if part is None or len(part["y"]) not in (2, 4) or NO_ONE_DAY.search(text):
        return None
    try:
        return dt.datetime(_full_year(int(part["y"])), int(part["m"]), int(part["d"]))
    except (ValueError, OverflowError):
        return None


def _evidence(columns: list[pd.Series]) -> pd.DataFrame:
    """Each distinct date that ends in its year, and whether it `shows` the day or month first."""
    found = []
    for column in columns:
        for row, cell in column.dropna().drop_duplicates().items():
            figures = _figures(_text(cell)) if isinstance(cell, str) else None
            if figures and len(figures[0]) < 3:
                first, second, last = map(int, figures)
                shows = "day" if first > 12 else "month" if second > 12 else "either"
                if first != second and min(first, second) <= 12 and max(first, second) <= 31:
                    found.append((shows, first, last, f"{cell!r} (row {row})"))
    return pd.DataFrame(found, columns=["shows", "first", "last", "example"])


def _stated_order(header: str) -> str:
    """The order of day, month and year in a header such as "Date (dd/mm/yy)"."""
    found = re.search(r"\b([dmy])+[/.-]([dmy])+[/.-]([dmy])+\b", header.casefold())
    return "".join(found.groups()) if found and len(set(found.groups())) == 3 else ""


def _shown_order(dates: pd.DataFrame) -> str:
    """A number above 12 in either place settles it for all the dates."""
    example = dates.groupby("shows")["example"].first()
    if "day" in example and "month" in example:
        raise DataError(
            f"{example['day']} has the day first, but {example['month']} the month. Mend the "
            f"file, since other dates may be mixed too. Or: {CURE}",
            code="mixed_date_orders",
        )
    short = "day" in example and dates["last"].max() <= 31
    if short and np.ptp(dates["first"]) < np.ptp(dates["last"]):  # days vary more than years do
        raise DataError(
            f"Dates such as {example['day']} may have the year first. Write the years with "
            "four digits, or pass dayfirst=True if they are day/month/year.",
            code="ambiguous_year",
        )
    if list(example.index) == ["either"]:
        said = f"Every date, such as {example['either']}, reads both ways. {CURE}"
        raise DataError(said, code="ambiguous_dates")
    return "dmy" if "day" in example else "mdy"


def order_of(columns: list[pd.Series], dayfirst: bool | None) -> tuple[str, list[Problem]]:
    """The order of day, month and year, as in "dmy". One that is given must fit the dates."""
    dates = _evidence(columns)
    stated = {_stated_order(str(column.name)) for column in columns} - {""}
    problems = [problem for column in columns for problem in _half_converted(column)]
    if dayfirst is None and len(stated) != 1:
        return _shown_order(dates), problems
    order = stated.pop() if dayfirst is None else "dmy" if dayfirst else "mdy"
    given, other = {"dmy": ("day", "month"), "mdy": ("month", "day")}.get(order, ("", ""))
    if len(against := dates["example"][dates["shows"] == other]):
        who = "the header says" if dayfirst is None else f"dayfirst={dayfirst} says"
        said = f"{against.iloc[0]} has the {other} first, but {who} that the {given} is."
        if len(against) > (dates["shows"] == given).sum():
            raise DataError(
                f"These dates are {other}-first: {said} Pass dayfirst={other == 'day'}.",
                code="wrong_date_order",
            )
        said += " Such rows were left out, but others may have the day and the month swapped."
        problems.append(Problem("mixed_date_orders", said))
    return order, problems


def _half_converted(column: pd.Series) -> list[Problem]:
    """A spreadsheet that expects the other order swaps the dates that it can, and not the rest."""
    if column.dtype != object:
        return []
    days = each_distinct(column, lambda c: c.day if isinstance(c, dt.date) else None, float)
    if days.count() < 4 or days.max() > 12:
        return []
    shown = _evidence([column[days.isna()]])["shows"]
    if len(shown) < 2 or (shown == "either").any():
        return []
    return [
        Problem(
            "dates_half_converted",
            f"In {column.name!r}, the workbook holds as dates just those that read both ways, and "
            "the rest as text. So it has probably swapped the day and the month in "
            f"{name_rows(column.index[days.notna()])}. Check them against the original records.",
        )
    ]


def to_dates(column: pd.Series, order: str, epoch: int = 1900) -> pd.Series:
    """A column as dates, with NaT for what is no date."""
    return each_distinct(column, partial(_parse, order=order, epoch=epoch), "datetime64[s]")


def roughly(column: pd.Series) -> pd.Series:
    """A column as dates, in whichever order reads more of them. This only serves a guess."""
    return max((to_dates(column, order) for order in ("dmy", "mdy")), key=pd.Series.count)


def middle_of_month(cell: Cell) -> float:
    """The time in years of a month with no day, such as "2022-03", "Mar 22" or "March"; or NaN."""
    text = _text(cell)
    numbers = re.findall(r"\d+", text)
    if re.fullmatch(r"x?\d{4}[-/_]\d\d|x\d{4}\.\d\d|\d\d?[-/]\d{4}", text):
        month, year = sorted(map(int, numbers))
    elif re.fullmatch(r"(\d{4}\W*)?[^\W\d]+\W*(\d\d|\d{4})?", text) and len(numbers) < 2:
        month, year = _month(text) or 0, _full_year(int(numbers[0])) if numbers else 0
    else:
        return np.nan
    return year + (month - 0.5) / 12 if 1 <= month <= 12 else np.nan


@lru_cache(maxsize=4096)
def names_a_time(header: str) -> bool:
    """Whether a header is the date of a sample, as in a table with a column for each."""
    if re.fullmatch(r"(0|19\d\d|20\d\d)[.,]\d+", header):
        return True
    days = [_parse(header, order, 1900) for order in ("dmy", "mdy")]
    return any(days) or not np.isnan(middle_of_month(header))


def are_serials(column: pd.Series) -> pd.Series:
    """Which cells are bare numbers, such as 43558, as a spreadsheet keeps a date inside."""
    return each_distinct(column, lambda cell: bool(SERIAL.fullmatch(_text(cell))), bool)


def decimal_year(dates: pd.Series) -> pd.Series:
    return dates.dt.year + (dates.dt.day_of_year - 1) / (365 + dates.dt.is_leap_year)
