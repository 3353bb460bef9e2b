"""Turn a column of cells into numbers or sexes, however they were typed."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Hashable

import numpy as np
import pandas as pd

from growthlab.checks import Array
from growthlab.tables.asking import Unsettled
from growthlab.tables.words import MISSING, SEXES

Cell = str | float | dt.date | dt.time | dt.timedelta | None

GROUPED = r"[+-]?[1-9]\d{0,2}(?:%s\d{3})+"
DECIMAL = re.compile(r"[+-]?[\d.,]*([.,])\d+(?:[eE][+-]?\d+)?")
THOUSANDS = {mark: re.compile(GROUPED % re.escape(mark)) for mark in ".,"}
SPACER = re.compile(r"[ '’](?<=\d.)(?=\d{3}(?!\d))")
CODE = re.compile(r"0\d.*|\d{16,}|\d+[eE]\d+")
NOT_NUMBERS = (bool, np.timedelta64, dt.date, dt.time, dt.timedelta)


def tidy(cell: Cell) -> Cell:
    """A cell without its padding, or None if it holds nothing."""
    if isinstance(cell, str):
        return cell.strip().strip("\u200b\ufeff") or None
    return None if cell is None or cell is pd.NaT or cell is pd.NA or cell != cell else cell


def as_whole(cell: Cell) -> Cell:
    """2.0 as 2, since a workbook holds every number as a float. Other cells are unchanged."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def each_distinct(
    column: pd.Series, function: Callable[[Cell], Cell], dtype: type | str = object
) -> pd.Series:
    """Apply a function once to each distinct cell."""
    codes, cells = pd.factorize(column.to_numpy(object), use_na_sentinel=False)
    values = np.fromiter(map(function, map(tidy, cells)), object, len(cells))
    return pd.Series(values[codes], column.index, dtype=object, name=column.name).astype(dtype)


def is_missing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell.casefold() in MISSING)


def _spelling(cell: str) -> str:
    """Plain digits and signs, with no spaces or apostrophes between the thousands."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'")
    return SPACER.sub("", text)


def decimal_mark(columns: list[pd.Series], delimiter: str | None) -> str | None:
    """Whether the columns use ".", "," or "either"; None if they do not say."""
    shown, unsure = set(), {}
    for column in columns:
        for cell in map(tidy, column.dropna().unique()):
            text = _spelling(cell) if isinstance(cell, str) else ""
            if found := DECIMAL.fullmatch(text):
                if not THOUSANDS[found[1]].fullmatch(text):
                    shown.add(found[1])
                elif text.count(found[1]) > 1:
                    shown.add("." if found[1] == "," else ",")
                else:
                    unsure[found[1]] = f"{cell!r} in column {column.name!r}"
    if len(shown) == 1:
        return shown.pop()
    if "," in unsure or ("." in unsure and (shown or delimiter == ";")):
        raise Unsettled(
            f"{unsure.get(',') or unsure['.']} could be a decimal or a number in the thousands. "
            "Say which mark is the decimal one, with decimal='.' or decimal=','.",
            {"decimal": ","} if delimiter == ";" and "," in unsure else {},
            code="ambiguous_decimal",
        )
    return "either" if shown else None


def to_numbers(column: pd.Series, decimal: str, unit: str | None = None) -> pd.Series:
    """Floats, with NaN for what is no number. A cell may repeat its column's `unit`."""
    thousands = {".": ",", ",": "."}.get(decimal)
    grouped = re.compile(GROUPED % re.escape(thousands or " ") + r"(?:[.,]\d*)?")

    def parse(cell: Cell) -> float:
        if isinstance(cell, str):
            cell = _spelling(cell).removesuffix(unit or "").strip()
            if thousands and thousands in cell:
                cell = cell.replace(thousands, "") if grouped.fullmatch(cell) else ""
            cell = "" if "_" in cell else cell.replace(",", ".")
        if cell is None or isinstance(cell, NOT_NUMBERS):
            return np.nan
        try:
            value = float(cell)
        except (TypeError, ValueError, OverflowError):
            return np.nan
        return value if abs(value) < 1e50 else np.nan

    return each_distinct(column, parse, float)


def to_sexes(column: pd.Series) -> pd.Series:
    """F, M or U. Any other entry, such as a code of 1 or 2, stays as it is."""

    def parse(cell: Cell) -> str:
        text = str(as_whole(cell))
        return "U" if cell is None else SEXES.get(text.casefold(), text)

    return each_distinct(column, parse, "str")


def to_other(column: pd.Series, decimal: str) -> pd.Series:
    """Numbers if every cell is one, and otherwise text. A tag such as 0042 is text."""
    blank, numbers = each_distinct(column, is_missing, bool).to_numpy(), to_numbers(column, decimal)
    values, cells = numbers.to_numpy(), pd.unique(column.to_numpy()[~blank])
    code = any(isinstance(cell, str) and CODE.fullmatch(cell) for cell in cells)
    if not np.isnan(values[~blank]).any() and not code:
        whole = (values % 1 == 0).all() and np.abs(values).max() < 2**53
        return numbers.astype(int) if whole else numbers
    truths = each_distinct(column, lambda c: {"true": True, "false": False}.get(str(c).lower()))
    if truths[~blank].notna().all():
        return truths.infer_objects()
    return each_distinct(column, as_whole).infer_objects()


def as_numbers(table: pd.DataFrame, name: Hashable) -> Array:
    """A column as floats, with NaN for whatever is no number."""
    column = table.iloc[:, list(table).index(name)]
    if column.dtype.kind not in "fiub":
        column = pd.to_numeric(column.astype(object), errors="coerce")
    return column.to_numpy(float, na_value=np.nan)


def codes_of(table: pd.DataFrame, name: Hashable) -> Array:
    """A whole number for each cell of a column, which is the same for cells that are."""
    column = table.iloc[:, list(table).index(name)]
    return pd.factorize(column.map(str) if column.dtype == object else column)[0]
