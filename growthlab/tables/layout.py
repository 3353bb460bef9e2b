"""Find the table in a sheet: its header among the titles, its units, and where its data end."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, Problem, name_rows
from growthlab.tables import cells
from growthlab.tables.dates import names_a_time
from growthlab.tables.error_cells import is_error
from growthlab.tables.grid import MOST_COLUMNS, MOST_ROWS, Grid, too_large
from growthlab.tables.headers import Header, plain

SUMMARIES = {"total", "totals", "subtotal", "grandtotal", "sum", "mean", "average", "median"}
FURTHER = {"sd", "se", "min", "max", "n"}  # might be a place or a person, unless beside those
IN_CELLS = ("mature", "event", "n")  # roles of words such as "Mature", which also fill cells
NUMBER = re.compile(r"[+-]?\d[\d.,]*")
SEARCHED = 60  # rows in which to look for the header


@dataclass
class Layout:
    """The `cells` under their headers, and the `units` of a second row of headers."""

    cells: pd.DataFrame
    attrs: dict[Hashable, object]
    delimiter: str | None = None
    units: dict[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    hides_errors: bool = False
    epoch: int | None = None


def _is_number(cell: cells.Cell) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and bool(NUMBER.fullmatch(cell)))


def _usual(row: Iterable[cells.Cell]) -> set[str]:
    """The usual headers in a row. Beside that of the lengths, the date of a sample is one too."""
    texts = [str(cell) for cell in row if cell is not None and not is_error(cell)][:500]
    roles = {text: Header.of(text).role for text in texts if len(text) < 200}
    usual = {text for text, role in roles.items() if role not in (None, *IN_CELLS)}
    dates = {text for text in roles if names_a_time(text)}
    sized = {"length", "length_class"} & set(roles.values())
    rest = set(roles) - dates
    mostly = len(dates) > 2 and len(rest) < 3 and not any(map(_is_number, rest))
    return usual | dates if sized or mostly else usual


def _header_row(grid: pd.DataFrame, named: list[str]) -> tuple[int, int]:
    """The first row with the most usual or named headers, and how many it has."""
    wanted = {plain(name) for name in named}

    def score(row: Iterable[cells.Cell]) -> tuple[int, int, int]:
        texts = [cell for cell in row if isinstance(cell, str) and len(cell) < 200]
        worded = [text for text in texts if any(map(str.isalpha, text)) and not is_error(text)]
        known = len(_usual(row) | {text for text in texts if wanted and plain(text) in wanted})
        return known if known > 1 else 0, len(worded), known

    top = grid.head(SEARCHED)
    scores = [score(row) for row in top.to_numpy()]
    return max(scores)[0], top.index[scores.index(max(scores))]


def _joined(upper: pd.Series, lower: pd.Series) -> list[cells.Cell]:
    """Two rows of headers as one. "Release" may stand over both "Date" and "Length"."""
    headers, over = [], None
    for top, under in zip(upper, lower, strict=True):
        over = over if top is None else cells.as_whole(top)
        both = f"{over} {under}"
        if under is None or under == top:
            headers.append(top)
        else:
            headers.append(both if Header.of(both).role or names_a_time(both) else under)
    return headers


def _headers(grid: pd.DataFrame, row: int) -> tuple[list[cells.Cell], int]:
    """The headers, and their last row. They take two rows if more of them are usual that way."""
    ways = [(grid.loc[row].tolist(), row)]
    if row - 1 in grid.index:
        ways.append((_joined(grid.loc[row - 1], grid.loc[row]), row))
    if row + 1 in grid.index and not any(map(_is_number, grid.loc[row + 1])):
        ways.append((_joined(grid.loc[row], grid.loc[row + 1]), row + 1))
    return max(ways, key=lambda way: len(_usual(way[0])))


def _require_headers(headers: list[cells.Cell], body: pd.DataFrame) -> None:
    """Refuse a first row that is data like the rest: every column of numbers begins with one."""
    columns = body.head(SEARCHED).to_numpy(object).T[:SEARCHED]
    pairs = zip(headers, columns, strict=False)
    over = [top for top, column in pairs if np.mean(list(map(_is_number, column))) > 0.5]
    labels = [str(cells.as_whole(top)) for top in headers]
    numbered = any(labels == [str(n + first) for n in range(len(labels))] for first in (0, 1))
    over = [top for top in over if top is not None]
    limits = cells.to_numbers(pd.Series(over, dtype=object), "either")
    classes = limits.count() > 4 and limits.dropna().is_monotonic_increasing  # or ages, in a key
    alone = len(over) == 1 and _usual(headers)
    if over and limits.notna().mean() > 0.8 and not (numbered or classes or alone):
        raise DataError(
            f"The header row is missing: the table begins with the values {headers[:6]}. Add a "
            "first row that names the columns, such as Age and Length.",
            code="no_header",
        )


def _distinct(headers: Iterable[Hashable]) -> list[str]:
    """Repeats of x become "x (again)", "x (again) (again)" and so on; far on, "x (again 51)"."""
    names: dict[str, None] = {}
    repeats: Counter[str] = Counter()
    for header in headers:
        name = stem = "unnamed" if pd.isna(header) else " ".join(str(header).split())
        while name in names:
            repeats[stem] += 1
            n = repeats[stem]
            name = stem + " (again)" * n if n <= 50 else f"{stem} (again {n})"
        names[name] = None
    return list(names)


def _numeric(body: pd.DataFrame) -> bool:
    """Whether a sheet looks like data rather than notes: two columns that are mostly numbers."""
    columns = body.head(SEARCHED).to_numpy().T
    numbers = [sum(isinstance(cell, int | float) for cell in column) for column in columns]
    return len(body) > 1 and sum(n > columns.shape[1] / 2 for n in numbers) > 1


def _units(row: pd.Series) -> dict[str, str]:
    """The units in a row, if that is what the row is for."""
    row = row[row.notna() & (row != row.index)]  # a merged header fills both rows
    texts = {name: text for name, text in row.items() if not is_error(text)}
    units = {name: f"({text})" for name, text in texts.items() if Header.of(f"({text})").unit}
    numbers = any(character.isdigit() for text in texts.values() for character in str(text))
    # An M among errors is a male whose measurements were lost, and does not stand for metres.
    male = len(texts) < row.count() and set(units.values()) <= {"(M)", "(m)"}
    if numbers or male or not units:
        return {}
    timed = [name for name in texts if Header.of(name).role in ("age", "liberty")]
    return {name: f"({texts[name]})" for name in timed} | units  # an unknown one must not be lost


def _overlong(grid: Grid, header: int, body: pd.DataFrame) -> list[Problem]:
    """A row with more cells than the header may have them under the wrong names."""
    if grid.delimiter is None:
        return []
    beyond = body.loc[:, body.columns >= grid.widths[header - 1]].notna().any(axis=1)
    cure = "Check for a missing header, or for decimal commas in a comma-separated file."
    if len(body) and beyond.all():
        raise DataError(
            f"Every row has more cells than the header. {cure}", code="more_cells_than_headers"
        )
    if beyond.any():
        return [
            Problem(
                "more_cells_than_headers",
                f"There are more cells than headers in {name_rows(body.index[beyond])}. {cure}",
            )
        ]
    return []


def from_grids(found: dict[str, Grid], named: list[str]) -> Layout:
    filled = {name: grid.cells for name, grid in found.items() if not grid.cells.empty}
    if not filled:
        raise DataError("The file is empty.", code="empty_file")
    heads = {name: _header_row(grid, named) for name, grid in filled.items()}
    bodies = {name: filled[name].loc[row + 1 :] for name, (_, row) in heads.items()}
    with_data = [n for n, body in bodies.items() if len(body) and (heads[n][0] or _numeric(body))]
    if len(with_data) > 1:
        said = f"Several sheets hold data: {with_data}. Choose one with sheet=."
        raise DataError(said, code="several_sheets")
    name = (with_data or list(filled))[0]
    grid = found[name]
    headers, last = _headers(grid.cells, heads[name][1])
    top, body = grid.cells.loc[:last], grid.cells.loc[last + 1 :]
    problems = grid.problems + _overlong(grid, last, body)
    if len(body):
        _require_headers(headers, body)
    body = body.set_axis(_distinct(headers), axis=1)
    units = _units(body.iloc[0]) if len(body) else {}
    simulated = any(str(cell).casefold().startswith("simulated") for cell in top.to_numpy().ravel())
    attrs: dict[Hashable, object] = {"simulated": True} if simulated else {}
    body = body.iloc[1:] if units else body
    notes = _unseen(grid, body.index)
    return Layout(
        body, attrs, grid.delimiter, units, problems, notes, grid.hides_errors, grid.epoch
    )


def _unseen(grid: Grid, rows: pd.Index) -> list[str]:
    """Notes on what was read from these rows, although the sheet does not show it there."""
    notes: list[str] = []
    if len(filled := rows.intersection(grid.filled_rows)):
        notes.append(
            Note("merged_cells", f"Merged cells were filled down, in {name_rows(filled)}.")
        )
    if len(hidden := rows.intersection(grid.hidden_rows)):
        said = f"The sheet hides {name_rows(hidden)}. Hidden rows were read like the others."
        notes.append(Note("hidden_rows", said))
    return notes


def from_frame(frame: pd.DataFrame) -> Layout:
    if len(frame) > MOST_ROWS:
        raise too_large("The table has too many rows", code="too_many_rows")
    notes: list[str] = []
    if frame.shape[1] > MOST_COLUMNS:
        empty = (frame.isna() | frame.eq("")).all().to_numpy(bool)
        frame = frame.loc[:, ~empty]
        notes.append(Note("columns_left_out", f"Left out {empty.sum():,} empty columns."))
    if frame.shape[1] > MOST_COLUMNS:
        raise too_large(
            f"The table has too many columns ({frame.shape[1]:,})", code="too_many_columns"
        )
    classes = Header.of(frame.index.name).role in ("length", "length_class")
    if classes and frame.index.name not in frame:  # as a pivot table has them
        frame = frame.reset_index()
    if len(frame) and frame.columns.inferred_type == "string":
        _require_headers(list(frame.columns), frame)
    table = frame.set_axis(_distinct(frame.columns), axis=1)
    table = table if frame.index.is_unique else table.reset_index(drop=True)
    for name, column in table.items():
        if column.dtype == object and not column.map(pd.api.types.is_hashable).all():
            raise DataError(
                f"Column {name!r} holds lists or the like. Drop it.", code="nested_values"
            )
    spans = {name: table[name] / pd.Timedelta(days=1) for name in table.select_dtypes("timedelta")}
    units = dict.fromkeys(spans, "(days)")
    return Layout(table.assign(**spans), dict(frame.attrs), units=units, notes=notes)


def summary_rows(table: pd.DataFrame) -> pd.Series:
    """Rows labelled "Total" or the like in one of the first columns, where such words are rare."""
    found = pd.Series(False, table.index)
    for _, column in table.iloc[:, :3].items():
        word = cells.each_distinct(column, lambda c: plain(c) if isinstance(c, str) else "")
        marked = word.isin(SUMMARIES) & (word.isin(SUMMARIES).mean() <= 0.34)
        found |= marked | word.isin(FURTHER) & marked.rolling(9, 1, center=True).max().astype(bool)
    return found
