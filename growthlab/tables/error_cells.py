"""Find and name the cells in which a spreadsheet shows an error, such as #N/A or #DIV/0!."""

import re

import pandas as pd

from growthlab.checks import Note, Problem, name_rows
from growthlab.tables.cells import Cell, each_distinct

UNCALCULATED = "#UNCALCULATED!"  # our own mark for a formula that was saved without its value
# In any language, most errors are a word in capitals between # and ! or ?, as in #¡VALOR!
# A tag number in doubt, such as #A12?, is none.
ERROR = re.compile(r"#[¡¿]?(?:[^\W\d]|[./ -]){3,30}(?:/0)?[!?]")
# The rest: #N/A and its translations, LibreOffice's numbered errors, and a cell too narrow to show.
OTHER_ERROR = re.compile(
    r"#(?:N/[ABDV]|NV|I/T|Н/Д|Δ/Υ|YOK|HIÁNYZIK|NENÍ_K_DISPOZICI|GETTING_DATA|#{2,})|Err:\d{3}"
)


def is_error(cell: Cell) -> bool:
    if not isinstance(cell, str) or not (text := cell.strip()).startswith(("#", "Err:")):
        return False
    return bool(OTHER_ERROR.fullmatch(text) or (text.isupper() and ERROR.fullmatch(text)))


def describe(name: str, error: object) -> Note:
    """What a column holds, where it shows this error."""
    if error == UNCALCULATED:
        what = "a formula with no stored value (to store one, save the workbook from Excel)"
        return Note("uncalculated_formula", f"{name!r} holds {what}")
    return Note("spreadsheet_error", f"{name!r} holds the spreadsheet error {error}")


def take_errors(table: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, pd.Series]]:
    """The table with blanks for its errors, and the text of each error by column and row."""
    columns, errors = dict(table.items()), {}
    for name, column in columns.items():
        if column.dtype.kind == "O" and (found := list(filter(is_error, column.unique()))):
            wrong = column.isin(found)
            errors[name] = each_distinct(column[wrong], str)
            columns[name] = column.astype(object).where(~wrong, None)
    return pd.DataFrame(columns) if errors else table, errors


def name_errors(name: str, errors: pd.Series, outcome: str) -> list[Problem]:
    """A sentence for each kind of error in a column."""
    problems = []
    for error, rows in errors.groupby(errors.to_numpy(), sort=False).groups.items():
        held = describe(name, error)
        problems.append(Problem(held.code, f"Column {held} in {name_rows(rows)}. {outcome}"))
    return problems
