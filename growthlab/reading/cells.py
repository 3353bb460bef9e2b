"""Turn a column of cells into numbers or sexes, however they were typed."""

import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from growthlab.checks import DataError

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none", "nd", "n.d."}
MISSING |= {"nr", "-", "--", "–", "—", ".", "?", "missing", "unknown", "unk", "\\n"}
SEXES = {
    **dict.fromkeys(["f", "female", "females", "fem", "♀", "femelle", "hembra", "fêmea"], "F"),
    **dict.fromkeys(["m", "male", "males", "♂", "mâle", "macho"], "M"),
    **dict.fromkeys(["u", "undetermined", "indeterminate", "unsexed", *MISSING], "U"),
}
GROUPED = r"[+-]?[1-9]\d{0,2}(?:%s\d{3})+"


def tidy(cell: Any) -> Any:
    """A cell without its padding, or None if it holds nothing."""
    if isinstance(cell, str):
        return cell.strip().strip("\u200b\ufeff") or None
    return None if cell is None or cell is pd.NaT or cell is pd.NA or cell != cell else cell


def as_whole(cell: Any) -> Any:
    """2.0 as 2, since a workbook holds every number as a float. Other cells are unchanged."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def each_distinct(column: pd.Series, function: Any, dtype: Any = object) -> pd.Series:
    """Apply a function once to each distinct cell."""
    codes, cells = pd.factorize(column.astype(object), use_na_sentinel=False)
    values = np.empty(len(cells), object)
    values[:] = [function(tidy(cell)) for cell in cells]
    return pd.Series(values[codes], column.index, dtype=object, name=column.name).astype(dtype)


def is_missing(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell.casefold() in MISSING)


def _spelling(cell: str) -> str:
    """Plain digits and signs, with no spaces or apostrophes between the thousands."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'")
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)


def decimal_mark(columns: list[pd.Series], delimiter: str | None) -> str | None:
    """Whether the columns use ".", "," or "either"; None if they do not say."""
    shown, unsure = set(), {}
    for column in columns:
        for cell in map(tidy, column.dropna().unique()):
            text = _spelling(cell) if isinstance(cell, str) else ""
            if found := re.fullmatch(r"[+-]?[\d.,]*([.,])\d+(?:[eE][+-]?\d+)?", text):
                if not re.fullmatch(GROUPED % re.escape(found[1]), text):
                    shown.add(found[1])
                elif text.count(found[1]) > 1:
                    shown.add(",."[found[1] == ","])
                else:
                    unsure[found[1]] = f"{cell!r} in column {column.name!r}"
    if len(shown) == 1:
        return shown.pop()
    if "," in unsure or ("." in unsure and (shown or delimiter == ";")):
        raise DataError(
            f"{unsure.get(',') or unsure['.']} could be a decimal or a number in the thousands. "
            "Say which mark is the decimal one, with decimal='.' or decimal=','."
        )
    return "either" if shown else None


def to_numbers(column: pd.Series, decimal: str, unit: str | None = None) -> pd.Series:
    """Floats, with NaN for what is no number. A cell may repeat its column's `unit`."""
    thousands = {".": ",", ",": "."}.get(decimal)
    grouped = re.compile(GROUPED % re.escape(thousands or " ") + r"(?:[.,]\d*)?")

    def parse(cell: Any) -> float:
        if isinstance(cell, str):
            cell = _spelling(cell).removesuffix(unit or "").strip()
            if thousands and thousands in cell:
                cell = cell.replace(thousands, "") if grouped.fullmatch(cell) else ""
            cell = "" if "_" in cell else cell.replace(",", ".")
        try:
            value = np.nan if isinstance(cell, bool | np.timedelta64) else float(cell)
        except (TypeError, ValueError, OverflowError):
            return np.nan
        return value if abs(value) < 1e50 else np.nan

    return each_distinct(column, parse, float)


def to_sexes(column: pd.Series) -> pd.Series:
    """F, M or U. Any other entry, such as a code of 1 or 2, stays as it is."""

    def parse(cell: Any) -> Any:
        text = str(as_whole(cell))
        return "U" if cell is None else SEXES.get(text.casefold(), text)

    return each_distinct(column, parse, "str")


def to_other(column: pd.Series, decimal: str) -> pd.Series:
    """Numbers if every cell is one, and otherwise text. A tag such as 0042 is text."""
    blank, values = each_distinct(column, is_missing, bool), to_numbers(column, decimal)
    cells = column[~blank].unique()
    code = any(isinstance(c, str) and re.fullmatch(r"0\d.*|\d{16,}|\d+[eE]\d+", c) for c in cells)
    if values[~blank].notna().all() and not code:
        whole = values.notna().all() and (values % 1 == 0).all() and values.abs().max() < 2**53
        return values.astype(int) if whole else values
    truths = each_distinct(column, lambda c: {"true": True, "false": False}.get(str(c).lower()))
    if truths[~blank].notna().all():
        return truths.infer_objects()
    return each_distinct(column, as_whole).infer_objects()
